#pragma once

#include <ruin/laws/checked_law.hpp>
#include <ruin/laws/gamma.hpp>

namespace ruin {

template <real Real = double>
struct erlang_parameters {
  int stages = 0;
  Real rate = detail::missing<Real>();
};

namespace detail {

template <real Real>
struct erlang_formulas : scaled_gamma<Real> {
  explicit erlang_formulas(const erlang_parameters<Real>& p)
      : scaled_gamma<Real>({Real(p.stages), p.rate}), parameters(p) {
    check(p.stages >= 1, "erlang", "stages", p.stages, "be at least 1");
    check_positive("erlang", "rate", p.rate);
  }

  erlang_parameters<Real> parameters;
};

}  // namespace detail

/// The sum of `stages` independent exponential times, each of the given rate.
template <real Real = double>
struct erlang : detail::checked_law<detail::erlang_formulas<Real>> {
  explicit erlang(const erlang_parameters<Real>& p) : erlang::checked_law(detail::erlang_formulas<Real>(p)) {}
};

}  // namespace ruin
