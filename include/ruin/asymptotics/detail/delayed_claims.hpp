// The delayed-claims model's expected claims by discount: main ones, and delayed ones.
#pragma once

#include <algorithm>
#include <cmath>
#include <concepts>
#include <ruin/arrivals/detail/measures/numeric_measures.hpp>
#include <ruin/arrivals/detail/measures/renewal_measure.hpp>
#include <ruin/arrivals/detail/measures/single_jump.hpp>
#include <ruin/laws/detail/decomposed_law.hpp>
#include <ruin/laws/detail/in_double.hpp>
#include <ruin/models/delayed_claim_model.hpp>

namespace ruin::detail {

/// The law of a time given that the claim coupled to it is huge: h(t) times its own.
template <time_dependence Dependence>
decomposed_law given_huge_claim(const decomposed_law& time, const Dependence& dependence, double end) {
  if constexpr (std::same_as<Dependence, time_weight>) {
    return reweighted(time, dependence, end);
  } else if constexpr (copula<Dependence>) {
    return distorted(time, [dependence](double v) {
      // The edge density's integral. Near 0 Gauss's rule keeps the digits that the subtraction would lose.
      const auto density = [&](double x) { return static_cast<double>(dependence.edge_density(v / 2 * (1 + x))); };
      if (v > 0 && v < 1e-3)
        return v * (8 * density(0) + 5 * (density(-std::sqrt(0.6)) + density(std::sqrt(0.6)))) / 18;
      return 1 - static_cast<double>(dependence.conditional_survival(std::clamp(1 - v, 0.0, 1.0), 1));
    });
  } else {
    return time;
  }
}

/// Main claims by time, weighted by h: (1 + dm) * (h G).
template <delayed_model_type Model, continuous_horizon Horizon>
auto main_measure(const Model& model, const Horizon& until) {
  const auto end = relevant_time(model.main().claims(), model.interest(), until);
  if constexpr (std::same_as<main_dependence<Model>, independent>) {
    return discounted_claims(renewal_measure(model.waits(), end), model.interest());
  } else {
    const decomposed_law wait = as_time(in_double(model.waits()));
    const decomposed_law first = given_huge_claim(wait, model.main().dependence(), static_cast<double>(end));
    return discounted_claims(numeric_measure(wait, first, end), model.interest());
  }
}

/// One delayed claim an accident by time, weighted by phi: (1 + dm) * (phi K), with K = G * H.
template <delayed_model_type Model, continuous_horizon Horizon>
auto delayed_measure(const Model& model, const Horizon& until) {
  const auto end = relevant_time(model.delayed().claims(), model.interest(), until);
  if (model.delayed().count().mean() == 0)
    return discounted_claims(panel_measure<typename Model::value_type>(), model.interest());
  const decomposed_law wait = as_time(in_double(model.waits()));
  const decomposed_law lag = sum_of_times(wait, as_time(in_double(model.delayed().delay())), static_cast<double>(end));
  const decomposed_law first = given_huge_claim(lag, model.delayed().dependence(), static_cast<double>(end));
  return discounted_claims(numeric_measure(wait, first, end), model.interest());
}

}  // namespace ruin::detail
