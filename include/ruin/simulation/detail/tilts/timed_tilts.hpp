// What the tilts of the continuous-time models share. Time is cut into epochs, in each of which the discount d counts
// as constant. Claims are tilted by theta d, which gives each the exponent eta = log E exp(theta d min(X, cap)), and
// the clock by that. Then log E exp(theta Y) grows at a rate that the model's clock gives.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <limits>
#include <optional>
#include <ruin/core/detail/function_ref.hpp>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/detail/vector/compiler.hpp>
#include <ruin/simulation/detail/limits.hpp>
#include <ruin/simulation/detail/tilts/best_multiplier.hpp>
#include <ruin/simulation/detail/tilts/chernoff.hpp>
#include <ruin/simulation/detail/tilts/epochs.hpp>
#include <ruin/simulation/detail/tilts/tilt_family.hpp>
#include <vector>

namespace ruin::detail {

template <on_demand = void>
class timed_tilts : public tilt_family {
 public:
  RUIN_DETAIL_COLD rate_function rate_function_of(const rate_request& request) override {
    if (growing) return window_rate_function(request);
    const auto at = [&](double theta) { return tilt{.theta = theta, .cap = request.cap, .variant = request.variant}; };
    rate_function made = chernoff_rate_function(
        [&](double theta) {
          tilt how = at(theta);
          return cumulant(how);
        },
        request, 1 / request.cap);
    for (rate_function::segment& each : made.segments) settle(each.how);
    return made;
  }

  /// Plain paths serve if the tilt that doubles the count's spread is as strong as its variance suggests. If it is far
  /// weaker, the count has rare, large bursts. Tilts that are not needed cost time; without needed ones, a run misses
  /// the large claims that come in a burst.
  RUIN_DETAIL_COLD busier_tilts busier(double /*index*/) override {
    constexpr double least_regularity = 0.5, small = 1.0 / 16;
    constexpr std::size_t wanted = 3;
    busier_tilts found{early_tilts(), has_rare_states || (early_claims > 0 && early_claims < rare_early_claim)};
    found.early = found.tilts.size();
    for (std::size_t variant = 0; variant < variants; ++variant) {
      const auto of_count = [&](double activity) {
        tilt how{.activity = activity, .variant = variant};
        return cumulant(how);
      };
      cumulant_point here;
      double step = 0.25;
      for (std::size_t k = 0; k < wanted; ++k) {
        const std::optional<cumulant_point> next = next_tilt(of_count, here, step, most_activity);
        if (!next) break;
        step = next->theta - here.theta;
        here = *next;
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
  RUIN_DETAIL_COLD void set_epochs(const tilt_scope& scope, double interest, real_function<double> reading,
                                   double fewest = 1, int halvings = 0) {
    epochs = make_epochs(scope, interest, fewest, halvings);
    ordinary_epochs_ = epochs.size();
    growing = interest < 0;
    tilted_time = tilted_discounting;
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

  /// Once all claims are among the inputs. A book is profitable if one ordinary wait pays for two claims.
  void weigh_margin() {
    set_mean_claim();
    profitable = income_a_claim > 0 && income_a_claim > 2 * mean_claim;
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
  [[nodiscard]] double scale_over_claims(const tilt_scope& scope) const {
    return scope.claims < short_path_claims || profitable ? scope.tail_scale : std::max(scope.tail_scale, mean_claim);
  }

  /// The growth of log E exp(theta Y) over an epoch, if each claim's exponent is lowered by mu.
  using epoch_growth = function_ref<double(std::size_t epoch, double mu)>;

  /// K over the first so many epochs.
  [[nodiscard]] double largest_growth(const tilt& how, epoch_growth growth, double mu, std::size_t last) const {
    double sum = 0, most = 0;
    for (std::size_t e = mu > 0 ? 0 : first_felt(how); e < last; ++e) {
      sum += growth(e, mu);
      most = e < least_epochs(how) ? sum : std::max(most, sum);
    }
    return most;
  }

  /// K on any horizon. That of `first_claims(n)` is met by a Lagrange multiplier mu on the number of claims: for any
  /// mu >= 0,
  ///
  ///   K <= n mu + the K of a horizon in time with the exponents eta - mu.
  ///
  /// The best mu stops the growth just as the n-th claim comes, in an epoch that is searched for. It is the tilt's aim.
  /// In a late window mu is above eta, and so makes the waits longer. `stopping` gives the mu that stops an epoch's
  /// growth.
  double cumulant_over(double claims, tilt& how, epoch_growth growth, function_ref<double(std::size_t)> stopping) {
    const auto growth_with = [&](double mu, std::size_t last) { return largest_growth(how, growth, mu, last); };
    if (!is_finite(claims) || (how.theta == 0 && how.window == 0)) return growth_with(0, tilted_epochs(how));
    if (growing) {
      const auto bound = [&](double mu) { return claims * mu + growth_with(mu, tilted_epochs(how)); };
      const double stops = std::max(0.0, stopping(tilted_epochs(how) - 1)), guess = std::max(0.0, stops + last_offset_);
      const dual_bound best = best_multiplier(bound, is_finite(guess) ? guess : 0, 0.15 / std::sqrt(claims));
      how.aim = best.multiplier;
      last_offset_ = is_finite(stops) ? best.multiplier - stops : 0;
      return best.value;
    }
    double least = infinity();
    for (std::size_t last = epochs.size(); last > 0; last = last * 2 / 3) {
      const double mu = std::max(0.0, stopping(last - 1)), bound = claims * mu + growth_with(mu, last);
      if (!(bound < least) && mu > 0) break;
      least = bound;
      how.aim = mu;
    }
    return least;
  }

  std::vector<epoch> epochs;
  bool growing = false;  ///< Whether interest is negative.
  bool has_rare_states = false;
  double early_claims = 1;         ///< The chance of a claim in the early time, roughly.
  std::size_t sparse_variant = 0;  ///< The one that brings a claim about most simply.

 private:
  static constexpr double rare_early_claim = 0.3, most_activity = 50;

  /// By a late window premiums have taken Y far below 0, and a counted horizon has often ended. The rate function is
  /// found for what is left of K without those two, which starts from 0 as any other does.
  RUIN_DETAIL_COLD rate_function window_rate_function(rate_request request) {
    constexpr double least_window_rarity = 0.1;  // A window with less needs no delay.
    const auto at = [&](double theta) {
      tilt how{.theta = theta, .cap = request.cap, .variant = request.variant, .window = request.window + 1};
      return cumulant(how);
    };
    const double window_rarity = std::max(0.0, -at(0)), scale = 1 / (request.cap * windows[request.window].discount);
    if (window_rarity >= request.rarity) return {.window_rarity = window_rarity};
    double drift = 0;
    if (request.window > 0) {
      const auto first = next_tilt([&](double theta) { return at(theta) + window_rarity; }, {}, scale, 1e4 * scale);
      const double theta = first ? first->theta / 2 : scale;
      drift = std::min(0.0, (at(theta) + window_rarity) / theta);
    }
    request.level -= drift;
    request.rarity -= window_rarity;
    rate_function made =
        chernoff_rate_function([&](double theta) { return at(theta) + window_rarity - theta * drift; }, request, scale);
    // The first half unit of rarity goes to a tilt that only delays. The others force their claims into the window, and
    // would starve the paths that outlast it.
    if (window_rarity > least_window_rarity && !made.segments.empty() && made.segments[0].rarity > 0) {
      rate_function::segment delay = made.segments[0];
      const double share = std::min(1.0, 0.5 / delay.rarity);
      delay.how.theta = 0;
      delay.level = std::lerp(made.usual_level, delay.level, share);
      delay.rarity = std::min(delay.rarity, 0.5);
      made.segments.insert(made.segments.begin(), delay);
    }
    made.usual_level += drift;
    made.window_rarity = window_rarity;
    for (rate_function::segment& each : made.segments) {
      each.level += drift;
      each.how.window = request.window + 1;
      settle(each.how);
    }
    return made;
  }

  /// The first brings about three claims into the early time, the second one, and the rest ever fewer.
  RUIN_DETAIL_COLD std::vector<tilt> early_tilts() {
    constexpr double one_claim = 0.7, fourfold = 1.4, least_activity = 0.5, most_steps = 4;
    // Middling claims add up only if they come before premiums have paid for them.
    const double chance = std::min(early_claims, income_a_claim > 0 ? mean_claim / income_a_claim : 1);
    if (!(chance > 0 && chance < rare_early_claim)) return {};
    const double for_one = std::min(std::log(one_claim / chance), most_activity);
    std::vector<tilt> made{{.activity = for_one + fourfold, .variant = sparse_variant}};
    for (double activity = for_one; activity > least_activity; activity -= std::max(fourfold, for_one / most_steps))
      made.push_back({.activity = activity, .variant = sparse_variant});
    for (tilt& each : made) settle(each);
    return made;
  }

  std::size_t ordinary_epochs_ = 0;
  double last_offset_ = 0;  ///< The best multiplier less the one that stops the growth. The next search starts there.
};

}  // namespace ruin::detail
