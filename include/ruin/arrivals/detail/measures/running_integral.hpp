// The integral of e^(-rate x) over [0, y] against a measure of times, as a function of y that is cheap to evaluate.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <ruin/arrivals/detail/measures/basic_measures.hpp>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/detail/numerics/quadrature.hpp>
#include <ruin/detail/panels/adaptive_fit.hpp>
#include <ruin/detail/panels/gauss.hpp>
#include <vector>

namespace ruin::detail {

template <on_demand = void>
class running_integral {
 public:
  running_integral(const measure_parts<double>& times, double rate) : most_pieces_(1000 + 16 * times.edges.size()) {
    for (const auto& [position, mass] : times.atoms) {
      atoms_.push_back({position, (atoms_.empty() ? 0 : atoms_.back().mass) + mass * std::exp(-rate * position)});
    }
    for (std::size_t k = 0; k + 1 < times.edges.size(); ++k) {
      const auto density = [&](double x) { return std::exp(-rate * x) * times.density(k, x); };
      fit_by_halving({times.edges[k], times.edges[k + 1]},
                     [&](const trial_panel& panel) { return fit(density, panel); });
    }
  }

  /// Atoms up to `slack` past y count too, for a y that is a rounded difference of times.
  [[nodiscard]] double operator()(double y, double slack) const {
    const auto jump = std::ranges::upper_bound(atoms_, y + slack, {}, &atom<double>::position);
    const auto piece = std::ranges::upper_bound(pieces_, y, {}, &panel_series::from);
    return (jump == atoms_.begin() ? 0 : jump[-1].mass) +
           (piece == pieces_.begin() ? 0 : piece[-1](std::min(y, piece[-1].to)));
  }

  /// Of the whole integral.
  [[nodiscard]] double relative_error() const { return tolerance + (error_ > 0 ? error_ / (*this)(infinity(), 0) : 0); }

 private:
  static constexpr double tolerance = 1e-10;

  /// The samples are the sums so far, by a short Gauss rule from each point to the next. A panel that is still rough
  /// when the limits are reached is kept, and its error is reported.
  panel_verdict fit(function_ref<double(double)> density, const trial_panel& panel) {
    constexpr int deepest = 40;
    if (!(panel.width() > 0)) return panel_verdict::settled();
    const panel_series::samples points = panel.points();
    const gauss_rule<6>& rule = gauss_rule<6>::get();
    panel_series::samples sums{total_};
    for (std::size_t q = 1; q < points.size(); ++q) {
      const double width = points[q] - points[q - 1];
      sums[q] = sums[q - 1];
      for (std::size_t i = 0; i < rule.points.size(); ++i)
        sums[q] += width * rule.weights[i] * density(points[q - 1] + width * rule.points[i]);
    }
    const panel_series made = panel.through(sums);
    // The rule would step over a fall that is too steep for it, and the fit would see nothing.
    const double start = density(panel.from + 1e-9 * panel.width()) * (points[1] - panel.from);
    const double size = sums.back() + (atoms_.empty() ? 0 : atoms_.front().mass);
    const double blur = 64 * panel.blur() * std::abs(sums.back() - total_);
    const bool rough =
        made.error() > tolerance * size + blur || (start > 4 * std::abs(sums[1]) && start > tolerance * size);
    if (rough && panel.depth < deepest && pieces_.size() < most_pieces_) return panel_verdict::halve();
    pieces_.push_back(made);
    total_ = sums.back();
    error_ = std::max(error_, made.error());
    return panel_verdict::settled();
  }

  std::vector<atom<double>> atoms_;  ///< With the sum up to each.
  std::vector<panel_series> pieces_;
  std::size_t most_pieces_;
  double total_ = 0, error_ = 0;
};

}  // namespace ruin::detail
