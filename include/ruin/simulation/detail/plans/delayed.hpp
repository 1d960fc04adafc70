#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <memory>
#include <ruin/asymptotics/detail/delayed_claims.hpp>
#include <ruin/dependence/detail/batch.hpp>
#include <ruin/models/delayed_claim_model.hpp>
#include <ruin/simulation/detail/plans/common.hpp>
#include <ruin/simulation/detail/schedules/delayed_schedule.hpp>
#include <vector>

namespace ruin::detail {

template <complete_law Law, time_dependence Dependence>
claim_kind make_claim_kind(const Law& claims, const Dependence& dependence) {
  claim_kind kind{law_kernel(claims)};
  if constexpr (copula<Dependence>) {
    kind.survivals = [dependence](auto s, auto v) { conditional_survivals(dependence, s, v); };
    kind.inverse_survivals = [dependence](auto q, auto v) { inverse_conditional_survivals(dependence, q, v); };
  }
  return kind;
}

/// Up to a hazard past any that the generator can draw.
template <count_law Count>
std::vector<double> count_hazards(const Count& count) {
  std::vector<double> hazards;
  while (hazards.empty() || hazards.back() < 40) {
    check(hazards.size() < 2'000'000, "simulation", "the mean number of delayed claims", count.mean(),
          "leave no real chance of two million for one accident");
    hazards.push_back(-std::log(static_cast<double>(count.survival(static_cast<std::int64_t>(hazards.size())))));
  }
  hazards.back() = infinity();
  return hazards;
}

template <delayed_model_type Model>
delayed_kernels kernels_of(const std::shared_ptr<const Model>& model, double end) {
  delayed_kernels made{{law_kernel(model->waits()), law_kernel(model->delayed().delay()),
                        std::make_shared<const std::vector<double>>(count_hazards(model->delayed().count()))},
                       make_claim_kind(model->main().claims(), model->main().dependence()),
                       make_claim_kind(model->delayed().claims(), model->delayed().dependence()),
                       std::nullopt};
  if constexpr (copula<delayed_dependence<Model>>) {
    // The table's last panel reaches past the horizon.
    const double reach = 2 * std::min(end, 1e4 / fading_interest(model->interest()));
    const time_law lag = sum_of_times(as_time_law(model->waits()), as_time_law(model->delayed().delay()), reach);
    made.lag_cdf.emplace([model, lag, reach](double t) { return lag.continuous_cdf(std::min(t, reach)); });
  }
  return made;
}

template <delayed_model_type Model, continuous_horizon Horizon>
requires(!first_claims_horizon<Horizon>) path_plan plan_paths(const Model& given, const Horizon& until) {
  const auto model = std::make_shared<const Model>(given);
  const double count = model->delayed().count().mean(), end = end_time<double>(until);
  if (end == 0 && model->waits().survival(0) == 1) return {.known_probability = 0};
  if (ever_horizon<Horizon> && model->interest() == 0) {
    const double claims = model->main().claims().mean() + (count > 0 ? count * model->delayed().claims().mean() : 0);
    if (claims > 0 && claims >= model->premium() * model->waits().mean()) return {.known_probability = 1};
    reject_endless_paths();
  }
  auto delayed = lazy_stream(
      model->delayed().claims(), [model, until] { return delayed_measure(*model, until); }, count / (1 + count));
  delayed.moment = [one = delayed.moment, count](double power) {
    const estimate<double> each = one(power);
    return estimate<double>{count * each.value, count * each.error};
  };
  const delayed_kernels kernels = kernels_of(model, end);
  const auto [running, closing] = split_premium_of(model->premium(), model->interest(), until);
  path_plan plan{
      .streams = {lazy_stream(
                      model->main().claims(), [model, until] { return main_measure(*model, until); }, 1 / (1 + count)),
                  delayed},
      .interest = fading_interest(model->interest()),
      .end = end,
      .closing_income = closing,
      .typical_claim = typical_amount(model->main().claims()),
      .claims_until = [model, count](double time) { return (1 + count) * rough_renewals(model->waits(), time); },
      .make_schedule =
          [model, kernels, premium = running](const schedule_tuning& tuning) {
            return make_delayed_schedule(kernels, premium, model->interest(), tuning.tilted);
          },
      .make_tilts =
          [model, premium = running, counts = kernels.accidents.count_hazards](const tilt_scope& scope) {
            return make_delayed_tilts(
                {outline_of(model->main().claims()), outline_of(model->waits()), outline_of(model->delayed().claims()),
                 outline_of(model->delayed().delay()), counts, premium, model->interest()},
                scope);
          }};
  add_growth(plan, model->interest());
  return plan;
}

}  // namespace ruin::detail
