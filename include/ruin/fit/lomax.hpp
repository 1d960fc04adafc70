#pragma once

#include <ruin/fit/fitted.hpp>
#include <ruin/fit/generalized_pareto.hpp>
#include <ruin/fit/sample.hpp>
#include <ruin/laws/lomax.hpp>
#include <string_view>

namespace ruin {

/// The Lomax law of all losses, those below the threshold included. Refuses losses that look light-tailed.
template <detail::loss_sample Losses>
[[nodiscard]] fitted<lomax<detail::loss_of<Losses>>> fit_lomax(
    Losses&& losses, const fit_options<detail::loss_of<Losses>>& options = {}) {
  using value_type = detail::loss_of<Losses>;
  constexpr std::string_view who = "fit_lomax";
  const auto sample = detail::observe(who, losses, options);
  const auto fit = detail::fit_excesses(who, sample, options.significance,
                                        "it rises as the scale goes to 0; use fit_pareto or fit_generalized_pareto");
  // The excess over the least threshold is Lomax too, with that threshold added to the scale.
  const auto excess = fit.family();
  const auto shape = fit.positive(-log(excess.shape));
  const auto shifted =
      fit.positive(excess.log_scale - log(excess.shape), sample.losses.back().amount - sample.threshold);
  if (!(shifted.value > sample.threshold)) fit.refuse();
  const lomax<value_type> claims({shape.value, shifted.value - sample.threshold});
  detail::check_largest_agree(who, sample, claims, options.significance);
  return fit.result(claims, {shape.error, shifted.error});
}

}  // namespace ruin
