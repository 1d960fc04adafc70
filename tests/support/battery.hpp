// What every law must satisfy. The law's type is erased, so the checks compile once.
#pragma once

#include <functional>
#include <optional>
#include <ruin/laws/detail/atoms.hpp>
#include <ruin/laws/detail/batch.hpp>
#include <ruin/simulation/detail/schedules/law_kernel.hpp>
#include <span>
#include <vector>

namespace law_tests {

struct law_under_test {
  using member = std::function<double(double)>;
  using vector_member = std::function<void(std::span<double>)>;

  template <ruin::detail::complete_law Law>
  law_under_test(const Law& x)  // NOLINT(google-explicit-constructor)
      : survival([x](double at) { return x.survival(at); }),
        log_survival([x](double at) { return x.log_survival(at); }),
        cdf([x](double at) { return x.cdf(at); }),
        pdf([x](double at) { return x.pdf(at); }),
        quantile([x](double p) { return x.quantile(p); }),
        inverse_survival([x](double q) { return x.inverse_survival(q); }),
        inverse_hazard([x](double hazard) { return x.inverse_hazard(hazard); }),
        limited_mean([x](double at) { return x.limited_mean(at); }),
        stop_loss([x](double at) { return x.stop_loss(at); }),
        survivals([x](std::span<double> at) { ruin::detail::survivals(x, at); }),
        mean(x.mean()),
        support(x.support()),
        breakpoints(x.breakpoints()),
        atoms(ruin::detail::atoms_of(x)),
        kernel(x),
        regularly_varying(ruin::regularly_varying<Law>),
        lighter_than_powers(ruin::long_tailed<Law> && !ruin::dominatedly_varying<Law>) {
    if constexpr (requires { x.matuszewska_indices(); }) indices = x.matuszewska_indices();
    if constexpr (ruin::detail::has_vector_sampler<Law>) {
      inverse_hazards = [x](std::span<double> hazard) { formulas_of(x).inverse_hazards(hazard); };
    }
  }

  member survival, log_survival, cdf, pdf, quantile, inverse_survival, inverse_hazard, limited_mean, stop_loss;
  vector_member survivals, inverse_hazards;
  double mean;
  ruin::bounds<double> support;
  std::vector<double> breakpoints;
  std::vector<ruin::detail::atom<double>> atoms;
  ruin::detail::law_kernel kernel;
  bool regularly_varying, lighter_than_powers;
  std::optional<ruin::bounds<double>> indices;
};

struct tail_point {
  double x, survival, cdf;
};

/// Both tails against values from elsewhere, and the way back from them to x.
void check_tail(const law_under_test& x, const std::vector<tail_point>& reference);

/// `density_tolerance` is for laws whose density comes from differences.
void run_battery(const law_under_test& x, double density_tolerance = 1e-9);

}  // namespace law_tests
