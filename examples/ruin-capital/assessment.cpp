#include "assessment.hpp"

#include <ruin/ruin.hpp>
#include <sstream>
#include <stdexcept>

namespace ruin_capital {
namespace {

tail_fit fit_tail(const std::vector<double>& losses, double threshold) {
  const auto fit = ruin::fit_generalized_pareto(losses, {.threshold = threshold});
  const auto estimates = fit.law.parameters();
  if (estimates.shape >= 1) {
    std::ostringstream message;
    message << "the fitted shape is " << estimates.shape
            << ", but must be below 1: the expected claims are infinite, so no premium can be set";
    throw std::domain_error(message.str());
  }
  return {.exceedances = fit.observations,
          .shape = estimates.shape,
          .shape_standard_error = fit.standard_errors.shape,
          .scale = estimates.scale,
          .scale_standard_error = fit.standard_errors.scale,
          .log_likelihood = fit.log_likelihood};
}

capital_estimates find_capital(const auto& model, const settings& asked) {
  const auto horizon = ruin::within(asked.horizon);
  const ruin::simulation method{
      .paths = asked.max_paths, .relative_error = asked.precision, .seed = asked.seed, .threads = asked.threads};
  const auto simulated = ruin::required_capital(model, asked.target, horizon, method);
  const auto interval = simulated.interval(0.95);
  return {.asymptotic = ruin::required_capital(model, asked.target, horizon, ruin::asymptotic{}).value,
          .simulation = simulated.value,
          .standard_error = simulated.standard_error,
          .lower = interval.lower,
          .upper = interval.upper,
          .paths = simulated.paths,
          .precision_reached = simulated.precision_reached};
}

ruin::solver solver_for(const settings& asked) { return {.tolerance = 1e-4, .threads = asked.threads}; }

solver_estimate solve_capital(const auto& model, const settings& asked) {
  try {
    const auto found = ruin::required_capital(model, asked.target, ruin::within(asked.horizon), solver_for(asked));
    return {.value = found.value, .error = found.error};
  } catch (const ruin::convergence_error& error) {
    return {.failure = error.what()};
  }
}

std::vector<solver_estimate> solve_curve(const auto& model, const settings& asked,
                                         const std::vector<double>& capitals) {
  std::vector<solver_estimate> column;
  try {
    for (const auto& found : ruin::curve(model, capitals, ruin::within(asked.horizon), solver_for(asked))) {
      column.push_back({.value = found.value, .error = found.error});
    }
  } catch (const ruin::convergence_error& error) {
    column.assign(capitals.size(), {.failure = error.what()});
  }
  return column;
}

std::vector<probability_row> tabulate(const auto& model, const settings& asked, double centre, std::int64_t paths) {
  const std::vector<double> capitals{centre / 2, centre, 2 * centre, 4 * centre, 8 * centre};
  const auto horizon = ruin::within(asked.horizon);
  const auto formula = ruin::curve(model, capitals, horizon, ruin::asymptotic{});
  const auto simulated = ruin::curve(model, capitals, horizon,
                                     ruin::simulation{.paths = paths, .seed = asked.seed, .threads = asked.threads});
  const auto solved = solve_curve(model, asked, capitals);

  std::vector<probability_row> rows;
  for (std::size_t i = 0; i < capitals.size(); ++i) {
    rows.push_back({.capital = capitals[i],
                    .asymptotic = formula[i].value,
                    .simulation = simulated[i].value,
                    .standard_error = simulated[i].standard_error,
                    .solver = solved[i]});
  }
  return rows;
}

}  // namespace

assessment assess(const book& record, const settings& asked) {
  const tail_fit fit = fit_tail(record.losses, asked.threshold);
  const auto claims = ruin::fit_spliced(record.losses, {.threshold = asked.threshold});
  const double rate = static_cast<double>(record.losses.size()) / asked.years;
  const double premium = (1 + asked.loading) * rate * claims.mean();
  const auto model = ruin::renewal_model(claims, ruin::poisson_process({.rate = rate}),
                                         {.premium = premium, .interest = asked.interest});

  const capital_estimates capital = find_capital(model, asked);
  // A lax target can be met with no capital at all, which gives the table no scale.
  const double centre = capital.simulation > 0 ? capital.simulation : claims.mean();
  return {.source = record.source,
          .claims = record.losses.size(),
          .rate = rate,
          .mean_claim = claims.mean(),
          .premium = premium,
          .fit = fit,
          .capital = capital,
          .solver_capital = solve_capital(model, asked),
          .probabilities = tabulate(model, asked, centre, capital.paths)};
}

}  // namespace ruin_capital
