// The renewal model, with mixed Poisson arrivals as a case of it.
#pragma once

#include <algorithm>
#include <memory>
#include <ruin/arrivals/detail/measures/long_waits.hpp>
#include <ruin/detail/vector/compiler.hpp>
#include <ruin/simulation/detail/entries.hpp>
#include <ruin/simulation/detail/plans/common.hpp>
#include <ruin/simulation/detail/schedules/independent_schedule.hpp>
#include <ruin/simulation/detail/schedules/paired_schedule.hpp>
#include <ruin/simulation/detail/schedules/retimed_clock.hpp>
#include <ruin/simulation/detail/schedules/tabulated_law.hpp>
#include <ruin/simulation/detail/tilts/renewal_tilts.hpp>
#include <utility>

namespace ruin::detail {

template <plan_needs Needs>
class renewal_source final : public path_source {
 public:
  explicit renewal_source(renewal_terms terms) : terms_(std::move(terms)) {}

  [[nodiscard]] double claims_until(double time) const override {
    if (terms_.rate_factors) return 1 + time / terms_.waits.mean();
    return std::min(rough_renewals(terms_.waits, terms_.reading(time)), static_cast<double>(terms_.until.most_claims));
  }

  /// The rough count starts from 1, so it gives no time for less than that. The law of the first wait does.
  [[nodiscard]] double usual_end() const override {
    if (claims_until(0) < nearly_all * claims_until(infinity())) return path_source::usual_end();
    return positive_crossing([&](double t) { return 1 - terms_.waits.survival(t) - nearly_all; }, 1.0, 0.05);
  }

  [[nodiscard]] RUIN_DETAIL_COLD std::unique_ptr<schedule> make_schedule(const schedule_tuning& tuning) const override {
    renewal_times<Needs.mixed> times(for_drawing<Needs.tables>(terms_.waits), terms_.until.most_claims, tuning.tilted);
    if constexpr (Needs.mixed) {
      if (terms_.rate_factors) times.mix(for_drawing<Needs.tables>(*terms_.rate_factors));
    }
    if constexpr (Needs.retimed) {
      if (terms_.clock) return on_clock(retimed_clock(times, *terms_.clock, terms_.premium, terms_.interest), tuning);
    }
    return on_clock(renewal_clock(times, terms_.premium, terms_.interest), tuning);
  }

  [[nodiscard]] std::unique_ptr<tilt_family> make_tilts(const tilt_scope& scope) const override {
    return make_renewal_tilts<Needs>(terms_, scope);
  }

 private:
  template <claim_clock Clock>
  std::unique_ptr<schedule> on_clock(const Clock& clock, const schedule_tuning& tuning) const {
    const any_law<> claims = for_drawing<Needs.tables>(terms_.claims);
    if constexpr (Needs.copulas) {
      if (terms_.pairs) return new_schedule<paired_schedule<Clock>>(clock, claims, *terms_.pairs, tuning);
    }
    return new_schedule<independent_schedule<Clock>>(clock, claims);
  }

  renewal_terms terms_;
};

template <plan_needs Needs>
RUIN_DETAIL_COLD path_plan plan_renewals(renewal_terms terms, const discount_moments& moments) {
  const bool no_time = terms.reading(terms.until.end) == 0 && terms.waits.survival(0) == 1;
  if (no_time || terms.until.most_claims == 0) return {.known_probability = 0};
  path_plan plan = start_plan(terms.claims, terms.premium, terms.interest, terms.until);
  // A random cut needs claims that come at a steady rate.
  if (terms.clock) plan.interest = 0;
  plan.streams = {{terms.claims, moments}};
  plan.source = std::make_shared<const renewal_source<Needs>>(terms);
  if constexpr (Needs.counted) {
    if (terms.until.counted() && terms.interest < 0) {
      const long_waits<> waits(terms.waits);
      const double count = terms.until.claims_bound();
      plan.streams[0].moment = [waits, count, rate = -terms.interest](double power) {
        return waits.moment(rate * power, count);
      };
      add_counted_growth(plan, terms.interest, [&](double time) { return waits.log_chance_after(time, count); });
    }
  }
  return plan;
}

}  // namespace ruin::detail
