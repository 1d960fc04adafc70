// Turns the values of a split_total, which are costly, into a table of the hazard H = -log P(total > x), which is
// cheap.
//
// The table grows from left to right. It starts where the total first has any mass. On a lattice it lists the steps one
// by one. Otherwise, or once the steps are too many, it adds stretches of growing length, and fits H on each by
// Chebyshev series. It ends in one of three ways:
//
// - one large claim explains the tail, so that a formula can take over (far_total);
// - the tail is so small that nothing is promised of it any more;
// - a value misses the tolerance before either, and then the route has failed.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <memory>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/detail/numerics/ties.hpp>
#include <ruin/detail/panels/adaptive_fit.hpp>
#include <ruin/laws/detail/compound/split_total.hpp>
#include <ruin/laws/detail/compound/tabulated_total.hpp>
#include <ruin/laws/detail/compound/total_terms.hpp>
#include <utility>
#include <vector>

namespace ruin::detail {

/// From the smaller of the two chances, which has the digits.
inline double hazard_of(const total_value& value) {
  return value.below < 0.5 ? -std::log1p(-std::max(value.below, 0.0)) : -std::log(value.above);
}

/// At the least total, which is that of no claim.
inline double first_hazard(const claim_number& count) { return hazard_of({count.survival(0), count.pmf(0)}); }

/// Adds the far tail to a finished table. What one large claim does not explain of it goes on falling at the rate of
/// the table's last factor of e^2. `entry` is as in tabulated_total.
template <on_demand = void>
shared_total complete_table(const total_terms& terms, hazard_table<> table, double entry, std::vector<double> kinks,
                            bool one_claim_leads) {
  constexpr double last_rise = 2;
  const std::vector<double>& edges = table.edges();
  const std::vector<double>& hazards = table.hazards();
  const bounds<double> ends = terms.support();
  const double end = edges.back(), tail = end < ends.upper ? std::exp(-hazards.back()) : 0;
  const double all_pairs = terms.count.pairs / std::pow(terms.claims.survival(0), 2);
  far_total<> far(terms.claims, terms.all_claims(), all_pairs, end, tail, one_claim_leads);
  std::size_t p = edges.size() - 1;
  while (p > 0 && hazards[p] > hazards.back() - last_rise) --p;
  if (tail > 0 && hazards[p] < hazards.back()) far.rate = (hazards.back() - hazards[p]) / (end - edges[p]);
  return std::make_shared<const tabulated_total<>>(std::move(table), std::move(far), ends, first_hazard(terms.count),
                                                   entry, std::move(kinks));
}

/// The value that a route could not get to the tolerance.
struct missed_tail {
  double amount = 0;
  total_value value{.error = infinity()};
};

template <on_demand = void>
class table_builder {
 public:
  /// The route fails once the total has computed `most_work` values of its transform.
  table_builder(const total_terms& terms, split_total<>& total, double most_work)
      : terms_(terms),
        total_(total),
        most_work_(most_work),
        ends_(terms.support()),
        step_(total.lattice_step()),
        table_(first_edge(), 0) {}

  /// Null if the tolerance is missed.
  shared_total build() {
    table_.jump_to(std::max(hazard_of(total_.at(end() + step_ / 2, tail_reading::exact)), first_hazard(terms_.count)));
    // The little mass up to the first edge is an atom there if the law can have one, and else is spread below it.
    const bool starts_with_atom = step_ > 0 || is_edge(end());
    const double entry = starts_with_atom ? 0 : table_.hazards().back();
    if (starts_with_atom) kinks_.push_back(end());
    if (step_ > 0) list_steps();
    if (step_ > 0 && growing()) table_.set_lattice(step_, hazard_of(total_.at(end(), tail_reading::smooth)));
    while (growing()) add_stretch();
    if (state_ == state::missed) return nullptr;
    return complete_table(terms_, std::move(table_), entry, std::move(kinks_), state_ == state::one_claim_leads);
  }

  [[nodiscard]] const missed_tail& missed() const { return missed_; }

 private:
  enum class state { growing, one_claim_leads, tail_vanished, missed };

  [[nodiscard]] bool growing() const { return state_ == state::growing; }
  [[nodiscard]] double end() const { return table_.edges().back(); }
  [[nodiscard]] double tail_at_end() const { return std::exp(-table_.hazards().back()); }
  [[nodiscard]] bool is_edge(double x) const { return std::ranges::binary_search(total_.edges(), x); }

  /// Where the table starts. Below it lies next to no mass but the chance of no claim, since either one claim or the
  /// sum of many is all but surely larger. An earlier start would spend panels on a tail that is constant to twelve
  /// digits. It moves down onto a lattice's point or a kink close by, which may hold an atom.
  [[nodiscard]] double first_edge() const {
    constexpr double unseen = 1e-12, near_kink = 1e-6, least = 1e-200;
    const double positive = terms_.claims.survival(0);
    const double least_claim =
        positive == 1 ? terms_.claims.quantile(unseen) : terms_.claims.inverse_survival(positive * (1 - unseen));
    const double x = std::max({least_claim, total_.start(), ends_.lower, least * terms_.tail.unit});
    if (step_ > 0) return lattice_point(std::floor(x / step_ * (1 + same_amount)), step_);
    const auto kink = std::ranges::lower_bound(total_.edges(), x * (1 - near_kink));
    return kink != total_.edges().end() && *kink <= x ? *kink : x;
  }

  /// Whether a value may go into the table. If not, the table ends. That is a failure unless the table has already
  /// passed all the tails of which something is promised.
  bool accept(double x, const total_value& value) {
    constexpr double four_digits = 1e-4;
    const bool out_of_work = total_.work() > most_work_;
    if (out_of_work || !(value.error <= terms_.allowed(value.above))) {
      state_ = tail_at_end() < total_terms::spare_tail ? state::tail_vanished : state::missed;
      missed_ = {x, value};
      if (out_of_work) missed_.value.error = value.above;
    } else if (value.error > four_digits * value.above && tail_at_end() < terms_.allowed(0) / four_digits) {
      // The absolute tolerance is met, but the logarithm of such a value is mostly noise.
      state_ = state::tail_vanished;
    }
    return growing();
  }

  /// Lists the points of a lattice, while the inversion is exact on it and they are few enough to keep. Past that the
  /// table goes on with a smooth curve, from which it reads the steps.
  void list_steps() {
    constexpr std::size_t most_steps = 1'000'000;
    for (double k = std::round(end() / step_) + 1; growing() && table_.edges().size() < most_steps; ++k) {
      const double x = std::min(lattice_point(k, step_), ends_.upper);
      const bool last = x >= ends_.upper * (1 - same_amount);
      const total_value value = last ? total_value{0, 1} : total_.at((k + 0.5) * step_, tail_reading::exact);
      if (!last && (!(value.exact || value.above == 0) || !accept(x, value))) return;
      // No sum of claims reaches some points, and rounding must not make a quantile land there. A mass within the
      // error is taken for none, if the tolerance can spare it. The next point then gets it.
      const double hazard = hazard_of(value), before = table_.hazards().back();
      const double noise = std::min(value.error, 1e-3 * terms_.allowed(value.above)) + epsilon() * before * value.above;
      const bool empty = !last && (hazard - before) * value.above <= noise;
      table_.add_step(last ? ends_.upper : x, empty ? before : hazard);
      if (!empty) kinks_.push_back(end());
      if (value.above < total_terms::last_tail) state_ = state::tail_vanished;
    }
  }

  /// Where the next stretch ends. It adds 60 % to the distance from the total's floor, so the stretches follow the
  /// spread of a million claims as well as a tail that runs over many powers of ten. It stops at an edge, also at one
  /// that lies a little further, which spares a sliver. A poor length only costs more halvings, or more stretches.
  [[nodiscard]] double end_of_stretch() const {
    constexpr double ratio = 1.6, fewest_steps = 64;
    const double floor = std::max(total_.floor(), 0.0), from = end();
    const double base = floor < from ? floor : 0, wanted = base + ratio * (from - base);
    const auto edge = std::ranges::upper_bound(total_.edges(), from);
    const double to = edge != total_.edges().end() && *edge < 1.1 * wanted - 0.1 * from ? *edge : wanted;
    return std::min(std::max(to, from + fewest_steps * step_), ends_.upper);
  }

  void add_stretch() {
    constexpr double farthest = 1e250;
    const double to = end_of_stretch();
    if (!(to < std::min(farthest * terms_.tail.unit, 1e305))) {
      missed_ = {end(), {tail_at_end(), 0, infinity()}};
      state_ = state::missed;
      return;
    }
    fit_by_halving({end(), to},
                   [this](const trial_panel& panel) { return growing() ? fit(panel) : panel_verdict::settled(); });
    if (!growing()) return;
    if (to == ends_.upper) table_.jump_to(infinity());
    if (tail_at_end() < total_terms::last_tail) {
      state_ = state::tail_vanished;
    } else if (one_claim_leads()) {
      state_ = state::one_claim_leads;
    }
  }

  /// Right beside a singular kink no method gets the tail to the tolerance. But on so narrow a panel a wrong value is
  /// the right one for an amount that differs in the eighth digit, so its error is excused.
  [[nodiscard]] bool hugs_an_edge(const trial_panel& panel) const {
    constexpr double narrow = 1e-8;
    const auto edge = std::ranges::lower_bound(total_.edges(), panel.from * (1 - narrow));
    return panel.width() < narrow * panel.to && edge != total_.edges().end() && *edge <= panel.to * (1 + narrow);
  }

  /// Adds the panel to the table, or has it halved, or ends the table.
  panel_verdict fit(const trial_panel& panel) {
    constexpr double narrowest = 1e-11, most_rise = 4;
    constexpr std::size_t most_panels = 60'000;
    const bool can_halve = panel.width() > narrowest * panel.to, excused = hugs_an_edge(panel);

    // 1. The two ends come first, since they may settle the matter. A right end that lies past all promises need not be
    // accurate yet: the panel will be halved, and the table may end before it.
    const total_value first = total_.at(panel.from, tail_reading::smooth);
    const total_value last = total_.at(panel.to, tail_reading::smooth_from_left);
    const bool ends_deep = last.above + last.error < total_terms::spare_tail;
    if (!excused && !(accept(panel.from, first) && (ends_deep || accept(panel.to, last))))
      return panel_verdict::settled();
    if (first.above < total_terms::last_tail || (!can_halve && last.above == 0)) {
      if (is_edge(panel.from)) {
        table_.jump_to(hazard_of(first));
        kinks_.push_back(panel.from);
      }
      state_ = state::tail_vanished;
      return panel_verdict::settled();
    }

    // 2. The tail may fall by e^4 at most, so that one Gauss rule integrates it for the stop loss.
    if (can_halve && !(hazard_of(last) - hazard_of(first) <= most_rise)) return panel_verdict::halve();

    // 3. Every sample must be accurate. An error in H is a relative error in the tail.
    const panel_series::samples points = panel.points();
    panel_series::samples hazards{};
    double noise = 0;
    for (std::size_t i = 0; i < points.size(); ++i) {
      const total_value value = i == 0                   ? first
                                : i + 1 == points.size() ? last
                                                         : total_.at(points[i], tail_reading::smooth);
      if (!excused && !accept(points[i], value)) return panel_verdict::settled();
      hazards[i] = hazard_of(value);
      noise = std::max(noise, value.error / value.above);
    }

    // 4. The series must have converged, as far as the samples' noise lets it. It aims well below the tolerance, since
    // its last terms only estimate its error and the density is its derivative. A small H is the distribution function,
    // so there the aim shrinks with it.
    const panel_series series = panel.through(hazards);
    const double aim = 3e-3 * terms_.tolerance * std::min(1.0, 30 * hazards[0] + 1e-5);
    const bool converged = series.error() <= std::max({aim, noise / 4, 32 * epsilon() * hazards.back()});
    if (can_halve && !converged) return panel_verdict::halve();

    join(series, {hazards.front(), hazards.back()}, noise, aim);
    if (table_.edges().size() - table_.flat_panels() > most_panels) accept(panel.to, {last.above, 0, infinity()});
    return panel_verdict::settled();
  }

  /// Appends a series, and decides what its left edge is. A gap in H there is an atom only at an edge of the total, and
  /// only if noise cannot explain it. Any other gap is closed by a straight line, which changes the slope least. The
  /// edge is a breakpoint of the law if it has an atom, or a clear change of slope. A false breakpoint costs the law's
  /// users a panel, and a missed one makes them search for it.
  void join(panel_series series, bounds<double> hazards, double noise, double aim) {
    const double before = table_.hazards().back(), width = series.to - series.from;
    const bool at_edge = is_edge(series.from);
    const bool jumps =
        at_edge && hazards.lower - before > 2 * std::max(noise, last_noise_) + 16 * epsilon() * (1 + before);
    const double gap = jumps ? 0 : before - hazards.lower;
    series.terms[0] += gap / 2;
    series.terms[1] -= gap / 2;
    const panel_series slope = series.derivative();
    const double bend = std::abs(slope(series.from) - last_slope_ * width);
    if (jumps || (at_edge && bend > 1e3 * (aim + noise) + 1e-6 * slope(series.from))) kinks_.push_back(series.from);
    last_slope_ = slope(series.to) / width;
    last_noise_ = noise;
    table_.add_curve(series, hazards.lower + gap, hazards.upper);
  }

  /// Whether the table can end, because from here on the tail is that of one large claim on top of the usual rest:
  ///
  ///   P(total > x) = E N S(x - rest).   (1)
  ///
  /// To say so too early gives wrong numbers past the table, and too late only costs panels, so there are four tests.
  /// They fit `rest` at an edge a sixteenth of the way to the end. For a heavy tail (1) only gets better further out.
  [[nodiscard]] bool one_claim_leads() const {
    constexpr double look_back = 16, roughly = 1e-3, share = 0.02;
    const std::vector<double>& edges = table_.edges();
    const std::vector<double>& hazards = table_.hazards();

    // 1. The claims must have no bound, and no kink from half that edge on, since (1) would not smooth it.
    const double last_kink = terms_.tail.kinks.empty() ? 0 : terms_.tail.kinks.back() * terms_.tail.unit;
    const auto next = std::ranges::upper_bound(edges, end() / look_back);
    if (next == edges.begin() || *(next - 1) <= 2 * last_kink || is_finite(terms_.claims.support().upper)) return false;
    auto p = static_cast<std::size_t>(next - edges.begin()) - 1;

    // 2. There (1) must hold roughly with no rest. It would also do so on a flat stretch of the claims' tail, so two
    // large claims must be rare beside one.
    const double log_one_claim = std::log(terms_.all_claims()) + terms_.claims.log_survival(edges[p]);
    const double log_second_claim = log_one_claim - std::log(std::min(terms_.count.mean, 1.0));
    if (!(std::abs(hazards[p] + log_one_claim) < roughly && log_second_claim < std::log(terms_.tolerance / 10)))
      return false;

    // 3. The fitted rest must be of the size of the other claims' mean total, or it fits by accident.
    const far_total<> far(terms_.claims, terms_.all_claims(), 0, edges[p], std::exp(-hazards[p]), true);
    const double others =
        terms_.count.pairs / terms_.count.mean / terms_.claims.survival(0) * terms_.claims.limited_mean(end());
    const double two_claims = std::exp(log_one_claim) * edges[p];
    if (!(std::abs(far.rest) <= 4 * others + 100 * two_claims + terms_.tolerance * edges[p])) return false;

    // 4. With that rest, (1) must have foretold every later edge of the table.
    for (; p < edges.size(); ++p) {
      if (!(std::abs(far.hazard(edges[p]) - hazards[p]) <= share * terms_.tolerance)) return false;
    }
    return true;
  }

  const total_terms& terms_;
  split_total<>& total_;
  double most_work_;
  bounds<double> ends_;
  double step_;  ///< Of the lattice, in money; or 0.
  hazard_table<> table_;
  std::vector<double> kinks_;
  state state_ = state::growing;
  missed_tail missed_;
  double last_slope_ = 0, last_noise_ = 0;  ///< Of the last series.
};

}  // namespace ruin::detail
