// The 99.9 % quantile of a Poisson total of lognormal(0, 2) claims on one thread, and what a compound law costs.
#include <benchmark/benchmark.h>

#include <ruin/ruin.hpp>
#include <vector>

namespace {

const auto loss = ruin::lognormal({.meanlog = 0, .sdlog = 2});

void total_quantile(benchmark::State& state) {
  const auto book =
      ruin::renewal_model(loss, ruin::poisson_process({.rate = static_cast<double>(state.range(0))}), {.premium = 0});
  ruin::solver_result found;
  for ([[maybe_unused]] auto round : state)
    found = ruin::required_capital(book, 0.001, ruin::at(1.0), ruin::solver{.threads = 1});
  state.counters["capital"] = found.value;
  state.counters["relative_error"] = found.error / found.value;
}

void compound_law(benchmark::State& state) {
  const auto count = ruin::poisson_count({.mean = static_cast<double>(state.range(0))});
  double capital = 0;
  for ([[maybe_unused]] auto round : state) capital = ruin::compound(count, loss).quantile(0.999);
  state.counters["capital"] = capital;
}

/// At amounts in no order, with tails from 0.99 to 1e-12.
template <ruin::law Law>
void tails_of(benchmark::State& state, const Law& law) {
  constexpr int count = 1000;
  std::vector<double> amounts;
  for (int i = 0; i < count; ++i) amounts.push_back(law.inverse_hazard(0.01 + 27.6 * (i * 617 % count) / count));
  for ([[maybe_unused]] auto round : state) {
    for (const double x : amounts) benchmark::DoNotOptimize(law.survival(x));
  }
}

void compound_tails(benchmark::State& state) {
  tails_of(state, ruin::compound(ruin::poisson_count({.mean = 100}), loss));
}
void lognormal_tails(benchmark::State& state) { tails_of(state, loss); }

}  // namespace

BENCHMARK(total_quantile)->Arg(100)->Arg(10'000)->Arg(1'000'000)->UseRealTime()->Unit(benchmark::kMillisecond);
BENCHMARK(compound_law)->Arg(100)->Arg(10'000)->Arg(1'000'000)->UseRealTime()->Unit(benchmark::kMillisecond);
BENCHMARK(compound_tails)->UseRealTime();
BENCHMARK(lognormal_tails)->UseRealTime();
