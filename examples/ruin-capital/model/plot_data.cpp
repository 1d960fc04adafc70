#include <algorithm>
#include <cmath>
#include <cstdint>
#include <ruin/fit/hill.hpp>
#include <ruin/laws/counts.hpp>

#include "model/attempt.hpp"
#include "model/bisection.hpp"
#include "model/chance.hpp"
#include "model/checks/checks.hpp"
#include "model/claim_law.hpp"
#include "model/shortcuts.hpp"
#include "model/study.hpp"

namespace ruin_capital {
namespace {

/// Every rank at first and then ever fewer, which a logarithmic axis cannot tell from all.
std::size_t next_rank(std::size_t rank) { return rank + 1 + rank / 50; }

void add_ruin_curves(const study& work, const requirement& answer, plot_data& data) {
  const double centre = work.typical_capital(answer);
  // Without a heavy tail the curve plunges just past the capital.
  data.capitals = log_spaced(centre / 10, centre * (answer.asymptotic ? 20 : 2), 48);
  const std::int64_t paths = answer.simulation ? std::min<std::int64_t>(work.most_paths(answer), 30'000) : 0;
  for (const probability_row& row : work.probabilities(answer, data.capitals, 1e-3, paths)) {
    if (row.asymptotic) data.formula.push_back({row.capital, *row.asymptotic});
    if (row.second_order) data.second_order.push_back({row.capital, *row.second_order});
    // Far down a light tail the solver's value is lost in its error.
    if (row.solver)
      data.solver.push_back({row.capital, row.solver->error < row.solver->value / 10 ? row.solver->value : 0});
    if (!row.simulation) continue;
    const double reach = 1.96 * row.standard_error.value_or(0);
    data.simulation.add(row.capital, *row.simulation, std::max(0.0, *row.simulation - reach),
                        std::min(1.0, *row.simulation + reach));
  }
}

/// Each end leaves at most the chance `outside` beyond it.
template <ruin::count_law Counts>
yearly_band band_of(const Counts& counts, double outside) {
  const auto least_with_tail = [&](double tail) {
    // Markov's inequality bounds the count, and so does its type.
    const double most = std::min(counts.mean() / tail + 1, 1e18);
    const auto rising = [&](double x) { return counts.survival(static_cast<std::int64_t>(x)) <= tail ? 1.0 : -1.0; };
    return std::floor(bisect(rising, {0, most}, 0.5).high);
  };
  return {std::max(least_with_tail(1 - outside) - 1, 0.0), least_with_tail(outside)};
}

void add_years(const study& work, plot_data& data) {
  constexpr double outside = 0.025;
  const loss_model& model = work.subject.model;
  data.years = work.subject.years;
  if (data.years.empty()) return;
  if (model.rate_variation > 0) {
    const double size = gamma_shape(model.rate_variation);
    data.counts = band_of(ruin::negative_binomial_count({.size = size, .mean = model.rate}), outside);
  } else {
    data.counts = band_of(ruin::poisson_count({.mean = model.rate}), outside);
  }
  const auto failure = failure_of([&] {
    const insurer gross =
        for_totals(model, {.max_loss = work.asked.max_loss}, outside, 1, model.rate * work.subject.price.observed_mean);
    const solver_effort how{1e-2, work.asked.threads};
    data.totals = {gross.value_at_risk(1 - outside, 1, how), gross.value_at_risk(outside, 1, how)};
  });
  if (failure) work.notices.push_back("the plot of yearly totals has no band (" + *failure + ")");
}

void add_tail(const study& work, plot_data& data) {
  const std::vector<loss>& losses = work.subject.record->losses;
  const std::size_t count = losses.size(), shown = std::min(count, 10 * work.subject.fit.exceedances);
  for (std::size_t rank = 1; rank <= shown; rank = next_rank(rank)) {
    const double share = (static_cast<double>(rank) - 0.5) / static_cast<double>(count);
    data.observed_tail.push_back({losses[count - rank].amount, share});
  }
  const ruin::any_law<> gross = net_claims(work.subject.model, {.max_loss = work.asked.max_loss});
  for (const double amount : log_spaced(work.subject.fit.threshold, 2 * losses.back().amount, 120)) {
    // A light tail would stretch the axis far below the losses.
    const double share = gross.survival(amount);
    if (share > 0.01 / static_cast<double>(count)) data.fitted_tail.push_back({amount, share});
  }
}

void add_hill(const study& work, plot_data& data) {
  const std::span<const loss> losses = work.subject.record->losses;
  std::vector<double> largest;
  for (const loss& each : losses.last(std::min(losses.size(), 10 * work.subject.fit.exceedances)))
    largest.push_back(each.amount);
  std::size_t wanted = 5;
  for (const auto& estimate : ruin::hill_plot(largest)) {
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
  add_years(work, data);
  data.by_threshold = capital_by_threshold(work.subject);
  add_tail(work, data);
  add_hill(work, data);
  add_sample_paths(work, answer, data);
  return data;
}

}  // namespace ruin_capital
