// The simulation on books that are ruined in other ways than by one large claim. `spread` is one path's standard
// deviation over the probability.
#include <benchmark/benchmark.h>

#include <cmath>
#include <string>
#include <vector>

#include "../tests/support/hard_books.hpp"
#include "books.hpp"

namespace {

void add(const std::string& name, const auto& model, const auto& until, true_row row, const ruin::simulation& method) {
  benchmark::RegisterBenchmark(name.c_str(), [=](benchmark::State& state) {
    ruin::simulation_result result;
    for ([[maybe_unused]] auto round : state) result = ruin::probability(model, row.capital, until, method);
    state.counters["capital"] = row.capital;
    state.counters["truth"] = row.probability;
    state.counters["psi"] = result.value;
    state.counters["error"] = result.standard_error;
    state.counters["spread"] = result.standard_error * std::sqrt(static_cast<double>(result.paths)) / row.probability;
  })->UseRealTime();
}

/// At the capitals where the solver gives 0.005 and 1e-7. rivals/counting.py has the same books.
void add_one_percent(const std::string& name, const auto& model) {
  for (const double target : {0.005, 1e-7}) {
    const double capital =
        ruin::required_capital(model, target, ruin::within(1.0), ruin::solver{.tolerance = 1e-4}).value;
    add("one_percent/" + name + (target > 1e-3 ? "/near" : "/far"), model, ruin::within(1.0), {capital, target},
        {.relative_error = 0.01, .threads = 1});
  }
}

const bool registered = [] {
  each_hard_book([](const std::string& name, const auto& model, const auto& until, const std::vector<true_row>& rows) {
    for (std::size_t k = 0; k < rows.size(); ++k)
      add("hard/" + name + "/" + std::to_string(k), model, until, rows[k], {.paths = 30'000});
  });
  add_one_percent("capped", books::poisson(ruin::capped(ruin::lomax({.shape = 1.5, .scale = 1}), 10), 20, 31, 0));
  add_one_percent("busy", books::poisson(ruin::lomax({.shape = 5, .scale = 4}), 10'000, 10'200, 0));
  return true;
}();

}  // namespace
