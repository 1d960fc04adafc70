// A distribution function as polynomials on panels, with the relative accuracy of both its tails.
#pragma once

#include <algorithm>
#include <cstddef>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/core/real.hpp>
#include <ruin/detail/numerics/atom.hpp>
#include <ruin/detail/panels/chebyshev.hpp>
#include <ruin/detail/panels/gauss.hpp>
#include <vector>

namespace ruin::detail::walk {

/// A law is fitted by series of this degree, and integrated by a rule that fills one row of lanes.
using series = panel_series;
using panel_rule = gauss_rule<lanes>;

/// The mass on either side of a point. The smaller of the two has full relative accuracy.
struct sides {
  double below = 0;
  double above = 0;
};

/// A measure without atoms on [0, end].
template <on_demand = void>
class cumulative {
 public:
  struct piece {
    series level;  ///< The mass below, or, if `upper`, minus the mass above.
    series slope;
    bool upper = false;
    bool flat = false;
  };

  /// With no pieces yet.
  cumulative(double total, double floor) : total_(total), floor_(floor) {}

  /// No mass at all.
  static cumulative none(double end) {
    cumulative empty(0, 0);
    empty.append(series::line(0, end, 0, 0), false, 0);
    return empty;
  }

  /// From the end of the last piece.
  void append(const series& level, bool upper, double relative_error) {
    error_ = std::max(error_, relative_error);
    const bool flat = level.terms == series::samples{};
    if (flat && !pieces_.empty() && pieces_.back().flat && pieces_.back().upper == upper) {
      pieces_.back().level.to = pieces_.back().slope.to = level.to;
    } else {
      pieces_.push_back({level, level.derivative(), upper, flat});
    }
  }

  [[nodiscard]] const std::vector<piece>& pieces() const { return pieces_; }
  /// The mass past the end is included.
  [[nodiscard]] double total() const { return total_; }
  /// Less mass than this, on the left, has no relative accuracy.
  [[nodiscard]] double floor() const { return floor_; }
  [[nodiscard]] double relative_error() const { return error_; }

  [[nodiscard]] bounds<double> support() const {
    if (pieces_.size() == 1 && pieces_.front().flat) return {0, 0};
    return {pieces_.front().flat ? pieces_.front().level.to : 0,
            pieces_.back().flat ? pieces_.back().level.from : pieces_.back().level.to};
  }

  [[nodiscard]] std::size_t index(double x) const {
    const auto before = [x](const piece& p) { return p.level.to < x; };
    return static_cast<std::size_t>(std::partition_point(pieces_.begin(), pieces_.end() - 1, before) - pieces_.begin());
  }

  [[nodiscard]] sides operator()(double x) const {
    if (x <= 0) return {0, total_};
    const piece& p = pieces_[index(x)];
    const double level = p.level(x);
    return p.upper ? sides{total_ + level, -level} : sides{level, total_ - level};
  }

  /// Gauss points with their masses, which integrate polynomials of degree 2 Size - 16 over [from, to] exactly.
  template <std::size_t Size>
  void append_points(double from, double to, std::vector<atom<double>>& out) const {
    const auto& rule = gauss_rule<Size>::get();
    for (std::size_t k = index(from); k < pieces_.size() && pieces_[k].level.from < to; ++k) {
      const series& slope = pieces_[k].slope;
      const double left = std::max(from, slope.from), width = std::min(to, slope.to) - left;
      if (pieces_[k].flat || !(width > 0)) continue;
      const double span = slope.to - slope.from;
      for (std::size_t i = 0; i < Size; ++i) {
        const double density = slope.at_fraction((left - slope.from + width * rule.points[i]) / span);
        out.push_back({left + width * rule.points[i], density * rule.weights[i] * (width / span)});
      }
    }
  }

 private:
  std::vector<piece> pieces_;
  double total_;
  double floor_;
  double error_ = 0;
};

}  // namespace ruin::detail::walk
