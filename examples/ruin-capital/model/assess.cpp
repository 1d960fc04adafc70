#include "model/assess.hpp"

#include <algorithm>
#include <ruin/core/errors.hpp>
#include <stdexcept>

#include "model/study.hpp"
#include "support/wording.hpp"

namespace ruin_capital {
namespace {

constexpr double solver_tolerance = 1e-4;

void remark_on(const tail_fit& fit, std::vector<std::string>& notices) {
  if (fit.threshold_is_default) {
    notices.push_back("the threshold " + plain(fit.threshold) + ", with " + std::to_string(fit.exceedances) +
                      " losses above it, is by the rule of Loretan and Phillips; try others with --threshold");
  }
  if (fit.tail_anderson_darling > poor_fit) {
    notices.push_back("the tail fits the losses poorly (Anderson-Darling " + decimals(fit.tail_anderson_darling, 2) +
                      "), which the interval does not allow for; try a higher --threshold");
  }
}

/// The premium is charged on the gross claims, and the reinsurer's price is paid out of it.
business_terms set_terms(const settings& asked, const loss_model& model, assessment& found) {
  found.mean_claim = make_insurer(model, {})->mean_claim();
  found.premium = (1 + asked.loading) * model.rate * found.mean_claim;
  business_terms terms{found.premium, asked.interest, asked.retention, asked.limit};
  if (!asked.retention) return terms;

  const double loading = asked.reinsurance_loading.value_or(asked.loading);
  const double ceded = std::max(0.0, found.mean_claim - make_insurer(model, terms)->mean_claim());
  const double price = (1 + loading) * model.rate * ceded;
  if (price > found.premium) {
    throw std::domain_error("the layer costs " + significant(price, 5) + " a year, but must not cost more than the " +
                            "premium, " + significant(found.premium, 5) +
                            ": lower --reinsurance-loading or raise --retention");
  }
  found.layer = {*asked.retention, asked.limit, loading, ceded, price};
  terms.premium = found.premium -= price;
  return terms;
}

void find_capital(const study& work, requirement& answer) {
  answer.asymptotic = work.company.formula_capital(answer.target, answer.horizon);

  work.progress.begin("Simulating paths");
  answer.simulation = work.company.simulate_capital(answer.target, answer.horizon,
                                                    work.simulation(work.most_paths(answer), work.asked.precision));
  if (!answer.simulation.precision_reached) {
    work.note(answer, "the simulation did not reach the precision " + plain(work.asked.precision) + " in " +
                          std::to_string(answer.simulation.paths) + " paths; raise --max-paths or --precision");
  }

  work.progress.begin("Solving");
  try {
    answer.solver = work.company.solve_capital(answer.target, answer.horizon, {solver_tolerance, work.asked.threads});
  } catch (const ruin::convergence_error& error) {
    work.note(answer, "the capital is by simulation alone, and has no interval (" + std::string(error.what()) + ")");
  }
}

std::vector<probability_row> tabulate(const study& work, const requirement& answer) {
  work.progress.begin("Tabulating");
  const double centre = work.typical_capital(answer);
  const std::vector<double> capitals{centre / 2, centre, 2 * centre, 4 * centre, 8 * centre};
  const auto formula = work.company.formula_curve(capitals, answer.horizon);
  const auto exact = work.solve_curve(answer, capitals, solver_tolerance);
  const auto simulated =
      work.company.simulate_curve(capitals, answer.horizon, work.simulation(answer.simulation.paths));

  std::vector<probability_row> rows;
  for (std::size_t i = 0; i < capitals.size(); ++i) {
    rows.push_back({.capital = capitals[i],
                    .asymptotic = formula.empty() ? std::nullopt : std::optional(formula[i]),
                    .simulation = simulated[i].value,
                    .standard_error = simulated[i].standard_error,
                    .solver = exact.empty() ? std::nullopt : std::optional(exact[i])});
  }
  return rows;
}

requirement answer_for(const study& work, double horizon, double target) {
  requirement answer{.horizon = horizon, .target = target};
  find_capital(work, answer);
  answer.interval = find_interval(work, answer);
  answer.probabilities = tabulate(work, answer);
  return answer;
}

}  // namespace

assessment assess(const book& record, const settings& asked) {
  progress_line progress;
  progress.begin("Fitting");
  assessment found{
      .source = record.source,
      .notices = record.notices,
      .claims = record.losses.size(),
      .years = record.years,
      .rate = static_cast<double>(record.losses.size()) / record.years,
      .fit = fit_tail(record.losses, asked.threshold ? asked.threshold : record.threshold, asked.significance)};
  remark_on(found.fit, found.notices);

  const loss_model model = model_of(record.losses, found.fit, record.years);
  if (model.body.size() + model.exceedances < found.claims) {
    found.notices.push_back("the losses up to the threshold are grouped into " + std::to_string(model.body.size()) +
                            " values with the same mean, and the same mean square to 0.01 %");
  }
  const business_terms terms = set_terms(asked, model, found);
  const auto company = make_insurer(model, terms);
  const study work{asked, record.losses, record.years, model, terms, *company, progress, found.notices};
  for (const double horizon : asked.horizons) {
    for (const double target : asked.targets) found.requirements.push_back(answer_for(work, horizon, target));
  }
  if (asked.report) found.plots = gather_plots(work, found.requirements.front());
  return found;
}

}  // namespace ruin_capital
