// What the tilts of the continuous-time models share. Time is cut into epochs, in each of which the discount d counts
// as constant. Claims are tilted by theta d, which gives each the exponent eta = log E exp(theta d min(X, cut)), and
// the clock by that. Then log E exp(theta Y) grows at a rate that the model's clock gives.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <ruin/core/detail/function_ref.hpp>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/simulation/detail/tilts/chernoff_ladder.hpp>
#include <ruin/simulation/detail/tilts/epochs.hpp>
#include <ruin/simulation/detail/tilts/least_price.hpp>
#include <ruin/simulation/detail/tilts/tilt_family.hpp>
#include <vector>

namespace ruin::detail {

template <on_demand = void>
class timed_tilts : public tilt_family {
 public:
  tilt_ladder ladder(const ladder_request& request) override {
    if (growing) return window_ladder(request);
    const auto at = [&](double theta) { return tilt{.theta = theta, .cut = request.cut, .variant = request.variant}; };
    tilt_ladder made = chernoff_ladder(
        [&](double theta) {
          tilt how = at(theta);
          return cumulant(how);
        },
        request, 1 / request.cut);
    for (tilt_ladder::rung& each : made.rungs) settle(each.how);
    return made;
  }

  /// Plain paths serve if the tilt that doubles the count's spread is as strong as its variance suggests. If it is far
  /// weaker, the count has rare, large bursts.
  busier_tilts busier(double /*index*/) override {
    constexpr double least_regularity = 0.5, small = 1.0 / 16;
    constexpr std::size_t wanted = 3;
    const std::vector<tilt> early = early_tilts();
    busier_tilts found{early, has_rare_states || (early_claims > 0 && early_claims < few_claims), early};
    for (std::size_t variant = 0; variant < variants; ++variant) {
      const auto of_count = [&](double activity) {
        tilt how{.activity = activity, .variant = variant};
        return cumulant(how);
      };
      cumulant_point here;
      double step = 0.25;
      for (std::size_t k = 0; k < wanted; ++k) {
        const std::optional<cumulant_point> next = next_rung(of_count, here, step, most_activity);
        if (!next) break;
        step = next->theta - here.theta, here = *next;
        found.tilts.push_back({.activity = here.theta, .variant = variant});
        settle(found.tilts.back());
        if (k > 0) continue;
        const double spread = 2 * std::sqrt(std::max(0.0, of_count(small * step) - 2 * of_count(small * step / 2)));
        found.needed = found.needed || spread / small < least_regularity;
      }
    }
    return found;
  }

 protected:
  /// K(theta). It may set the tilt's aim, which `weights` then gets.
  virtual double cumulant(tilt& how) = 0;

  void settle(tilt& how) { static_cast<void>(cumulant(how)); }

  /// `reading` takes a time to the clock on which the schedule finds its contexts.
  void set_epochs(const tilt_scope& scope, double interest, real_function<double> reading, double fewest = 1,
                  int halvings = 0) {
    epochs = make_epochs(scope, interest, fewest, halvings);
    ordinary_epochs_ = epochs.size();
    growing = interest < 0;
    if (growing) {
      add_late_epochs(epochs, scope.latest, interest);
      windows = make_windows(epochs, ordinary_epochs_, interest);
    }
    const bool outlasted = epochs.back().from * interest > tilted_discounting * (1 - 1e-9);
    for (const epoch& each : epochs) context_ends.push_back(reading(each.to));
    if (outlasted) {
      context_ends.pop_back();
    } else if (scope.latest == 0) {
      context_ends.back() = std::numeric_limits<double>::max();
    }
  }

  /// Without the times that only long waits reach.
  [[nodiscard]] double ordinary_end() const { return epochs[ordinary_epochs_ - 1].to; }

  /// After so many, draws are plain.
  [[nodiscard]] std::size_t tilted_epochs(const tilt& how) const {
    return how.window > 0 ? windows[how.window - 1].last : ordinary_epochs_;
  }

  /// K is the largest over the ends of this many epochs, and of more.
  [[nodiscard]] std::size_t least_epochs(const tilt& how) const {
    return how.window > 0 ? windows[how.window - 1].first : 0;
  }

  /// The epochs before this one are so outgrown by the tilt's window that their amounts add nothing to K.
  [[nodiscard]] std::size_t first_felt(const tilt& how) const {
    constexpr double least_share = 1e-4;
    std::size_t e = 0;
    while (e < least_epochs(how) && epochs[e].discount < least_share * windows[how.window - 1].discount) ++e;
    return e;
  }

  /// Over many claims, premiums that only pay for them make no time safe.
  [[nodiscard]] double lead_over_claims(const tilt_scope& scope) const {
    constexpr double few = 5;
    return scope.claims < few || profitable() ? scope.lead : std::max(scope.lead, mean_claim());
  }

  /// The horizon `first_claims(n)` is met by a price mu on each claim: for any mu >= 0,
  ///
  ///   K <= n mu + the K of a horizon in time with the exponents eta - mu.
  ///
  /// The best mu stops the growth just as the n-th claim comes, in an epoch that is searched for. It is the tilt's aim.
  /// In a late window mu is above eta, and so makes the waits longer.
  double cumulant_over(double claims, tilt& how, function_ref<double(std::size_t, double)> growth,
                       function_ref<double(std::size_t)> price) {
    const auto priced = [&](double mu, std::size_t last) {
      double sum = 0, most = 0;
      for (std::size_t e = mu > 0 ? 0 : first_felt(how); e < last; ++e) {
        sum += growth(e, mu);
        most = e < least_epochs(how) ? sum : std::max(most, sum);
      }
      return most;
    };
    if (!is_finite(claims) || (how.theta == 0 && how.window == 0)) return priced(0, tilted_epochs(how));
    if (growing) {
      const auto bound = [&](double mu) { return claims * mu + priced(mu, tilted_epochs(how)); };
      const double level = std::max(0.0, price(tilted_epochs(how) - 1)), guess = std::max(0.0, level + last_markup_);
      const priced_bound best = least_price(bound, is_finite(guess) ? guess : 0, 0.15 / std::sqrt(claims));
      how.aim = best.price, last_markup_ = is_finite(level) ? best.price - level : 0;
      return best.value;
    }
    double least = infinity();
    for (std::size_t last = epochs.size(); last > 0; last = last * 2 / 3) {
      const double mu = std::max(0.0, price(last - 1)), bound = claims * mu + priced(mu, last);
      if (!(bound < least) && mu > 0) break;
      least = bound, how.aim = mu;
    }
    return least;
  }

  std::vector<epoch> epochs;
  bool growing = false;  ///< Whether interest is negative.
  bool has_rare_states = false;
  double early_claims = 1;         ///< The chance of a claim in the early time, roughly.
  std::size_t sparse_variant = 0;  ///< The one that brings a claim about most simply.

 private:
  static constexpr double few_claims = 0.3, most_activity = 50;

  /// By a late window premiums have taken Y far below 0, and a counted horizon has often ended. The ladder is found for
  /// what is left of K without those two, which starts from 0 as any other does.
  tilt_ladder window_ladder(ladder_request request) {
    constexpr double least_lateness = 0.1;  // A window with less needs no delay.
    const auto at = [&](double theta) {
      tilt how{.theta = theta, .cut = request.cut, .variant = request.variant, .window = request.window + 1};
      return cumulant(how);
    };
    const double lateness = std::max(0.0, -at(0)), scale = 1 / (request.cut * windows[request.window].discount);
    if (lateness >= request.rarity) return {.lateness = lateness};
    double drift = 0;
    if (request.window > 0) {
      const auto first = next_rung([&](double theta) { return at(theta) + lateness; }, {}, scale, 1e4 * scale);
      const double theta = first ? first->theta / 2 : scale;
      drift = std::min(0.0, (at(theta) + lateness) / theta);
    }
    request.level -= drift, request.rarity -= lateness;
    tilt_ladder made =
        chernoff_ladder([&](double theta) { return at(theta) + lateness - theta * drift; }, request, scale);
    // The first half unit of rarity goes to a tilt that only delays. The others force their claims into the window, and
    // would starve the paths that outlast it.
    if (lateness > least_lateness && !made.rungs.empty() && made.rungs[0].rarity > 0) {
      tilt_ladder::rung delay = made.rungs[0];
      const double share = std::min(1.0, 0.5 / delay.rarity);
      delay.how.theta = 0, delay.level = std::lerp(made.start, delay.level, share);
      delay.rarity = std::min(delay.rarity, 0.5);
      made.rungs.insert(made.rungs.begin(), delay);
    }
    made.start += drift, made.lateness = lateness;
    for (tilt_ladder::rung& each : made.rungs) {
      each.level += drift, each.how.window = request.window + 1;
      settle(each.how);
    }
    return made;
  }

  /// The first brings about three claims into the early time, the second one, and the rest ever fewer.
  std::vector<tilt> early_tilts() {
    constexpr double one_claim = 0.7, fourfold = 1.4, least_activity = 0.5, most_steps = 4;
    // Middling claims add up only if they come before premiums have paid for them.
    const double chance = std::min(early_claims, income_a_claim > 0 ? mean_claim() / income_a_claim : 1);
    if (!(chance > 0 && chance < few_claims)) return {};
    const double for_one = std::min(std::log(one_claim / chance), most_activity);
    std::vector<tilt> made{{.activity = for_one + fourfold, .variant = sparse_variant}};
    for (double activity = for_one; activity > least_activity; activity -= std::max(fourfold, for_one / most_steps))
      made.push_back({.activity = activity, .variant = sparse_variant});
    for (tilt& each : made) settle(each);
    return made;
  }

  std::size_t ordinary_epochs_ = 0;
  double last_markup_ = 0;  ///< The best price less the one that stops the growth. The next search starts there.
};

}  // namespace ruin::detail
