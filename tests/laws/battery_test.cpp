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

TEST_CASE("the Burr family and the inverse laws pass the battery in any unit") {
  const double unit = GENERATE(1e-9, 1.0, 1e12);
  const double shape = GENERATE(0.7, 1.0, 1.0001, 2.5, 30.0);
  CAPTURE(unit, shape);
  SECTION("Burr, flat at 0") { run_battery(ruin::burr({.shape1 = shape / 4, .shape2 = 4, .scale = unit})); }
  SECTION("Burr, with a pole") { run_battery(ruin::burr({.shape1 = 2 * shape, .shape2 = 0.5, .scale = unit})); }
  SECTION("log-logistic") { run_battery(ruin::log_logistic({.shape = shape, .scale = unit})); }
  SECTION("Frechet") { run_battery(ruin::frechet({.shape = shape, .scale = unit})); }
  SECTION("inverse gamma") { run_battery(ruin::inverse_gamma({.shape = shape, .scale = unit})); }
}

TEST_CASE("a Burr law that is all but a Weibull law passes the battery") {
  run_battery(ruin::burr({.shape1 = 1e10, .shape2 = 2, .scale = 1e5}));
}

TEST_CASE("log-gamma laws pass the battery") {
  const double shapelog = GENERATE(1.0, 2.5, 7.0);
  const double ratelog = GENERATE(0.7, 1.0, 1.5, 30.0);
  CAPTURE(shapelog, ratelog);
  run_battery(ruin::log_gamma({.shapelog = shapelog, .ratelog = ratelog}));
}

TEST_CASE("Benktander, piecewise and staircase laws pass the battery in any unit") {
  const double unit = GENERATE(1e-9, 1.0, 1e12);
  const double shape = GENERATE(0.7, 1.0, 2.5);
  CAPTURE(unit, shape);
  SECTION("type I") {
    run_battery(ruin::benktander1({.alpha = shape, .beta = 0.05, .minimum = unit}));
    run_battery(ruin::benktander1({.alpha = shape, .beta = shape * (shape + 1) / 2, .minimum = unit}));
  }
  SECTION("type II") { run_battery(ruin::benktander2({.alpha = shape, .beta = shape / 3, .minimum = unit})); }
  SECTION("piecewise") {
    run_battery(ruin::piecewise_pareto({.thresholds = {unit}, .shapes = {shape}}));
    run_battery(
        ruin::piecewise_pareto({.thresholds = {unit, 3 * unit, 4 * unit, 90 * unit}, .shapes = {0.2, 5, 1, shape}}));
  }
  SECTION("staircase") { run_battery(ruin::staircase_pareto({.shape = shape, .minimum = unit, .period = 10})); }
}

TEST_CASE("Student laws pass the battery in any unit") {
  const double unit = GENERATE(1e-9, 1.0, 1e12);
  const double df = GENERATE(1.2, 4.0, 1e6);
  CAPTURE(unit, df);
  run_battery(ruin::student_t({.df = df, .location = -unit, .scale = 2 * unit}));
}

TEST_CASE("every unbounded law has its tail down to 1e-300") {
  struct reference {
    const char* name;
    law_tests::law_under_test law;
    std::vector<law_tests::tail_point> points;
  };
  const std::vector<reference> references{
#include "laws/reference_tails.inc"
  };
  for (const reference& entry : references) {
    CAPTURE(entry.name);
    CHECK(entry.points.back().survival <= 1e-300);
    law_tests::check_tail(entry.law, entry.points);
  }
}

TEST_CASE("the bounded laws have their tails") {
  // From the definitions.
  law_tests::check_tail(ruin::uniform({.lower = -1, .upper = 0}), {{-0.75, 0.75, 0.25}, {-1e-300, 1e-300, 1}});
  law_tests::check_tail(ruin::deterministic({.value = 3}), {{3, 0, 1}});
  law_tests::check_tail(ruin::empirical(std::vector<double>{5, 1, 2, 2}),
                        {{1, 0.75, 0.25}, {2, 0.25, 0.75}, {5, 0, 1}});
}
