#include "model/loss_model.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

namespace ruin_capital {
namespace {

/// The means of slices of equal mass. A value on a border is shared between its two slices.
std::vector<double> slice_means(std::span<const double> values, std::size_t slices) {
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

double mean_square(std::span<const double> values, double unit) {
  const auto add = [per = 1 / unit](double sum, double x) { return sum + (x * per) * (x * per); };
  return std::accumulate(values.begin(), values.end(), 0.0, add) / static_cast<double>(values.size());
}

std::vector<double> fewer_values(std::span<const double> values) {
  const double exact = mean_square(values, values.back());
  for (std::size_t slices = std::clamp<std::size_t>(values.size() / 256, 256, 2048); slices < values.size();
       slices *= 2) {
    std::vector<double> means = slice_means(values, slices);
    if (mean_square(means, values.back()) >= (1 - 1e-4) * exact) return means;
  }
  return {values.begin(), values.end()};
}

/// A group runs from its least limit to `ratio` times that.
std::vector<limit_share> group_limits(std::span<const double> limits, double ratio) {
  std::vector<limit_share> mix;
  for (auto first = limits.begin(); first != limits.end() && std::isfinite(*first);) {
    const auto end = std::upper_bound(first, limits.end(), *first * ratio);
    const double mean = std::accumulate(first, end, 0.0) / static_cast<double>(end - first);
    mix.push_back({std::clamp(mean, *first, *(end - 1)),
                   static_cast<double>(limits.end() - end) / static_cast<double>(limits.size())});
    first = end;
  }
  return mix;
}

}  // namespace

double business_terms::gross(double amount) const { return std::min(amount, max_loss.value_or(HUGE_VAL)); }

double business_terms::net(double amount) const {
  const double paid = gross(amount);
  if (!retention || paid <= *retention) return paid;
  return std::max(*retention, paid - limit.value_or(HUGE_VAL));
}

double business_terms::annuity(double time) const {
  return interest != 0 ? -std::expm1(-interest * time) / interest : time;
}

loss_model model_of(std::span<const loss> losses, const tail_fit& fit) {
  std::vector<double> body(losses.size() - fit.exceedances);
  std::ranges::transform(losses.first(body.size()), body.begin(), &loss::amount);
  return {.body = std::move(body),
          .threshold = fit.threshold,
          .tail_probability = static_cast<double>(fit.exceedances) / static_cast<double>(losses.size()),
          .shape = fit.shape,
          .scale = fit.scale};
}

loss_model coarsened(loss_model model) {
  if (!model.body.empty()) model.body = fewer_values(model.body);
  return model;
}

std::vector<limit_share> mix_of(std::span<const double> limits, double threshold) {
  const std::span<const double> higher(std::ranges::upper_bound(limits, threshold), limits.end());
  std::vector<limit_share> mix = group_limits(higher, 1);
  for (int step = 0; mix.size() > most_limits; ++step)
    mix = group_limits(higher, std::exp(0.01 * std::pow(1.25, step)));
  return mix;
}

}  // namespace ruin_capital
