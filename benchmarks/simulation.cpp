// Claims a second on the ten-year Lomax book: the library on one and two threads, and the same estimator written
// plainly.
#include <benchmark/benchmark.h>

#include <ruin/ruin.hpp>

#include "plain_estimator.hpp"

namespace {

constexpr double capital = 300, claims_a_path = 100;

auto book() {
  return ruin::renewal_model(ruin::lomax({.shape = 1.5, .scale = 0.5}), ruin::poisson_process({.rate = 10}),
                             {.premium = 12, .interest = 0.05});
}

void count(benchmark::State& state, int paths, double probability) {
  state.counters["claims"] = {claims_a_path * paths, benchmark::Counter::kIsIterationInvariantRate};
  state.counters["psi"] = probability;
}

void plain(benchmark::State& state) {
  constexpr int paths = 20'000;
  plain_estimator estimator;
  double residual = 0;
  for ([[maybe_unused]] auto round : state) residual = estimator.residual(capital, paths);
  count(state, paths, residual + ruin::probability(book(), capital, ruin::within(10), ruin::asymptotic{}).value);
}

void library(benchmark::State& state) {
  constexpr int paths = 200'000;
  const ruin::simulation method{.paths = paths, .threads = static_cast<int>(state.range(0))};
  double value = 0;
  for ([[maybe_unused]] auto round : state) value = ruin::probability(book(), capital, ruin::within(10), method).value;
  count(state, paths, value);
}

}  // namespace

BENCHMARK(plain)->UseRealTime()->Unit(benchmark::kMillisecond);
BENCHMARK(library)->ArgName("threads")->Arg(1)->Arg(2)->UseRealTime()->Unit(benchmark::kMillisecond);
