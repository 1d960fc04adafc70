// The mean of the worst loss in the multi-risk model. The one recursion passes through every shorter horizon.
#pragma once

#include <cstddef>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/solver/detail/panels/panel_area.hpp>
#include <ruin/solver/detail/problem/entries.hpp>
#include <ruin/solver/detail/steps/period_steps.hpp>
#include <vector>

namespace ruin::detail::steps {

template <on_demand>
std::vector<estimate<double>> solve_period_means(const multi_risk_terms& terms) {
  const period_book<> book(terms);
  if (terms.periods == 0 || book.greatest_loss <= 0)
    return std::vector<estimate<double>>(static_cast<std::size_t>(terms.periods));
  const auto periods = static_cast<double>(book.periods);
  panel_area<> area([&book](double x) { return book.survival(x); }, periods,
                    periods * static_cast<double>(book.lines.size()));
  for (;;) {
    // The integral needs less than the values do. So they are followed at a few capitals only, and not for long.
    constexpr double ratio = 8, budget = most_step_work / 20;
    step_goal goal{{.range = area.range(), .points = {area.range()}, .weights = {1}, .tolerance = mean_tolerance}};
    for (double x = area.range() / ratio; x > 0.1; x /= ratio) goal.request.points.push_back(x);
    goal.floor = goal.request.floor_for(true, book.survival(area.range()));
    step_trial<> found = period_steps<>(book, goal, &area).run(budget);
    if (found.far_error > mean_tolerance * found.areas.back().value && area.go_further()) continue;
    for (estimate<double>& each : found.areas) each = {each.value * book.unit, each.error * book.unit};
    check_mean_error(found.areas.back(), book.unit);
    return found.areas;
  }
}

}  // namespace ruin::detail::steps
