// Poses delayed claims after Poisson accidents, on the horizon at.
#pragma once

#include <algorithm>
#include <cmath>
#include <concepts>
#include <cstddef>
#include <memory>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/detail/numerics/just_below.hpp>
#include <ruin/laws/any_law.hpp>
#include <ruin/laws/detail/claim_tail.hpp>
#include <ruin/models/delayed_claim_model.hpp>
#include <ruin/solver/detail/totals/cluster_total.hpp>
#include <ruin/solver/detail/totals/total_route.hpp>

namespace ruin::detail {

struct accident_terms {
  any_law<> main, delayed, delay;
  claim_number count;  ///< From erase_count.
  double rate, interest, time;
};

template <on_demand = void>
posed_problem pose_clusters(const accident_terms& terms) {
  constexpr double most_growth = 8;
  constexpr std::size_t most_kinks = 200;
  const double growth = terms.interest * terms.time;
  const bool any_delayed =
      terms.count.mean > 0 && terms.delay.cdf(just_below(terms.time)) > 0 && terms.delayed.survival(0) > 0;
  if (terms.time == 0 || !(terms.main.survival(0) > 0 || any_delayed)) return {.known_probability = 0};
  check(std::abs(growth) <= most_growth, "solver", "interest * time", growth,
        "lie in [-8, 8] for delayed claims: use ruin::simulation");
  const claim_tail lead = tail_of_claims(terms.main.survival(0) > 0 ? terms.main : terms.delayed);
  const cluster_terms clusters{tail_of_claims(terms.main, lead.unit),
                               tail_of_claims(terms.delayed, lead.unit),
                               tail_of_claims(terms.delay, terms.time),
                               number_kept(terms.count, any_delayed ? 1 : 0),
                               terms.rate * terms.time,
                               growth};
  const auto kinks =
      static_cast<std::size_t>(std::ranges::lower_bound(clusters.delay.kinks, 1) - clusters.delay.kinks.begin());
  check(kinks <= most_kinks, "solver", "the number of the delay's atoms and kinks", kinks,
        "be at most " + text(most_kinks) + ": use ruin::simulation");
  const auto total = std::make_shared<const kept_total<>>(std::make_unique<cluster_total<>>(clusters));
  const auto survival = [clusters](double x) {
    return clusters.main.survival(x) + clusters.count.mean * clusters.delayed.survival(x);
  };
  return {
      .unit = lead.unit,
      .claim_survival = survival,
      .far_shape = survival,
      .heavy = clusters.main.heavy || clusters.delayed.heavy,
      .first_guess = [total](double target) { return total->first_guess(target); },
      .solve = [total](const curve_request& request) { return std::make_shared<const total_curve<>>(total, request); },
      .area = [total](const area_request& request) { return total->area(request); }};
}

template <class Model>
concept poisson_cluster_type =
    delayed_model_type<Model> && std::same_as<typename Model::wait_law, exponential<>> && untimed_sizes<Model>;

template <poisson_cluster_type Model, at_horizon Horizon>
posed_problem pose_problem(const Model& model, const Horizon& until) {
  check_horizon(model, until);
  const auto& delayed = model.delayed();
  return with_closing_income(
      pose_clusters({model.main().claims(), delayed.claims(), delayed.delay(), erase_count(delayed.count()),
                     model.waits().parameters().rate, model.interest(), end_time<double>(until)}),
      split_premium_of(model.premium(), model.interest(), until).closing);
}

RUIN_DETAIL_COMPILED_ELSEWHERE(pose_clusters<>);

}  // namespace ruin::detail
