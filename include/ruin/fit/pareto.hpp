#pragma once

#include <algorithm>
#include <array>
#include <ruin/fit/detail/scales.hpp>
#include <ruin/fit/fitted.hpp>
#include <ruin/fit/heavy_tail_test.hpp>
#include <ruin/fit/sample.hpp>
#include <ruin/laws/pareto.hpp>
#include <string_view>

namespace ruin {
namespace detail {

/// On the log scale, where the law is exponential. The truncation supplies the minimum.
template <real Real>
struct pareto_family : family_types<Real, 1> {
  using number = jet<Real, 1>;

  explicit pareto_family(const std::array<number, 1>& at) : log_shape(at[0]), shape(exp(log_shape)) {}

  [[nodiscard]] number log_survival(const Real& v) const { return shape * Real(-v); }
  [[nodiscard]] number log_density(const Real& v) const { return log_shape + log_survival(v); }

  number log_shape, shape;
};

}  // namespace detail

/// The Pareto law whose minimum is the least threshold. Without one the minimum is estimated, as the least loss.
/// Refuses losses that look light-tailed.
template <detail::loss_sample Losses>
[[nodiscard]] fitted<pareto<detail::loss_of<Losses>>> fit_pareto(
    Losses&& losses, const fit_options<detail::loss_of<Losses>>& options = {}) {
  using value_type = detail::loss_of<Losses>;
  using family = detail::pareto_family<value_type>;
  constexpr std::string_view who = "fit_pareto";
  auto sample = detail::observe(who, losses, options);
  detail::check_sample(who, sample);
  const bool estimates_minimum = sample.threshold == 0;
  const value_type minimum = estimates_minimum ? sample.losses.front().amount : sample.threshold;
  detail::check_heavy(who, sample, detail::evidence_above(who, sample, minimum).p_value, options.significance);
  sample.threshold = minimum;

  const auto logs = detail::logarithms_of(sample);
  const detail::family_fit<family> fit(who, sample, detail::maximise<family>(logs.data, {{0}}), logs.log_jacobian,
                                       "it is flat to within rounding");
  const auto shape = fit.positive(fit.family().log_shape, 1 / logs.spread);
  auto found = fit.result(pareto<value_type>({shape.value, minimum}), {shape.error, 0});
  detail::check_largest_agree(who, sample, found.law, options.significance);
  if (estimates_minimum) {
    // The least of n losses is Pareto with n times the shape. Those that enter later could not have been the least.
    const auto rivals =
        std::ranges::count_if(sample.losses, [&](const auto& loss) { return loss.threshold <= minimum; });
    found.standard_errors.minimum = minimum / (shape.value * static_cast<value_type>(rivals));
    found.aic += 2;
  }
  return found;
}

}  // namespace ruin
