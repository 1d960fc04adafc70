#include "model/assess.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "model/attempt.hpp"
#include "model/checks/checks.hpp"
#include "model/interval.hpp"
#include "model/shortcuts.hpp"
#include "model/study.hpp"

namespace ruin_capital {
namespace {

/// A varying rate takes a hundred solves, and its error is far below its bound.
double tolerance_for(const study& work) { return work.company.rate_variation > 0 ? 1e-3 : 1e-4; }

void apply_formulas(const study& work, requirement& answer) {
  if (!work.company.tail_index) {
    answer.no_formula =
        work.subject.fit.exponential() ? "the tail is not heavy" : "a cap, a limit or the layer leaves no tail";
    return;
  }
  const auto failure = failure_of([&] {
    answer.asymptotic = work.company.formula_capital(formula_order::first, answer.target, answer.horizon);
    if (work.company.rate_variation > 0) throw std::domain_error("it needs a fixed rate");
    if (work.subject.fit.shape >= 1) throw std::domain_error("it needs claims with a mean");
    answer.second_order = work.company.formula_capital(formula_order::second, answer.target, answer.horizon);
  });
  answer.no_formula = failure.value_or("");
}

/// A search for the simulated capital runs the paths several times over. Where they are long, the table's one run
/// serves.
bool shares_paths(const study& work, const requirement& answer) {
  constexpr std::int64_t few_paths = 12'000;
  return answer.solver && answer.solver->value > 0 && !work.asked.max_paths && work.most_paths(answer) <= few_paths;
}

void find_capital(const study& work, requirement& answer) {
  const auto unsolved = failure_of([&] { solve_capital(work, answer); });
  work.progress.begin("Simulating paths");
  const auto unsimulated = shares_paths(work, answer) ? std::nullopt : failure_of([&] {
    answer.simulation = work.company.simulate_capital(answer.target, answer.horizon,
                                                      work.simulation(work.most_paths(answer), work.asked.precision));
  });
  if (unsolved && unsimulated) {
    throw std::domain_error("neither the solver (" + *unsolved + ") nor the simulation (" + *unsimulated +
                            ") finds a capital; try another --threshold, --horizon or --target, or --max-loss");
  }
  if (unsolved) work.note(answer, "the capital is by simulation alone, and has no interval (" + *unsolved + ")");
  if (unsimulated) work.note(answer, "no simulation checks the capital (" + *unsimulated + ")");
  if (unsolved) answer.capital = answer.simulation.value().value;
}

/// From the simulated probability at the solver's capital, along the solver's slope on log-log axes.
std::optional<simulated_capital> capital_along(const probability_row& at, const probability_row& beside, double target,
                                               std::int64_t paths, double precision) {
  if (!at.solver || !beside.solver || !(at.simulation > 0.0)) return std::nullopt;
  const double slope = std::log(at.solver->value / beside.solver->value) / std::log(beside.capital / at.capital);
  if (!(slope > 0)) return std::nullopt;
  const double value = at.capital * std::pow(at.simulation.value() / target, 1 / slope);
  const double error = at.standard_error.value() / at.simulation.value() / slope;
  return simulated_capital{value, value * error,     value * std::exp(-1.96 * error), value * std::exp(1.96 * error),
                           paths, error <= precision};
}

/// The rows at the capitals, which increase, and that of --capital. Inside their range it shares their solve and their
/// paths. Outside it would widen the grid and draw the paths away, and if it failed it would take their values with it.
void find_rows(const study& work, requirement& answer, std::vector<double> capitals, std::int64_t paths) {
  const std::optional<double>& given = work.asked.capital;
  const bool inside = given && *given >= capitals.front() && *given <= capitals.back();
  const auto place = inside ? std::ranges::lower_bound(capitals, *given) - capitals.begin() : 0;
  if (inside) capitals.insert(capitals.begin() + place, *given);
  std::vector<probability_row>& rows = answer.probabilities;
  rows = work.probabilities(answer, capitals, tolerance_for(work), paths);
  if (inside) {
    answer.given_capital = *(rows.begin() + place);
    rows.erase(rows.begin() + place);
  } else if (given) {
    answer.given_capital = work.probabilities(answer, {*given}, tolerance_for(work), paths).front();
  }
}

void tabulate(const study& work, requirement& answer) {
  work.progress.begin("Tabulating");
  const double centre = work.typical_capital(answer);
  const bool shared = shares_paths(work, answer);
  const std::int64_t paths = shared ? work.most_paths(answer) : answer.simulation ? answer.simulation->paths : 0;
  std::vector<double> capitals{centre / 2, centre, 2 * centre, 4 * centre, 8 * centre};
  if (shared) capitals.insert(capitals.begin() + 2, 1.01 * centre);
  find_rows(work, answer, capitals, paths);
  if (shared) {
    std::vector<probability_row>& rows = answer.probabilities;
    answer.simulation = capital_along(rows[1], rows[2], answer.target, paths, work.asked.precision);
    rows.erase(rows.begin() + 2);
  }
  if (answer.simulation && !answer.simulation->precision_reached) {
    work.note(answer, "the simulation did not reach the precision " + plain(work.asked.precision) + " in " +
                          std::to_string(answer.simulation->paths) + " paths; raise --max-paths or --precision");
  }
}

}  // namespace

// The solver holds each of its own solves to the tolerance. A varying rate adds the smoothing gap and the doubt about
// the busiest rates, which no tolerance bounds.
void solve_capital(const study& work, requirement& answer) {
  constexpr double sought = 1e-3;
  work.progress.begin("Solving");
  const solved found = work.subject.solver(answer.target, answer.horizon).capital(tolerance_for(work));
  answer.solver = found;
  answer.capital = found.value;
  if (found.value > 0 && found.error > sought * found.value) {
    work.note(answer, "the solver's capital may be off by " + percent(rounded(found.error / found.value, 2)) +
                          ", where " + percent(sought) + " is sought");
  }
}

void find_year_end(const study& work, requirement& answer) {
  constexpr double most_doubt = 0.25;
  work.progress.begin("Solving the horizon's end");
  const solver_effort how{1e-3, work.asked.threads};
  const insurer company =
      for_totals(work.subject.model, work.subject.terms, answer.target, answer.horizon, answer.capital);
  // A missed tolerance still leaves an estimate, which is given with its error.
  const auto find = [&](const std::string& name, auto solve) {
    std::optional<double> value;
    const auto failure = failure_of([&] {
      try {
        value = (company.*solve)(answer.target, answer.horizon, how);
      } catch (const ruin::convergence_error& miss) {
        if (!(miss.error() < most_doubt * miss.best_estimate())) throw;
        value = miss.best_estimate();
        work.note(answer, "the " + name + " at the horizon's end may be off by " +
                              percent(rounded(miss.error() / miss.best_estimate(), 1)));
      }
    });
    if (failure) work.note(answer, "the " + name + " at the horizon's end is left out (" + *failure + ")");
    return value;
  };
  answer.year_end = {find("value at risk", &insurer::value_at_risk),
                     find("expected shortfall", &insurer::expected_shortfall)};
}

assessment outline_of(const scenario& subject) {
  const book& record = *subject.record;
  assessment found{.source = record.source,
                   .notices = record.notices,
                   .claims = record.losses.size(),
                   .years = record.years,
                   .rate = subject.model.rate,
                   .rate_variation = subject.model.rate_variation,
                   .fit = subject.fit,
                   .price = subject.price};
  found.notices.insert(found.notices.end(), subject.notices.begin(), subject.notices.end());
  return found;
}

assessment assess(const scenario& subject) {
  assessment found = outline_of(subject);
  progress_line progress;
  const study work(subject, progress, found.notices);
  const refits resampled = refit_resamples(work);
  for (const double horizon : subject.asked.horizons) {
    for (const double target : subject.asked.targets) {
      requirement& answer = found.requirements.emplace_back(requirement{.horizon = horizon, .target = target});
      apply_formulas(work, answer);
      find_capital(work, answer);
      tabulate(work, answer);
      answer.interval = find_interval(work, resampled, answer);
      find_year_end(work, answer);
    }
  }
  progress.begin("Checking the model");
  found.checked = check_model(subject, found.requirements.front().capital);
  if (subject.asked.report) found.plots = gather_plots(work, found.requirements.front());
  return found;
}

}  // namespace ruin_capital
