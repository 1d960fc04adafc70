// Delayed claims after Poisson accidents, in the units of cluster_total.hpp, and the books that are too much for it.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <memory>
#include <optional>
#include <ruin/core/detail/checks.hpp>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/detail/numerics/just_below.hpp>
#include <ruin/laws/detail/claim_tail.hpp>
#include <ruin/laws/detail/totals/kept_count.hpp>
#include <ruin/solver/detail/problem/terms.hpp>
#include <ruin/solver/detail/totals/cluster_total.hpp>
#include <ruin/solver/detail/totals/kept_total.hpp>

namespace ruin::detail {

/// Nothing if no claim can be paid by the horizon.
template <on_demand = void>
std::optional<cluster_terms> clusters_of(const accident_terms& terms) {
  // The rules in time have two panels for each unit of growth and one for each kink, and each node costs a transform.
  constexpr double most_growth = 8;
  constexpr std::size_t most_kinks = 200;
  const double growth = terms.interest * terms.time;
  const bool any_delayed =
      terms.count.mean > 0 && terms.delay.cdf(just_below(terms.time)) > 0 && terms.delayed.survival(0) > 0;
  if (terms.time == 0 || !(terms.main.survival(0) > 0 || any_delayed)) return std::nullopt;
  check(std::abs(growth) <= most_growth, "solver", "interest * time", growth,
        "lie in [-8, 8] for delayed claims: use ruin::simulation");
  const claim_tail lead = tail_of_claims(terms.main.survival(0) > 0 ? terms.main : terms.delayed);
  cluster_terms clusters{tail_of_claims(terms.main, lead.unit),
                         tail_of_claims(terms.delayed, lead.unit),
                         tail_of_claims(terms.delay, terms.time),
                         number_kept(terms.count, any_delayed ? 1 : 0),
                         terms.rate * terms.time,
                         growth};
  const auto kinks =
      static_cast<std::size_t>(std::ranges::lower_bound(clusters.delay.kinks, 1) - clusters.delay.kinks.begin());
  check(kinks <= most_kinks, "solver", "the number of the delay's atoms and kinks", kinks,
        "be at most " + text(most_kinks) + ": use ruin::simulation");
  return clusters;
}

template <on_demand = void>
shared_kept_total total_of_clusters(const cluster_terms& clusters) {
  return std::make_shared<const kept_total<>>(std::make_unique<cluster_total<>>(clusters));
}

RUIN_DETAIL_COMPILED_ELSEWHERE(clusters_of<>);
RUIN_DETAIL_COMPILED_ELSEWHERE(total_of_clusters<>);

}  // namespace ruin::detail
