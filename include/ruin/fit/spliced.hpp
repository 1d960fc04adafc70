#pragma once

#include <ruin/core/detail/checks.hpp>
#include <ruin/fit/generalized_pareto.hpp>
#include <ruin/fit/sample.hpp>
#include <ruin/laws/empirical.hpp>
#include <ruin/laws/spliced.hpp>
#include <string_view>
#include <utility>

namespace ruin {

/// The law of a loss: empirical up to the threshold, and above it that of `fit_generalized_pareto`, weighted by the
/// share of the losses that lie there. It is regularly varying with index 1 / shape.
template <detail::loss_sample Losses>
auto fit_spliced(Losses&& losses, const tail_fit_options<detail::loss_of<Losses>>& options) {
  using value_type = detail::loss_of<Losses>;
  constexpr std::string_view who = "fit_spliced";
  auto sample = detail::observe(who, losses, options);
  // The empirical body would take a censored loss for a whole one.
  for (const value_type& limit : options.limits) {
    if (limit <= options.threshold) detail::reject(who, "one of the limits", limit, "be above the threshold");
  }
  const auto tail = detail::fit_tail(who, sample, options.significance);
  detail::check(!sample.left_out.empty(), who, "threshold", options.threshold,
                "be at least the smallest loss, " + detail::text(sample.losses.front().amount));
  const value_type share = static_cast<value_type>(sample.losses.size()) /
                           static_cast<value_type>(sample.left_out.size() + sample.losses.size());
  return spliced(empirical<value_type>(std::move(sample.left_out)), tail.law,
                 {.threshold = options.threshold, .tail_probability = share});
}

}  // namespace ruin
