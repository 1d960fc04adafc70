// How often the simulation's 95 % interval holds the true value, over many seeds.
#pragma once

#include <cmath>
#include <cstdint>
#include <ruin/ruin.hpp>

struct coverage {
  double probability = 0;
  double capital = 0;
};

/// The solver where it applies. Otherwise 300 times the paths from another seed, whose error is a tenth of theirs or
/// less.
template <ruin::surplus_model Model, ruin::horizon Horizon>
double true_probability(const Model& model, double capital, const Horizon& until, std::int64_t paths) {
  if constexpr (ruin::applicable<ruin::solver, Model, Horizon>) {
    return ruin::probability(model, capital, until, ruin::solver{.tolerance = 1e-10}).value;
  } else {
    return ruin::probability(model, capital, until, ruin::simulation{.paths = 300 * paths, .seed = 1'000'000}).value;
  }
}

/// `truth` is the probability at `capital`, so that capital is also the true one for that target.
template <ruin::surplus_model Model, ruin::horizon Horizon>
coverage measure_coverage(const Model& model, double capital, const Horizon& until, double truth,
                          ruin::simulation for_probability, ruin::simulation for_capital, int seeds) {
  const auto holds = [](const auto& result, double value) {
    return result.interval(0.95).lower <= value && value <= result.interval(0.95).upper ? 1.0 : 0.0;
  };
  coverage share;
  for (int seed = 0; seed < seeds; ++seed) {
    for_probability.seed = static_cast<std::uint64_t>(seed);
    for_capital.seed = for_probability.seed + static_cast<std::uint64_t>(seeds);
    share.probability += holds(ruin::probability(model, capital, until, for_probability), truth) / seeds;
    share.capital += holds(ruin::required_capital(model, truth, until, for_capital), capital) / seeds;
  }
  return share;
}
