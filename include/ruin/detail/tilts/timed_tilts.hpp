// What the tilts of the continuous-time models share. Time is cut into epochs, in each of which the discount d counts
// as constant. Claims are tilted by theta d, which gives each the exponent eta = log E exp(theta d min(X, cut)), and
// the clock by that. Then log E exp(theta Y) grows at a rate that the model's clock gives.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <ruin/core/detail/function_ref.hpp>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/detail/tilts/chernoff_ladder.hpp>
#include <ruin/detail/tilts/tilt_family.hpp>
#include <vector>

namespace ruin::detail {

struct epoch {
  double from, to;
  double discount;  ///< Its mean.

  [[nodiscard]] double span() const { return to - from; }
};

/// Past this many times 1 / interest the discount is 5 %, and little is left to tilt.
inline constexpr double tilted_discounting = 3;

/// The time in which claims matter most: before the horizon, discounting, or premiums of `lead` have made them safe.
inline double early_time(const tilt_scope& scope, double interest, double premium, double lead) {
  return std::min({scope.time, 1 / interest, premium > 0 ? lead / premium : infinity()});
}

/// At least `fewest` of equal length, after `halvings` shorter ones, and one more if the horizon outlasts the tilts.
inline std::vector<epoch> make_epochs(double time, double interest, double fewest = 1, int halvings = 0) {
  constexpr double discounting_an_epoch = 0.15, all_discounting = 12;
  const double tilted = std::min(time, tilted_discounting / interest);
  const double count = std::max(fewest, std::ceil(tilted * interest / discounting_an_epoch));
  std::vector<epoch> epochs;
  const auto extend = [&](double to) {
    const double from = epochs.empty() ? 0 : epochs.back().to, fall = interest * (to - from);
    epochs.push_back({from, to, std::exp(-interest * from) * (fall > 1e-9 ? -std::expm1(-fall) / fall : 1)});
  };
  for (int k = halvings; k > 0; --k) extend(std::ldexp(tilted / count, -k));
  for (double k = 1; k <= count; ++k) extend(tilted * (k / count));
  if (tilted < time) extend(std::min(time, all_discounting / interest));
  return epochs;
}

template <on_demand = void>
class timed_tilts : public tilt_family {
 public:
  tilt_ladder ladder(const ladder_request& request) override {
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
  void set_epochs(std::vector<epoch> made, double interest, real_function<double> reading) {
    epochs = std::move(made);
    const bool outlasted = epochs.back().from * interest > tilted_discounting * (1 - 1e-9);
    for (const epoch& each : epochs) context_ends.push_back(reading(each.to));
    if (outlasted) {
      context_ends.pop_back();
    } else {
      context_ends.back() = std::numeric_limits<double>::max();
    }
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
  double cumulant_over(double claims, tilt& how, function_ref<double(std::size_t, double)> growth,
                       function_ref<double(std::size_t)> price) const {
    const auto priced = [&](double mu, std::size_t last) {
      double sum = 0, most = 0;
      for (std::size_t e = 0; e < last; ++e) most = std::max(most, sum += growth(e, mu));
      return most;
    };
    if (!is_finite(claims) || how.theta == 0) return priced(0, epochs.size());
    double least = infinity();
    for (std::size_t last = epochs.size(); last > 0; last = last * 2 / 3) {
      const double mu = std::max(0.0, price(last - 1)), bound = claims * mu + priced(mu, last);
      if (!(bound < least) && mu > 0) break;
      least = bound, how.aim = mu;
    }
    return least;
  }

  std::vector<epoch> epochs;
  bool has_rare_states = false;
  double early_claims = 1;         ///< The chance of a claim in the early time, roughly.
  std::size_t sparse_variant = 0;  ///< The one that brings a claim about most simply.

 private:
  static constexpr double few_claims = 0.3, most_activity = 50;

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
};

}  // namespace ruin::detail
