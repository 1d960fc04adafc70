// Where the panels lie: widths double up to the largest capital and then grow faster, and panels are cut at kinks.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/detail/numerics/ties.hpp>
#include <ruin/solver/detail/steps/roughness.hpp>
#include <utility>
#include <vector>

namespace ruin::detail::steps {

inline constexpr double farthest_edge = 1e290;

template <on_demand = void>
class step_grid {
 public:
  /// Widths double up to `busy`. The grid covers [-depth, end].
  step_grid(double depth, double busy, double end, std::vector<kink> kinks) : kinks_(std::move(kinks)) {
    while (-edges_.front() < std::min(depth, farthest_edge)) {
      edges_.insert(edges_.begin(), std::min(-0.5, edges_.front() * (edges_.front() < -64 ? 4 : 2)));
    }
    while (edges_.back() <= std::min(4 * busy, farthest_edge)) edges_.push_back(std::max(0.5, 2 * edges_.back()));
    for (const double ratio : {2.0, 4.0}) edges_.push_back(ratio * edges_.back());
    while (edges_.back() < end && extend()) continue;
    std::vector<kink> first = kinks_;
    keep_strongest(first, first_kinks);
    for (const kink& each : first) {
      if (each.order <= 3) insert(each.position);
    }
  }

  [[nodiscard]] const std::vector<double>& edges() const { return edges_; }

  /// False if the grid can grow no further.
  bool extend() {
    if (edges_.back() >= farthest_edge) return false;
    edges_.push_back(16 * edges_.back());
    return true;
  }

  /// Unless it ties with an edge. The last panel stays whole, since it measures the effect of the far end.
  bool insert(double x) {
    const auto next = std::ranges::lower_bound(edges_, x);
    if (next == edges_.begin() || next >= edges_.end() - 1) return false;
    if (std::min(*next - x, x - *(next - 1)) <= std::max(2 * same_amount * std::abs(x), narrowest)) return false;
    edges_.insert(next, x);
    return true;
  }

  /// Exactly there, in place of an edge that ties with it.
  void pin(double x) {
    if (insert(x) || x <= 0 || x >= edges_.back()) return;
    double& near = edges_[panel_at(edges_, x * (1 + 2 * same_amount))];
    if (std::abs(near - x) <= 4 * same_amount * x) {
      near = x;
    } else {
      edges_.insert(std::ranges::upper_bound(edges_, x), x);
    }
  }

  /// At the strongest kinks inside; else ever finer towards a singular end; else in the middle.
  bool split(legendre::interval panel, rough_end end) {
    const auto [from, to] = panel;
    const double width = to - from;
    if (to == edges_.back()) extend();
    const std::span<const kink> inside = kinks_inside(kinks_, panel);
    std::vector<kink> cuts(inside.begin(), inside.end());
    // Among many of one strength, those near the middle come first.
    for (kink& each : cuts) each.weight *= 1.25 - 2 * std::abs((each.position - from) / width - 0.5);
    keep_strongest(cuts, cuts.size() > crowd ? 1 : kinks_a_split);
    bool changed = false;
    for (const kink& each : cuts) {
      if (each.strength() >= cuts[0].strength() / 32) changed |= insert(each.position);
    }
    if (changed && cuts[0].order <= 2) return true;
    if (from > 0 && to > 3 * from)
      return insert(std::ldexp(1.0, (std::ilogb(from) + std::ilogb(to) + 1) >> 1)) || changed;
    if (changed) return true;
    if (end != rough_end::neither && singular(end == rough_end::left ? from : to)) {
      for (double part = 0.25; part > (from == 0 ? 1e-3 : 0.05); part /= 4) {
        changed |= insert(end == rough_end::left ? from + part * width : to - part * width);
      }
    }
    return insert(from + width / 2) || changed;
  }

  /// Halves the panel of x, again and again while it holds many kinks. False if it holds few.
  bool zoom(double x) {
    bool changed = false;
    for (int step = 0; step < most_zooms; ++step) {
      const std::size_t p = panel_at(edges_, x);
      const legendre::interval panel{edges_[p], edges_[p + 1]};
      if (kinks_inside(kinks_, panel).size() <= (step == 0 ? kinks_a_split : crowd)) break;
      changed |= split(panel, rough_end::neither);
    }
    return changed;
  }

 private:
  static constexpr int most_zooms = 4;
  static constexpr std::size_t first_kinks = 12, kinks_a_split = 4, crowd = 32;
  static constexpr double narrowest = 1e-200;

  [[nodiscard]] bool singular(double edge) const {
    return edge == 0 ||
           !kinks_inside(kinks_, {edge - 8 * same_amount * std::abs(edge), edge + 8 * same_amount * std::abs(edge)})
                .empty();
  }

  std::vector<double> edges_{0.0};
  std::vector<kink> kinks_;
};

}  // namespace ruin::detail::steps
