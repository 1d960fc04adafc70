// The sum of the laws of the first n claim times, for any waiting law, by doubling.
#pragma once

#include <algorithm>
#include <bit>
#include <cmath>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <ruin/arrivals/detail/walk/atoms.hpp>
#include <ruin/arrivals/detail/walk/step.hpp>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/detail/vector/row.hpp>
#include <ruin/laws/detail/decomposed_law.hpp>
#include <utility>
#include <vector>

namespace ruin::detail::walk {

/// A point where a distribution function has a jump in its derivative of about this order.
struct corner {
  double position;
  int order;
};

/// The law of a claim time, or a sum of `count` such laws.
struct claim_times {
  double count;
  atomic_part jumps;
  cumulative<> rest;
  std::vector<corner> corners{};
  double error = 0;
};

/// The integral of b(t - s) over a(ds), s <= t, for both sides of b. Exact for the polynomials.
template <on_demand = void>
sides convolve_at(const cumulative<>& a, const cumulative<>& b, double t) {
  const panel_rule& rule = panel_rule::get();
  per_lane<double> below, above;
  on_rows([&]<row_type Row>(std::size_t lane) RUIN_DETAIL_INLINED {
    // Offsets from a piece's start keep their digits where it is narrow for its position.
    const auto values = [&](const series& f, double offset, double width) RUIN_DETAIL_INLINED {
      const double span = f.to - f.from;
      return f.clenshaw<Row>(Row::load(&rule.points[lane]) * (4 * (width / span)) + (4 * (offset / span) - 2));
    };
    Row low = 0, high = 0;
    std::size_t i = 0, j = b.index(t);
    for (double s = 0; s < t;) {
      const cumulative<>::piece &p = a.pieces()[i], &q = b.pieces()[j];
      const double next = std::min(p.level.to, t - q.level.from);
      if (!p.flat && next > s) {
        const double share = (next - s) / (p.slope.to - p.slope.from);
        // Rounding in t - s must not lead outside a narrow piece of b.
        const double top = std::clamp(t - q.level.from - s, 0.0, q.level.to - q.level.from);
        Row mass = values(p.slope, s - p.slope.from, next - s) * (Row::load(&rule.weights[lane]) * share);
        Row level = values(q.level, top, -std::min(next - s, top));
        low = low + mass * (level + (q.upper ? b.total() : 0));
        high = high + mass * ((q.upper ? 0 : b.total()) - level);
      }
      s = std::max(s, next);
      if (s >= p.level.to) ++i;
      if (s >= t - q.level.from && j > 0) --j;
    }
    low.store(&below[lane]);
    high.store(&above[lane]);
  });
  return {total_of(below), total_of(above) + a(t).above * b.total()};
}

template <on_demand = void>
sides convolve_at(const atomic_part& a, const cumulative<>& b, double t) {
  sides sum{0, a.beyond * b.total()};
  for (const atom<double>& x : a.atoms) {
    const sides part = b(t - x.position);
    sum = {sum.below + x.mass * part.below, sum.above + x.mass * part.above};
  }
  return sum;
}

/// Convolution that follows the distribution functions themselves, so the result serves every falling integrand,
/// and with `rising` the others too.
template <on_demand = void>
class resolved_convolution {
 public:
  resolved_convolution(double end, accuracy goal, bool rising) : end_(end), goal_(goal), rising_(rising) {}

  /// a * b + extra.
  claim_times operator()(const claim_times& a, const claim_times& b, const claim_times& extra) {
    claim_times out{a.count * b.count + extra.count, convolve_atoms(a.jumps, b.jumps, extra.jumps, end_),
                    cumulative<>::none(end_)};
    if (out.jumps.atoms.size() > std::size_t{1} << 20) fail_as_too_rough();
    if (!rising_) drop_faint(out.jumps);
    if (a.rest.total() == 0) {
      out.jumps.rescale(out.count);
    } else {
      out.corners = corners_of(a, b, extra);
      out.rest = continuous_part(a, b, extra, out);
    }
    out.error = std::max({a.error, b.error, extra.error}) + 2 * out.rest.relative_error() + 64 * epsilon();
    return out;
  }

 private:
  /// Atoms of next to no mass, and to the right of far more, cannot matter to a falling integrand.
  static void drop_faint(atomic_part& part) {
    double below = 0;
    std::erase_if(part.atoms, [&below](const atom<double>& a) { return a.mass < 1e-32 * (below += a.mass); });
  }

  /// Known corners only save the fit from searching for them.
  static std::vector<corner> corners_of(const claim_times& a, const claim_times& b, const claim_times& extra) {
    constexpr int smooth = 12;
    constexpr std::size_t most = 1000;
    std::vector<corner> all = extra.corners;
    for (const corner& x : a.corners) {
      for (const corner& y : b.corners) {
        if (x.order + y.order < smooth) all.push_back({x.position + y.position, x.order + y.order});
      }
    }
    std::sort(all.begin(), all.end(), [](const corner& x, const corner& y) { return x.position < y.position; });
    std::vector<corner> out;
    for (const corner& c : all) {
      if (out.empty() || c.position - out.back().position > 64 * epsilon() * c.position) out.push_back(c);
      out.back().order = std::min(out.back().order, c.order);
    }
    if (out.size() > most) out.clear();
    return out;
  }

  cumulative<> continuous_part(const claim_times& a, const claim_times& b, const claim_times& extra,
                               const claim_times& out) {
    const double total = out.count - out.jumps.total();
    const auto sample = [&](double t) {
      work_ += a.rest.index(t) + b.rest.index(t) + a.jumps.atoms.size() + b.jumps.atoms.size() + 4;
      if (work_ > most_work) fail_as_too_rough();
      sides sum = extra.rest(t);
      for (const sides& part :
           {convolve_at(a.rest, b.rest, t), convolve_at(a.jumps, b.rest, t), convolve_at(b.jumps, a.rest, t)}) {
        sum = {sum.below + part.below, sum.above + part.above};
      }
      const double factor = total / (sum.below + sum.above);
      return sides{sum.below * factor, sum.above * factor};
    };
    std::vector<double> cuts{a.rest.support().lower + b.rest.support().lower,
                             a.rest.support().upper + b.rest.support().upper};
    for (const corner& c : out.corners) cuts.push_back(c.position);
    accuracy goal = goal_;
    // A single law is added to itself again, which makes a rare long wait likely. A sum of laws is not.
    if (out.count > 1 && !rising_) goal.floor.above = out.count;
    return cumulative_fit<>::of(sample, total, cuts_within(std::move(cuts), end_), goal);
  }

  static constexpr std::size_t most_work = 200'000'000;
  double end_;
  accuracy goal_;
  bool rising_;
  std::size_t work_ = 0;
};

/// With F_k the law of claim k and U_k = F_1 + ... + F_k: U_2k = U_k + F_k * U_k, and U_k+1 = F_1 + F_1 * U_k.
template <std::invocable<const claim_times&, const claim_times&, const claim_times&> Convolution>
claim_times sum_by_doubling(const claim_times& wait, std::uint64_t n, double end, Convolution convolve) {
  const claim_times nothing{0, {}, cumulative<>::none(end)};
  claim_times last = wait, sum = wait;
  for (std::uint64_t bit = std::bit_floor(n) / 2; bit > 0; bit /= 2) {
    // All later claims together add at most this share.
    if (mass_of(last.jumps.atoms) + last.rest(end).below < epsilon()) break;
    sum = convolve(last, sum, sum);
    if ((n & bit) != 0) sum = convolve(wait, sum, wait);
    if (bit == 1) break;
    last = convolve(last, last, nothing);
    if ((n & bit) != 0) last = convolve(wait, last, nothing);
  }
  return sum;
}

/// Within a modest factor below the mean of a wait that is capped at `cap`.
template <on_demand = void>
double typical_wait(const decomposed_law& wait, double cap) {
  double typical = 0;
  for (const atom<double>& a : wait.atoms) typical += a.mass * std::min(a.position, cap);
  for (double t = cap; t > typical && continuous_mass_of(wait) > 0; t /= 2) {
    typical = std::max(typical, t * wait.continuous_above(t));
  }
  return typical;
}

template <on_demand = void>
claim_times first_claim(const decomposed_law& wait, double end, double time_scale, accuracy goal) {
  const auto sample = [&wait](double t) { return sides{wait.continuous_below(t), wait.continuous_above(t)}; };
  const std::vector<double> breakpoints = wait.law.breakpoints();
  goal.atoms = wait.atoms;
  claim_times first{1, cut_at(wait.atoms, end),
                    fit_continuous(sample, continuous_mass_of(wait), breakpoints, end, time_scale, goal)};
  for (const double point : breakpoints) first.corners.push_back({point, 1});
  for (const atom<double>& a : wait.atoms) first.corners.push_back({a.position, 0});
  if (first.corners.size() > 1000) first.corners.clear();
  first.error = 2 * first.rest.relative_error() + 64 * epsilon();
  return first;
}

/// For a smooth integrand each law can be replaced by its Gauss rules, however many atoms or peaks it has.
template <on_demand = void>
claim_times summarised_sum(claim_times wait, std::uint64_t n, double end, const smooth_cells<>& cells) {
  for (const cumulative<>::piece& p : wait.rest.pieces()) {
    for (double from = p.level.from; !p.flat && from < p.level.to;) {
      const double to = std::min(p.level.to, from + cells.width);
      wait.rest.append_points<lanes>(from, to, wait.jumps.atoms);
      from = to;
    }
  }
  const atomic_part rest_beyond{{}, wait.rest(end).above}, unit{{{0, 1}}};
  wait.jumps = cells.convolve(unit, wait.jumps, rest_beyond, end);
  wait.rest = cumulative<>::none(end);
  wait.error += 10 * fit_tolerance;
  return sum_by_doubling(wait, n, end, [&](const claim_times& a, const claim_times& b, const claim_times& extra) {
    claim_times out{a.count * b.count + extra.count, cells.convolve(a.jumps, b.jumps, extra.jumps, end),
                    cumulative<>::none(end)};
    out.jumps.rescale(out.count);
    out.error = std::max(a.error, b.error) + 2 * fit_tolerance;
    return out;
  });
}

/// F_1 + ... + F_n on [0, end], for n > 0 and end > 0. For rising integrands, `faint` is the mass down to which
/// late times keep their relative accuracy; for falling ones it is 0.
template <on_demand = void>
claim_times first_claim_times(const any_law<>& wait_law, std::uint64_t n, double end, double time_scale, bool smooth,
                              double faint) {
  const decomposed_law wait = decomposed(wait_law);
  const double typical = typical_wait(wait, std::min(end, time_scale));
  const double repeats = std::clamp(100 * (end / typical), 1.0, static_cast<double>(n));
  accuracy goal{.floor = {.above = faint > 0 ? faint : 1 / repeats}, .origin = std::max(typical / 100, 1e-280)};
  const claim_times first = first_claim(wait, end, time_scale, goal);
  const smooth_cells<> cells{std::max(typical, 1e-280), std::min(2 * time_scale, end / 16)};
  const double reach = first.rest.support().upper;
  const double span = wait.atoms.empty() ? std::min(end, static_cast<double>(n) * reach) : reach;
  if (smooth && span <= 256 * cells.width) return summarised_sum(first, n, end, cells);
  goal.floor.below = first.rest.floor();
  return sum_by_doubling(first, n, end, resolved_convolution<>(end, goal, faint > 0));
}

}  // namespace ruin::detail::walk
