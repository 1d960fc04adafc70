#pragma once

#include <initializer_list>
#include <ruin/analysis/questions.hpp>
#include <ruin/simulation/detail/entries.hpp>
#include <ruin/simulation/simulation.hpp>
#include <ruin/simulation/tally.hpp>
#include <span>

#if !defined(RUIN_DETAIL_COMPILED)
#include <ruin/simulation/detail/tally_paths.hpp>
#endif

namespace ruin {

/// Some of the paths of `curve(model, capitals, until, options)`. Tallies of ranges that together cover all paths merge
/// to that call's results, bit for bit.
template <surplus_model Model, horizon Horizon, detail::range_of<double> Capitals = std::initializer_list<double>>
[[nodiscard]] tally simulate_paths(const Model& model, const Capitals& capitals, const Horizon& until,
                                   const simulation& options, const path_range& range) {
  if constexpr (applicable<simulation, Model, Horizon>) {
    detail::check_horizon(model, until);
    return detail::with_capitals<double>("simulate_paths", capitals, [&](std::span<const double> points) {
      return detail::access::make<tally>(
          detail::tally_paths(detail::engine<simulation>::plan(model, until, options), points, options, range));
    });
  } else {
    return detail::access::make<tally>(
        detail::tally_data{.known_probability = detail::refuse<simulation, Model, Horizon>().value});
  }
}

}  // namespace ruin
