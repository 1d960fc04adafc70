#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/detail/numerics/ties.hpp>
#include <ruin/solver/detail/shared/grid_function.hpp>
#include <ruin/solver/detail/steps/flow.hpp>
#include <span>
#include <vector>

namespace ruin::detail::steps {

/// u -> g(u + distance), on the panels from 0 on.
template <on_demand = void>
class panel_shift {
 public:
  panel_shift(const std::vector<double>& edges, double distance) {
    for (std::size_t p = panel_at(edges, 0); p + 1 < edges.size(); ++p) {
      const legendre::interval target{edges[p], edges[p + 1]};
      const std::size_t first = panel_at(edges, std::max(target.from + distance, edges[0]));
      // Two edges that tie leave a sliver between them, which would carry a jump to the wrong side.
      const double sliver = std::min(same_amount * (target.to + std::abs(distance)) / (target.to - target.from), 1e-9);
      const auto add = [&](std::size_t q, legendre::interval source) {
        legendre::interval part = covered_part(target, source, -distance, -distance);
        if (part.to - part.from <= sliver && (part.from == 0 || part.to == 1) && is_finite(source.from) &&
            source.to - source.from > 4 * sliver * (target.to - target.from)) {
          return;
        }
        flow_rows rows;
        set_overlap(rows, part, is_finite(source.from) ? covered_part(source, target, distance, distance) : part,
                    legendre::gauss());
        link& made = links_.emplace_back(link{{}, p, q});
        for (std::size_t j = 0; j < panel_terms; ++j) made.map[j] = legendre::from_moments(rows[j]);
      };
      const std::size_t start = links_.size();
      if (target.from + distance < edges[0]) add(below, {-infinity(), edges[0]});
      for (std::size_t q = first > 0 ? first - 1 : 0; q + 1 < edges.size() && edges[q] <= target.to + distance; ++q) {
        add(q, {edges[q], edges[q + 1]});
      }
      if (target.to + distance < edges.back() && links_.size() > start) keep_constants(start);
    }
  }

  [[nodiscard]] grid_function<double> of(const grid_function<double>& g) const {
    grid_function<double> moved(g.size());
    const series<double> one{{legendre::block{1}}};
    for (const link& each : links_) {
      add_mapped<double>(each.map, {each.source == below ? &one : &g[each.source], 1}, {&moved[each.target], 1});
    }
    return moved;
  }

 private:
  static constexpr std::size_t below = ~std::size_t{0};

  struct link {
    series_map map;
    std::size_t target;
    std::size_t source;
  };

  /// Gives what the slivers have lost to the link with the largest share.
  void keep_constants(std::size_t start) {
    const std::span<link> own = std::span(links_).subspan(start);
    link& main = *std::ranges::max_element(own, {}, [](const link& each) { return each.map[0][0]; });
    legendre::block missed{1};
    for (const link& each : own) {
      for (std::size_t n = 0; n < panel_terms; ++n) missed[n] -= each.map[0][n];
    }
    for (std::size_t n = 0; n < panel_terms; ++n) main.map[0][n] += missed[n];
  }

  std::vector<link> links_;
};

}  // namespace ruin::detail::steps
