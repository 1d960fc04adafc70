#include "support/battery.hpp"

#include <cstddef>
#include <ruin/laws/laws.hpp>
#include <vector>

#include "support/catch.hpp"

using law_tests::run_battery;

TEST_CASE("the power laws pass the battery in any unit") {
  const double unit = GENERATE(1e-9, 1.0, 1e12);
  const double shape = GENERATE(0.7, 1.0, 2.5);
  CAPTURE(unit, shape);
  run_battery(ruin::pareto({.shape = shape, .minimum = 2 * unit}));
  run_battery(ruin::lomax({.shape = shape, .scale = 2 * unit}));
  run_battery(ruin::generalized_pareto({.shape = 1 / shape, .scale = unit, .location = 3 * unit}));
}

TEST_CASE("a generalized Pareto law of tiny shape passes the battery") {
  run_battery(ruin::generalized_pareto({.shape = 1e-15, .scale = 1}));
}

TEST_CASE("lognormal laws pass the battery") {
  const double meanlog = GENERATE(-20.0, 0.0, 25.0);
  const double sdlog = GENERATE(0.1, 1.0, 4.0);
  CAPTURE(meanlog, sdlog);
  run_battery(ruin::lognormal({.meanlog = meanlog, .sdlog = sdlog}));
}

TEST_CASE("Weibull and gamma laws pass the battery") {
  const double unit = GENERATE(1e-9, 1.0, 1e12);
  const double shape = GENERATE(0.1, 0.5, 1.0, 3.5, 200.0);
  CAPTURE(unit, shape);
  run_battery(ruin::weibull({.shape = shape, .scale = unit}));
  run_battery(ruin::gamma({.shape = shape, .rate = 1 / unit}));
  if (shape < 1) run_battery(ruin::heavy_weibull({.shape = shape, .scale = unit}));
}

TEST_CASE("the light and bounded laws pass the battery") {
  const double unit = GENERATE(1e-9, 1.0, 1e12);
  CAPTURE(unit);
  run_battery(ruin::exponential({.rate = 3 / unit}));
  run_battery(ruin::erlang({.stages = 3, .rate = 1 / unit}));
  run_battery(ruin::uniform({.lower = 0, .upper = unit}));
  run_battery(ruin::uniform({.lower = unit, .upper = 3 * unit}));
  run_battery(ruin::uniform({.lower = -unit, .upper = 3 * unit}));
  run_battery(ruin::deterministic({.value = 0.3 * unit}));
  run_battery(ruin::deterministic({.value = 0}));
}

TEST_CASE("empirical laws pass the battery, alone and spliced") {
  const int size = GENERATE(1, 2, 7, 333);
  const double tail_probability = GENERATE(1e-7, 0.05, 0.9);
  CAPTURE(size, tail_probability);
  std::vector<double> sample;
  sample.reserve(static_cast<std::size_t>(size));
  for (int i = 1; i <= size; ++i) sample.push_back(0.1 * (i * i % 101));
  const auto body = ruin::empirical(sample);
  run_battery(body);
  for (const double threshold : {0.1, 2.5, 2.55, 12.0}) {
    CAPTURE(threshold);
    const auto tail = ruin::generalized_pareto({.shape = 0.5, .scale = 7, .location = threshold});
    run_battery(ruin::spliced(body, tail, {.threshold = threshold, .tail_probability = tail_probability}));
  }
}

TEST_CASE("continuous splices pass the battery, however little of a part is kept") {
  const double threshold = GENERATE(1e-5, 0.4, 3.0, 1e4);
  const double tail_probability = GENERATE(1e-4, 0.3);
  CAPTURE(threshold, tail_probability);
  const ruin::spliced_parameters<> joint{.threshold = threshold, .tail_probability = tail_probability};
  const auto body = ruin::lomax({.shape = 1.5, .scale = 1});
  run_battery(ruin::spliced(body, ruin::lomax({.shape = 3, .scale = 2}), joint));
  run_battery(ruin::spliced(body, ruin::lomax({.shape = 0.8, .scale = 2}), joint));
}

TEST_CASE("phase-type laws pass the battery in any unit") {
  using Eigen::MatrixXd;
  const double unit = GENERATE(1e-9, 1.0, 1e12);
  CAPTURE(unit);
  for (const MatrixXd& generator :
       {MatrixXd{{-3, 3, 0}, {0, -3, 3}, {0, 0, -3}}, MatrixXd{{-9, 1, 2}, {4, -5, 1}, {0.01, 0, -0.02}}}) {
    run_battery(ruin::phase_type({.initial = Eigen::VectorXd{{0.4, 0.6, 0}}, .generator = generator / unit}));
  }
}

TEST_CASE("log-periodic Pareto laws pass the battery in any unit") {
  const double unit = GENERATE(1e-9, 1.0, 1e12);
  const double shape = GENERATE(0.7, 2.5);
  CAPTURE(unit, shape);
  run_battery(ruin::log_periodic_pareto({.shape = shape, .minimum = 2 * unit, .amplitude = 0.6, .period = 10}));
}
