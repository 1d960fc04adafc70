#include "model/study.hpp"

#include <algorithm>
#include <cmath>

#include "model/attempt.hpp"
#include "support/wording.hpp"

namespace ruin_capital {

std::vector<double> log_spaced(double first, double last, int count) {
  std::vector<double> values;
  values.reserve(static_cast<std::size_t>(count));
  for (int i = 0; i < count; ++i) values.push_back(first * std::pow(last / first, i / (count - 1.0)));
  return values;
}

study::study(const scenario& fitted, progress_line& shown, std::vector<std::string>& said)
    : subject(fitted),
      asked(fitted.asked),
      company(insurer_of(fitted.model, fitted.terms)),
      progress(shown),
      notices(said) {}

void study::note(const requirement& answer, const std::string& text) const {
  const bool several = asked.horizons.size() * asked.targets.size() > 1;
  notices.push_back(
      (several ? "for " + percent(answer.target) + " within " + years_in_words(answer.horizon) + ", " : "") + text);
}

// The simulation only checks the solver, so by default a large book gets fewer paths rather than minutes.
std::int64_t study::most_paths(const requirement& answer) const {
  // The paths that are ruined are the busy ones.
  const double claims = company.rate * answer.horizon * (1 + 30 * company.rate_variation * company.rate_variation);
  // Without a heavy tail ruin takes many claims, and the paths that are tilted towards it cost several times as much.
  const double affordable = std::clamp((company.tail_index ? 1e7 : 2e6) / claims, double{fewest_paths}, 2e6);
  return asked.max_paths.value_or(static_cast<std::int64_t>(affordable));
}

ruin::simulation study::simulation(std::int64_t paths, double relative_error) const {
  return {.paths = paths,
          .relative_error = relative_error,
          .seed = asked.seed,
          .threads = asked.threads,
          .progress = [this](const ruin::simulation_progress& now) { progress.advance(now.paths, now.planned); }};
}

std::vector<probability_row> study::probabilities(const requirement& answer, const std::vector<double>& capitals,
                                                  double tolerance, std::int64_t paths) const {
  std::vector<probability_row> rows;
  rows.reserve(capitals.size());
  for (const double capital : capitals) rows.push_back({capital});
  const auto fill = [&](const char* method, bool wanted, const auto& curve, const auto& store) {
    const auto failure = !wanted ? std::nullopt : failure_of([&] {
      const auto values = curve();
      for (std::size_t i = 0; i < rows.size(); ++i) store(rows[i], values[i]);
    });
    if (failure) note(answer, "a curve of ruin probabilities lacks " + std::string(method) + " (" + *failure + ")");
  };
  // One hard point must not cost the whole curve, and each value carries its own error.
  const auto solved_curve = [&] {
    constexpr double loosest = 1e-2;
    const book_solver& solver = subject.solver(answer.target, answer.horizon);
    try {
      return solver.curve(capitals, tolerance);
    } catch (const ruin::convergence_error&) {
      std::vector<solved> values = solver.curve(capitals, loosest);
      note(answer, "a curve of ruin probabilities is solved only to " + percent(loosest));
      return values;
    }
  };
  fill(
      "the formula", answer.asymptotic.has_value(),
      [&] { return company.formula_curve(formula_order::first, capitals, answer.horizon); },
      [](probability_row& row, double value) { row.asymptotic = value; });
  fill(
      "the second-order formula", answer.second_order.has_value(),
      [&] { return company.formula_curve(formula_order::second, capitals, answer.horizon); },
      [](probability_row& row, double value) { row.second_order = value; });
  fill("the solver", answer.solver.has_value(), solved_curve,
       [](probability_row& row, const solved& value) { row.solver = value; });
  fill(
      "the simulation", paths > 0, [&] { return company.simulate_curve(capitals, answer.horizon, simulation(paths)); },
      [](probability_row& row, const simulated_probability& found) {
        row.simulation = found.value, row.standard_error = found.standard_error;
      });
  return rows;
}

double study::typical_capital(const requirement& answer) const {
  if (answer.capital > 0) return answer.capital;
  return std::isfinite(company.claims.mean()) ? company.claims.mean() : subject.price.observed_mean;
}

}  // namespace ruin_capital
