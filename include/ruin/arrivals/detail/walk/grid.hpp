// The laws of a walk with bounded steps, projected on polynomials over panels of one width.
//
// The grid moves with the least step, and the width divides the steps' range or is a multiple of it. So the corners
// that the ends of the range leave in the walk's density fall on edges. A step only mixes neighbouring panels, so
// rounding stays relative to the local mass, however far out in the tail.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <ruin/arrivals/detail/walk/integrand.hpp>
#include <ruin/arrivals/detail/walk/step.hpp>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/detail/numerics/block_product.hpp>
#include <span>
#include <utility>
#include <vector>

namespace ruin::detail::walk {

/// A step is `least` plus an excess in [0, range].
struct bounded_step {
  double least = 0;
  double range = 0;
  std::vector<atom<double>> atoms;
  cumulative<> continuous;
};

template <on_demand = void>
class grid {
 public:
  /// Less mass than this on the left of the walk is dropped.
  static constexpr double negligible = 1e-280;

  /// A path that has a continuous step is taken with that step first, because an atom does not project well.
  enum class paths { atomic, continuous };

  /// The panels are 2^-level times the range wide.
  grid(const bounded_step& step, int level, paths kind) : least_(step.least), width_(std::ldexp(step.range, -level)) {
    transfer jumps(cells(level)), drifts(cells(level));
    auto next = step.atoms.begin();
    for (std::size_t cell = 0; cell < cells(level); ++cell) {
      const bool last = cell + 1 == cells(level);
      const double to = last ? step.range : static_cast<double>(cell + 1) * width_;
      const auto first = next;
      while (next != step.atoms.end() && (last || next->position < to)) ++next;
      add_cell(cell, {first, next}, jumps);
      if (kind == paths::atomic) continue;
      std::vector<atom<double>> points;
      step.continuous.append_points<2 * lanes>(static_cast<double>(cell) * width_, to, points);
      add_cell(cell, points, drifts);
    }
    blocks_ = drifts.blocks;
    for (std::size_t d = 0; d < blocks_.size(); ++d) {
      for (std::size_t j = 0; j < lanes; ++j) add_multiple(blocks_[d][j], 1, jumps.blocks[d][j]);
    }
    states_.push_back({kind == paths::atomic ? jumps.law : drifts.law, {}});
    if (kind == paths::atomic || step.atoms.empty()) return;
    states_[0].late = drifts.law;
    jump_blocks_ = std::move(jumps.blocks);
  }

  /// A bound on the number of block products that `steps` steps take. By Hoeffding's inequality the mass that is kept
  /// after k steps spans less than 24 sqrt(k) ranges.
  static double cost(int level, std::size_t steps) {
    const auto k = static_cast<double>(steps);
    const double ranges = std::min(k * (k + 1) / 2, 16 * k * std::sqrt(k));
    return static_cast<double>(cells(level) + 1) * (k + std::ldexp(ranges, level));
  }

  /// E f(L_k) for k = 1, ..., steps, with the error from f alone. The first `skipped` are left at 0. Keeps the laws
  /// while `room`, in panels, lasts.
  std::vector<estimate<double>> expectations(const integrand<>& f, std::size_t skipped, std::size_t steps,
                                             std::size_t& room) {
    std::vector<estimate<double>> result;
    state spare;
    for (std::size_t k = 0; k < steps; ++k) {
      if (k >= states_.size()) spare = advanced(k == states_.size() ? states_.back() : spare);
      if (const std::size_t size = spare.law.panels.size() + spare.late.panels.size();
          k == states_.size() && size < room) {
        room -= size;
        states_.push_back(spare);
      }
      const state& now = k < states_.size() ? states_[k] : spare;
      result.push_back(k < skipped ? estimate<double>{} : integrate(now.law, static_cast<double>(k + 1) * least_, f));
    }
    return result;
  }

 private:
  /// A block is a polynomial of degree 31 in the step.
  using shift_rule = gauss_rule<2 * lanes>;
  /// block[j][i] is what point j of one panel gives to point i of another.
  using block = square_block;

  /// A law, as the weights of each panel's Gauss points.
  struct frame {
    std::size_t first = 0;
    std::vector<aligned_row> panels;
  };

  struct state {
    frame law;
    frame late;  ///< The paths of `law` whose only continuous step was the last.
  };

  /// A part of the step's law, and what it does to a panel's weights by the distance in panels.
  struct transfer {
    explicit transfer(std::size_t count) : law{0, std::vector<aligned_row>(count)}, blocks(count + 1) {}
    frame law;
    std::vector<block> blocks;
  };

  static std::size_t cells(int level) { return std::size_t{1} << std::max(level, 0); }

  /// What a shift by a fraction of a panel moves from [from, to] of one panel to the same or the next.
  static block overlap(double from, double to, double shift) {
    const panel_rule& rule = panel_rule::get();
    block b{};
    for (std::size_t q = 0; q < lanes; ++q) {
      const double x = from + (to - from) * rule.points[q];
      const per_lane<double> source = panel_rule::lagrange()(x), target = panel_rule::lagrange()(x + shift);
      for (std::size_t j = 0; j < lanes; ++j) {
        add_multiple(b[j], (to - from) * rule.weights[q] * source[j] / rule.weights[j], target);
      }
    }
    return b;
  }

  static const std::vector<std::array<block, 2>>& overlaps() {
    static const auto table = [] {
      std::vector<std::array<block, 2>> blocks;
      for (const double s : shift_rule::get().points)
        blocks.push_back({overlap(0, 1 - s, s), overlap(1 - s, 1, s - 1)});
      return blocks;
    }();
    return table;
  }

  RUIN_DETAIL_INLINE static void add_multiple(per_lane<double>& sum, double factor, const per_lane<double>& x) {
    for_lanes([&](std::size_t i) { sum[i] += factor * x[i]; });
  }

  void add_cell(std::size_t cell, std::span<const atom<double>> points, transfer& part) const {
    if (points.empty()) return;
    shift_rule::values masses{};
    for (const atom<double>& point : points) {
      const double x = point.position / width_ - static_cast<double>(cell);
      add_multiple(part.law.panels[cell], point.mass, panel_rule::lagrange()(x));
      const shift_rule::values basis = shift_rule::lagrange()(x);
      for (std::size_t q = 0; q < masses.size(); ++q) masses[q] += point.mass * basis[q];
    }
    for (std::size_t q = 0; q < masses.size(); ++q) {
      for (std::size_t j = 0; j < lanes; ++j) {
        add_multiple(part.blocks[cell][j], masses[q], overlaps()[q][0][j]);
        add_multiple(part.blocks[cell + 1][j], masses[q], overlaps()[q][1][j]);
      }
    }
  }

  [[nodiscard]] state advanced(const state& now) const {
    state next{moved(now.law, blocks_), {}};
    if (!now.late.panels.empty()) {
      next.late = moved(now.late, jump_blocks_);
      add_frame(next.law, next.late);
      trim(next.late);
    }
    trim(next.law);
    return next;
  }

  static frame moved(const frame& law, const std::vector<block>& blocks) {
    frame next{law.first, std::vector<aligned_row>(law.panels.size() + blocks.size() - 1)};
    for (std::size_t d = 0; d < blocks.size(); ++d) {
      add_block_product(next.panels.data() + d, law.panels.data(), blocks[d], law.panels.size());
    }
    return next;
  }

  static void add_frame(frame& sum, const frame& part) {
    const std::size_t first = std::min(sum.first, part.first), offset = part.first - first;
    sum.panels.insert(sum.panels.begin(), sum.first - first, aligned_row{});
    sum.first = first;
    sum.panels.resize(std::max(sum.panels.size(), offset + part.panels.size()));
    for (std::size_t p = 0; p < part.panels.size(); ++p) add_multiple(sum.panels[offset + p], 1, part.panels[p]);
  }

  /// The integrand falls, so the right tail counts for no more than its share of the mass.
  static void trim(frame& law) {
    const auto below = [](const per_lane<double>& w, double bound) {
      return std::all_of(w.begin(), w.end(), [bound](double x) { return std::abs(x) <= bound; });
    };
    double mass = 0;
    for (const per_lane<double>& panel : law.panels) mass += total_of(panel);
    while (!law.panels.empty() && below(law.panels.back(), 1e-20 * mass)) law.panels.pop_back();
    auto kept = law.panels.begin();
    for (; kept != law.panels.end() && below(*kept, negligible / 1e6); ++kept) ++law.first;
    law.panels.erase(law.panels.begin(), kept);
  }

  [[nodiscard]] estimate<double> integrate(const frame& law, double origin, const integrand<>& f) const {
    const per_lane<double>& points = panel_rule::get().points;
    estimate<double> sum;
    auto kink = f.kinks().begin();
    vectorised([&] {
      for (std::size_t p = 0; p < law.panels.size(); ++p) {
        const double from = origin + static_cast<double>(law.first + p) * width_;
        double done = 0;
        for (; kink != f.kinks().end() && *kink < from + width_; ++kink) {
          if (*kink <= from) continue;
          const double cut = (*kink - from) / width_;
          add_part(law.panels[p], from, {done, cut}, f, sum);
          done = cut;
        }
        if (done > 0) {
          add_part(law.panels[p], from, {done, 1}, f, sum);
        } else {
          f.add(from, width_, points, law.panels[p], sum);
        }
      }
    });
    return sum;
  }

  RUIN_DETAIL_NOT_INLINED void add_part(const per_lane<double>& panel, double from, bounds<double> part,
                                        const integrand<>& f, estimate<double>& sum) const {
    const panel_rule& rule = panel_rule::get();
    const double length = part.upper - part.lower;
    per_lane<double> weights{};
    for (std::size_t i = 0; i < lanes; ++i) {
      const per_lane<double> basis = panel_rule::lagrange()(part.lower + length * rule.points[i]);
      for (std::size_t j = 0; j < lanes; ++j) weights[i] += basis[j] * panel[j] / rule.weights[j];
      weights[i] *= length * rule.weights[i];
    }
    f.add(from + part.lower * width_, length * width_, rule.points, weights, sum);
  }

  double least_;
  double width_;
  std::vector<block> blocks_;
  std::vector<block> jump_blocks_;
  std::vector<state> states_;
};

}  // namespace ruin::detail::walk
