#include "model/loss_model.hpp"

#include <algorithm>
#include <numeric>
#include <ruin/fit/generalized_pareto.hpp>
#include <ruin/fit/threshold.hpp>
#include <stdexcept>

#include "support/wording.hpp"

namespace ruin_capital {
namespace {

using sample = std::span<const double>;

std::size_t count_up_to(sample losses, double threshold) {
  return static_cast<std::size_t>(std::ranges::upper_bound(losses, threshold) - losses.begin());
}

tail_fit fit_above(sample losses, double threshold, double significance) {
  const std::size_t below = count_up_to(losses, threshold);
  const auto fit =
      ruin::fit_generalized_pareto(losses.subspan(below), {.threshold = threshold, .significance = significance});
  if (below == 0) {
    throw std::domain_error("the threshold is " + plain(threshold) + ", but must be at least the smallest loss, " +
                            plain(losses.front()));
  }
  return {.threshold = threshold,
          .threshold_is_default = false,
          .exceedances = fit.observations,
          .shape = fit.law.parameters().shape,
          .shape_standard_error = fit.standard_errors.shape,
          .scale = fit.law.parameters().scale,
          .scale_standard_error = fit.standard_errors.scale,
          .log_likelihood = fit.log_likelihood,
          .aic = fit.aic,
          .tail_anderson_darling = fit.tail_anderson_darling};
}

/// The means of slices of equal mass. A value on a border is shared between its two slices.
std::vector<double> slice_means(sample values, std::size_t slices) {
  const std::size_t count = values.size();
  std::vector<double> means;
  double sum = 0;
  // In units such that a value weighs `slices` and a slice holds `count`.
  std::size_t room = count;
  for (const double value : values) {
    const std::size_t inside = std::min(room, slices);
    sum += value * static_cast<double>(inside);
    room -= inside;
    if (room > 0) continue;
    means.push_back(std::min(sum / static_cast<double>(count), value));
    sum = value * static_cast<double>(slices - inside);
    room = count - (slices - inside);
  }
  return means;
}

double mean_square(sample values, double unit) {
  const auto add = [per = 1 / unit](double sum, double x) { return sum + (x * per) * (x * per); };
  return std::accumulate(values.begin(), values.end(), 0.0, add) / static_cast<double>(values.size());
}

/// Fewer values with the same mean, and the same mean square to 0.01 %. The solver's time goes with their number.
std::vector<double> coarsened(sample values) {
  const double exact = mean_square(values, values.back());
  for (std::size_t slices = std::clamp<std::size_t>(values.size() / 256, 256, 2048); slices < values.size();
       slices *= 2) {
    std::vector<double> means = slice_means(values, slices);
    if (mean_square(means, values.back()) >= (1 - 1e-4) * exact) return means;
  }
  return {values.begin(), values.end()};
}

loss_model join(std::vector<double> body, const tail_fit& fit, std::size_t count, double years) {
  return {.body = std::move(body),
          .threshold = fit.threshold,
          .exceedances = fit.exceedances,
          .tail_probability = static_cast<double>(fit.exceedances) / static_cast<double>(count),
          .shape = fit.shape,
          .scale = fit.scale,
          .rate = static_cast<double>(count) / years};
}

}  // namespace

tail_fit fit_tail(sample losses, std::optional<double> threshold, double significance) {
  tail_fit fit = fit_above(losses, threshold ? *threshold : ruin::default_threshold(losses), significance);
  fit.threshold_is_default = !threshold;
  if (fit.shape >= 1) {
    throw std::domain_error("the fitted shape above the threshold " + plain(fit.threshold) + " is " +
                            significant(fit.shape, 5) +
                            ", but must be below 1: the expected claims are infinite, so no premium can be set");
  }
  return fit;
}

loss_model model_of(sample losses, const tail_fit& fit, double years) {
  const sample body = losses.first(losses.size() - fit.exceedances);
  constexpr std::size_t most_kept = 20'000;
  return join(body.size() > most_kept ? coarsened(body) : std::vector(body.begin(), body.end()), fit, losses.size(),
              years);
}

loss_model refit(sample losses, double threshold, double years) {
  const tail_fit fit = fit_above(losses, threshold, 1);
  return join(coarsened(losses.first(losses.size() - fit.exceedances)), fit, losses.size(), years);
}

}  // namespace ruin_capital
