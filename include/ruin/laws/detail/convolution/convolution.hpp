// The convolution on a whole grid. It is block triangular, and seen from a panel far out, all the panels near 0 act as
// one polynomial. So each panel has only a few sources, and the cost grows as the number of panels.
#pragma once

#include <algorithm>
#include <cstddef>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/laws/detail/convolution/panel_pairs.hpp>
#include <ruin/laws/detail/convolution/series.hpp>
#include <span>
#include <vector>

namespace ruin::detail {

struct panel_sources {
  std::size_t merged = 0;                      ///< The panels before this one act as one.
  std::vector<const series_map*> merging;      ///< If that run grows here: from the old run, and from each new panel.
  const series_map* from_merged = nullptr;     ///< Null, as those below, where the tail has vanished.
  std::vector<const series_map*> from_panels;  ///< From `merged` up to the panel before this one.
  const series_map* from_self = nullptr;
  double premium_from_left = 0;  ///< A share, at the left edge: see solver/detail/panels/edge_flux.hpp.
};

struct grid_operator {
  std::vector<double> edges;
  std::vector<panel_sources> panels;
  std::size_t pairs = 0;

  [[nodiscard]] legendre::interval span_of(std::size_t panel) const { return {edges[panel], edges[panel + 1]}; }
};

/// Decides which panels merge. That is cheap, and shows what the rest will cost.
template <on_demand = void>
grid_operator plan_convolution(std::vector<double> edges, tail_rules<>& rules) {
  rules.cover(edges.back());
  const std::size_t count = edges.size() - 1;
  grid_operator grid{std::move(edges), std::vector<panel_sources>(count)};
  std::size_t merged = count;
  for (std::size_t p = count; p-- > 0;) {
    const auto [from, to] = grid.span_of(p);
    while (merged > 0 && (grid.edges[merged] > from / 4 || !rules.flat_over(from, to, grid.edges[merged]))) --merged;
    grid.panels[p].merged = merged;
    grid.pairs += p - merged + 2;
  }
  return grid;
}

template <on_demand = void>
void fill_convolution(grid_operator& grid, panel_pairs<>& pairs, const claim_tail& tail) {
  for (std::size_t p = 0, before = 0; p < grid.panels.size(); before = grid.panels[p++].merged) {
    panel_sources& sources = grid.panels[p];
    const legendre::interval target = grid.span_of(p);
    const auto link = [&](legendre::interval source, bool with_jump) {
      return tail.survival(std::max(target.from - source.to, 0.0)) > 1e-305
                 ? &pairs.convolution(target, source, with_jump)
                 : nullptr;
    };
    const double reach = grid.edges[sources.merged];
    if (sources.merged > before) sources.merging.push_back(&pairs.merging({0, grid.edges[before] / reach}, false));
    for (std::size_t q = before; q < sources.merged; ++q) {
      sources.merging.push_back(&pairs.merging({grid.edges[q] / reach, grid.edges[q + 1] / reach}, true));
    }
    if (sources.merged > 0) sources.from_merged = link({0, reach}, false);
    for (std::size_t q = sources.merged; q < p; ++q) sources.from_panels.push_back(link(grid.span_of(q), true));
    sources.from_self = &pairs.convolution(target, target, true);
  }
}

/// The increments of the panels passed so far, `width` series each.
template <solver_scalar Scalar>
class increment_history {
 public:
  explicit increment_history(std::size_t width) : width_(width), live_(width), sum_(width) {}

  /// What they add to the next panel's convolution.
  std::span<series<Scalar>> convolve(const panel_sources& sources) {
    if (!sources.merging.empty()) {
      gather(sources.merging, 0);
      live_.erase(live_.begin(), live_.begin() + static_cast<std::ptrdiff_t>((sources.merging.size() - 1) * width_));
      std::ranges::copy(sum_, live_.begin());
    }
    gather(sources.from_panels, 1);
    if (sources.from_merged != nullptr) add_mapped<Scalar>(*sources.from_merged, source(0), sum_);
    return sum_;
  }

  /// Room for the next panel's.
  std::span<series<Scalar>> push() {
    live_.resize(live_.size() + width_);
    return std::span(live_).last(width_);
  }

  /// The merged run, then the panels after it.
  std::span<series<Scalar>> live() { return live_; }
  [[nodiscard]] std::span<const series<Scalar>> source(std::size_t i) const {
    return std::span(live_).subspan(i * width_, width_);
  }

 private:
  void gather(const std::vector<const series_map*>& maps, std::size_t first) {
    std::ranges::fill(sum_, series<Scalar>{});
    for (std::size_t i = 0; i < maps.size(); ++i) {
      if (maps[i] != nullptr) add_mapped<Scalar>(*maps[i], source(first + i), sum_);
    }
  }

  std::size_t width_;
  std::vector<series<Scalar>> live_;
  std::vector<series<Scalar>> sum_;
};

}  // namespace ruin::detail
