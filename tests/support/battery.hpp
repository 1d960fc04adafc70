// What every law must satisfy. The law's type is erased, so the checks compile once.
#pragma once

#include <memory>
#include <optional>
#include <ruin/laws/any_law.hpp>
#include <ruin/laws/detail/atoms.hpp>
#include <vector>

namespace law_tests {

struct law_under_test {
  template <ruin::detail::complete_law Law>
  law_under_test(const Law& x)  // NOLINT(google-explicit-constructor)
      : own(std::make_shared<const ruin::detail::held<Law>>(x)),
        any(x),
        regularly_varying(ruin::regularly_varying<Law>),
        lighter_than_powers(ruin::long_tailed<Law> && !ruin::dominatedly_varying<Law>) {
    if constexpr (requires { x.matuszewska_indices(); }) indices = x.matuszewska_indices();
  }

  /// The law's own members. Those of `any` would answer at the ends, and refuse bad arguments, without asking the law.
  const ruin::detail::held_law* operator->() const { return own.get(); }

  std::shared_ptr<const ruin::detail::held_law> own;
  ruin::any_law<> any;
  bool regularly_varying, lighter_than_powers;
  std::optional<ruin::bounds<double>> indices;
  double mean = own->mean();
  ruin::bounds<double> support = any.support();
  std::vector<double> breakpoints = own->breakpoints();
  std::vector<ruin::detail::atom<double>> atoms = ruin::detail::atoms_of(any);
};

struct tail_point {
  double x, survival, cdf;
};

/// Both tails against values from elsewhere, and the way back from them to x.
void check_tail(const law_under_test& x, const std::vector<tail_point>& reference);

/// `density_tolerance` is for laws whose density comes from differences.
void run_battery(const law_under_test& x, double density_tolerance = 1e-9);

}  // namespace law_tests
