#include "model/methods.hpp"

#include <concepts>
#include <ruin/ruin.hpp>

#include "model/chance.hpp"

namespace ruin_capital {
namespace {

template <ruin::law Claims>
auto at_fixed_rate(const insurer& company, const Claims& claims) {
  return ruin::renewal_model(claims, ruin::poisson_process({.rate = company.rate}),
                             {.premium = company.premium, .interest = company.interest});
}

template <class Question>
concept question_of_model = std::invocable < const Question&,
        const ruin::renewal_model<ruin::any_law<>, ruin::poisson_process<>>
& > ;

ruin::any_law<> rates_of(const insurer& company) {
  const double shape = gamma_shape(company.rate_variation);
  const auto [least, most] = company.rate_range;
  ruin::any_law<> rates = ruin::gamma({.shape = shape, .rate = shape / company.rate});
  if (std::isfinite(most)) rates = ruin::capped(rates, most);
  return least > 0 ? ruin::shifted(ruin::with_deductible(rates, least), least) : rates;
}

template <question_of_model Question>
auto ask(const insurer& company, const Question& question) {
  if (company.rate_variation == 0) return question(at_fixed_rate(company, company.claims));
  return question(ruin::renewal_model(company.claims, ruin::mixed_poisson_process(rates_of(company)),
                                      {.premium = company.premium, .interest = company.interest}));
}

/// Only a tail that is known to be heavy is solved to a relative error below a probability of 1e-12.
template <question_of_model Question>
auto ask_solver(const insurer& company, const Question& question) {
  return company.heavy && company.rate_variation == 0 ? question(at_fixed_rate(company, *company.heavy))
                                                      : ask(company, question);
}

std::vector<solved> plain_values(const std::vector<ruin::solver_result>& results) {
  std::vector<solved> values;
  values.reserve(results.size());
  for (const auto& found : results) values.push_back({found.value, found.error});
  return values;
}

ruin::solver solver_for(solver_effort how) { return {.tolerance = how.tolerance, .threads = how.threads}; }

}  // namespace

double insurer::formula_capital(formula_order order, double target, double horizon) const {
  const auto capital = [&](const auto& method) {
    return ruin::required_capital(at_fixed_rate(*this, heavy.value()), target, ruin::within(horizon), method).value;
  };
  return order == formula_order::first ? capital(ruin::asymptotic{}) : capital(ruin::second_order{});
}

insurer::amounts insurer::formula_curve(formula_order order, const amounts& capitals, double horizon) const {
  const auto curve = [&](const auto& method) {
    amounts values;
    for (const auto& found : ruin::curve(at_fixed_rate(*this, heavy.value()), capitals, ruin::within(horizon), method))
      values.push_back(found.value);
    return values;
  };
  return order == formula_order::first ? curve(ruin::asymptotic{}) : curve(ruin::second_order{});
}

solved insurer::solve_capital(double target, double horizon, solver_effort how, double guess) const {
  const auto search = [&](const auto& model) {
    return ruin::required_capital(model, target, ruin::within(horizon), solver_for(how));
  };
  if (guess > 0 && rate_variation == 0) {
    try {
      const auto found = ruin::solve(at_fixed_rate(*this, claims), ruin::within(horizon), solver_for(how), 2 * guess)
                             .required_capital(target);
      return {found.value, found.error};
    } catch (const ruin::convergence_error&) {
      // A whole curve is harder than the one point of it that the search below refines.
    }
  }
  const auto found = ask_solver(*this, search);
  return {found.value, found.error};
}

std::vector<solved> insurer::solve_curve(const amounts& capitals, double horizon, solver_effort how) const {
  return plain_values(ask_solver(
      *this, [&](const auto& model) { return ruin::curve(model, capitals, ruin::within(horizon), solver_for(how)); }));
}

std::vector<solved> insurer::solve_end_curve(const amounts& capitals, double horizon, solver_effort how) const {
  return plain_values(
      ask(*this, [&](const auto& model) { return ruin::curve(model, capitals, ruin::at(horizon), solver_for(how)); }));
}

double insurer::value_at_risk(double target, double horizon, solver_effort how) const {
  return ask(*this, [&](const auto& model) {
    return ruin::required_capital(model, target, ruin::at(horizon), solver_for(how)).value;
  });
}

double insurer::expected_shortfall(double target, double horizon, solver_effort how) const {
  return ask(*this, [&](const auto& model) {
    return ruin::expected_shortfall(model, target, ruin::at(horizon), solver_for(how)).value;
  });
}

simulated_capital insurer::simulate_capital(double target, double horizon, const ruin::simulation& how) const {
  const auto found =
      ask(*this, [&](const auto& model) { return ruin::required_capital(model, target, ruin::within(horizon), how); });
  const auto interval = found.interval(0.95);
  return {found.value, found.standard_error, interval.lower, interval.upper, found.paths, found.precision_reached};
}

std::vector<simulated_probability> insurer::simulate_curve(const amounts& capitals, double horizon,
                                                           const ruin::simulation& how) const {
  const auto curve = [&](const auto& model) { return ruin::curve(model, capitals, ruin::within(horizon), how); };
  std::vector<simulated_probability> values;
  for (const auto& found : ask(*this, curve)) values.push_back({found.value, found.standard_error});
  return values;
}

}  // namespace ruin_capital
