// The integral of psi from a capital on, from solved curves. They are integrated up to a far end, and past it psi
// follows the claims' tail, as closely as it has before.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/detail/numerics/tail_integral.hpp>
#include <ruin/solver/detail/answers.hpp>
#include <vector>

namespace ruin::detail {

template <on_demand = void>
class curve_area {
 public:
  curve_area(const posed_problem& problem, const area_request& request)
      : problem_(problem), request_(request), start_(request.from) {
    find_scale();
  }

  estimate<double> find() {
    constexpr int most_attempts = 4;
    estimate<double> best{0, infinity()};
    double reach = first_reach();
    for (int attempt = 0; attempt < most_attempts; ++attempt) {
      const shared_solved_curve curve = solve_up_to(reach);
      const double end = std::min(start_ + reach, curve->range());
      const std::size_t asked = extra_.size();
      const estimate<double> near = area_on(*curve, end), far = area_past(*curve, end);
      if (near.error + far.error < best.error) best = {near.value + far.value, near.error + far.error};
      const bool longer = far.error > allowed() / 3 && reach < farthest;
      if (request_.met_by(best) || (!longer && extra_.size() == asked)) break;
      if (longer)
        reach = std::min(reach * std::max(1e3, std::pow(reach / scale_, attempt + 1)), farthest), deep_ = true;
    }
    return best;
  }

 private:
  static constexpr double farthest = 1e190, least_reach = 48;

  /// From a low guess at the integral.
  [[nodiscard]] double allowed() const { return request_.tolerance * (request_.beside + level_ * scale_); }

  /// The distance over which psi halves.
  void find_scale() {
    for (double range = 4 * (start_ + problem_.origin) + 4;; range *= 16) {
      const double least = std::min(request_.beside / range, 1.0);
      curve_request request{range, {start_}, problem_.initial, 1e-3, request_.threads, least};
      request.first_look = true;
      const shared_solved_curve curve = problem_.solve(request);
      level_ = std::max(curve->value_at(start_, problem_.initial), 1e-300);
      const double half = std::max(level_ / 2, request_.tolerance * least);
      if (curve->value_at(curve->range(), problem_.initial) > half && range < farthest) continue;
      const auto halved = [&](double distance) {
        return start_ + distance > curve->range() || curve->value_at(start_ + distance, problem_.initial) <= half
                   ? 1.0
                   : -1.0;
      };
      scale_ = std::max(positive_crossing<double>(halved, start_ / 8 + 0.125, 0.25),
                        (level_ > half ? 1e-6 : 0.01) * (start_ + 1));
      return;
    }
  }

  /// The integral of the far shape past x, over its value there.
  [[nodiscard]] double mean_excess(double x) const {
    const double there = problem_.far_shape(x);
    return there > 0
               ? integrate_falling<double>([&](double y) { return problem_.far_shape(y); }, x, infinity(), {}).value /
                     there
               : 0;
  }

  /// Where what one claim leaves, times how far psi may still stray from it, is too small to matter.
  double first_reach() {
    constexpr double stray = 30;
    const double there = problem_.far_shape(start_ + scale_), ratio = there > 0 ? std::min(level_ / there, 1e9) : 0;
    double reach = least_reach * scale_;
    for (; reach < farthest; reach *= 4, deep_ = true) {
      const double end = start_ + reach, left = ratio * problem_.far_shape(end) * mean_excess(end);
      if (left * std::min(1.0, stray * (start_ + problem_.origin + scale_) / reach) <= allowed() / 10) break;
    }
    return reach;
  }

  [[nodiscard]] shared_solved_curve solve_up_to(double reach) const {
    curve_request request{1.01 * (start_ + reach) + 0.125, extra_, problem_.initial, request_.tolerance / 4,
                          request_.threads};
    for (double z = scale_; z < reach; z *= z < 64 * scale_ ? 2 : 16) request.points.push_back(start_ + z - scale_);
    request.points.push_back(start_ + reach);
    request.deep = deep_;
    // Where a light tail ends soon, the integral is a small part of the answer and needs few digits.
    if (!deep_) request.least = std::min(allowed() / request_.tolerance / reach, 1.0);
    request.tolerance = std::max(request.tolerance, 1e-14);
    return problem_.solve(request);
  }

  /// Asks for the points at which its error is largest.
  estimate<double> area_on(const solved_curve& curve, double end) {
    constexpr double near_ratio = 1.19, far_ratio = 2, safety = 1.5;
    estimate<double> rough, last = curve.at(start_, problem_.initial);
    std::vector<double> cuts;
    for (double x = start_, z = scale_; x < end;) {
      z *= z < 64 * scale_ ? near_ratio : far_ratio;
      const double to = std::min(start_ + z - scale_, end);
      const estimate<double> next = curve.at(to, problem_.initial);
      const double error = safety * (to - x) * (last.error + next.error) / 2;
      if (error > allowed() / 20) extra_.push_back(last.error > next.error ? x : to);
      rough = {rough.value + (to - x) * next.value, rough.error + error};
      x = to, last = next;
    }
    for (double z = 2 * scale_; start_ + z - scale_ < end; z *= 3) cuts.push_back(start_ + z - scale_);
    // The quadrature cannot do better than the curve's own noise.
    const double tolerance = std::min(std::max(allowed() / 20, rough.error / 4) / std::max(rough.value, 1e-300), 1e-3);
    auto sum = scalar_panel_sum<double>([&](double x) { return curve.value_at(x, problem_.initial); }, tolerance);
    add_between_cuts(sum, start_, end, cuts);
    const estimate<double> area = sum.finish();
    return {area.value, 2 * area.error + rough.error};
  }

  [[nodiscard]] estimate<double> area_past(const solved_curve& curve, double end) const {
    constexpr double stretch = 16, safety = 4, least_decay = 1e-3;
    const estimate<double> last = curve.at(end, problem_.initial);
    const double excess = mean_excess(end), before = start_ + (end - start_) / stretch;
    // Whatever makes psi, it goes on falling at least as the power that it has, or as the claims' tail.
    const double decay = last.value > last.error
                             ? std::log(curve.value_at(before, problem_.initial) / last.value) / std::log(stretch) - 1
                             : 1;
    const double most = (last.value + last.error) * std::max(excess, (end - start_) / std::max(decay, least_decay));
    if (!(excess > 0 && last.value > last.error)) return {0, most};
    const double ratio = last.value / problem_.far_shape(end);
    double stray = last.error / last.value;
    // The claims that count there are discounted ones, so the tail must keep its form on both sides.
    for (const double x : {before, end * stretch}) stray += std::abs(mean_excess(x) / x / (excess / end) - 1);
    stray += std::abs(curve.value_at(before, problem_.initial) / (ratio * problem_.far_shape(before)) - 1);
    const double value = last.value * excess;
    return {value, safety * stray < 1 ? safety * stray * value : std::max(most, value)};
  }

  const posed_problem& problem_;
  const area_request& request_;
  double start_;
  double scale_ = 1, level_ = 0;
  bool deep_ = false;
  std::vector<double> extra_;  ///< Further points at which to pursue the tolerance.
};

/// By the problem's own way, if it has one that serves.
template <on_demand = void>
estimate<double> solve_area(const posed_problem& problem, const area_request& request) {
  const std::optional<estimate<double>> own = problem.area ? problem.area(request) : std::nullopt;
  return own ? *own : curve_area<>(problem, request).find();
}

}  // namespace ruin::detail
