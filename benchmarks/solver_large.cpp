// The solver's largest books, to 1e-8 on one thread: many states on a finite horizon.
#include <benchmark/benchmark.h>

#include <ruin/ruin.hpp>

namespace {

const ruin::solver one_thread{.threads = 1};
const auto heavy_claims = ruin::lomax({.shape = 1.5, .scale = 0.5});

template <ruin::surplus_model Model>
void ten_years(benchmark::State& state, const Model& book) {
  ruin::solver_result found;
  for ([[maybe_unused]] auto round : state) found = ruin::probability(book, 100, ruin::within(10.0), one_thread);
  state.counters["psi"] = found.value;
  state.counters["relative_error"] = found.error / found.value;
}

/// Every state moves to every other, and has its own intensity and premium.
void dense_chain(benchmark::State& state) {
  const auto states = static_cast<int>(state.range(0));
  Eigen::MatrixXd generator(states, states);
  Eigen::VectorXd intensities(states), premiums(states);
  for (int i = 0; i < states; ++i) {
    for (int j = 0; j < states; ++j) generator(i, j) = i == j ? 0 : (1 + (7 * i + 3 * j) % 11) / (6.0 * states);
    generator(i, i) = -generator.row(i).sum();
    intensities[i] = 1 + 9.0 * i / states;
    premiums[i] = 1.2 * intensities[i] * (0.8 + 0.1 * (i % 5));
  }
  const auto arrivals = ruin::markov_modulated_process({.generator = generator, .intensities = intensities});
  ten_years(state, ruin::cox_model(heavy_claims, arrivals, {.premiums = premiums, .interest = 0.05}));
}

void erlang_waits(benchmark::State& state) {
  const auto stages = static_cast<int>(state.range(0));
  const auto arrivals = ruin::renewal_process(ruin::erlang({.stages = stages, .rate = 1.0 * stages}));
  ten_years(state, ruin::renewal_model(heavy_claims, arrivals, {.premium = 1.2, .interest = 0.05}));
}

}  // namespace

BENCHMARK(dense_chain)->Arg(10)->Arg(32)->UseRealTime()->Unit(benchmark::kMillisecond);
BENCHMARK(erlang_waits)->Arg(10)->Arg(32)->UseRealTime()->Unit(benchmark::kMillisecond);
