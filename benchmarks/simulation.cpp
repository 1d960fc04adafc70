// The simulation's speed, and its variance: `spread` is one path's standard deviation over the probability.
#include <benchmark/benchmark.h>

#include <cmath>
#include <functional>
#include <string>

#include "books.hpp"
#include "large_claims_alone.hpp"
#include "plain_estimator.hpp"

namespace {

const auto ten_years = ruin::within(10.0);

void record(benchmark::State& state, const ruin::simulation_result& result, double claims_a_path) {
  const auto paths = static_cast<double>(result.paths);
  state.counters["claims"] = claims_a_path * paths;
  state.counters["paths"] = paths;
  state.counters["psi"] = result.value;
  state.counters["error"] = result.standard_error;
  state.counters["spread"] = result.standard_error * std::sqrt(paths) / result.value;
}

void add_timed(const std::string& name, double claims_a_path, const std::function<ruin::simulation_result()>& run) {
  benchmark::RegisterBenchmark(name.c_str(), [=](benchmark::State& state) {
    ruin::simulation_result result;
    for ([[maybe_unused]] auto round : state) result = run();
    record(state, result, claims_a_path);
  })->UseRealTime();
}

void add(const std::string& name, const auto& model, double capital, const auto& until, double claims_a_path,
         const ruin::simulation& method = {.paths = 50'000, .threads = 1}) {
  add_timed(name, claims_a_path, [=] { return ruin::probability(model, capital, until, method); });
}

/// The cost of a claim, and of a 1 % error with and without the other ways to ruin. A path has about a hundred claims.
void add_book(const std::string& name, const auto& model, double capital, const auto& until, double claims_a_path) {
  const ruin::simulation one_percent{.relative_error = 0.01, .threads = 1};
  add("rate/" + name, model, capital, until, claims_a_path);
  add("all_ways/" + name, model, capital, until, claims_a_path, one_percent);
  add_timed("large_claims/" + name, 0, [=] { return large_claims_alone(model, capital, until, one_percent); });
}

/// At the capital where the formula gives 10^-exponent.
void add_far_tail(const std::string& name, const auto& model, const auto& until) {
  for (const int exponent : {3, 6, 9, 12}) {
    const double capital = ruin::required_capital(model, std::pow(10.0, -exponent), until, ruin::asymptotic{}).value;
    add("far/" + name + "/" + std::to_string(exponent), model, capital, until, 0, {.paths = 20'000, .threads = 1});
  }
}

void plain(benchmark::State& state) {
  constexpr int paths = 20'000;
  double residual = 0;
  for ([[maybe_unused]] auto round : state) residual = plain_estimator().residual(300, paths);
  state.counters["claims"] = 100.0 * paths;
  state.counters["psi"] =
      residual + ruin::probability(books::poisson(books::lomax), 300, ten_years, ruin::asymptotic{}).value;
}

/// What one claim cannot do without: two random numbers, three logarithms and four exponentials.
void limit(benchmark::State& state) {
  namespace detail = ruin::detail;
  detail::random_lanes<> random;
  random.start(1, 0);
  detail::column times{}, sizes{};
  for ([[maybe_unused]] auto round : state) {
    random.exponentials(times);
    detail::vector_exp(times, {.scale = -1});
    detail::vector_exp(times);
    random.exponentials(sizes);
    detail::vector_expm1(sizes);
    detail::vector_log1p_positive(sizes);
    detail::vector_exp(sizes, {.scale = -1});
    benchmark::ClobberMemory();
  }
  state.counters["claims"] = static_cast<double>(times.size());
}

void hundred_capitals(benchmark::State& state, bool together) {
  const auto capitals = books::log_spaced(30, 1e5, 100);
  const auto book = books::poisson(books::lomax);
  const ruin::simulation method{.paths = 5000, .threads = 1};
  std::vector<ruin::simulation_result> results(capitals.size());
  for ([[maybe_unused]] auto round : state) {
    if (together) results = ruin::curve(book, capitals, ten_years, method);
    for (std::size_t i = 0; i < capitals.size() && !together; ++i)
      results[i] = ruin::probability(book, capitals[i], ten_years, method);
  }
  record(state, results[30], 0);
}

const bool registered = [] {
  const auto book = books::poisson(books::lomax);
  benchmark::RegisterBenchmark("plain", plain)->UseRealTime();
  benchmark::RegisterBenchmark("limit", limit)->UseRealTime();
  add_book("lomax", book, 300, ten_years, 100);
  add_book("lognormal", books::poisson(books::lognormal), 300, ten_years, 100);
  add_book("weibull", books::weibull(), 100, ten_years, 100);
  add_book("spliced", books::spliced(), 600, ten_years, 100);
  add_book("cox", books::cox(books::lomax, 0.02), 300, ruin::within(50), 101.3);
  add_book("multi_risk", books::two_lines(), 1000, ruin::periods(50), 100);
  add_book("delayed", books::delayed_lomax(), 200, ruin::within(20), 97);
  add("threads/1", book, 300, ten_years, 100, {.paths = 400'000, .threads = 1});
  add("threads/2", book, 300, ten_years, 100, {.paths = 400'000, .threads = 2});
  add("one_percent/300", book, 300, ten_years, 100, {.relative_error = 0.01, .threads = 1});
  add("one_percent/10000", book, 1e4, ten_years, 100, {.relative_error = 0.01, .threads = 1});
  add("variance/default", books::weibull(), 100, ruin::within(5), 50, {.paths = 400'000, .threads = 1});
  add_timed("variance/plain", 0, [] {
    return large_claims_alone(books::weibull(), 100, ruin::within(5),
                              {.paths = 400'000, .threads = 1, .control_variate = false});
  });
  benchmark::RegisterBenchmark("hundred/curve", hundred_capitals, true)->UseRealTime();
  benchmark::RegisterBenchmark("hundred/calls", hundred_capitals, false)->UseRealTime();
  add_far_tail("renewal", book, ten_years);
  add_far_tail("cox", books::cox(books::lomax), ruin::within(3));
  add_far_tail("multi_risk", books::two_lines(), ruin::periods(5));
  add_far_tail("delayed", books::delayed_lomax(), ruin::within(5));
  return true;
}();

}  // namespace
