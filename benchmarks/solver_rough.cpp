// The solver on capped claims, beside the same book uncapped. And on the stepped models, beside the simulation.
#include <benchmark/benchmark.h>

#include <cstddef>
#include <ruin/ruin.hpp>
#include <vector>

#include "books.hpp"

namespace {

using law = ruin::any_law<>;

const ruin::solver one_thread{.threads = 1};
const law gross = ruin::lomax({.shape = 1.5, .scale = 1});

/// The capital for 0.005 over a year. The arguments are the claims a year, the interest in per cent, and the cap or 0.
void capital(benchmark::State& state) {
  const auto argument = [&](std::size_t i) { return static_cast<double>(state.range(i)); };
  const law claims = argument(2) > 0 ? law(ruin::capped(gross, argument(2))) : gross;
  const auto book = books::poisson(claims, argument(0), 2 * argument(0), argument(1) / 100);
  double value = 0;
  for ([[maybe_unused]] auto round : state) {
    value = ruin::required_capital(book, 0.005, ruin::within(1.0), one_thread).value;
  }
  state.counters["capital"] = value;
}

/// 100 capitals round the one for 0.005 by the solver, or that one alone by simulation.
template <ruin::surplus_model Model, ruin::horizon Horizon>
void stepped(benchmark::State& state, const Model& book, const Horizon& until) {
  const double near = ruin::required_capital(book, 0.005, until, one_thread).value;
  std::vector<double> capitals = books::log_spaced(near / 100, near * 100, 99);
  capitals.push_back(near);
  for ([[maybe_unused]] auto round : state) {
    if (state.range(0) == 0) {
      state.counters["psi"] = ruin::curve(book, capitals, until, one_thread).back().value;
    } else {
      const auto found = ruin::probability(book, near, until, ruin::simulation{.relative_error = 1e-4, .threads = 1});
      state.counters["psi"] = found.value;
      state.counters["error"] = found.standard_error;
    }
  }
}

auto weibull_waits() {
  return ruin::renewal_model(books::lomax, ruin::renewal_process(ruin::weibull({.shape = 0.6, .scale = 1})),
                             {.premium = 1.5, .interest = 0.05});
}

}  // namespace

BENCHMARK(capital)->ArgsProduct({{1, 10, 100}, {0, 3}, {0, 24}})->UseRealTime();
BENCHMARK_CAPTURE(stepped, lines, books::two_lines(), ruin::periods(5))->DenseRange(0, 1)->UseRealTime();
BENCHMARK_CAPTURE(stepped, first_claims, weibull_waits(), ruin::first_claims(10))->DenseRange(0, 1)->UseRealTime();
BENCHMARK_CAPTURE(stepped, within, weibull_waits(), ruin::within(10.0))->DenseRange(0, 1)->UseRealTime();
BENCHMARK_CAPTURE(stepped, ever, weibull_waits(), ruin::ever)->DenseRange(0, 1)->UseRealTime();
