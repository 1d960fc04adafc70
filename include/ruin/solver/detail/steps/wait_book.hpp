// The renewal model with its types erased, in units of a typical claim and a typical wait.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <numbers>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/laws/any_law.hpp>
#include <ruin/laws/detail/claim_tail.hpp>
#include <ruin/solver/detail/steps/flow.hpp>
#include <ruin/solver/detail/steps/law_regularity.hpp>
#include <ruin/solver/detail/steps/step_trial.hpp>
#include <vector>

namespace ruin::detail::steps {

struct wait_terms {
  any_law<> claims;
  any_law<> waits;
  double premium = 0;
  double interest = 0;
  double time = infinity();
  std::int64_t count = -1;  ///< The horizon first_claims, if not negative.
};

/// Nearly periodic waits give psi a ripple in time, at each peak of their characteristic function. An inversion whose
/// terms end before that frequency shows no sign of it.
struct time_ripple {
  double half_periods;  ///< In the horizon.
  double size;          ///< As a part of psi.
};

/// A peak of height h lasts as h to the number of claims, of which a path to ruin may have fewer than the mean. The
/// k-th harmonic makes 1 / k of a staircase.
template <on_demand = void>
std::vector<time_ripple> time_ripples_of(const any_law<>& waits, double time) {
  constexpr double least_peak = 0.1, fewest_claims = 0.7;
  const double claims = time / waits.limited_mean(time);
  std::vector<time_ripple> ripples;
  for (const auto& [frequency, height] : peaks_above(waits, peak_of::real_part, least_peak)) {
    const double half_periods = frequency * time / std::numbers::pi;
    ripples.push_back({half_periods, 2 * std::pow(height, fewest_claims * claims) / (1 + half_periods / (2 * claims))});
  }
  return ripples;
}

template <on_demand = void>
struct wait_book {
  claim_tail claims;
  law_regularity<> claim_regularity;
  law_regularity<> wait_regularity;
  double time_unit;
  claim_tail waits;
  flow motion;
  double time;
  std::int64_t count;
  double greatest_claim;
  std::vector<time_ripple> time_ripples{};
  double mean_wait = 1;  ///< Only for `ever` with no interest.

  explicit wait_book(const wait_terms& terms)
      : claims(tail_of_claims(terms.claims)),
        claim_regularity(terms.claims),
        wait_regularity(terms.waits),
        time_unit(typical_amount(terms.waits)),
        waits(tail_of(terms.waits, time_unit)),
        motion{terms.premium * time_unit / claims.unit, terms.interest * time_unit},
        time(terms.time / time_unit),
        count(terms.count),
        greatest_claim(terms.claims.support().upper / claims.unit) {
    if (is_finite(time)) time_ripples = time_ripples_of(terms.waits, terms.time);
    if (level_forever()) mean_wait = terms.waits.mean() / time_unit;
  }

  [[nodiscard]] bool ultimate() const { return count < 0 && !is_finite(time); }
  [[nodiscard]] bool level_forever() const { return ultimate() && motion.growth == 0; }
  [[nodiscard]] bool still() const { return motion.speed == 0 && motion.growth == 0; }

  /// The kinks of psi, and of psi after a claim; and in `jumps` those of psi that are jumps.
  [[nodiscard]] std::vector<kink> kinks(std::vector<kink>& jumps) const {
    constexpr std::int64_t smoothed_after = 8, most_claims = 256;
    const std::int64_t steps = std::min(count < 0 ? most_claims : count, still() ? most_claims : smoothed_after);
    kink_trail<> trail;
    std::vector<kink> at_horizon;
    for (std::int64_t step = 0; step < steps && (step < 2 || !trail.exhausted()); ++step) {
      trail.restart_at_zero();
      trail.average(claim_regularity.kinks(), [this](double x, double y) { return x + y / claims.unit; });
      for (const kink& each : trail.current()) {
        // The last moment at which a claim counts.
        const double position = is_finite(time) && !still() ? motion.after(each.position, -time) : missing();
        if (is_finite(position)) at_horizon.push_back({position, each.weight, each.order + 1});
      }
      if (!still())
        trail.average(wait_regularity.kinks(), [this](double x, double t) { return motion.after(x, -t / time_unit); });
      for (const kink& each : trail.current()) {
        if (each.order == 0) jumps.push_back(each);
      }
    }
    std::ranges::sort(jumps, {}, &kink::position);
    std::vector<kink> all = trail.all();
    all.insert(all.end(), at_horizon.begin(), at_horizon.end());
    if (is_finite(motion.rest())) all.push_back({motion.rest(), 1, 2});
    join_ties(all);
    return all;
  }

  /// The chance that a wait moves the capital from u by less than a distance, or at most that of any such stretch.
  [[nodiscard]] double chance_to_stay(double u, double distance) const {
    const double velocity = std::abs(motion.velocity(u));
    return velocity > 1e-200 * distance ? wait_regularity.concentration(distance / velocity * time_unit) : 1;
  }

  /// The errors that two solves cannot show.
  void add_unseen(step_trial<>& found, const grid_function<double>& before_claim,
                  const grid_function<double>& after_claim) const {
    // The claims may leave a boundary layer at 0 that is too thin for the first panel, and a wait may stay in it.
    const double start = before_claim[0].end(-1), exact = start + claims.survival(0) * (1 - start);
    const double layer = std::abs(exact - after_claim[0].end(-1)) - 256 * epsilon();
    if (layer > 0) found.add_unseen(0, 2 * layer * chance_to_stay(0, found.edges[1] / thin_layer));
    add_ripples(found);
  }

 private:
  /// A panel's last terms show a staircase of up to so many steps, and a layer down to this part of its width.
  static constexpr double visible_steps = 8, thin_layer = 256;

  /// Evenly spaced atoms give psi a ripple that is too fine for the panels, and projects to nothing. It is the step of
  /// an atom, cut down by the wait; with no motion it lasts, and goes on to the sums of atoms. ripple_bound.hpp cannot
  /// serve here, since it takes the waits as exponential.
  void add_ripples(step_trial<>& found) const {
    const std::vector<atom<double>>& atoms = claim_regularity.atoms();
    const double spacing = claim_regularity.median_gap() / claims.unit;
    if (spacing == 0) return;
    const double top = atoms.back().position / claims.unit,
                 passed = claim_regularity.passed(claim_regularity.median_gap());
    for (std::size_t p = 0; p < found.psi.size(); ++p) {
      const double from = found.edges[p], width = found.edges[p + 1] - from;
      if (still()) {
        const double slope = std::abs(found.psi[p].end(-1) - found.psi[p].end(1)) / width;
        if (spacing < width / visible_steps)
          found.add_unseen(p, slope * spacing * std::pow(passed, std::floor(from / top)));
        continue;
      }
      double largest = 0;
      for (const kink& wait : wait_regularity.kinks()) {
        const auto first_past = [&](double u) {
          return std::ranges::upper_bound(atoms, motion.after(u, wait.position / time_unit) * claims.unit, {},
                                          &atom<double>::position);
        };
        const auto first = first_past(from), last = first_past(from + width);
        if (static_cast<double>(last - first) <= visible_steps) continue;
        const double mass = std::ranges::max(std::span(first, last), {}, &atom<double>::mass).mass;
        double gap = 0;
        for (auto each = first + 1; each != last; ++each)
          gap = std::max(gap, (each->position - (each - 1)->position) / claims.unit);
        gap = std::min(gap, width / visible_steps);
        largest = std::max(largest, mass * std::max(chance_to_stay(from, gap), chance_to_stay(from + width, gap)) / 2);
      }
      found.add_unseen(p, largest);
    }
  }
};

}  // namespace ruin::detail::steps
