// The law of min(X, L), for a generalized Pareto loss X and an independent limit L: S(x) = P(X > x) P(L > x).
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <ruin/laws/generalized_pareto.hpp>
#include <vector>

#include "model/loss_model.hpp"

namespace ruin_capital {

/// The class is that of X, and holds only if some policies have no limit.
/// Stretch j runs from limit j - 1 up to limit j.
class limited_tail {
 public:
  using tail_class = ruin::tail::regularly_varying;
  static constexpr bool smooth_tail = true;

  explicit limited_tail(const loss_model& model)
      : loss_({.shape = model.shape, .scale = model.scale, .location = model.threshold}),
        starts_{model.threshold},
        shares_{1} {
    for (const auto& [limit, above] : model.limits) starts_.push_back(limit), shares_.push_back(above);
    const std::size_t count = starts_.size();
    before_.assign(count + 1, model.threshold), after_.assign(count + 1, 0);
    for (std::size_t j = 0; j < count; ++j) before_[j + 1] = before_[j] + area(j, starts_[j], end_of(j));
    for (std::size_t j = count; j-- > 0;) after_[j] = after_[j + 1] + area(j, starts_[j], end_of(j));
  }

  [[nodiscard]] ruin::bounds<double> support() const {
    return {starts_.front(), shares_.back() > 0 ? HUGE_VAL : starts_.back()};
  }
  [[nodiscard]] const std::vector<double>& breakpoints() const { return starts_; }
  [[nodiscard]] double tail_index() const { return loss_.tail_index(); }
  [[nodiscard]] double survival(double x) const { return shares_[stretch_of(x)] * loss_.survival(x); }
  [[nodiscard]] double log_survival(double x) const { return std::log(shares_[stretch_of(x)]) + loss_.log_survival(x); }
  [[nodiscard]] double pdf(double x) const { return shares_[stretch_of(x)] * loss_.pdf(x); }
  [[nodiscard]] double mean() const { return before_.back(); }

  [[nodiscard]] double inverse_hazard(double hazard) const {
    const auto next =
        std::ranges::partition_point(starts_, [&](double start) { return -log_survival(start) < hazard; });
    if (next == starts_.begin()) return starts_.front();
    const auto j = static_cast<std::size_t>(next - starts_.begin()) - 1;
    return std::clamp(loss_.inverse_hazard(std::max(0.0, hazard + std::log(shares_[j]))), starts_[j], end_of(j));
  }

  [[nodiscard]] double limited_mean(double x) const {
    const std::size_t j = stretch_of(x);
    return before_[j] + area(j, starts_[j], x);
  }

  [[nodiscard]] double stop_loss(double x) const {
    const std::size_t j = stretch_of(x);
    return area(j, x, end_of(j)) + after_[j + 1];
  }

 private:
  [[nodiscard]] std::size_t stretch_of(double x) const {
    return static_cast<std::size_t>(std::upper_bound(starts_.begin() + 1, starts_.end(), x) - starts_.begin()) - 1;
  }

  [[nodiscard]] double end_of(std::size_t j) const { return j + 1 < starts_.size() ? starts_[j + 1] : HUGE_VAL; }

  /// The integral of S inside a stretch. The excess over `from` is generalized Pareto too, so nothing cancels.
  [[nodiscard]] double area(std::size_t j, double from, double to) const {
    if (shares_[j] == 0) return 0;
    if (std::isinf(to)) return shares_[j] * loss_.stop_loss(from);
    const auto [shape, scale, threshold] = loss_.parameters();
    const ruin::generalized_pareto excess({.shape = shape, .scale = scale + shape * (from - threshold)});
    return shares_[j] * loss_.survival(from) * excess.limited_mean(to - from);
  }

  ruin::generalized_pareto<> loss_;
  std::vector<double> starts_;
  std::vector<double> shares_;          ///< P(L > x) on each stretch.
  std::vector<double> before_, after_;  ///< The integrals of S up to each start, and from it on.
};

}  // namespace ruin_capital
