#pragma once

#include <algorithm>
#include <cmath>
#include <ruin/asymptotics/detail/factor_moment.hpp>
#include <ruin/detail/schedules/period_schedule.hpp>
#include <ruin/models/multi_risk_model.hpp>
#include <ruin/simulation/detail/plans/common.hpp>
#include <vector>

namespace ruin::detail {

template <multi_risk_type Model>
path_plan plan_paths(const Model& model, const periods& until) {
  if (until.count() == 0) return {.known_probability = 0};
  const auto n = static_cast<double>(until.count()), lines = static_cast<double>(model.lines());
  const auto moment = [factor = model.discount(), n](double power) {
    const estimate<double> one = factor_moment(factor, power);
    const double sum = one.value == 1 ? n : std::expm1(n * std::log(one.value)) / (one.value - 1);
    return estimate<double>{sum, sum * (one.value < 1 ? std::min(n, sum) : n) * one.error / one.value};
  };
  path_plan paths{.typical_claim = 0, .claims_until = [claims = n * lines](double /*time*/) { return claims; }};
  std::vector<line_kernel> kernels;
  period_terms terms{{}, outline_of(model.discount()), until.count()};
  double premium = 0;
  model.for_each_line([&](const auto& each) {
    paths.streams.push_back(
        {[each](double x) { return each.claims().log_survival(x + each.premium()); }, moment, 1 / lines});
    paths.typical_claim = std::max(paths.typical_claim, typical_amount(each.claims()));
    kernels.push_back({law_kernel(each.claims()), each.link()});
    terms.lines.push_back({outline_of(each.claims()), each.premium(),
                           each.link().parameter() != 0 ? conditional_tail_of(each.link()) : conditional_tail()});
    premium += each.premium();
  });
  paths.make_schedule = [factor = law_kernel(model.discount()), kernels, premium,
                         until](const schedule_tuning& tuning) {
    return make_period_schedule(factor, kernels, premium, until.count(), tuning.tilted);
  };
  paths.make_tilts = [terms](const tilt_scope& scope) { return make_period_tilts(terms, scope); };
  return paths;
}

}  // namespace ruin::detail
