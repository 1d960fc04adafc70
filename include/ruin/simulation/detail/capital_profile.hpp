// Reads a capital and its error from probabilities that were all found on the same paths.
//
// The true capital is where psi crosses the target. psi may be flat there, bend, or jump, so a slope says too little.
// Instead the error comes from the capitals at which the estimate is z standard errors above and below the target:
// the truth lies between those two as surely as z says, whatever the shape.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/detail/numerics/estimate.hpp>
#include <ruin/detail/vector/compiler.hpp>
#include <vector>

namespace ruin::detail {

template <on_demand = void>
class capital_profile {
 public:
  struct reading {
    double capital;
    double noise;      ///< The standard error that the paths leave, in log capital.
    double doubt;      ///< What the gaps between the known capitals leave, likewise.
    double low, high;  ///< The two capitals, with their own doubt.

    [[nodiscard]] double relative_error() const { return std::hypot(noise, doubt); }
  };

  explicit capital_profile(double target) : target_(target) {}

  RUIN_DETAIL_COLD void add(double capital, const estimate<double>& probability) {
    const point made{std::log(capital), std::log(std::max(probability.value / target_, least_ratio)),
                     probability.error / std::max(probability.value, target_ / 2)};
    auto next = points_.begin();
    while (next != points_.end() && made.at > next->at) ++next;
    if (next == points_.end() || next->at != made.at) points_.insert(next, made);
  }

  [[nodiscard]] bool brackets() const { return points_.front().excess > 0 && points_.back().excess <= 0; }

  /// If the target is outside: where the line through the ends meets it, within a few times their distance.
  [[nodiscard]] double beyond() const {
    const point &first = points_.front(), &last = points_.back();
    const double fall = first.excess - last.excess;
    const double part = fall > 0 ? std::clamp(first.excess / fall, -1.5, 2.5) : first.excess > 0 ? 1.5 : -0.5;
    return std::exp(first.at + part * (last.at - first.at));
  }

  /// Needs three capitals that bracket the target.
  [[nodiscard]] RUIN_DETAIL_COLD reading read() const {
    const crossing middle = cross(0), low = cross(reach), high = cross(-reach);
    return {std::exp(middle.at), std::max(middle.at - low.at, high.at - middle.at) / reach,
            std::max({middle.doubt, low.doubt / reach, high.doubt / reach}), std::exp(low.at - low.doubt),
            std::exp(high.at + high.doubt)};
  }

  /// The fall of log probability over log capital, between the known capitals on either side of one.
  [[nodiscard]] double slope_at(double capital) const { return slope(gap_at(capital)); }
  [[nodiscard]] double gap_width(double capital) const { return width(gap_at(capital)); }

  static constexpr double reach = 2.5;  ///< z.

 private:
  static constexpr double least_ratio = 1e-3;

  struct point {
    double at;      ///< log capital.
    double excess;  ///< log(probability / target).
    double noise;   ///< Its standard error.
  };

  struct crossing {
    double at, doubt;
  };

  [[nodiscard]] double width(std::size_t gap) const { return points_[gap + 1].at - points_[gap].at; }
  [[nodiscard]] double slope(std::size_t gap) const {
    return std::max((points_[gap].excess - points_[gap + 1].excess) / width(gap), 1e-300);
  }
  [[nodiscard]] std::size_t gap_at(double capital) const {
    std::size_t gap = 0;
    while (gap + 2 < points_.size() && !(std::log(capital) < points_[gap + 1].at)) ++gap;
    return gap;
  }

  /// Where the estimate is so many standard errors above the target. The line across a gap is doubted as far as its
  /// slope differs from those beside it, since a kink or a jump may lie anywhere inside.
  [[nodiscard]] RUIN_DETAIL_COLD crossing cross(double errors) const {
    const auto above = [&](std::size_t k) { return points_[k].excess - errors * std::min(points_[k].noise, 1.0); };
    if (!(above(0) > 0)) return outside(0, above(0), 0);
    const std::size_t last = points_.size() - 1;
    if (above(last) > 0) return outside(last, above(last), last - 1);
    std::size_t gap = 0;
    while (above(gap + 1) > 0) ++gap;
    const double part = above(gap) / (above(gap) - above(gap + 1));
    double bend = 0;
    for (const std::size_t other : {gap - 1, gap + 1}) {
      if (other < last)
        bend = std::max(bend, 1 - std::min(slope(gap), slope(other)) / std::max(slope(gap), slope(other)));
    }
    return {points_[gap].at + part * width(gap), bend * width(gap) * (0.1 + std::min(part, 1 - part) * 0.8)};
  }

  /// Past the known capitals nothing is sure. The last gap may hold a jump, so its slope is not trusted to be steep.
  [[nodiscard]] crossing outside(std::size_t end, double left, std::size_t gap) const {
    constexpr double steepest = 100, short_step = 0.05;
    const double most = std::max(4 * (points_.back().at - points_.front().at), short_step);
    const double step = std::clamp(left / std::min(slope(gap), steepest), -most, most);
    return {points_[end].at + step, std::abs(step)};
  }

  double target_;
  std::vector<point> points_;  ///< By capital.
};

}  // namespace ruin::detail
