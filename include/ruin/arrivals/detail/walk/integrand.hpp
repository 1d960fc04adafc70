// A positive, falling function, replaced by piecewise polynomials through its logarithm. The logarithm of a claim tail
// is close to a line in log growth, so few samples give relative accuracy over hundreds of orders of magnitude.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <ruin/arrivals/detail/walk/step.hpp>
#include <ruin/arrivals/detail/walk/walk_of.hpp>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/detail/numerics/estimate.hpp>
#include <ruin/detail/panels/adaptive_fit.hpp>
#include <ruin/detail/vector/vector_math.hpp>
#include <utility>
#include <vector>

namespace ruin::detail::walk {

template <on_demand = void>
class integrand {
 public:
  /// A smaller value counts as 0.
  static constexpr double negligible = 1e-290;

  /// The kinks are sorted and lie in the range. Outside the range the function is taken to be constant.
  integrand(const batch_function& f, bounds<double> range, std::vector<double> kinks) : kinks_(std::move(kinks)) {
    for (std::size_t i = 0; i <= kinks_.size(); ++i) {
      const double from = i == 0 ? range.lower : kinks_[i - 1], to = i == kinks_.size() ? range.upper : kinks_[i];
      starts_.push_back(from);
      // A jump can lie a rounding error to either side of its kink.
      const double inset = std::min(blur(from, to), (to - from) / 2);
      fit_by_halving({from + inset, to - inset}, [&](const trial_panel& panel) { return fit(f, panel); });
      starts_.pop_back();
    }
  }

  [[nodiscard]] const std::vector<double>& kinks() const { return kinks_; }

  [[nodiscard]] estimate<double> operator()(double x) const {
    const piece& p = pieces_[index(x)];
    const double value = std::exp(p.log.at_fraction(p.fraction(x)));
    return {value, value * p.error};
  }

  /// Adds weights[i] f(from + width x[i]) for increasing x in [0, 1].
  RUIN_DETAIL_INLINE void add(double from, double width, const per_lane<double>& x, const per_lane<double>& weights,
                              estimate<double>& sum) const {
    const std::size_t first = index(from + width * x.front()), last = index(from + width * x.back());
    const piece& p = pieces_[first];
    per_lane<double> y;
    double error = p.error;
    if (first == last && from + width * x.front() >= p.log.from && from + width * x.back() <= p.log.to) {
      p.log.evaluate(from - p.log.from, width, x, y);
    } else {
      for (std::size_t i = 0; i < lanes; ++i) {
        const piece& own = pieces_[index(from + width * x[i])];
        y[i] = own.log.at_fraction(own.fraction(from + width * x[i]));
        error = std::max(error, own.error);
      }
    }
    for_lanes([&](std::size_t i) { y[i] = kernel::exp(y[i]) * weights[i]; });
    sum.value += total_of(y);
    for_lanes([&](std::size_t i) { y[i] = std::abs(y[i]); });
    sum.error += total_of(y) * error;
  }

 private:
  struct piece {
    series log;
    double error;

    [[nodiscard]] double fraction(double x) const {
      return log.to > log.from ? std::clamp((x - log.from) / (log.to - log.from), -1e-3, 1 + 1e-3) : 0;
    }
  };

  static double blur(double from, double to) { return 64 * epsilon() * (1 + std::max(std::abs(from), std::abs(to))); }

  [[nodiscard]] std::size_t index(double x) const {
    return static_cast<std::size_t>(std::upper_bound(starts_.begin() + 1, starts_.end(), x) - starts_.begin()) - 1;
  }

  panel_verdict keep(const series& log, double error) {
    pieces_.push_back({log, error});
    starts_.push_back(log.to);
    return panel_verdict::settled();
  }

  /// An error in the logarithm is a relative error in the function. Each piece keeps its own, for the sums to report.
  panel_verdict fit(const batch_function& f, const trial_panel& panel) {
    series::samples y = panel.points();
    f(y);
    for (const double v : y) check_non_negative("discount_walk", "the integrand", v);
    if (y.front() < negligible) return keep(panel.line(-800, -800), 0);
    const bool underflows = y.back() < negligible * 1e-15;
    for (double& v : y) v = std::log(std::max(v, negligible * 1e-15));
    const double fall = std::abs(y.front() - y.back());
    const double unresolved = blur(panel.from, panel.to);
    if (panel.width() <= unresolved) return keep(panel.line(y.front(), y.front()), std::min(fall, 1.0));

    const series log = panel.through(y);
    const double rounding = epsilon() * (4 + std::abs(y.back()));
    const double noise = 4 * rounding + fall * unresolved / panel.width() / 16;
    const double error = log.error();
    const bool stalled = panel.has_stalled(error) && error < tolerance / 10;
    // A wide range of values would put the rounding of the smallest on the largest.
    const bool even = fall < 100 + std::abs(y.front());
    if (!underflows && even && (error <= fit_tolerance + noise || stalled)) return keep(log, error + rounding);
    if (pieces_.size() > 4000 + 100 * kinks_.size()) {
      fail_to_converge("discount_walk", "the fit of the claims' tail", std::exp(y[0]), std::exp(y[0]) * error);
    }
    return panel_verdict::halve(error);
  }

  std::vector<double> kinks_;
  std::vector<double> starts_;
  std::vector<piece> pieces_;
};

}  // namespace ruin::detail::walk
