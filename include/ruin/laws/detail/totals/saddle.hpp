// Where to lay the line of an inversion. With K = log M, Chernoff's bound on the tail at x is exp(K(s) - s x) for any
// s > 0, and on the distribution function for any s < 0. Near the s that makes it least, the terms of the inversion are
// about as small as the answer, which therefore keeps its relative accuracy.
#pragma once

#include <algorithm>
#include <cmath>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/laws/detail/totals/total_source.hpp>
#include <utility>
#include <vector>

namespace ruin::detail {

/// Values of K on one side of 0, around the saddle point.
template <on_demand = void>
class saddle {
 public:
  struct point {
    double slope, log_size;

    [[nodiscard]] double log_bound(double x) const { return log_size - slope * x; }
  };

  /// `side` is 1 or -1, and `scale` an amount whose inverse is a gentle slope.
  saddle(const real_transform& transform, double side, double x, double scale, int sections)
      : transform_(transform), side_(side), x_(x) {
    constexpr double golden = 0.381966;
    double low = 0, middle = std::min(0.5 / scale, transform.steepest), at_middle = try_slope(middle);
    for (int halvings = 0; !(at_middle < infinity()) && halvings < 200; ++halvings) at_middle = try_slope(middle /= 2);
    double high = middle;
    while (middle < transform.steepest) {
      const double at_high = try_slope(high = std::min(2 * middle, transform.steepest));
      if (!(at_high < at_middle)) break;
      low = std::exchange(middle, high);
      at_middle = at_high;
    }
    for (int section = 0; section < sections; ++section) {
      const bool above = high - middle > middle - low;
      const double tried = middle + golden * ((above ? high : low) - middle), value = try_slope(tried);
      if (value < at_middle) {
        (above ? low : high) = std::exchange(middle, tried);
        at_middle = value;
      } else {
        (above ? high : low) = tried;
      }
    }
    best = {side * middle, at_middle + side * middle * x + std::log(middle * x)};
  }

  /// The totals at x + j period alias in with the weight exp(j slope period). Of the slopes that lose little beside the
  /// best, this takes the one with the shortest period at which they stay e^-depth below the best bound, all the way
  /// from `from` to `to`. Each side is bounded by Chernoff at a slope further that way.
  std::pair<point, double> shortest_period(double from, double to, double depth) {
    constexpr double most_loss = 1.5;
    constexpr int halvings = 7;
    const double size = std::abs(best.slope);
    for (int j = -2; j <= halvings; ++j) {
      if (const double steeper = size + std::ldexp(size, -j); steeper <= transform_.steepest) try_slope(steeper);
      if (j >= 0) try_slope(size - std::ldexp(size, -j));
    }
    std::pair<point, double> chosen{best, infinity()};
    for (const point& line : points_) {
      if (line.slope == 0 || !(price(line) <= price(best) + most_loss)) continue;
      // No total is below 0.
      double above = infinity(), below = side_ < 0 ? 1.01 * to : infinity();
      for (const point& other : points_) {
        const double excess =
            std::max(other.log_bound(from) - best.log_bound(from), other.log_bound(to) - best.log_bound(to));
        double& period = other.slope > line.slope ? above : below;
        period = std::min(period, std::max(excess + depth, 1.0) / std::abs(other.slope - line.slope));
      }
      if (std::max(above, below) < chosen.second) chosen = {line, std::max(above, below)};
    }
    return chosen;
  }

  point best{};

 private:
  /// The logarithm of the first term of the inversion, which has 1 / s in it.
  [[nodiscard]] double price(const point& at) const { return at.log_bound(x_) - std::log(std::abs(at.slope) * x_); }

  double try_slope(double size) {
    const point tried{side_ * size, transform_.log_at(side_ * size)};
    if (!(tried.log_size < infinity())) return infinity();
    points_.push_back(tried);
    return price(tried);
  }

  const real_transform& transform_;
  double side_, x_;
  std::vector<point> points_;
};

}  // namespace ruin::detail
