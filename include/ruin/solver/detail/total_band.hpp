// The tail of a Poisson total over one narrow band of amounts, to a relative accuracy.
//
// The total is all but surely above some floor, so a claim that passes the `reach` from there to the band's end may as
// well be capped at it. Then the transform exists for s > 0, and the line through the saddle point inverts it with no
// cancellation, as long as many claims share in passing the band.
//
// Where one large claim does it instead, the claims are capped lower, at a random level: N is split into N w and
// N (1 - w), where w falls smoothly from 1 to 0. With their exponents L1 and L2 the transform is
//
//   exp L1 + exp L1 * (exp L2 - 1).   (8)
//
// The first part goes through its saddle point, and far out is negligible. The second is about as small as the answer,
// and is inverted just left of the axis. It is as smooth as w, so its nodes do not grow with the amount.
#pragma once

#include <algorithm>
#include <cmath>
#include <complex>
#include <cstddef>
#include <limits>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/detail/numerics/roots.hpp>
#include <ruin/solver/detail/total_smoothing.hpp>
#include <ruin/solver/detail/total_transform.hpp>
#include <utility>

namespace ruin::detail {

/// The chance w that a random cap is above an amount. It is 1 up to `from` and 0 past `to`, to rounding.
struct soft_cap {
  double from;
  double to;

  /// The scale of the error function.
  [[nodiscard]] double softness() const { return (to - from) / 12; }
  [[nodiscard]] double middle() const { return from + (to - from) / 2; }
  [[nodiscard]] double above(double x) const {
    return x <= from ? 1 : x >= to ? 0 : std::erfc((x - middle()) / softness()) / 2;
  }
  [[nodiscard]] double below(double x) const { return x <= from ? 0 : x >= to ? 1 : above(from + (to - x)); }
};

struct band_limits {
  double floor;  ///< Of the total.
  double from;
  double to;
};

template <on_demand = void>
class total_band {
 public:
  total_band(claim_counts<>& counts, const total_smoothing<>& smoothing, band_limits limits, double tolerance)
      : origin_(limits.from) {
    invert(counts, planner{counts, smoothing, limits, tolerance, cheap_caps}.choose());
    // Where one large claim and many small ones are about as likely, both parts are far larger than their sum.
    const estimate<double> last = at(limits.to);
    if (last.error <= tolerance / 4 * std::max(last.value, least_pursued)) return;
    total_band second = *this;
    second.invert(counts, planner{counts, smoothing, limits, tolerance, sharp_caps, last.value}.choose());
    if (!(second.at(limits.to).error >= last.error)) *this = std::move(second);
  }

  [[nodiscard]] estimate<double> at(double x) const {
    // The mean of the total is known only as well as the claims' survival function.
    const double blur = 32 * epsilon() * x;
    const estimate<double> capped = capped_.at(x - origin_, blur), excess = excess_.at(x - origin_, blur);
    const double value = capped.value + excess.value;
    return {value, capped.error + excess.error + std::exp(-excess_damping) * std::abs(value)};
  }

 private:
  static constexpr double most_nodes = 16'384;
  static constexpr double excess_period = 6;    ///< In reaches.
  static constexpr double excess_damping = 30;  ///< Over that period. Later tails alias in, and are smaller.
  static constexpr double soft_bandwidth = 12;  ///< Times 1 / softness: there the transform of w is exp(-36).
  static constexpr double rounding = 16 * std::numeric_limits<double>::epsilon();

  static constexpr double least_pursued = 1e-14;

  /// The caps that are tried.
  struct cap_ladder {
    double start;     ///< Where a cap starts to act, over where it ends.
    double lowering;  ///< From one cap to the next.
    int steps;
    int patience;       ///< The steps in a row that may bring nothing.
    double work_power;  ///< A plan's price is the size of its terms, times its work to this power.
  };
  static constexpr cap_ladder cheap_caps{0.25, 1.5, 12, 2, 2}, sharp_caps{0.7, 1.15, 16, 4, 0.5};

  /// One choice of the cap. A line with no nodes leaves its part out, at the price of its error.
  struct plan {
    soft_cap cap;
    soft_cap taper{};  ///< Ends the second part, past the reach.
    double width = 0;  ///< Of the pieces that resolve the cap.
    vertical_line capped{};
    vertical_line excess{};
    double capped_error = 0;
    double excess_error = 0;
    bool excess_fades = false;  ///< Its line ends where w has smoothed it out, which has to be checked.
    double size = 0;            ///< Of the terms, to which rounding is relative.
    double work = 0;            ///< In nodes; infinite if a part that matters had to be left out.
  };

  static weighted_amounts capped_rule(claim_counts<>& counts, soft_cap cap, double width) {
    weighted_amounts rule = counts.rule(cap.to, width);
    for (std::size_t i = 0; i < rule.amounts.size(); ++i) rule.weights[i] *= cap.above(rule.amounts[i]);
    return rule;
  }

  static double piece_width(const plan& chosen, const vertical_line& line) {
    return std::min(chosen.width, power_of_two_below(claim_counts<>::widest_phase / std::abs(line.node(line.nodes))));
  }

  struct planner {
    claim_counts<>& counts;
    const total_smoothing<>& smoothing;
    band_limits limits;
    double tolerance;
    cap_ladder ladder;
    double known_answer = 0;  ///< At the band's end, from an earlier plan.

    [[nodiscard]] double reach() const { return limits.to - limits.floor; }

    /// Lowers the cap while that pays, in digits or in work.
    [[nodiscard]] plan choose() const {
      constexpr double least_pieces = 32, pieces_in_cap = 24, free_work = 256, most_capped_claims = 64;
      const auto price = [&](const plan& each) {
        return each.size * std::pow(std::max(each.work, free_work), ladder.work_power);
      };
      double top = reach();
      while (counts.above(top / 4) < claim_counts<>::vanishing) top /= 2;
      const double width = power_of_two_below(top / least_pieces), end = std::ceil(top / width) * width;
      plan best = complete({.cap = {end, end}, .width = width}, infinity());
      double least_size = best.size;
      for (int step = 0, idle = 0; step < ladder.steps && idle < ladder.patience && least_size > 0; ++step) {
        const double to = top / std::pow(ladder.lowering, step), from = ladder.start * to;
        if (counts.above(from) > most_capped_claims) break;
        const plan next =
            complete({{from, to}, {reach(), reach() + (to - from)}, power_of_two_below((to - from) / pieces_in_cap)},
                     least_size);
        least_size = std::min(least_size, next.size);
        const bool better = price(next) < price(best) / ladder.lowering;
        idle = better || !is_finite(best.work) ? 0 : idle + 1;
        if (better) best = next;
      }
      return best;
    }

    /// Lays the lines for a cap. The least size of any plan is a guess at the answer from above.
    [[nodiscard]] plan complete(plan draft, double least_size) const {
      constexpr double excess_over_claims = 30, answer_over_size = 1e-4, share_of_tolerance = 1e-2;
      const weighted_amounts claims = capped_rule(counts, draft.cap, draft.width);
      draft.capped.real_part = saddle_point(claims, steepest(draft) / 2);
      draft.capped_error = std::exp(log_chernoff(claims, draft.capped.real_part, limits.from));
      const bool split = draft.cap.from < draft.cap.to;
      draft.size = draft.capped_error + (split ? excess_over_claims * counts.above(draft.cap.middle()) : 0);
      const double guess = known_answer > 0 ? known_answer : answer_over_size * std::min(least_size, draft.size);
      const double answer = std::max({std::min(counts.above(reach()), 0.5), guess, claim_counts<>::vanishing});
      const double aim = share_of_tolerance * tolerance * answer;
      if (draft.capped_error > aim) lay_capped(draft, claims, aim);
      if (split) lay_excess(draft, claims, aim);
      return draft;
    }

    static double steepest(const plan& draft) { return claim_counts<>::widest_phase / draft.width; }

    /// Where the first term of (7) is least, for the middle of the band.
    [[nodiscard]] double saddle_point(const weighted_amounts& claims, double most) const {
      const auto slope = [&](double a) {
        if (a >= most) return infinity();
        double sum = -(limits.from + limits.to) / 2 - 1 / a;
        for (std::size_t i = 0; i < claims.amounts.size(); ++i) {
          const double phase = a * claims.amounts[i];
          sum += claims.weights[i] * (1 + phase) * std::exp(phase);
        }
        return std::asinh(sum / reach());
      };
      return positive_crossing(slope, std::min(16 / reach(), most / 2), 1e-2);
    }

    [[nodiscard]] double cutoff(const plan& draft, double a, double depth) const {
      return smoothing.cutoff(depth, [&](double from, double to) {
        return to >= draft.cap.to ? 0 : draft.cap.above(to) * std::exp(std::min(a * from, a * to));
      });
    }

    /// False if the line would be too long.
    static bool set_nodes(plan& draft, vertical_line& line, double frequency) {
      const double nodes = std::ceil(frequency / line.step()) + 1;
      draft.work += nodes <= most_nodes ? nodes : infinity();
      if (nodes <= most_nodes) line.nodes = static_cast<std::size_t>(nodes);
      return line.nodes > 0;
    }

    /// The aliases from below are at most 1, those from above have Chernoff's bound at a steeper slope, and the nodes
    /// that are left out have total_smoothing's. Each is held to the aim.
    void lay_capped(plan& draft, const weighted_amounts& claims, double aim) const {
      const double a = draft.capped.real_part;
      double period = infinity();
      for (const double factor : {1.05, 1.15, 1.4, 1.9, 4.0}) {
        if (factor * a > steepest(draft)) break;
        period = std::min(period, (log_chernoff(claims, factor * a, limits.from) - std::log(aim)) / ((factor - 1) * a));
      }
      draft.capped.period = std::max(period, limits.to - limits.from - std::log(aim) / a);
      if (set_nodes(draft, draft.capped, cutoff(draft, a, std::log(draft.capped_error / aim)))) {
        draft.capped_error = 4 * aim;
      }
    }

    void lay_excess(plan& draft, const weighted_amounts& claims, double aim) const {
      const double capped_claims = counts.above(draft.cap.from), period = excess_period * reach();
      draft.excess_error = std::min(capped_claims, 1.0);
      if (capped_claims <= aim) return;
      const double a = -excess_damping / period, growth = std::exp(-a * (limits.to - limits.from));
      draft.excess = {a, period};
      // |L2| is at most the variation of N (1 - w), which rises and falls by no more than the claims that it holds.
      const double depth = log_chernoff(claims, a, limits.to) + std::log(std::expm1(4 * capped_claims) / aim);
      const double sure = cutoff(draft, a, std::max(depth, 0.0)), smooth = soft_bandwidth / draft.cap.softness();
      draft.excess_fades = smooth < sure && !counts.has_kink(draft.cap.from, draft.taper.to);
      if (!set_nodes(draft, draft.excess, draft.excess_fades ? smooth : sure)) return;
      // The capped total is hardly ever a period below the band.
      double log_alias = 0;
      for (double slope = steepest(draft); slope > -2 * a; slope /= 4) {
        log_alias = std::min(log_alias, log_chernoff(claims, -slope, limits.to - period));
      }
      draft.excess_error = aim / growth + 2 * std::exp(excess_damping + log_alias) * std::min(capped_claims, 1.0);
    }
  };

  void invert(claim_counts<>& counts, const plan& chosen) {
    invert_capped(counts, chosen);
    invert_excess(counts, chosen);
  }

  void invert_capped(claim_counts<>& counts, const plan& chosen) {
    const vertical_line& line = chosen.capped;
    capped_ = {line, {}, chosen.capped_error};
    if (line.nodes == 0) return;
    const line_exponents exponents =
        exponents_on(capped_rule(counts, chosen.cap, piece_width(chosen, line)), line, origin_);
    for (std::size_t n = 0; n < line.nodes; ++n) {
      const std::complex<double> transform = std::exp(exponents.values[n]);
      capped_.add(transform, rounding * std::abs(transform) * (1 + std::abs(line.node(n)) * exponents.size));
    }
  }

  void invert_excess(claim_counts<>& counts, const plan& chosen) {
    const vertical_line& line = chosen.excess;
    excess_ = {line, {}, chosen.excess_error};
    if (line.nodes == 0) return;
    const double width = piece_width(chosen, line);
    weighted_amounts rule = counts.rule(chosen.taper.to, width);
    for (std::size_t i = 0; i < rule.amounts.size(); ++i) {
      rule.weights[i] *= chosen.cap.below(rule.amounts[i]) * chosen.taper.above(rule.amounts[i]);
    }
    const line_exponents first = exponents_on(capped_rule(counts, chosen.cap, width), line, origin_);
    const line_exponents second = exponents_on(rule, line, 0);
    for (std::size_t n = 0; n < line.nodes; ++n) {
      const std::complex<double> half = second.values[n] / 2.0, capped = std::exp(first.values[n]);
      const std::complex<double> transform = capped * (2.0 * std::exp(half) * std::sinh(half));
      const double s = std::abs(line.node(n));
      excess_.add(transform, rounding * (std::abs(transform) * (1 + s * first.size) +
                                         std::abs(capped + transform) * s * second.size));
    }
    // If the last terms have not faded, they may go on as they are for many times the line's length.
    constexpr std::size_t last_share = 32;
    constexpr double lengths = 8;
    for (std::size_t n = line.nodes - line.nodes / last_share; chosen.excess_fades && n < line.nodes; ++n) {
      excess_.error += lengths * last_share * std::abs(excess_.terms[n]);
    }
  }

  double origin_;
  inverted_tail capped_;
  inverted_tail excess_;
};

}  // namespace ruin::detail
