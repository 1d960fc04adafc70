// The convolution between two panels: the integral of P_n(u) S(u - v) dpsi(v), for each term of dpsi.
//
// As a function of u - v the rest of the integrand is a polynomial on three pieces, and depends on the ratio of the two
// widths alone. A grid of powers of two has few ratios, so a pair costs three rules of the tail and little more.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <map>
#include <memory>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/detail/panels/legendre.hpp>
#include <ruin/laws/detail/convolution/series.hpp>
#include <ruin/laws/detail/convolution/tail_rules.hpp>
#include <vector>

namespace ruin::detail {

/// A row for each term of a density on the source panel, and a last one for a jump at its edge.
struct alignas(64) source_rows : std::array<legendre::block, panel_terms + 1> {
  /// A panel's derivative has a term to spare for the jump; a merged run of panels has no jump.
  [[nodiscard]] series_map map(bool with_jump) const {
    series_map rows;
    std::copy_n(begin(), panel_terms, rows.begin());
    if (with_jump) rows[jump_term] = back();
    return rows;
  }
};

/// Adds a quadrature: the rows at each node of a rule, times its weight.
template <on_demand = void>
void add_weighted(source_rows& sum, const rule_values& weights, const source_rows* at_nodes) {
  vectorised([&sum, &weights, table = at_nodes] {
    for (std::size_t q = 0; q < rule_size; q += 4) {
      const double a = weights[q], b = weights[q + 1], c = weights[q + 2], d = weights[q + 3];
      for (std::size_t j = 0; j < sum.size(); ++j) {
        for_lanes<panel_terms>([&](std::size_t n) {
          sum[j][n] +=
              (a * table[q][j][n] + b * table[q + 1][j][n]) + (c * table[q + 2][j][n] + d * table[q + 3][j][n]);
        });
      }
    }
  });
}

/// The mean of P_j on `source` times P_n on `target`, two intervals in fractions of their panels, times `factor`. The
/// last row is P_n at the start of `target`, if `jump`.
template <on_demand = void>
source_rows overlap(legendre::interval target, legendre::interval source, double factor, bool jump) {
  const auto& gauss = legendre::gauss();
  const auto on_target = legendre::basis(legendre::nodes_within(target, {0, 1}));
  const auto on_source = legendre::basis(legendre::nodes_within(source, {0, 1}));
  series_map by_node;
  std::array<series<double>, panel_terms> weighted, products;
  for (std::size_t n = 0; n < panel_terms; ++n) {
    for (std::size_t g = 0; g < panel_terms; ++g) {
      by_node[g][n] = on_target[n][g];
      weighted[n].plane[0][g] = on_source[n][g] * gauss.weights[g] * factor;
    }
  }
  add_mapped<double>(by_node, weighted, products);
  source_rows rows{};
  double previous = 0, current = jump ? 1 : 0;
  for (std::size_t n = 0; n < panel_terms; ++n) {
    rows[n] = products[n].plane[0];
    rows.back()[n] = current;
    previous = std::exchange(current, legendre::next(n, 2 * target.from - 1, current, previous));
  }
  return rows;
}

/// At the nodes of each piece: the panels come to overlap, one slides inside the other, they part.
template <on_demand = void>
struct pair_shape {
  std::array<std::array<source_rows, rule_size>, 3> pieces;

  /// `ratio` is the source's width over the target's.
  explicit pair_shape(double ratio) {
    const double of_target = std::min(ratio, 1.0), of_source = std::min(1 / ratio, 1.0);
    for (std::size_t q = 0; q < rule_size; ++q) {
      const double s = long_gauss::get().points[q], rest = 1 - s;
      const double along = s * (1 - of_target), back = rest * (1 - of_source);
      pieces[0][q] = overlap({0, s * of_target}, {1 - s * of_source, 1}, s * of_source, false);
      pieces[1][q] = overlap({along, along + of_target}, {back, back + of_source}, of_source, ratio <= 1);
      pieces[2][q] = overlap({1 - rest * of_target, 1}, {0, rest * of_source}, rest * of_source, true);
    }
  }
};

template <on_demand = void>
class panel_pairs {
 public:
  panel_pairs(const claim_tail& tail, double noise) : rules(tail, noise) {}

  /// The source is the target itself, or lies before it. Kept, since refinement leaves most pairs as they are.
  const series_map& convolution(legendre::interval target, legendre::interval source, bool with_jump) {
    const auto [entry, fresh] =
        known_.try_emplace({target.from, target.to, source.from, with_jump ? source.to : -source.to});
    if (fresh) entry->second = integrate(target, source).map(with_jump);
    return entry->second;
  }

  /// The polynomial density on [0, 1] that has the same moments as one on a part of it.
  const series_map& merging(legendre::interval part, bool with_jump) {
    const auto [entry, fresh] = known_.try_emplace({-1, part.from, part.to, with_jump ? 1.0 : 0.0});
    if (fresh) {
      entry->second = overlap(part, {0, 1}, 1, true).map(with_jump);
      for (legendre::block& row : entry->second) row = legendre::from_moments(row);
    }
    return entry->second;
  }

  [[nodiscard]] std::size_t size() const { return known_.size(); }
  void forget() { known_.clear(); }

  tail_rules<> rules;

 private:
  const pair_shape<>& shape(double ratio) {
    // The ratios of a grid that doubles are constants of the method.
    if (ratio == 1) return constant_shape<1>();
    if (ratio == 0.5) return constant_shape<2>();
    if (ratio == 0.25) return constant_shape<4>();
    if (shapes_.size() > 128) shapes_.clear();
    std::unique_ptr<const pair_shape<>>& known = shapes_[ratio];
    if (!known) known = std::make_unique<const pair_shape<>>(ratio);
    return *known;
  }

  template <int Divisor>
  static const pair_shape<>& constant_shape() {
    static const pair_shape<> table(1.0 / Divisor);
    return table;
  }

  source_rows integrate(legendre::interval target, legendre::interval source) {
    const double wide = target.to - target.from, narrow = source.to - source.from;
    const double starts = target.from - source.from, ends = target.to - source.to;
    const std::array<double, 4> y{target.from - source.to, std::min(starts, ends), std::max(starts, ends),
                                  target.to - source.from};
    const std::array<double, 3> widths{std::min(wide, narrow), std::abs(wide - narrow), std::min(wide, narrow)};
    source_rows sum{};
    for (std::size_t piece = 0; piece < 3; ++piece) {
      if (y[piece] < 0 || widths[piece] == 0) continue;
      rule_values rule = rules.rule(y[piece], y[piece + 1]);
      if (std::ranges::all_of(rule, [](double weight) { return weight == 0; })) continue;
      for (double& weight : rule) weight *= widths[piece];
      add_weighted(sum, rule, shape(narrow / wide).pieces[piece].data());
    }
    return sum;
  }

  std::map<double, std::unique_ptr<const pair_shape<>>> shapes_;
  std::map<std::array<double, 4>, series_map> known_;
};

}  // namespace ruin::detail
