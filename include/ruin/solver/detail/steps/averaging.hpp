// The mean of a function along a flow, at a random time W and with a killing rate k. With u(t) the flow from u, and
// D = (c + r u) d/du,
//
//   E e^(-k W) g(u(W)) = g(u) + R (D - k) g,   R h(u) = integral of P(W > t) e^(-k t) h(u(t)) dt.   (1)
//
// Only the tail of W is used, and the change of g is formed with no cancellation however small it is. The jumps of g
// at the edges are part of D g. R is projected on the panels by integrating their exact overlaps over t.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <complex>
#include <cstddef>
#include <map>
#include <ruin/core/detail/function_ref.hpp>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/detail/numerics/roots.hpp>
#include <ruin/laws/detail/convolution/tail_rules.hpp>
#include <ruin/solver/detail/shared/grid_function.hpp>
#include <ruin/solver/detail/steps/flow.hpp>
#include <span>
#include <utility>
#include <vector>

namespace ruin::detail::steps {

/// The real part and, if there is one, the imaginary part.
template <solver_scalar Scalar>
using flow_block = std::array<flow_rows, series<Scalar>::planes>;

/// The panels that one target meets, in order from `first` along its direction.
struct flow_path {
  double direction = 1;
  std::size_t first = 0;
  std::size_t count = 0;
  std::size_t place = 0;  ///< Of its first block.

  [[nodiscard]] std::size_t source(std::size_t i) const { return direction > 0 ? first + i : first - i; }
};

struct flow_plan {
  flow motion;
  std::vector<double> edges;
  std::vector<flow_path> paths{};
  std::size_t pairs = 0;

  [[nodiscard]] passage passage_of(std::size_t target, std::size_t source) const {
    return {motion, {edges[target], edges[target + 1]}, {edges[source], edges[source + 1]}, paths[target].direction};
  }
};

/// For times up to `reach`, the targets from `first_target` on, and the sources before `end_source`.
template <on_demand = void>
flow_plan plan_flow(const flow& motion, const std::vector<double>& edges, double reach, std::size_t first_target,
                    std::size_t end_source) {
  flow_plan plan{motion, edges, std::vector<flow_path>(edges.size() - 1)};
  for (std::size_t p = first_target; p + 1 < edges.size() && end_source > 0; ++p) {
    flow_path& path = plan.paths[p];
    path.direction = motion.velocity(edges[p] + (edges[p + 1] - edges[p]) / 2) < 0 ? -1 : 1;
    path.first = path.direction > 0 ? p : std::min(p, end_source - 1);
    path.place = plan.pairs;
    while (path.source(path.count) < end_source && plan.passage_of(p, path.source(path.count)).corners[0] < reach) {
      ++path.count;
    }
    plan.pairs += path.count;
  }
  return plan;
}

/// R (D - k) of equation (1).
template <solver_scalar Scalar>
class flow_average {
 public:
  flow_average(const flow_plan& plan, const Scalar& killing) : plan_(&plan), killing_(killing), blocks_(plan.pairs) {}

  [[nodiscard]] flow_block<Scalar>& block(std::size_t place) { return blocks_[place]; }

  /// Adds it, for a function g that is `below` under the first edge.
  void add_to(grid_function<Scalar>& sum, const grid_function<Scalar>& g, double below = 1) const {
    if (blocks_.empty()) return;
    grid_function<Scalar> rates(g.size());
    std::vector<Scalar> jumps(g.size() + 1);
    jumps[0] = -below;
    for (std::size_t q = 0; q < g.size(); ++q) {
      rates[q] = rate_of(g[q], q);
      jumps[q] += g[q].end(-1);
      jumps[q + 1] = -g[q].end(1);
    }
    vectorised([&] {
      for (std::size_t p = 0; p < g.size(); ++p) {
        const flow_path& path = plan_->paths[p];
        series<Scalar> moments;
        for (std::size_t i = 0; i < path.count; ++i) {
          const std::size_t q = path.source(i);
          add_block(moments, blocks_[path.place + i], rates[q], path.direction > 0 ? jumps[q + 1] : -jumps[q]);
        }
        add_moments(sum[p], moments);
      }
    });
  }

  /// What a function that lives on panel q alone gives to panel p, for a plan whose paths start at their targets.
  [[nodiscard]] series<Scalar> response(std::size_t p, std::size_t q, const series<Scalar>& g) const {
    const flow_path& path = plan_->paths[p];
    const std::size_t i = path.direction > 0 ? q - p : p - q;
    series<Scalar> moments, sum;
    vectorised([&, rate = rate_of(g, q)] {
      if (i < path.count) add_block(moments, blocks_[path.place + i], rate, -g.end(path.direction));
      if (i > 0 && i <= path.count) add_block(moments, blocks_[path.place + i - 1], {}, g.end(-path.direction));
    });
    add_moments(sum, moments);
    return sum;
  }

 private:
  static constexpr std::size_t planes = series<Scalar>::planes;

  /// (D - k) g inside a panel, by z P_n = ((n + 1) P_(n+1) + n P_(n-1)) / (2 n + 1).
  [[nodiscard]] series<Scalar> rate_of(const series<Scalar>& g, std::size_t q) const {
    const double from = plan_->edges[q], width = plan_->edges[q + 1] - from, rise = plan_->motion.growth / 2;
    const series<Scalar> slope = g.derivative();
    series<Scalar> rate;
    rate.add(plan_->motion.velocity(from + width / 2) / width, slope);
    rate.add(-killing_, g);
    for (std::size_t part = 0; part < planes && rise != 0; ++part) {
      RUIN_DETAIL_UNROLLED
      for (std::size_t n = 0; n + 1 < panel_terms; ++n) {
        const double term = rise * slope.plane[part][n],
                     lower = static_cast<double>(n) / static_cast<double>(2 * n + 1);
        rate.plane[part][n + 1] += (1 - lower) * term;
        rate.plane[part][n > 0 ? n - 1 : 0] += lower * term;
      }
    }
    return rate;
  }

  RUIN_DETAIL_INLINE static void add_block(series<Scalar>& sum, const flow_block<Scalar>& block,
                                           const series<Scalar>& rate, const Scalar& jump) {
    const std::array<double, 2> jumps{std::real(jump), std::imag(jump)};
    for (std::size_t i = 0; i < planes; ++i) {
      for (std::size_t part = 0; part < planes; ++part) {
        const flow_rows& rows = block[i];
        const legendre::block& in = rate.plane[part];
        legendre::block& out = sum.plane[(i + part) % 2];
        const double sign = i + part == 2 ? -1 : 1;
        for_lanes<panel_terms>([&](std::size_t n) {
          double even = jumps[part] * rows[exit_row][n], odd = 0;
          RUIN_DETAIL_UNROLLED
          for (std::size_t j = 0; j < panel_terms; j += 2) {
            even += in[j] * rows[j][n];
            odd += in[j + 1] * rows[j + 1][n];
          }
          out[n] += sign * (even + odd);
        });
      }
    }
  }

  RUIN_DETAIL_INLINE static void add_moments(series<Scalar>& sum, const series<Scalar>& moments) {
    for (std::size_t part = 0; part < planes; ++part) {
      for (std::size_t n = 0; n < panel_terms; ++n) {
        sum.plane[part][n] += static_cast<double>(2 * n + 1) * moments.plane[part][n];
      }
    }
  }

  const flow_plan* plan_;
  Scalar killing_;
  std::vector<flow_block<Scalar>> blocks_;
};

/// Past this the tail is at most `negligible`.
template <on_demand = void>
double reach_of(const claim_tail& tail, double negligible) {
  if (tail.survival(0) <= negligible) return 0;
  const double reach =
      positive_crossing([&](double x) { return tail.survival(x) > negligible ? -1.0 : 1.0; }, 1.0, 1e-3);
  return std::min(reach, 1e300);
}

/// Integrates the blocks of R. The tail is taken less `never`, the chance that W counts as infinite.
template <on_demand = void>
class flow_integrals {
 public:
  flow_integrals(const claim_tail& tail, double noise, double reach, double never = 0)
      : tail_(tail), rules_(tail, noise), reach_(reach), never_(never), overlaps_(rule_size) {}

  [[nodiscard]] double reach() const { return reach_; }
  /// The intervals of time integrated so far.
  [[nodiscard]] double pieces() const { return pieces_; }

  /// With e^(-k t) left out of R. The blocks are kept, since refinement leaves most pairs as they are.
  flow_average<double> without_decay(const flow_plan& plan, double killing = 0) {
    flow_average<double> average(plan, killing);
    std::map<std::array<double, 4>, flow_rows> used;
    for_each_pair(plan, [&](const passage& pair, std::size_t place) {
      const std::array key{pair.target.from, pair.target.to, pair.source.from, pair.source.to};
      if (auto known = known_.extract(key)) {
        average.block(place)[0] = used.insert(std::move(known)).position->second;
        return;
      }
      for_each_piece(pair, 0, [&](const rule_values& /*times*/, const rule_values& weights) {
        add_weighted(average.block(place)[0], weights, overlaps_.data());
      });
      used.emplace(key, average.block(place)[0]);
    });
    known_ = std::move(used);
    return average;
  }

  /// For the killing rates first + i j spacing, j < count, and then `extra` if it is positive. They share the overlaps.
  std::vector<flow_average<std::complex<double>>> with_decay(const flow_plan& plan, std::complex<double> first,
                                                             double spacing, std::size_t count, double extra) {
    using complex = std::complex<double>;
    const auto killing = [&](std::size_t j) { return first + complex(0, static_cast<double>(j) * spacing); };
    std::vector<flow_average<complex>> averages;
    for (std::size_t j = 0; j < count; ++j) averages.emplace_back(plan, killing(j));
    if (extra > 0) averages.emplace_back(plan, extra);
    const double frequency = count > 0 ? std::abs(killing(count - 1)) : extra;
    for_each_pair(plan, [&](const passage& pair, std::size_t place) {
      for_each_piece(pair, frequency, [&](const rule_values& times, const rule_values& weights) {
        std::array<complex, rule_size> decayed, turns;
        for (std::size_t i = 0; i < rule_size; ++i) {
          decayed[i] = weights[i] * std::exp(-first * times[i]);
          turns[i] = std::polar(1.0, -spacing * times[i]);
        }
        for (std::size_t j = 0; j < averages.size(); ++j) {
          std::array<rule_values, 2> parts;
          for (std::size_t i = 0; i < rule_size; ++i) {
            if (j == count) decayed[i] = weights[i] * std::exp(-extra * times[i]);
            parts[0][i] = decayed[i].real();
            parts[1][i] = decayed[i].imag();
            decayed[i] = detail::times(decayed[i], turns[i]);
          }
          for (std::size_t part = 0; part < 2; ++part)
            add_weighted(averages[j].block(place)[part], parts[part], overlaps_.data());
        }
      });
    });
    return averages;
  }

 private:
  /// Over one piece the flow may stretch by e to this power.
  static constexpr double most_stretch = 0.7;
  /// After this much, a panel at the point of rest has shrunk below rounding.
  static constexpr double last_stretch = 45;
  /// The exponent k t may change by this much over the first piece, where the tail may be singular, and over others.
  static constexpr double first_turn = 4, most_turn = 16;
  /// Up to so many kinks of the tail end pieces, which doubles the degree of the rules.
  static constexpr std::size_t few_kinks = 8;

  void for_each_pair(const flow_plan& plan, function_ref<void(const passage&, std::size_t)> visit) {
    for (std::size_t p = 0; p < plan.paths.size(); ++p) {
      const flow_path& path = plan.paths[p];
      for (std::size_t i = 0; i < path.count; ++i) visit(plan.passage_of(p, path.source(i)), path.place + i);
    }
  }

  /// Sets the overlaps at the nodes of each piece, and gives those nodes and their weights.
  void for_each_piece(const passage& pair, double frequency,
                      function_ref<void(const rule_values&, const rule_values&)> visit) {
    const double growth = std::abs(pair.motion.growth);
    for (std::size_t corner = 0; corner < 3; ++corner) {
      const double start = pair.corners[corner];
      double end = std::min(pair.corners[corner + 1], reach_);
      if (growth > 0 && frequency == 0 && !is_finite(pair.corners[corner + 1])) {
        end = std::min(end, start + last_stretch / growth);
      }
      for (double from = start, to = 0; from < end; from = to) {
        double length = growth > 0 ? std::max(most_stretch / growth, (from - start) / 2) : infinity();
        if (frequency > 0) length = std::min(length, std::clamp(from, first_turn / frequency, most_turn / frequency));
        to = std::min(from + length, end);
        const auto kink = std::ranges::upper_bound(tail_.kinks, from);
        if (tail_.kinks.size() <= few_kinks && kink != tail_.kinks.end()) to = std::min(to, *kink);
        rules_.cover(to);
        rule_values weights = rules_.rule(from, to), times;
        for (std::size_t i = 0; i < rule_size; ++i) {
          times[i] = from + (to - from) * long_gauss::get().points[i];
          weights[i] = (to - from) * (weights[i] - never_ * long_gauss::get().weights[i]);
        }
        set_overlaps(pair, times, from >= pair.leaving.from && to <= pair.leaving.to);
        visit(times, weights);
        ++pieces_;
      }
    }
  }

  void set_overlaps(const passage& pair, const rule_values& times, bool leaving) {
    std::array<legendre::interval, rule_size> targets, sources;
    rule_values z, previous{}, current{};
    const double rate = std::abs(pair.motion.velocity(pair.exit())) / (pair.target.to - pair.target.from);
    for (std::size_t i = 0; i < rule_size; ++i) {
      targets[i] = pair.on_target(times[i]);
      sources[i] = pair.on_source(times[i]);
      z[i] = 2 * (pair.direction > 0 ? targets[i].to : targets[i].from) - 1;
      if (leaving) current[i] = rate * std::exp(-pair.motion.growth * times[i]);
    }
    vectorised([&, gauss = &legendre::gauss()] {
      for (std::size_t i = 0; i < rule_size; ++i) set_overlap(overlaps_[i], targets[i], sources[i], *gauss);
      for (std::size_t n = 0; n < panel_terms; ++n) {
        for (std::size_t i = 0; i < rule_size; ++i) {
          overlaps_[i][exit_row][n] = current[i];
          previous[i] = std::exchange(current[i], legendre::next(n, z[i], current[i], previous[i]));
        }
      }
    });
  }

  const claim_tail& tail_;
  tail_rules<> rules_;
  double reach_;
  double never_;
  double pieces_ = 0;
  std::vector<flow_rows> overlaps_;
  std::map<std::array<double, 4>, flow_rows> known_;
};

}  // namespace ruin::detail::steps
