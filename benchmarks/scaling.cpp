// One size at a time, made ten times larger. Run each in a process of its own to see its memory.
#include <benchmark/benchmark.h>

#include <fstream>
#include <string>
#include <vector>

#include "books.hpp"

namespace {

auto lines(int count) {
  const std::vector all(static_cast<std::size_t>(count), ruin::line(books::lomax, {.premium = 1.2}));
  return ruin::multi_risk_model(ruin::uniform({.lower = 0.9, .upper = 1}), all);
}

auto states(int count) {
  Eigen::MatrixXd generator = Eigen::MatrixXd::Constant(count, count, 1.0 / count);
  generator.diagonal().array() -= 1;
  const auto chain = ruin::markov_modulated_process(
      {.generator = generator, .intensities = Eigen::VectorXd::LinSpaced(count, 5, 15), .initial_state = 0});
  return ruin::cox_model(books::lomax, chain, {.premiums = [](double rate) { return 1.2 * rate; }, .interest = 0.05});
}

/// From Linux; 0 elsewhere. getrusage would also count the process that started this one.
double peak_megabytes() {
  std::ifstream status("/proc/self/status");
  double kilobytes = 0;
  for (std::string word; status >> word;) {
    if (word == "VmHWM:") status >> kilobytes;
  }
  return kilobytes / 1024;
}

void add(const std::string& name, const std::vector<int>& sizes, const auto& answer) {
  for (const int size : sizes) {
    benchmark::RegisterBenchmark((name + "/" + std::to_string(size)).c_str(), [=](benchmark::State& state) {
      for ([[maybe_unused]] auto round : state) benchmark::DoNotOptimize(answer(size).value);
      state.counters["megabytes"] = peak_megabytes();
    });
  }
}

const bool registered = [] {
  const auto ask = [](const auto& model, const auto& until, const auto& method) {
    return ruin::probability(model, 3000, until, method);
  };
  const auto paths = [](int count) { return ruin::simulation{.paths = count, .threads = 1}; };
  const auto book = [](double rate) { return books::poisson(books::lomax, rate, 1.2 * rate, 0.001); };
  const auto year = ruin::within(1.0);
  const ruin::solver solver{.threads = 1};
  add("simulation/claim_rate", {100, 1000, 10'000, 100'000}, [=](int n) { return ask(book(n), year, paths(512)); });
  add("simulation/horizon", {10, 100}, [=](int n) { return ask(book(10), ruin::within(n), paths(10'000)); });
  add("simulation/paths", {100'000, 1'000'000}, [=](int n) { return ask(book(10), year, paths(n)); });
  add("simulation/lines", {20, 200}, [=](int n) { return ask(lines(n), ruin::periods(10), paths(10'000)); });
  add("simulation/states", {20, 200}, [=](int n) { return ask(states(n), ruin::within(10), paths(100'000)); });
  add("formula/lines", {20, 200}, [=](int n) { return ask(lines(n), ruin::periods(100), ruin::asymptotic{}); });
  add("formula/states", {20, 200}, [=](int n) { return ask(states(n), ruin::within(10), ruin::asymptotic{}); });
  add("solver/claim_rate", {100, 1000}, [=](int n) { return ask(book(n), year, solver); });
  add("solver/horizon", {10, 100}, [=](int n) { return ask(book(10), ruin::within(n), solver); });
  add("solver/states", {3, 30}, [=](int n) { return ask(states(n), ruin::ever, solver); });
  return true;
}();

}  // namespace
