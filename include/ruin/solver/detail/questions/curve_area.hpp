// The integral of psi from a capital on, from solved curves. They are integrated up to a far end, and past it psi
// follows the claims' tail, as closely as it has before.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <optional>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/detail/numerics/quadrature.hpp>
#include <ruin/detail/numerics/roots.hpp>
#include <ruin/detail/numerics/tail_integral.hpp>
#include <ruin/solver/detail/problem/far_shape.hpp>
#include <ruin/solver/detail/questions/answers.hpp>
#include <utility>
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
    constexpr int most_attempts = 5;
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
      if (longer) reach = std::min(reach * std::max(16.0, std::pow(reach / scale_, attempt)), farthest);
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
      const shared_solved_curve curve = first_look(problem_, range, start_, request_.threads, least);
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

  [[nodiscard]] double mean_excess(double x) const { return mean_excess_of_shape(problem_.far_shape, x); }

  /// Where what one claim leaves, times how far psi may still stray from it, is too small to matter.
  double first_reach() {
    constexpr double stray = 30;
    const double there = problem_.far_shape(start_ + scale_), ratio = there > 0 ? std::min(level_ / there, 1e9) : 0;
    double reach = least_reach * scale_;
    for (; reach < farthest; reach *= 4) {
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
    // Far out only the part in the integral matters, but that can lie at any depth.
    request.deep = true;
    request.least = std::min(allowed() / request_.tolerance / std::max(reach, mean_excess(start_ + reach)), 1.0);
    request.tolerance = std::max(request.tolerance, least_tolerance);
    return problem_.solve(request);
  }

  /// The quadrature looks closely wherever psi does something, so the curve's error is taken at its points too. Asks
  /// for those at which it is largest.
  estimate<double> area_on(const solved_curve& curve, double end) {
    constexpr double ratio = 3, safety = 1.5;
    constexpr std::size_t every = 6, most_checked = 600, most_asked = 8;
    std::vector<double> cuts, seen{start_, end};
    double rough = 0, noise = 0;
    for (double z = scale_; start_ + z - scale_ < end; z *= ratio) {
      cuts.push_back(start_ + z - scale_);
      const estimate<double> there = curve.at(cuts.back(), problem_.initial);
      rough += z * there.value;
      noise += z * there.error;
    }
    // It cannot do better than the curve's own noise.
    const double tolerance = std::min(std::max(allowed() / 50, noise / 8) / std::max(rough, 1e-300), 1e-3);
    const auto psi = [&](double x) {
      seen.push_back(x);
      return curve.value_at(x, problem_.initial);
    };
    auto sum = scalar_panel_sum<double>(psi, tolerance);
    add_between_cuts(sum, start_, end, cuts);
    estimate<double> area = sum.finish();
    area.error *= 4;  // The rule's own estimate can fall short at a jump.
    std::ranges::sort(seen);
    std::vector<std::pair<double, double>> worst;
    const std::size_t stride = std::max(every, seen.size() / most_checked);
    double last = curve.at(start_, problem_.initial).error;
    for (std::size_t i = 0; i + 1 < seen.size(); i += stride) {
      const double to = seen[std::min(i + stride, seen.size() - 1)], next = curve.at(to, problem_.initial).error;
      const double error = safety * (to - seen[i]) * (last + next) / 2;
      if (error > allowed() / 50) worst.emplace_back(error, last > next ? seen[i] : to);
      area.error += error;
      last = next;
    }
    std::ranges::sort(worst, std::greater());
    for (std::size_t k = 0; k < std::min(worst.size(), most_asked); ++k) extra_.push_back(worst[k].second);
    return area;
  }

  [[nodiscard]] estimate<double> area_past(const solved_curve& curve, double end) const {
    constexpr double stretch = 16, safety = 4, least_decay = 1e-3;
    const auto psi = [&](double x) { return curve.value_at(x, problem_.initial); };
    const estimate<double> last = curve.at(end, problem_.initial);
    const double excess = mean_excess(end), before = start_ + (end - start_) / stretch;
    if (!(last.value > last.error)) return {0, (last.value + last.error) * std::max(excess, end - start_)};
    // Whatever makes psi, it goes on falling at least as the power that it has, or as the claims' tail.
    const auto decay = [&](double from, double to) {
      return std::max(std::log(psi(from) / psi(to)) / std::log(to / from) - 1, least_decay);
    };
    const double by_power = last.value * end / decay(before, end), most = std::max(by_power, last.value * excess);
    estimate<double> rest{by_power, last.error / last.value};  // The error is relative, until the end.
    if (excess > 0) {
      rest.value = last.value * excess;
      // The claims that count there are discounted ones, so the tail must keep its form on both sides.
      for (const double x : {before, end * stretch}) rest.error += std::abs(mean_excess(x) / x / (excess / end) - 1);
      rest.error += std::abs(psi(before) / problem_.far_shape(before) / (last.value / problem_.far_shape(end)) - 1);
    } else {
      // With no claim so large, only long waits under negative interest leave a power.
      const double earlier = decay(start_ + (before - start_) / stretch, before);
      rest.error += earlier > least_decay ? std::abs(earlier / decay(before, end) - 1) * (1 + 1 / earlier) : 1;
    }
    return {rest.value, safety * rest.error < 1 ? safety * rest.error * rest.value : 2 * most};
  }

  const posed_problem& problem_;
  const area_request& request_;
  double start_;
  double scale_ = 1, level_ = 0;
  std::vector<double> extra_;  ///< Further points at which to pursue the tolerance.
};

/// By the problem's own way, if it has one that serves.
template <on_demand = void>
estimate<double> solve_area(const posed_problem& problem, const area_request& request) {
  const std::optional<estimate<double>> own = problem.area ? problem.area(request) : std::nullopt;
  return own ? *own : curve_area<>(problem, request).find();
}

RUIN_DETAIL_COMPILED_ELSEWHERE(solve_area<>);

}  // namespace ruin::detail
