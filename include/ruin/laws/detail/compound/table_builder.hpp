// Tabulates a total from left to right, until one large claim explains its tail or the tail has vanished.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/detail/numerics/ties.hpp>
#include <ruin/laws/detail/compound/split_total.hpp>
#include <ruin/laws/detail/compound/tabulated_total.hpp>
#include <utility>
#include <vector>

namespace ruin::detail {

using shared_total = std::shared_ptr<const tabulated_total<>>;

inline double hazard_of(const total_value& value) {
  return value.below < 0.5 ? -std::log1p(-std::max(value.below, 0.0)) : -std::log(value.above);
}

inline double first_hazard(const claim_number& count) { return hazard_of({count.survival(0), count.pmf(0)}); }

inline bounds<double> support_of(const total_terms& terms) {
  const bounds<double> one = terms.claims.support();
  const claim_number& count = terms.count;
  // A list that ends on a real chance is the whole count.
  const bool bounded = count.dispersion ? *count.dispersion < 0 : count.pmf(count.last) > total_terms::last_tail;
  const std::vector<double> none;
  const auto times_claim = [&](std::int64_t n, double x) {
    const double place = static_cast<double>(n) * x / terms.tail.unit;
    return n == 0 || x == 0 ? 0 : n == 1 || !is_finite(place) ? x : terms.amount_at(place, none);
  };
  return {times_claim(count.pmf(count.first) > total_terms::last_tail ? count.first : 0, one.lower),
          bounded ? times_claim(count.last, one.upper) : infinity()};
}

/// Adds the far tail to a finished table.
template <on_demand = void>
shared_total complete_table(const total_terms& terms, hazard_table<> table, double entry, std::vector<double> kinks,
                            bool single) {
  constexpr double last_stretch = 2;  // In hazard.
  const std::vector<double>&edges = table.edges(), &hazards = table.hazards();
  const bounds<double> ends = support_of(terms);
  const double end = edges.back(), tail = end < ends.upper ? std::exp(-hazards.back()) : 0;
  far_total<> far(terms.claims, terms.count.mean / terms.claims.survival(0),
                  terms.count.pairs / std::pow(terms.claims.survival(0), 2), end, tail, single);
  std::size_t p = edges.size() - 1;
  while (p > 0 && hazards[p] > hazards.back() - last_stretch) --p;
  if (tail > 0 && hazards[p] < hazards.back()) far.rate = (hazards.back() - hazards[p]) / (end - edges[p]);
  return std::make_shared<const tabulated_total<>>(std::move(table), std::move(far), ends, first_hazard(terms.count),
                                                   entry, std::move(kinks));
}

template <on_demand = void>
class table_builder {
 public:
  /// `most_work` is in nodes of the inversion.
  table_builder(const total_terms& terms, split_total<>& total, double most_work)
      : terms_(terms),
        total_(total),
        most_work_(most_work),
        ends_(support_of(terms)),
        step_(total.many.source->step * terms.tail.unit),
        table_(first_edge(), 0) {}

  /// Null if the tolerance is missed.
  shared_total build() {
    const total_value start = total_.at(end() + step_ / 2, false, false);
    const bool sudden = step_ > 0 || is_edge(end());
    table_.jump_to(std::max(hazard_of(start), first_hazard(terms_.count)));
    const double entry = sudden ? 0 : table_.hazards().back();
    if (sudden) kinks_.push_back(end());
    if (step_ > 0) list_steps();
    if (step_ > 0 && state_ == state::going) table_.set_lattice(step_, hazard_of(total_.at(end(), false, true)));
    while (state_ == state::going) add_stretch();
    if (state_ == state::missed) return nullptr;
    return complete_table(terms_, std::move(table_), entry, std::move(kinks_), state_ == state::single);
  }

  /// Where the tolerance was missed.
  double missed_at = 0;
  total_value missed{};

 private:
  enum class state { going, single, vanished, missed };

  [[nodiscard]] double end() const { return table_.edges().back(); }
  [[nodiscard]] bool is_edge(double x) const { return std::ranges::binary_search(total_.edges, x); }

  /// Below it there is next to nothing but the chance of no claim.
  [[nodiscard]] double first_edge() const {
    constexpr double unseen = 1e-12, near_kink = 1e-6, least = 1e-200;
    const double positive = terms_.claims.survival(0);
    const double least_claim =
        positive == 1 ? terms_.claims.quantile(unseen) : terms_.claims.inverse_survival(positive * (1 - unseen));
    // Few claims that are convolved may lie below the floor of the many.
    const double floor = total_.many.source->mass > 0 ? total_.many.start * terms_.tail.unit : 0;
    const double x = std::max({least_claim, floor, ends_.lower, least * terms_.tail.unit});
    if (step_ > 0) return lattice_point(std::floor(x / step_ * (1 + same_amount)), step_);
    const auto kink = std::ranges::lower_bound(total_.edges, x * (1 - near_kink));
    return kink != total_.edges.end() && *kink <= x ? *kink : x;
  }

  /// Ends the table if a value is not good enough.
  bool accept(double x, const total_value& value) {
    constexpr double few_digits = 1e-4;
    if (!(value.error <= terms_.allowed(value.above)) || total_.many.work > most_work_) {
      state_ = std::exp(-table_.hazards().back()) < total_terms::least_tail / 100 ? state::vanished : state::missed;
      missed_at = x, missed = value;
      if (total_.many.work > most_work_) missed.error = value.above;
    } else if (value.error > few_digits * value.above && std::exp(-table_.hazards().back()) < terms_.allowed(0) * 1e4) {
      state_ = state::vanished;
    }
    return state_ == state::going;
  }

  /// The points of a lattice, while its sum is exact and they are not too many.
  void list_steps() {
    constexpr std::size_t most_steps = 1'000'000;
    for (double k = std::round(end() / step_) + 1; table_.edges().size() < most_steps; ++k) {
      const double x = std::min(lattice_point(k, step_), ends_.upper);
      const bool last = x >= ends_.upper * (1 - same_amount);
      const total_value value = last ? total_value{0, 1} : total_.at((k + 0.5) * step_, false, false);
      if (!last && (!(value.exact || value.above == 0) || !accept(x, value))) return;
      // Many points have no mass, and must get none from rounding.
      const double hazard = hazard_of(value), before = table_.hazards().back();
      const bool empty =
          !last && (hazard - before) * value.above <=
                       std::min(value.error, 1e-3 * terms_.allowed(value.above)) + epsilon() * before * value.above;
      table_.add_step(last ? ends_.upper : x, empty ? before : hazard);
      if (!empty) kinks_.push_back(end());
      if (value.above < total_terms::last_tail) return static_cast<void>(state_ = state::vanished);
    }
  }

  /// Up to the next edge, or by half as far again from the floor.
  void add_stretch() {
    constexpr double ratio = 1.6, farthest = 1e250;
    const double floor = std::max(total_.many.floor() * terms_.tail.unit, 0.0), from = end();
    const double base = floor < from ? floor : 0, wanted = base + ratio * (from - base);
    const auto edge = std::ranges::upper_bound(total_.edges, from);
    double to = std::min(edge != total_.edges.end() && *edge < 1.1 * wanted - 0.1 * from ? *edge : wanted, ends_.upper);
    if (step_ > 0) to = std::max(to, std::min(from + 64 * step_, ends_.upper));
    if (!(to < std::min(farthest * terms_.tail.unit, 1e305))) {
      missed_at = from, missed = {std::exp(-table_.hazards().back()), 0, infinity()};
      return static_cast<void>(state_ = state::missed);
    }
    add_panels(from, to);
    if (state_ != state::going) return;
    if (to == ends_.upper) table_.jump_to(infinity());
    if (std::exp(-table_.hazards().back()) < total_terms::last_tail) state_ = state::vanished;
    if (state_ == state::going && one_claim_leads()) state_ = state::single;
  }

  void add_panels(double from, double to) {
    constexpr double narrowest = 1e-11, narrow = 1e-8, most_fall = 4, closeness = 3e-3;
    constexpr std::size_t most_panels = 60'000;
    const hazard_series::samples points = hazard_series::points(from, to);
    hazard_series::samples hazards{};
    std::array<total_value, hazard_series::degree + 1> values;
    const auto sample = [&](std::size_t i) {
      values[i] = total_.at(points[i], i == hazard_series::degree, true);
      hazards[i] = hazard_of(values[i]);
    };
    sample(0), sample(hazard_series::degree);
    const bool splits = to - from > narrowest * to;
    // Right beside a singular kink, an error stands for one in the amount.
    const auto kink = std::ranges::lower_bound(total_.edges, from * (1 - narrow));
    const bool excused = to - from < narrow * to && kink != total_.edges.end() && *kink <= to * (1 + narrow);
    const bool deep = values.back().above + values.back().error < total_terms::least_tail / 100;
    if (!excused && !(accept(from, values[0]) && (deep || accept(to, values.back())))) return;
    if (values[0].above < total_terms::last_tail || (!splits && values.back().above == 0)) {
      if (is_edge(from)) table_.jump_to(hazards[0]), kinks_.push_back(from);
      return static_cast<void>(state_ = state::vanished);
    }
    double noise = 0;
    bool fits = hazards.back() - hazards[0] <= most_fall || !splits;
    for (std::size_t i = 0; fits && i < points.size(); ++i) {
      if (i % hazard_series::degree != 0) sample(i);
      if (!excused && !accept(points[i], values[i])) return;
      noise = std::max(noise, values[i].error / values[i].above);
    }
    const double before = table_.hazards().back();
    const bool jumps =
        is_edge(from) && hazards[0] - before > 2 * std::max(noise, last_noise_) + 16 * epsilon() * (1 + before);
    hazard_series series = hazard_series::through(from, to, hazards);
    const double aim = closeness * terms_.tolerance * std::min(1.0, 30 * hazards[0] + 1e-5);
    if (splits && !(fits && series.error() <= std::max({aim, noise / 4, 32 * epsilon() * hazards.back()}))) {
      add_panels(from, from + (to - from) / 2);
      if (state_ == state::going) add_panels(from + (to - from) / 2, to);
      return;
    }
    // Rounding must not leave a step between two panels. A straight line takes it out with the least change of slope.
    const double gap = jumps ? 0 : before - hazards[0];
    series.terms[0] += gap / 2, series.terms[1] -= gap / 2;
    const hazard_series slope = series.derivative();
    const double bend = std::abs(slope(from) - last_slope_ * (to - from));
    if (is_edge(from) && (jumps || bend > 1e3 * (aim + noise) + 1e-6 * slope(from))) kinks_.push_back(from);
    last_slope_ = slope(to) / (to - from), last_noise_ = noise;
    table_.add_curve(series, hazards[0] + gap, hazards.back());
    if (table_.edges().size() - table_.flat_panels() > most_panels) accept(to, {values.back().above, 0, infinity()});
  }

  /// Whether the far form, laid through an edge well before the end, has foretold the tail since. It only gets better.
  [[nodiscard]] bool one_claim_leads() const {
    constexpr double stretch = 16, closeness = 0.02, near_enough = 1e-3;
    const std::vector<double>&edges = table_.edges(), &hazards = table_.hazards();
    const double count = terms_.count.mean / terms_.claims.survival(0);
    const double last_kink = terms_.tail.kinks.empty() ? 0 : terms_.tail.kinks.back() * terms_.tail.unit;
    const auto next = std::ranges::upper_bound(edges, end() / stretch);
    if (next == edges.begin() || *(next - 1) <= 2 * last_kink || is_finite(terms_.claims.support().upper)) return false;
    auto p = static_cast<std::size_t>(next - edges.begin()) - 1;
    const double one_claim = std::log(count) + terms_.claims.log_survival(edges[p]);
    // On a flat stretch of the claims' tail the form would fit too, so two large claims must be rare beside one.
    const double rarity = one_claim - std::log(std::min(terms_.count.mean, 1.0));
    if (!(std::abs(hazards[p] + one_claim) < near_enough && rarity < std::log(terms_.tolerance / 10))) return false;
    const far_total<> far(terms_.claims, count, 0, edges[p], std::exp(-hazards[p]), true);
    const double usual =
        terms_.count.pairs / terms_.count.mean / terms_.claims.survival(0) * terms_.claims.limited_mean(end());
    const double two_claims = std::exp(one_claim) * edges[p];
    if (!(std::abs(far.rest) <= 4 * usual + 100 * two_claims + terms_.tolerance * edges[p])) return false;
    for (; p < edges.size(); ++p) {
      if (!(std::abs(far.hazard(edges[p]) - hazards[p]) <= closeness * terms_.tolerance)) return false;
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
  state state_ = state::going;
  double last_slope_ = 0, last_noise_ = 0;
};

}  // namespace ruin::detail
