// A survey of the ways in which a path can be ruined, made before any is drawn.
//
// The estimator integrates the largest claim out, so what matters is the rest of the path: how high it takes Y, and how
// large its claims are. A route is such a pair. For each of a few cuts on the claims, the model's ladder gives the
// rarity of each level v. A path on the route is then worth about
//
//   min(1, n S(max(u - v, its largest claim))),   (1)
//
// less what an ordinary path is worth. These figures are rough: they choose the samplers, and never enter an estimate.
//
// Under negative interest there are such routes for each window of time, and u - v is divided by its discount.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <numbers>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/simulation/detail/design.hpp>
#include <ruin/simulation/detail/tilts/timed_tilts.hpp>
#include <utility>
#include <vector>

namespace ruin::detail {

/// No double holds the weight of a rarer path.
inline constexpr double most_rarity = 660;
/// The ceiling of a probability that is rarer than that.
inline const double least_ceiling = std::exp(-most_rarity / 2);

struct route {
  std::size_t ladder, rung;
  double from, to;  ///< Levels of Y.
  double rarity;
  double chance;                ///< Of a plain path's taking it.
  double sampled;               ///< The same, with large claims oversampled as in the plain design.
  bool lumpy;                   ///< Whether it goes by a few claims, and so must overshoot its level.
  std::vector<double> worth{};  ///< By capital: the chance times (1).
};

template <on_demand = void>
class route_survey {
 public:
  /// Each ladder gets `spare` rungs past the capital. With none the survey is a quick one, which is enough to tell
  /// whether the plain design serves.
  route_survey(const path_plan& plan, const run_design& plain, tilt_family& family, std::size_t spare)
      : totals(plain.capitals.size()),
        ceilings(plain.capitals.size(), 1),
        counted_up_to(plain.capitals.size()),
        plan_(plan),
        design_(plain),
        jumps_(plain.capitals.size()),
        least_settling_(family.tilted_until * plan.interest) {
    double top = 0;
    bool bounded = true;
    for (const tilted_input& input : family.inputs) {
      if (input.kind != tilted_input::role::claims) continue;
      top = std::max(top, input.law.top());
      bounded = bounded && input.law.whole;
    }
    if (!(top > 0)) return;
    // In a profitable book only the early claims can ruin.
    mean_ = family.mean_claim(), profitable_ = family.profitable();
    const double margin = family.income_a_claim - mean_;
    for (const capital_design& target : plain.capitals) {
      largest_ = std::max(largest_, target.capital);
      claims_.push_back(std::min(plain.tuning.claims, margin > 0 ? 2 + 2 * target.capital / margin : infinity()));
    }
    const double upper = bounded ? top : top / 2;
    if (plan.growth.rate > 0) {
      add_windows(family, upper, bounded, spare);
    } else {
      for (std::size_t c = 0; c < totals.size(); ++c) jumps_[c] = claims_[c] * survival(plain.capitals[c].capital);
      add_ladders(family, {.claims = claims_, .upper = upper}, spare);
    }
    if (bounded) set_ceilings();
    for (std::size_t c = 0; c < totals.size() && spare > 0; ++c) offer_counting(c, bounded ? top : infinity());
  }

  /// Whether the plain design has much variance or, with any number of paths, would miss much beside its error.
  [[nodiscard]] bool needs_tilts() const {
    constexpr double most_missed = 0.7, most_spread = 1.5;
    // On very short paths its oversampling is strong, and its weights on the few long ones are wild.
    constexpr double few_claims = 5, share_of_rest = 0.5;
    for (std::size_t c = 0; c < totals.size(); ++c) {
      const double claims = profitable_ ? claims_[c] : design_.tuning.claims;
      if (claims < few_claims && totals[c] > share_of_rest * single_jump(c)) return true;
      const double unit = single_jump(c) + totals[c];
      for (double paths = 1e3; paths < 1e10 && totals[c] > 0; paths *= 10) {
        double variance = 0, missed = 0;
        for (const route& each : routes) {
          const double share = each.worth[c] / unit, unseen = std::exp(-paths * each.sampled);
          missed += share * unseen;
          if (unseen < 1) variance += share * share / each.sampled * (1 - unseen);
        }
        if (missed > most_missed * std::sqrt(variance / paths) + kernel_error) return true;
        if (variance > most_spread * most_spread) return true;
      }
    }
    return false;
  }

  /// What it expects the probability to be, given the mean of the control if there is one.
  [[nodiscard]] double expected(std::size_t c, double control) const {
    const double one_claim = single_jump(c);
    if (!(one_claim > 0)) return std::min(1.0, totals[c]);
    return std::min(1.0, (one_claim + totals[c]) * (control > 0 ? std::min(1.0, control / one_claim) : 1));
  }

  /// In units of 1 / interest: until the discounted losses to come are small beside the spread of those so far.
  [[nodiscard]] double settling() const {
    double deviations = 1;
    if (!ladders.empty() && !ladders.back().rungs.empty()) {
      deviations = std::max(1.0, ladders.back().start * ladders.back().rungs[0].how.theta);
    }
    return std::max(least_settling_, tilted_discounting + std::log(deviations));
  }

  /// Whether ordinary losses take a good part of some capital.
  [[nodiscard]] bool drifts() const {
    return !ladders.empty() && !ladders.back().rungs.empty() &&
           ladders.back().start * ladders.back().rungs[0].how.theta > 2 &&
           std::ranges::any_of(design_.capitals, [&](const capital_design& target) {
             return ladders.back().start > 0.25 * target.capital;
           });
  }

  std::vector<tilt_ladder> ladders;
  std::vector<route> routes;
  std::vector<double> totals;    ///< By capital: the worth of all routes.
  std::vector<double> ceilings;  ///< By capital.
  /// By capital: a little above the claims on its main routes, and so off any atom. Infinite if no claim is, and 0
  /// where one claim leads.
  std::vector<double> counted_up_to;

 private:
  /// From this lateness on, to reach a window at all is a route.
  static constexpr double late = 1;

  struct window_terms {
    std::size_t place = 0;
    double discount = 1;
    std::vector<double> claims;  ///< By capital: the n of (1).
    double upper;                ///< The largest cut.
    double promise = 0;          ///< The logarithm of the chance that one claim ruins in it.
  };

  [[nodiscard]] double survival(double x) const { return std::exp(pooled_log_survival(plan_, std::max(x, 0.0))); }

  [[nodiscard]] double single_jump(std::size_t c) const { return std::min(1.0, jumps_[c]); }

  /// The largest claim of an ordinary path.
  [[nodiscard]] double ordinary_claim(double guess) const {
    const double claims = std::max(1.0, std::ranges::min(claims_));
    return positive_crossing([&](double x) { return 0.5 - claims * survival(x); }, guess, 0.1);
  }

  void add_ladders(tilt_family& family, const window_terms& window, std::size_t spare) {
    const std::vector<double> cuts = choose_cuts(window.upper);
    uncut_.push_back(ladders.size());
    for (std::size_t variant = 0; variant < (spare > 0 ? family.variants : 1); ++variant) {
      for (std::size_t k = 0; k < cuts.size(); ++k) {
        ladders.push_back(spare > 0 ? family.ladder({variant, cuts[k], largest_, rarity_wanted(), spare, window.place})
                                    : quick_ladder(family, cuts[k], window));
        add_routes(cuts[k], k + 1 < cuts.size() ? cuts[k + 1] : 0, window);
        if (k == 0 && family.windows.size() > 1 && is_idle(ladders.back(), window)) break;
      }
    }
  }

  /// Whether a window is nothing beside the routes found so far. Its uncut ladder bounds those of the lower cuts.
  [[nodiscard]] bool is_idle(const tilt_ladder& uncut, const window_terms& window) const {
    constexpr double negligible = 1e-5;
    for (std::size_t c = 0; c < totals.size(); ++c) {
      double rarity = uncut.lateness;
      for (const tilt_ladder::rung& rung : uncut.rungs) {
        const double tail = survival((design_.capitals[c].capital - rung.level) / window.discount);
        if (std::exp(-rarity) * std::min(1.0, window.claims[c] * tail) > negligible * totals[c]) return false;
        rarity = uncut.lateness + rung.rarity;
      }
    }
    return !uncut.rungs.empty();
  }

  /// First what one claim can do in each window, since that says how rare a route is still worth finding.
  void add_windows(tilt_family& family, double upper, bool bounded, std::size_t spare) {
    const double ordinary = std::clamp(ordinary_claim(upper), upper * 1e-100, upper);
    // The surplus tends to the level at which negative interest eats the profit. From below, a window starts worst.
    const double level = family.premium_rate * (1 - mean_ / family.income_a_claim) / plan_.growth.rate;
    std::vector<window_terms> windows;
    for (const tilt_window& span : family.windows) {
      const std::size_t place = windows.size();
      const tilt_ladder usual = family.ladder({0, ordinary, -infinity(), most_rarity, 0, place});
      if (usual.lateness >= most_rarity) break;
      const double earned = std::max(0.0, -usual.start);
      const double claims =
          std::max(1.0, plan_.source->claims_until(span.to) - (place > 0 ? plan_.source->claims_until(span.from) : 0));
      window_terms& made = windows.emplace_back(window_terms{place, span.discount, {}, upper});
      if (!bounded) made.upper = std::min(upper, (largest_ + earned) / span.discount + 2 * ordinary);
      for (std::size_t c = 0; c < totals.size(); ++c) {
        const double capital = design_.capitals[c].capital;
        made.claims.push_back(place > 0 ? claims : std::min(claims, claims_[c]));
        const double discount = capital < level ? std::exp(plan_.growth.rate * span.from) : span.discount;
        const double one_claim = made.claims[c] * survival((capital + earned) / discount);
        if (usual.lateness < late) jumps_[c] += one_claim;
        made.promise = std::min(made.promise, std::log(std::min(1.0, one_claim)) - usual.lateness);
      }
    }
    // What the best windows are worth keeps the other ladders short.
    std::ranges::reverse(windows);
    std::ranges::stable_sort(windows, std::greater(), &window_terms::promise);
    for (const window_terms& window : windows) add_ladders(family, window, spare);
  }

  /// From the largest down to the largest claim of an ordinary path.
  [[nodiscard]] std::vector<double> choose_cuts(double upper) const {
    constexpr double least_ratio = 2.5, most_range = 1e9;
    const double most_steps = design_.capitals.size() > 3 ? 8 : 5, ordinary = ordinary_claim(upper);
    const double lower = std::clamp(ordinary > 0 ? ordinary : upper / 100, upper / most_range, upper);
    const double steps = std::min(most_steps, std::floor(std::log(upper / lower) / std::log(least_ratio)));
    std::vector<double> cuts{upper};
    for (double k = 1; k <= steps; ++k) cuts.push_back(upper * std::pow(lower / upper, k / steps));
    return cuts;
  }

  /// Past this, a route is nothing beside rounding, or beside those found so far.
  [[nodiscard]] double rarity_wanted() const {
    constexpr double negligible = 1e-7;
    double least = 1;
    for (std::size_t c = 0; c < totals.size(); ++c) {
      least = std::min(least, kernel_error * single_jump(c) + negligible * totals[c]);
    }
    return std::min(-std::log(least), most_rarity);
  }

  /// It stops early if, even going on straight, it would not bring a large claim's chance up by much.
  [[nodiscard]] tilt_ladder quick_ladder(tilt_family& family, double cut, const window_terms& window) const {
    constexpr double early = 10, most_gain = 4;
    const double wanted = rarity_wanted();
    tilt_ladder ladder = family.ladder({0, cut, largest_, std::min(wanted, early), 0, window.place});
    if (ladder.lateness >= late) return family.ladder({0, cut, largest_, wanted, 0, window.place});
    if (ladder.rungs.empty()) return ladder;
    const tilt_ladder::rung& last = ladder.rungs.back();
    if (last.rarity + ladder.lateness < early || last.rarity >= wanted || last.level >= largest_) return ladder;
    const double reach = last.level + (wanted - last.rarity) / last.how.theta;
    const double earned = window.place > 0 ? std::max(0.0, -ladder.start) : 0;
    const bool harmless = std::ranges::all_of(design_.capitals, [&](const capital_design& target) {
      return target.capital < last.level ||
             (reach < target.capital && survival((target.capital - reach) / window.discount) <
                                            most_gain * survival((target.capital + earned) / window.discount));
    });
    return harmless ? ladder : family.ladder({0, cut, largest_, wanted, 0, window.place});
  }

  /// Of the last ladder, one for each unit of rarity. Paths with no claim above `lower` belong to the next ladder.
  void add_routes(double cut, double lower, const window_terms& window) {
    const tilt_ladder& ladder = ladders.back();
    if (ladder.rungs.empty()) return;
    const double unit = window.discount;
    const double wanted = rarity_wanted() - ladder.lateness, highest = std::min(largest_, ladder.rungs.back().level);
    const double past_cut = survival(cut * (1 - 1e-5)), past_lower = survival(lower);
    double low = ladder.start;
    for (double rarity = 0; rarity < wanted && (rarity == 0 || low < highest); ++rarity) {
      const std::size_t rung = rung_at(ladder, rarity + 0.5);
      const double high = level_at(ladder, rarity + 1), from = std::exchange(low, high);
      // So does a level that less than one claim at the cut would reach.
      if (lower > 0 && high - ladder.start < cut * unit) continue;
      const double discount = ladder.rungs[rung].discount * unit;
      const double slope = ladder.rungs[rung].how.theta * discount;
      const double claims = std::max(design_.tuning.claims, mean_ > 0 ? high / unit / mean_ : 0);
      const auto count_past = [&](double x, double tail) {
        return claims * tail * std::exp(std::min(slope * x, 700.0));
      };
      const double at_cut = count_past(cut, past_cut);
      const double own = lower > 0 ? std::min(1.0, at_cut + 2 * count_past(lower, past_lower)) : 1;
      const double whole = ladder.lateness + rarity;
      // Chernoff's bound is above the chance by about the factor of Bahadur and Rao.
      const double chance = own * std::exp(-whole) / (1 + std::sqrt(4 * std::numbers::pi * whole));
      route made{ladders.size() - 1,
                 rung,
                 from,
                 high,
                 whole + 0.5,
                 chance,
                 std::max(oversampled(chance, past_cut, std::min(at_cut, (high - ladder.start) / unit / cut)),
                          own < 1 ? oversampled(chance, past_lower, 1) : 0),
                 slope * (at_cut > 0.1 ? cut : lower) > 3};
      for (std::size_t c = 0; c < totals.size(); ++c) {
        const double capital = design_.capitals[c].capital;
        // The largest claim of such a path is at the cut, or past the lower one, or has the tail 1 / n.
        const double largest = at_cut > 0.5 ? past_cut : std::min(past_lower, std::max(past_cut, 1 / window.claims[c]));
        const double tail = rarity > 0 && from > capital ? 0 : std::min(survival((capital - high) / discount), largest);
        const double gain = high >= capital || !(tail > 0) || ladder.lateness >= late
                                ? 1
                                : std::max(0.0, 1 - survival((capital - ladder.start) / unit) / tail);
        made.worth.push_back(chance * std::min(1.0, window.claims[c] * tail) * gain);
        totals[c] += made.worth.back();
      }
      routes.push_back(std::move(made));
    }
  }

  /// Counting needs paths that go all the way to the capital, which (1) may hold cheap.
  void offer_counting(std::size_t c, double largest_claim) {
    constexpr double least_lead = 2, least_share = 0.1;
    if (!(totals[c] > least_lead * single_jump(c))) return;
    const auto cut_of = [&](std::size_t ladder) { return ladders[ladder].rungs[0].how.cut; };
    std::vector<double> worth(ladders.size());
    for (const route& each : routes) worth[each.ladder] += each.worth[c];
    double cut = 0;
    for (std::size_t k = 0; k < ladders.size(); ++k) {
      if (worth[k] > least_share * largest_of(worth)) cut = std::max(cut, cut_of(k));
    }
    counted_up_to[c] = cut < largest_claim ? 1.0001 * cut : infinity();
    const double capital = design_.capitals[c].capital, most = totals[c];
    for (route& each : routes) {
      if (cut_of(each.ladder) > cut || each.from > capital || each.to < capital) continue;
      totals[c] -= each.worth[c];
      totals[c] += each.worth[c] = std::max(each.worth[c], std::min(each.chance, most));
    }
  }

  /// For a path with so many claims of that tail.
  [[nodiscard]] double oversampled(double chance, double tail, double claims) const {
    if (design_.tilts.empty() || !(tail > 0)) return chance;
    const hazard_tilt& first = design_.tilts[0];
    const double gain = std::max(0.0, -std::log(tail) - first.knee) * (1 - 1 / first.stretch);
    return std::exp(std::min(std::log(chance) + claims * gain, std::max(std::log(chance), -claims)));
  }

  static std::size_t rung_at(const tilt_ladder& ladder, double rarity) {
    std::size_t k = 0;
    while (k + 1 < ladder.rungs.size() && ladder.rungs[k].rarity < rarity) ++k;
    return k;
  }

  static double level_at(const tilt_ladder& ladder, double rarity) {
    const std::size_t k = rung_at(ladder, rarity);
    const tilt_ladder::rung& upper = ladder.rungs[k];
    if (rarity >= upper.rarity) return upper.level;
    const double level = k > 0 ? ladder.rungs[k - 1].level : ladder.start,
                 from = k > 0 ? ladder.rungs[k - 1].rarity : 0;
    return level + (upper.level - level) * (rarity - from) / (upper.rarity - from);
  }

  /// With no claim past the cut, the ladder bounds the probability itself. Half the rarity allows for its roughness.
  void set_ceilings() {
    double highest = -infinity();
    for (const std::size_t k : uncut_) {
      const tilt_ladder& uncut = ladders[k];
      if (uncut.rungs.empty() || uncut.rungs.back().rarity < most_rarity - uncut.lateness) return;
      highest = std::max(highest, level_at(uncut, most_rarity - uncut.lateness));
    }
    for (std::size_t c = 0; c < ceilings.size(); ++c) {
      if (design_.capitals[c].capital > highest) ceilings[c] = least_ceiling;
    }
  }

  const path_plan& plan_;
  const run_design& design_;
  bool profitable_ = false;
  double mean_ = 0;             ///< Of a claim, roughly.
  double largest_ = 0;          ///< Of the capitals.
  std::vector<double> claims_;  ///< By capital: the n of (1), over the whole horizon.
  std::vector<double> jumps_;   ///< By capital: the mean number of claims that ruin an ordinary path.
  double least_settling_;
  std::vector<std::size_t> uncut_;  ///< The first ladder of each window.
};

}  // namespace ruin::detail
