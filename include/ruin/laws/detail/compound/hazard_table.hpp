// A law as a table of its hazard H = -log S, which keeps the digits of both tails. H is constant on the first panels
// and a polynomial on the others; it may jump at any edge.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <ruin/core/detail/function_ref.hpp>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/detail/numerics/roots.hpp>
#include <ruin/detail/numerics/ties.hpp>
#include <ruin/detail/panels/chebyshev.hpp>
#include <ruin/detail/panels/legendre.hpp>
#include <vector>

namespace ruin::detail {

/// Multiple k of a lattice's step. Of k * 0.1 and k / 10 it is the lower, so that neither counts as below it.
inline double lattice_point(double k, double step) {
  const double parts = std::round(1 / step);
  return std::abs(parts * step - 1) <= same_amount ? std::min(k * (1 / parts), k / parts) : k * step;
}

template <on_demand = void>
class hazard_table {
 public:
  /// Starts with one edge and no panel.
  hazard_table(double edge, double hazard) : edges_{edge}, starts_{hazard} {}

  [[nodiscard]] const std::vector<double>& edges() const { return edges_; }
  /// At each edge, from the right.
  [[nodiscard]] const std::vector<double>& hazards() const { return starts_; }
  [[nodiscard]] std::size_t flat_panels() const { return edges_.size() - 1 - curves_.size(); }

  /// Only before any curve.
  void add_step(double edge, double hazard) {
    edges_.push_back(edge);
    starts_.push_back(std::max(hazard, starts_.back()));
  }

  /// From the last edge, where it may start higher than the table has ended.
  void add_curve(const panel_series& series, double start, double end) {
    jump_to(start);
    edges_.push_back(series.to);
    starts_.push_back(std::max(end, starts_.back()));
    curves_.push_back({series, starts_.back()});
  }

  void jump_to(double hazard) { starts_.back() = std::max(hazard, starts_.back()); }

  /// The curves then stand for a lattice with too many points to list, and are right midway between them.
  /// `hazard` is theirs at the last edge.
  void set_lattice(double step, double hazard) {
    step_ = step;
    starts_.back() = std::max(hazard, starts_.size() > 1 ? starts_[starts_.size() - 2] : 0);
  }

  /// After the last panel.
  void sum_areas() {
    const std::size_t panels = edges_.size() - 1;
    before_.assign(panels + 1, 0);
    after_.assign(panels + 1, 0);
    long double sum = 0;
    for (std::size_t p = 0; p < panels; ++p)
      before_[p + 1] = static_cast<double>(sum += after_[p] = area(p, edges_[p], edges_[p + 1]));
    sum = 0;
    for (std::size_t p = panels; p-- > 0;) after_[p] = static_cast<double>(sum += after_[p]);
  }

  // These take an x from the first edge up to, but not at, the last.

  [[nodiscard]] double hazard(double x) const {
    std::size_t p = panel_of(x);
    if (step_ > 0 && p >= flat_panels())
      p = panel_of(x = std::max(step_ * (std::floor(x / step_ * (1 + same_amount)) + 0.5), edges_[p]));
    return on_panel(p, x);
  }

  [[nodiscard]] double hazard_rate(double x) const {
    const std::size_t p = panel_of(x);
    if (p < flat_panels()) return 0;
    return std::max(curve_of(p).series.derivative()(x), 0.0) / (edges_[p + 1] - edges_[p]);
  }

  /// The integrals of S from the first edge to x, and from x to the last.
  [[nodiscard]] double area_before(double x) const {
    const std::size_t p = panel_of(x);
    return before_[p] + area(p, edges_[p], x) + steps_after(edges_[0]) - steps_after(x);
  }
  [[nodiscard]] double area_after(double x) const {
    const std::size_t p = panel_of(x);
    return area(p, x, edges_[p + 1]) + after_[p + 1] + steps_after(x);
  }
  [[nodiscard]] double area() const { return before_.back() + steps_after(edges_[0]); }

  /// The least x that has a hazard, which lies above the first edge's and is `reached` at the last. That test is asked
  /// at the edges, so that a level inside an atom gives the atom whatever the rounding.
  [[nodiscard]] double least(double level, function_ref<bool(double)> reached) const {
    const auto next = static_cast<std::size_t>(
        std::ranges::partition_point(starts_, [&](double h) { return !reached(h); }) - starts_.begin());
    const std::size_t p = next - 1;
    if (p < flat_panels() || curve_of(p).end <= level) return edges_[next];
    if (starts_[p] >= level) return edges_[p];
    const double x = narrow_crossing<double>([&](double y) { return on_panel(p, y) - level; }, edges_[p],
                                             starts_[p] - level, edges_[next], curve_of(p).end - level, epsilon());
    return step_ > 0 ? lattice_point(std::ceil(x / step_ * (1 - same_amount) - 0.5), step_) : x;
  }

 private:
  struct curve {
    panel_series series;
    double end;
  };

  [[nodiscard]] const curve& curve_of(std::size_t p) const { return curves_[p - flat_panels()]; }

  /// With no branch to mispredict.
  [[nodiscard]] std::size_t panel_of(double x) const {
    std::size_t first = 0;
    for (std::size_t length = edges_.size() - 1; length > 1; length -= length / 2)
      first += edges_[first + length / 2] <= x ? length / 2 : 0;
    return first;
  }

  [[nodiscard]] double on_panel(std::size_t p, double x) const {
    if (p < flat_panels() || x == edges_[p]) return starts_[p];
    return std::clamp(curve_of(p).series(x), starts_[p], curve_of(p).end);
  }

  /// What the steps of a lattice add to the curves' area past x, by Euler and Maclaurin.
  [[nodiscard]] double steps_after(double x) const {
    if (step_ == 0 || curves_.empty()) return 0;
    x = std::max(x, edges_[flat_panels()]);
    const double part = x / step_ - std::floor(x / step_);
    return step_ * step_ * hazard_rate(x) * std::exp(-on_panel(panel_of(x), x)) * (part * (1 - part) / 2 - 1.0 / 24);
  }

  [[nodiscard]] double area(std::size_t p, double from, double to) const {
    if (p < flat_panels()) return (to - from) * std::exp(-starts_[p]);
    double sum = 0;
    for (std::size_t i = 0; i < legendre::terms; ++i)
      sum += legendre::gauss().weights[i] * std::exp(-on_panel(p, from + (to - from) * legendre::gauss().points[i]));
    return (to - from) * sum;
  }

  std::vector<double> edges_, starts_;
  std::vector<curve> curves_;
  std::vector<double> before_, after_;  ///< By edge.
  double step_ = 0;
};

#if defined(RUIN_DETAIL_COMPILED)
extern template class hazard_table<>;
#endif

}  // namespace ruin::detail
