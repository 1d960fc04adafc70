#include "model/study.hpp"

#include <algorithm>
#include <cmath>
#include <ruin/core/errors.hpp>

#include "support/wording.hpp"

namespace ruin_capital {

std::vector<double> log_spaced(double first, double last, int count) {
  std::vector<double> values;
  values.reserve(static_cast<std::size_t>(count));
  for (int i = 0; i < count; ++i) values.push_back(first * std::pow(last / first, i / (count - 1.0)));
  return values;
}

void study::note(const requirement& answer, const std::string& text) const {
  const bool several = asked.horizons.size() * asked.targets.size() > 1;
  notices.push_back(
      (several ? "for " + percent(answer.target) + " within " + years_in_words(answer.horizon) + ", " : "") + text);
}

// The simulation only checks the solver, so by default a large book gets fewer paths rather than minutes.
std::int64_t study::most_paths(const requirement& answer) const {
  const double affordable = std::clamp(1e7 / (model.rate * answer.horizon), 128.0, 2e6);
  return asked.max_paths.value_or(static_cast<std::int64_t>(affordable));
}

ruin::simulation study::simulation(std::int64_t paths, double relative_error) const {
  return {.paths = paths,
          .relative_error = relative_error,
          .seed = asked.seed,
          .threads = asked.threads,
          .progress = [this](const ruin::simulation_progress& now) { progress.advance(now.paths, now.planned); }};
}

std::vector<solved> study::solve_curve(const requirement& answer, const std::vector<double>& capitals,
                                       double tolerance) const {
  if (!answer.solver) return {};
  try {
    return company.solve_curve(capitals, answer.horizon, {tolerance, asked.threads});
  } catch (const ruin::convergence_error& error) {
    note(answer, "a curve of ruin probabilities is by simulation alone (" + std::string(error.what()) + ")");
    return {};
  }
}

double study::typical_capital(const requirement& answer) const {
  return answer.capital() > 0 ? answer.capital() : company.mean_claim();
}

}  // namespace ruin_capital
