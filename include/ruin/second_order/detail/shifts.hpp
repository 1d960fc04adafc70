// The parts of the second-order formulas that work in double, and depend on no type of the user's. This file only
// declares them; each comment names the file of the definition.
#pragma once

#include <cstddef>
#include <functional>
#include <optional>
#include <ruin/arrivals/detail/measures/basic_measures.hpp>
#include <ruin/asymptotics/result.hpp>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/core/horizons.hpp>
#include <ruin/detail/numerics/estimate.hpp>
#include <ruin/detail/numerics/markov_chain.hpp>
#include <ruin/laws/any_law.hpp>
#include <ruin/models/multi_risk_model.hpp>
#include <ruin/solver/detail/panels/worst_loss_means.hpp>
#include <vector>

namespace ruin::detail {

/// A book with Poisson or Cox arrivals.
struct chain_terms {
  modulated_book<double> book;
  any_law<> claims;
  double mean_claim, interest, time;
  std::optional<worst_loss_means> worst{};  ///< E M by state and by the time left. It is empty where M is Y.
};

/// The shifted single-jump integral, as a function of the capital. See chain_integral.hpp.
template <on_demand = void>
std::function<estimate<double>(double)> shift_by_chain(const chain_terms& terms);

/// The shift of level_shift.hpp, given the mean gain a claim and E X^2 over twice that. See chain_integral.hpp.
template <on_demand = void>
estimate<double> chain_level_shift(const chain_terms& terms, double gain, const estimate<double>& lingering);

/// A book with renewal arrivals, which may bring delayed claims.
struct accident_book {
  measure_parts<double> accidents;
  double end, interest, premium, main_mean;
  measure_parts<double> delay{}, delayed{};
  double delayed_mean = 0;
  double count = 0, other_count = 0;  ///< E N, and E N (N - 1) / E N.
};

enum class large_claim { main, delayed };

/// w on the horizon `at`, for a claim whose tail has that index. See accident_shift.hpp.
template <on_demand = void>
estimate<double> accident_shift(const accident_book& terms, large_claim kind, double index);

/// A multi-risk book.
struct line_book {
  multi_risk_model<any_law<>, std::vector<line<any_law<>>>> model;
  std::vector<double> indices;  ///< Of each line's tail.
};

/// The shifted sum over lines and periods, as a function of the capital. See period_sums.hpp.
template <discrete_horizon Horizon>
std::function<multi_risk_result<>(double)> shift_by_period(const line_book& book, const Horizon& until);

}  // namespace ruin::detail
