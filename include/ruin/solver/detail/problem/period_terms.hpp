// Erases the types of a multi-risk model, for pose_periods and for solve_period_means.
#pragma once

#include <algorithm>
#include <cstdint>
#include <ruin/asymptotics/detail/discount_factor.hpp>
#include <ruin/models/multi_risk_model.hpp>
#include <ruin/solver/detail/problem/entries.hpp>

#if !defined(RUIN_DETAIL_COMPILED)
#include <ruin/solver/detail/steps/period_means.hpp>
#endif

namespace ruin::detail {

template <multi_risk_type Model, discrete_horizon Horizon>
multi_risk_terms period_terms_of(const Model& model, [[maybe_unused]] const Horizon& until) {
  multi_risk_terms terms{model.discount()};
  if constexpr (ever_horizon<Horizon>) {
    // By then the discounts have faded by about e^-16.
    const double periods = 2 + 16 / fading_rate("solver", model.discount());
    terms.periods = static_cast<std::int64_t>(std::min(periods, 1e18));
    terms.endless = true;
  } else {
    terms.periods = until.count();
  }
  check(terms.periods <= most_solver_steps, "solver",
        terms.endless ? "the number of periods in which discounts fade" : "the number of periods", terms.periods,
        "be at most " + text(most_solver_steps) + ": use ruin::simulation");
  model.for_each_line([&]<law Claims>(const line<Claims>& each) {
    const double link = each.link().parameter();
    check(link == 0, "solver", "a line's fgm link", link, "be 0: use ruin::simulation");
    terms.lines.emplace_back(each.claims());
    terms.premium += each.premium();
  });
  return terms;
}

}  // namespace ruin::detail
