// The delayed-claims model.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <memory>
#include <optional>
#include <ruin/arrivals/detail/measures/renewal_measure.hpp>
#include <ruin/core/detail/function_ref.hpp>
#include <ruin/detail/panels/function_table.hpp>
#include <ruin/detail/vector/compiler.hpp>
#include <ruin/simulation/detail/entries.hpp>
#include <ruin/simulation/detail/plans/common.hpp>
#include <ruin/simulation/detail/schedules/delayed_schedule.hpp>
#include <ruin/simulation/detail/schedules/tabulated_law.hpp>
#include <ruin/simulation/detail/tilts/delayed_tilts.hpp>
#include <utility>
#include <vector>

namespace ruin::detail {

template <plan_needs Needs>
class delayed_source final : public path_source {
 public:
  RUIN_DETAIL_COLD delayed_source(delayed_terms terms, function_ref<double(std::int64_t)> count_survival)
      : terms_(std::move(terms)) {
    constexpr double deepest = 40;  // The generator draws no greater hazard.
    while (count_hazards_.empty() || count_hazards_.back() < deepest) {
      check(count_hazards_.size() < 2'000'000, "simulation", "the mean number of delayed claims", terms_.mean_count,
            "leave no real chance of two million for one accident");
      count_hazards_.push_back(-std::log(count_survival(static_cast<std::int64_t>(count_hazards_.size()))));
    }
    count_hazards_.back() = infinity();
    if constexpr (Needs.copulas) {
      if (terms_.delayed.given_time) tabulate_lags();
    }
  }

  [[nodiscard]] double claims_until(double time) const override {
    return (1 + terms_.mean_count) * rough_renewals(terms_.waits, time);
  }

  [[nodiscard]] RUIN_DETAIL_COLD std::unique_ptr<schedule> make_schedule(const schedule_tuning& tuning) const override {
    delayed_terms drawn = terms_;
    for (any_law<>* each : {&drawn.main.claims, &drawn.delayed.claims, &drawn.waits, &drawn.delays}) {
      *each = for_drawing<Needs.tables>(*each);
    }
    if (tuning.tilted == nullptr) {
      return new_schedule<delayed_schedule<plain_accidents<>>>(drawn, count_hazards_, lag_cdf_, tuning.tilted);
    }
    return new_schedule<delayed_schedule<tilted_accidents<>>>(drawn, count_hazards_, lag_cdf_, tuning.tilted);
  }

  [[nodiscard]] std::unique_ptr<tilt_family> make_tilts(const tilt_scope& scope) const override {
    return new_tilts<delayed_tilts<>>(terms_, count_hazards_, scope);
  }

 private:
  void tabulate_lags() {
    // The table's last panel reaches past the horizon.
    const double reach = 2 * std::min(terms_.until.end, 1e4 / fading_interest(terms_.interest));
    const decomposed_law lag = sum_of_times(as_time(terms_.waits), as_time(terms_.delays), reach);
    lag_cdf_.emplace([lag, reach](double t) { return lag.continuous_below(std::min(t, reach)); });
  }

  delayed_terms terms_;
  std::vector<double> count_hazards_;        ///< -log P(count > k), ending with infinity.
  std::optional<function_table<>> lag_cdf_;  ///< Of a wait plus a delay, if delayed claims depend on it.
};

template <plan_needs Needs>
RUIN_DETAIL_COLD path_plan plan_delayed_claims(delayed_terms terms, function_ref<double(std::int64_t)> count_survival,
                                               const discount_moments& main, const discount_moments& delayed) {
  const double count = terms.mean_count;
  if (terms.until.end == 0 && terms.waits.survival(0) == 1) return {.known_probability = 0};
  if (!is_finite(terms.until.end) && terms.interest == 0) {
    const double claims = terms.main.claims.mean() + (count > 0 ? count * terms.delayed.claims.mean() : 0);
    if (claims > 0 && claims >= terms.premium * terms.waits.mean()) return {.known_probability = 1};
    reject_endless_paths();
  }
  const auto of_all_delayed = [delayed, count](double power) {
    const estimate<double> each = delayed(power);
    return estimate<double>{count * each.value, count * each.error};
  };
  path_plan plan = start_plan(terms.main.claims, terms.premium, terms.interest, terms.until);
  plan.streams = {{terms.main.claims, main, 1 / (1 + count)},
                  {terms.delayed.claims, of_all_delayed, count / (1 + count)}};
  plan.source = std::make_shared<const delayed_source<Needs>>(std::move(terms), count_survival);
  return plan;
}

}  // namespace ruin::detail
