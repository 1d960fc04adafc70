#include "model/methods.hpp"

#include <concepts>
#include <ruin/analysis/expected_shortfall.hpp>
#include <ruin/analysis/questions.hpp>
#include <ruin/arrivals/mixed_poisson_process.hpp>
#include <ruin/arrivals/poisson_process.hpp>
#include <ruin/asymptotics/jiang.hpp>
#include <ruin/laws/capped.hpp>
#include <ruin/laws/gamma.hpp>
#include <ruin/laws/shifted.hpp>
#include <ruin/laws/with_deductible.hpp>
#include <ruin/models/renewal_model.hpp>
#include <ruin/second_order/second_order.hpp>
#include <ruin/simulation/simulation.hpp>
#include <ruin/solver/solver.hpp>

#include "model/chance.hpp"
#include "model/claim_law.hpp"

namespace ruin_capital {
namespace {

/// The claims with their class stated in the type, which is where a theorem looks for it.
struct regularly_varying_claims : ruin::any_law<> {
  using tail_class = ruin::tail::regularly_varying;

  double index;

  [[nodiscard]] double tail_index() const { return index; }
  [[nodiscard]] ruin::bounds<double> matuszewska_indices() const { return {index, index}; }
};

template <ruin::law Claims>
auto poisson_model(const insurer& company, const Claims& claims) {
  return ruin::renewal_model(claims, ruin::poisson_process({.rate = company.rate}),
                             {.premium = company.premium, .interest = company.interest});
}

auto formula_model(const insurer& company) {
  return poisson_model(company, regularly_varying_claims{company.claims, company.tail_index.value()});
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
  if (company.rate_variation == 0) return question(poisson_model(company, company.claims));
  return question(ruin::renewal_model(company.claims, ruin::mixed_poisson_process(rates_of(company)),
                                      {.premium = company.premium, .interest = company.interest}));
}

std::vector<solved> plain_values(const std::vector<ruin::solver_result>& results) {
  std::vector<solved> values;
  values.reserve(results.size());
  for (const auto& found : results) values.push_back({found.value, found.error});
  return values;
}

ruin::solver solver_for(solver_effort how) { return {.tolerance = how.tolerance, .threads = how.threads}; }

}  // namespace

insurer insurer_of(const loss_model& model, const business_terms& terms, body_form body) {
  const auto smooth = body == body_form::smooth ? smooth_claims(model, terms) : std::nullopt;
  return {.claims = smooth ? *smooth : net_claims(model, terms),
          .tail_index = net_tail_index(model, terms),
          .rate = model.rate,
          .rate_variation = model.rate_variation,
          .premium = terms.premium,
          .interest = terms.interest};
}

insurer insurer::at_fixed_rate(double fixed) const {
  insurer company = *this;
  company.rate = fixed;
  company.rate_variation = 0;
  return company;
}

double insurer::formula_capital(formula_order order, double target, double horizon) const {
  const auto capital = [&](const auto& method) {
    return ruin::required_capital(formula_model(*this), target, ruin::within(horizon), method).value;
  };
  return order == formula_order::first ? capital(ruin::asymptotic{}) : capital(ruin::second_order{});
}

insurer::amounts insurer::formula_curve(formula_order order, const amounts& capitals, double horizon) const {
  const auto curve = [&](const auto& method) {
    amounts values;
    for (const auto& found : ruin::curve(formula_model(*this), capitals, ruin::within(horizon), method))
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
      const auto found = ruin::solve(poisson_model(*this, claims), ruin::within(horizon), solver_for(how), 2 * guess)
                             .required_capital(target);
      return {found.value, found.error};
    } catch (const ruin::convergence_error&) {
      // A whole curve is harder than the one point of it that the search below refines.
    }
  }
  const auto found = ask(*this, search);
  return {found.value, found.error};
}

std::vector<solved> insurer::solve_curve(const amounts& capitals, double horizon, solver_effort how) const {
  return plain_values(ask(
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
