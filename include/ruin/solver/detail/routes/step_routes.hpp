// Poses the books that are solved one step at a time: the multi-risk model, and the renewal model with any waits.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <memory>
#include <ruin/asymptotics/detail/discount_factor.hpp>
#include <ruin/core/detail/check_horizon.hpp>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/laws/deterministic.hpp>
#include <ruin/models/multi_risk_model.hpp>
#include <ruin/models/renewal_model.hpp>
#include <ruin/solver/detail/problem/markov_form.hpp>
#include <ruin/solver/detail/problem/posed_problem.hpp>
#include <ruin/solver/detail/steps/atomic_periods.hpp>
#include <ruin/solver/detail/steps/period_steps.hpp>
#include <ruin/solver/detail/steps/wait_steps.hpp>

namespace ruin::detail {
namespace steps {

inline constexpr std::int64_t most_steps = 100'000;
/// Waits whose quartiles are closer than this part of their median count as constant.
inline constexpr double least_spread = 0.002;

template <on_demand = void>
posed_problem pose_periods(const period_terms& terms) {
  const auto book = std::make_shared<const period_book<>>(terms);
  posed_problem posed;
  posed.unit = book->unit;
  if (terms.periods == 0 || book->greatest_loss <= 0) posed.known_probability = 0;
  posed.claim_survival = [book](double x) { return book->survival(x); };
  posed.far_shape = posed.claim_survival, posed.heavy = book->heavy;
  posed.solve = [book](const curve_request& request) -> shared_solved_curve {
    if (shared_solved_curve listed = atomic_curve<>::solve(*book, request)) return listed;
    step_goal goal{request, request.floor_for(book->heavy, book->survival(request.range))};
    goal.ceiling = book->accumulated(book->greatest_loss);
    if (!book->endless && std::ranges::none_of(book->lines, &shifted_line<>::two_sided)) {
      const auto periods = static_cast<double>(book->periods);
      goal.farthest = 2 * (request.range + 1 + periods * std::max(book->income, 0.0)) /
                      std::pow(std::min(book->factors.lower, 1.0), periods - 1);
    }
    return std::make_shared<step_curve<>>(period_steps<>(*book, goal).run(), request.range, goal.ceiling);
  };
  return posed;
}

/// E M after each period, in money; on the horizon `ever`, the last is the limit.
template <on_demand = void>
std::vector<estimate<double>> solve_period_means(const period_terms& terms) {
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

template <on_demand = void>
posed_problem pose_waits(const wait_terms& terms) {
  check(terms.count <= most_steps, "solver", "the number of claims", terms.count,
        "be at most " + text(most_steps) + ": use ruin::ever");
  posed_problem posed;
  if (terms.count == 0 || terms.time == 0 || terms.claims.survival(0) == 0 || terms.waits.cdf(terms.time) == 0) {
    posed.known_probability = 0;
  } else if (terms.certain) {
    posed.known_probability = 1;
  }
  if (posed.known_probability) return posed;
  // With no premium and no interest, the waits play no part in the first claims.
  if (terms.count > 0 && terms.premium == 0 && terms.interest == 0) {
    return pose_periods({deterministic({.value = 1.0}), {terms.claims}, 0, terms.count});
  }
  const auto book = std::make_shared<const wait_book<>>(terms);
  const double atoms = book->wait_texture.mass_of_atoms();
  check(atoms == 0, "solver", "the mass of the waits' atoms", atoms, "be 0: use ruin::simulation");
  const double spread = (terms.waits.quantile(0.75) - terms.waits.quantile(0.25)) / book->time_unit;
  check(spread >= least_spread, "solver", "the waits' interquartile range over their median", spread,
        "be at least " + text(least_spread) + ": use ruin::simulation");
  posed.unit = book->claims.unit;
  posed.claim_survival = survival_of(book->claims);
  posed.heavy = book->claims.heavy;
  posed.far_shape = posed.claim_survival;
  if (book->level_forever()) posed.far_shape = stop_loss_of(book->claims);
  posed.solve = [book](const curve_request& request) -> shared_solved_curve {
    step_goal goal{request, request.floor_for(book->claims.heavy, book->claims.survival(request.range))};
    if (book->count > 0 && book->motion.growth >= 0)
      goal.ceiling = static_cast<double>(book->count) * book->greatest_claim;
    // The steps bound the ripple of atoms themselves, but not that of a narrow peak.
    const book_pace pace{1, book->motion.speed, book->motion.growth, book->time,
                         book->count < 0 ? infinity() : static_cast<double>(book->count)};
    auto gauges = book->claims.atoms.empty() && is_lumpy(book->claims)
                      ? std::make_unique<const ripple_gauges<>>(book->claims, pace, request.tolerance)
                      : nullptr;
    return std::make_shared<step_curve<>>(wait_steps<>(*book, goal).run(), request.range, goal.ceiling,
                                          std::move(gauges));
  };
  return posed;
}

}  // namespace steps

/// Exponential, Erlang and phase-type waits go by their Markov chain.
template <class Model>
concept stepped_renewal_type = plain_renewal_type<Model> && !markov_renewal_type<Model>;

template <stepped_renewal_type Model, continuous_horizon Horizon>
posed_problem pose_problem(const Model& model, const Horizon& until) {
  check_horizon(model, until);
  const split_premium premium = split_premium_of(model.premium(), model.interest(), until);
  steps::wait_terms terms{model.claims(), model.waits(), premium.running, model.interest(), end_time<double>(until)};
  if constexpr (first_claims_horizon<Horizon>) terms.count = until.count();
  if constexpr (ever_horizon<Horizon>) terms.certain = model_traits<Model>::ruin_is_certain(model);
  return with_closing_income(steps::pose_waits(terms), premium.closing);
}

template <multi_risk_type Model, discrete_horizon Horizon>
steps::period_terms period_terms_of(const Model& model, [[maybe_unused]] const Horizon& until) {
  steps::period_terms terms{model.discount()};
  if constexpr (ever_horizon<Horizon>) {
    // By then the discounts have faded by about e^-16.
    const double periods = 2 + 16 / fading_rate("solver", model.discount());
    terms.periods = static_cast<std::int64_t>(std::min(periods, 1e18)), terms.endless = true;
  } else {
    terms.periods = until.count();
  }
  check(terms.periods <= steps::most_steps, "solver",
        terms.endless ? "the number of periods in which discounts fade" : "the number of periods", terms.periods,
        "be at most " + text(steps::most_steps) + ": use ruin::simulation");
  model.for_each_line([&]<law Claims>(const line<Claims>& each) {
    const double link = each.link().parameter();
    check(link == 0, "solver", "a line's fgm link", link, "be 0: use ruin::simulation");
    terms.lines.emplace_back(each.claims());
    terms.premium += each.premium();
  });
  return terms;
}

template <multi_risk_type Model, discrete_horizon Horizon>
posed_problem pose_problem(const Model& model, const Horizon& until) {
  return steps::pose_periods(period_terms_of(model, until));
}

RUIN_DETAIL_COMPILED_ELSEWHERE(steps::pose_periods<>);
RUIN_DETAIL_COMPILED_ELSEWHERE(steps::pose_waits<>);
RUIN_DETAIL_COMPILED_ELSEWHERE(steps::solve_period_means<>);

}  // namespace ruin::detail
