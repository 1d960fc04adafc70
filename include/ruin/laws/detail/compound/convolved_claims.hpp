// The part of a total's tail that comes from few claims. With S_n the tail of a sum of n claims, it is
//
//   P(N = 1) S_1(x) + ... + P(N = m) S_m(x).
//
// claim_sums.hpp computes each S_n from the one before, as a Legendre series on each panel of a grid. This file chooses
// that grid. It starts with edges at the claims' kinks, and cuts each panel that `judge` finds too rough, at a sum of
// kinks if one lies inside. The work grows with m and with the square of the number of panels.
//
// No choice here sets the error that is reported: that comes from a second convolution with shorter series. So too few
// panels make the route fail, and too many make it slow. The one exception is a hidden ripple: see `widest_panel`.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <map>
#include <optional>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/detail/numerics/matrix.hpp>
#include <ruin/laws/detail/compound/total_terms.hpp>
#include <ruin/laws/detail/convolution/claim_sums.hpp>
#include <ruin/laws/detail/totals/counted_total.hpp>
#include <ruin/laws/detail/totals/total_band.hpp>
#include <span>
#include <utility>
#include <vector>

namespace ruin::detail {

template <on_demand = void>
class convolved_claims {
 public:
  /// `chances` are P(N = 0), ..., P(N = m), for an m of 2 or more, and `chance_of_more` is P(N > m).
  convolved_claims(const total_terms& terms, std::vector<double> chances, double chance_of_more)
      : terms_(terms),
        chances_(std::move(chances)),
        chance_of_more_(chance_of_more),
        several_claims_(terms.count, 1, terms.tail, terms.structure) {
    constexpr std::size_t most_kinks_summed = 400;
    constexpr double most_multiplications = 2e10;
    sum_grid<> grid(terms.tail, reach(), terms.tolerance / 10, most_kinks_summed);
    // Nobody knows beforehand how much the panels' errors grow from sum to sum. So the laxest grid, which is the
    // cheapest, is tried first, and a stricter one only if the errors that come out are too large. The laxest all but
    // ignores the errors in the tails of fewer claims.
    for (const strictness shares : {strictness{3e-2, 1e4}, {3e-3, 1}, {3e-4, 1e-3}}) {
      const bool affordable =
          grid.refine(chances_.size() - 1, most_multiplications,
                      [&](const claim_sums<>& sums, std::size_t p) { return judge(sums, p, shares); });
      if (keep_panels(grid.sums()) || !affordable) break;
    }
    const std::vector<double> kinks = terms.claims.breakpoints();
    for (const double edge : grid.sums().edges()) edges_.push_back(terms.amount_at(edge, kinks));
  }

  /// Of the panels, in money.
  [[nodiscard]] const std::vector<double>& edges() const { return edges_; }

  /// At an edge it is the limit from the left, if that is asked for. Past the last edge the whole value is error.
  [[nodiscard]] total_value at(double x, bool from_left) const {
    const auto next = from_left ? std::ranges::lower_bound(edges_, x) : std::ranges::upper_bound(edges_, x);
    const std::size_t p = std::min(static_cast<std::size_t>(next - edges_.begin()), panels_.size()) - 1;
    const double z = 2 * (x - edges_[p]) / (edges_[p + 1] - edges_[p]) - 1;
    const double above = std::max(legendre::value(panels_[p].tail.plane[0], std::min(z, 1.0)), 0.0);
    return {above, std::max(sum_of(chances_) - above, chances_[0]), panels_[p].error + (z > 1 ? above : 0)};
  }

 private:
  /// The shares of the tolerance that a series' last terms may reach.
  struct strictness {
    double of_total;         ///< In the tail that is wanted.
    double of_fewer_claims;  ///< In the tails from which it is computed.
  };

  /// Where the grid ends, in the tail's unit. A sum of m claims passes x only if one of them passes x / (m + 1), so
  /// from here on they add less than the last tail of the table.
  [[nodiscard]] double reach() const {
    constexpr double farthest = 1e250;
    const auto claims = static_cast<double>(chances_.size());
    const double rare = terms_.claims.survival(0) * total_terms::last_tail / (claims + terms_.count.mean);
    return std::min(claims * terms_.claims.inverse_survival(rare) / terms_.tail.unit, farthest);
  }

  /// Whether to cut panel p, and towards which end. Nothing means that it stays.
  std::optional<rough_end> judge(const claim_sums<>& sums, std::size_t p, strictness shares) {
    constexpr double narrowest = 1e-10, most_fall = 1e4;
    const auto [from, to] = sums.span_of(p);
    // A singularity never looks smooth, and rounding would blur the points of a narrower panel.
    if (to - from < narrowest * to) return std::nullopt;

    // 1. The series must have converged.
    const sum_on_panel total = sums.mixture(p, chances_);
    const double size = scale_of(total, to), mean = total.tail[0];
    if (!has_converged(total, shares.of_total * terms_.tolerance * size)) return rough_end_of(total.tail);

    // 2. The tail must not fall too far, since the series rounds relative to its mean and the tolerance is relative to
    // the right end.
    if (mean > most_fall * size) return rough_end::neither;

    // 3. The panel must be narrow enough to show any ripple. One limit serves an octave of amounts, as it is costly.
    if (from > 0 && mean >= total_terms::spare_tail) {
      const auto [widest, fresh] = widest_.try_emplace(power_of_two_below(from));
      if (fresh) widest->second = widest_panel(widest->first, terms_.allowed(size) / 4);
      if (to - from > widest->second) return rough_end::neither;
    }

    // 4. The same total less 1, 2, 4, 7, ... claims must have converged too. Each sum hands its error on to the next,
    // so a rough sum of few claims spoils the likely sums, however unlikely it is itself.
    for (std::size_t fewer = 1; fewer + 1 < chances_.size(); fewer += fewer / 2 + 1) {
      const sum_on_panel part = sums.mixture(p, std::span(chances_).subspan(fewer));
      const double allowed = shares.of_fewer_claims * terms_.tolerance * scale_of(part, to);
      if (!has_converged(part, allowed)) return rough_end_of(part.tail);
    }
    return std::nullopt;
  }

  /// What errors on a panel that ends at `to` are relative to: the tail there, or a floor under which digits would be
  /// wasted. The floors are the tail's own error, and the least that more than m claims add to it.
  [[nodiscard]] double scale_of(const sum_on_panel& part, double to) const {
    return std::max(
        {part.tail.end(1), part.error, chance_of_more_ * terms_.tail.survival(to), total_terms::spare_tail});
  }

  /// The last terms of a series show what it misses. Cutting the panel cures neither rounding nor the error that other
  /// panels have handed on, so terms that are lost in those count as converged.
  static bool has_converged(const sum_on_panel& part, double allowed) {
    return !(part.last_terms > std::max({allowed, 1e3 * epsilon() * part.tail[0], part.error / 1e3}));
  }

  /// Claims that lie near the multiples of some amount give the total's tail a ripple with that period. It shows as a
  /// peak of |phi|, the size of a claim's characteristic function. A panel that spans many periods averages the ripple
  /// out, and so looks converged: that is aliasing, and the value would be wrong with no sign of it.
  ///
  /// So a panel at x may span only about two periods of a ripple that can be above `allowed`. A peak at a higher
  /// frequency narrows it further only if it makes |phi|^m some four times as large. Otherwise it is taken for a
  /// harmonic, which the last terms will show once the first ripple is resolved.
  [[nodiscard]] double widest_panel(double x, double allowed) {
    constexpr double radians_a_panel = 13, log_of_four = 1.4;
    const std::vector<double> ripples = ripples_at(several_claims_, x, 2 * x, x, allowed);
    double widest = infinity(), highest = -infinity();
    for (std::size_t k = 0; k < ripples.size(); ++k) {
      // For |phi| near 1, this is log |phi|^m but for a constant.
      const double height = several_claims_.peak_heights[k] * static_cast<double>(chances_.size());
      if (ripples[k] <= allowed || height < highest + log_of_four) continue;
      highest = height;
      widest = radians_a_panel / several_claims_.peaks[k];
    }
    return widest;
  }

  /// Returns whether every panel's error is within a quarter of what is allowed. A very narrow panel lies beside a
  /// singularity, and is excused here as it is in the table.
  bool keep_panels(const claim_sums<>& sums) {
    constexpr double narrow = 1e-8;
    panels_.clear();
    bool met = true;
    for (std::size_t p = 0; p + 1 < sums.edges().size(); ++p) {
      const auto [from, to] = sums.span_of(p);
      sum_on_panel& kept = panels_.emplace_back(sums.mixture(p, chances_));
      // If the work ran out before a panel was narrow enough for its ripple, none of its digits is trusted.
      const auto widest = p > 0 ? widest_.find(power_of_two_below(from)) : widest_.end();
      if (widest != widest_.end() && to - from > widest->second) kept.error += kept.tail[0];
      met = met && (kept.error <= terms_.allowed(kept.tail.end(1)) / 4 || to - from < narrow * from);
    }
    return met;
  }

  const total_terms& terms_;
  std::vector<double> chances_;
  double chance_of_more_;
  counted_total<> several_claims_;   ///< The transform of the total when N > 1. It serves only to bound the ripple.
  std::map<double, double> widest_;  ///< The widest panel, by the start of its octave.
  std::vector<double> edges_;
  std::vector<sum_on_panel> panels_;
};

}  // namespace ruin::detail
