// The edges of a grid's panels, and where a panel is cut when it is too wide.
//
// Widths double away from 0, and cuts halve them where nothing speaks for another place. Then pairs of panels have few
// ratios of widths, and share the tables of panel_pairs.hpp. A cut in a poor place costs rounds of refinement and never
// accuracy, since the error of each grid is measured afresh.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/detail/numerics/ties.hpp>
#include <ruin/detail/panels/legendre.hpp>
#include <ruin/laws/detail/convolution/kinks.hpp>
#include <ruin/laws/detail/convolution/series.hpp>
#include <span>
#include <utility>
#include <vector>

namespace ruin::detail {

/// A grid grows no further once it has passed this.
inline constexpr double last_edge = 1e290;

template <on_demand = void>
class panel_edges {
 public:
  /// From 0 to the first power of two past `range`. `kinks` are those of the function to be held, by position.
  panel_edges(double range, std::vector<kink> kinks) : kinks_(std::move(kinks)) {
    while (edges_.back() <= range) edges_.push_back(std::max(0.5, 2 * edges_.back()));
  }

  [[nodiscard]] const std::vector<double>& edges() const { return edges_; }
  [[nodiscard]] const std::vector<kink>& kinks() const { return kinks_; }

  /// Makes an edge of x, unless it lies outside the grid or ties with an edge. Returns whether it did.
  bool insert(double x) {
    const auto next = std::ranges::lower_bound(edges_, x);
    if (next == edges_.begin() || next == edges_.end()) return false;
    if (std::min(*next - x, x - *(next - 1)) <= std::max(2 * same_amount * std::abs(x), narrowest)) return false;
    edges_.insert(next, x);
    return true;
  }

  /// Makes edges of all the kinks of order 0.
  void insert_sharpest_kinks() {
    for (const kink& each : kinks_) {
      if (each.order == 0) insert(each.position);
    }
  }

  /// Adds a panel at the far end, where psi is nearly a power and a panel can span four octaves. False if the grid can
  /// grow no further.
  bool extend() {
    if (edges_.back() >= last_edge) return false;
    edges_.push_back(16 * edges_.back());
    return true;
  }

  /// Cuts a panel at its strongest kink, or else in the middle. False if the panel is too narrow to be cut.
  bool cut(legendre::interval panel, rough_end end) {
    const auto [from, to] = panel;
    bool changed = false;
    // A density may be infinite at 0, and what happens there reaches every capital. So the first panel shrinks faster.
    if (from == 0) {
      for (const double part : {1.0 / 2, 1.0 / 4, 1.0 / 8, 1.0 / 16}) changed |= insert(part * to);
      return changed;
    }
    if (to - from <= 1e-12 * to) return false;
    const std::vector<kink> strongest = strongest_inside(panel, 1);
    const double place = spans_octaves(panel) || strongest.empty() ? middle_of(panel) : strongest[0].position;
    changed = insert(place);
    if (singular_at(panel, end) && to - from >= 1e-9 * to) {
      const double edge = end == rough_end::left ? from : to;
      for (const double part : {1.0 / 4, 1.0 / 16}) changed |= insert(edge + part * (place - edge));
    }
    return changed;
  }

 protected:
  static bool spans_octaves(legendre::interval panel) { return panel.from > 0 && panel.to > 3 * panel.from; }

  /// Of a panel that spans octaves it is the power of two nearest to the geometric mean.
  static double middle_of(legendre::interval panel) {
    if (!spans_octaves(panel)) return panel.from + (panel.to - panel.from) / 2;
    return std::ldexp(1.0, (std::ilogb(panel.from) + std::ilogb(panel.to) + 1) >> 1);
  }

  /// The strongest first. Among many of one strength those near the middle win, so that a cut halves their number.
  [[nodiscard]] std::vector<kink> strongest_inside(legendre::interval panel, std::size_t most) const {
    const std::span<const kink> inside = kinks_inside(kinks_, panel);
    std::vector<kink> found(inside.begin(), inside.end());
    for (kink& each : found) {
      each.weight *= 1.25 - 2 * std::abs((each.position - panel.from) / (panel.to - panel.from) - 0.5);
    }
    keep_strongest(found, most);
    return found;
  }

  /// Whether the function is taken to have a singularity, such as a root, at the rough end. Halving would gain little
  /// there, so the cuts crowd towards that end. The signs of the last terms can mislead, so it must be 0 or a kink.
  [[nodiscard]] bool singular_at(legendre::interval panel, rough_end end) const {
    const double edge = end == rough_end::left ? panel.from : panel.to;
    return end != rough_end::neither && (edge == 0 || has_kink_at(kinks_, edge));
  }

  /// Puts an edge exactly at x, however narrow a panel that leaves, in place of one that ties with it.
  void place(double x) {
    const double margin = 4 * same_amount * std::abs(x);
    const auto tied = std::ranges::lower_bound(edges_, x - margin);
    if (tied != edges_.end() && *tied <= x + margin) {
      *tied = x;
    } else {
      edges_.insert(tied, x);
    }
  }

 private:
  static constexpr double narrowest = 1e-200;

  std::vector<double> edges_{0.0};
  std::vector<kink> kinks_;
};

}  // namespace ruin::detail
