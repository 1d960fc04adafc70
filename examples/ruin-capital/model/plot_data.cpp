#include <algorithm>
#include <cmath>
#include <ruin/fit/hill.hpp>
#include <ruin/laws/generalized_pareto.hpp>

#include "model/study.hpp"

namespace ruin_capital {
namespace {

/// Every rank at first and then ever fewer, which a logarithmic axis cannot tell from all.
std::size_t next_rank(std::size_t rank) { return rank + 1 + rank / 50; }

void add_ruin_curves(const study& work, const requirement& answer, plot_data& data) {
  const double centre = work.typical_capital(answer);
  // Without a heavy tail the curve plunges just past the capital.
  const auto capitals = log_spaced(centre / 10, centre * (answer.asymptotic ? 20 : 2), 48);
  const auto formula = work.company.formula_curve(capitals, answer.horizon);
  const auto exact = work.solve_curve(answer, capitals, 1e-3);
  const auto simulated = work.company.simulate_curve(
      capitals, answer.horizon, work.simulation(std::min<std::int64_t>(work.most_paths(answer), 30'000)));
  for (std::size_t i = 0; i < capitals.size(); ++i) {
    if (!formula.empty()) data.formula.push_back({capitals[i], formula[i]});
    // Far down a light tail the solver's value is lost in its error.
    if (!exact.empty()) data.solver.push_back({capitals[i], exact[i].error < exact[i].value / 10 ? exact[i].value : 0});
    data.simulation.add(capitals[i], simulated[i].value, simulated[i].lower, simulated[i].upper);
  }
}

void add_tail(const study& work, plot_data& data) {
  const loss_model& model = work.model;
  const std::size_t count = work.losses.size();
  const std::size_t shown = std::min(count, 10 * model.exceedances);
  for (std::size_t rank = 1; rank <= shown; rank = next_rank(rank)) {
    const double share = (static_cast<double>(rank) - 0.5) / static_cast<double>(count);
    data.observed_tail.push_back({work.losses[count - rank], share});
  }
  const auto tail = ruin::generalized_pareto({.shape = model.shape, .scale = model.scale, .location = model.threshold});
  for (const double loss : log_spaced(model.threshold, 2 * work.losses.back(), 60)) {
    data.fitted_tail.push_back({loss, model.tail_probability * tail.survival(loss)});
  }
}

void add_hill(const study& work, plot_data& data) {
  const std::size_t fitted = work.model.exceedances;
  std::size_t wanted = 5;
  for (const auto& estimate : ruin::hill_plot(work.losses.last(std::min(work.losses.size(), 10 * fitted)))) {
    if (estimate.k < wanted) continue;
    const double reach = 1.96 * estimate.standard_error;
    data.hill.add(static_cast<double>(estimate.k), estimate.tail_index, estimate.tail_index - reach,
                  estimate.tail_index + reach);
    wanted = next_rank(estimate.k);
  }
}

}  // namespace

plot_data gather_plots(const study& work, const requirement& answer) {
  work.progress.begin("Plotting");
  plot_data data;
  add_ruin_curves(work, answer, data);
  add_tail(work, data);
  add_hill(work, data);
  add_sample_paths(work, answer, data);
  return data;
}

}  // namespace ruin_capital
