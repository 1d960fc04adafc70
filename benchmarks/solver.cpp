// Whole curves on [0, 1000] to 1e-8, for Lomax(2, 1) claims and a loading of 10 %.
#include <benchmark/benchmark.h>

#include <ruin/ruin.hpp>

namespace {

template <ruin::horizon Horizon>
void solve(benchmark::State& state, double interest, const Horizon& until) {
  const auto book = ruin::renewal_model(ruin::lomax({.shape = 2, .scale = 1}), ruin::poisson_process({.rate = 1}),
                                        {.premium = 1.1, .interest = interest});
  double value = 0;
  for ([[maybe_unused]] auto round : state) value = ruin::solve(book, until, {}, 1000).probability(1000).value;
  state.counters["psi"] = value;
}

}  // namespace

BENCHMARK_CAPTURE(solve, ever, 0, ruin::ever)->UseRealTime()->Unit(benchmark::kMillisecond);
BENCHMARK_CAPTURE(solve, ever_with_interest, 0.05, ruin::ever)->UseRealTime()->Unit(benchmark::kMillisecond);
BENCHMARK_CAPTURE(solve, ten_years_with_interest, 0.05, ruin::within(10.0))
    ->UseRealTime()
    ->Unit(benchmark::kMillisecond);
