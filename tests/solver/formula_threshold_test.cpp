#include <cmath>
#include <ruin/ruin.hpp>
#include <span>
#include <vector>

#include "support/books.hpp"
#include "support/catch.hpp"

namespace {

using Eigen::MatrixXd;
using Eigen::VectorXd;

const auto claims = ruin::lomax({.shape = 2, .scale = 1});

// For 5 % and a premium of 2. The truth is E (1 + u + 2 wait)^-2; the root is by mpmath.
constexpr double first_claim_threshold = 77.1366945125;

auto book(double premium, double unit = 1) {
  return ruin::renewal_model(ruin::lomax({.shape = 2, .scale = unit}), ruin::poisson_process({.rate = 1}),
                             {.premium = premium * unit});
}

/// The threshold of a formula that is (1 + gap) times a truth of 1 / (1 + u), known to a part `noise`.
ruin::threshold_result threshold_of(double (*gap)(double), double allowed, double noise = 0) {
  const auto formula = [=](double u) { return ruin::asymptotic_result<>{.value = (1 + gap(u)) / (1 + u)}; };
  const auto truth = [=](std::span<const double> capitals) {
    std::vector<ruin::detail::estimate<double>> found;
    for (const double u : capitals) found.push_back({1 / (1 + u), noise / (1 + u)});
    return found;
  };
  const ruin::detail::found_threshold found = ruin::detail::find_threshold(formula, truth, allowed, 4);
  return {.value = found.capital.value, .error = found.capital.error, .checked_up_to = found.reach};
}

void check_threshold(const ruin::threshold_result& found, double expected, double largest_relative_error) {
  CAPTURE(found.value, found.error, expected);
  CHECK(std::abs(found.value - expected) <= found.error);
  CHECK(found.error <= largest_relative_error * expected);
}

}  // namespace

TEST_CASE("The threshold is the last crossing, however narrow the last excess") {
  // The gap is 0 at small capital, and peaks at 0.1 at a capital of 1000.
  const auto hump = [](double u) { return 200 * u / (1e6 + u * u); };
  for (const double allowed : {1e-6, 0.01, 0.09999}) {
    check_threshold(threshold_of(hump, allowed), (100 + std::sqrt(1e4 - 1e6 * allowed * allowed)) / allowed, 1e-5);
  }
  CHECK(threshold_of(hump, 0.1001).value == 0);
  check_threshold(threshold_of(hump, 0.06, 1e-3), 3000, 0.04);
}

TEST_CASE("A gap that stays, or that noise hides, has no threshold") {
  CHECK_THROWS_AS(threshold_of([](double) { return 0.2; }, 0.1), ruin::convergence_error);
  CHECK_THROWS_WITH(threshold_of([](double) { return 0.2; }, 0.1), contains("still too far off"));
  CHECK_THROWS_WITH(threshold_of([](double u) { return 1 / (1 + u); }, 0.1, 0.2), contains("too imprecise"));
  const ruin::simulation counting{.paths = 1000, .estimator = ruin::estimator::counting};
  CHECK_THROWS_AS(ruin::formula_threshold(book(2), 0.01, ruin::first_claims(1), counting), ruin::convergence_error);
  CHECK_THROWS_WITH(ruin::formula_threshold(book(2), 0, ruin::first_claims(1)), contains("relative_error is 0"));
}

TEST_CASE("Solver and simulation find the threshold of the first claim, in any unit") {
  for (const double unit : {1e-9, 1.0, 1e12}) {
    const auto solved = ruin::formula_threshold(book(2, unit), 0.05, ruin::first_claims(1));
    CHECK(solved.truth == ruin::truth_method::solver);
    check_threshold(solved, first_claim_threshold * unit, 2e-3);
  }
  const auto simulated = ruin::formula_threshold(book(2), 0.05, ruin::first_claims(1), ruin::simulation{.seed = 1});
  CHECK(simulated.truth == ruin::truth_method::simulation);
  check_threshold(simulated, first_claim_threshold, 0.05);
}

TEST_CASE("An exact formula needs no capital") {
  for (const auto& found : {ruin::formula_threshold(book(0), 1e-3, ruin::first_claims(1)),
                            ruin::formula_threshold(book(2), 1e-3, ruin::first_claims(0)),
                            ruin::formula_threshold(book(0.5), 1e-3, ruin::ever)}) {
    CHECK(found.value == 0);
    CHECK(found.error == 0);
  }
}

TEST_CASE("A ratio that crosses 1 early does not end the search") {
  // The ratio passes 1 between capitals of 100 and 200. The truth at 1e4 is from independent collocation.
  const auto until = ruin::within(10.0);
  const double gap = 1 - ruin::probability(lomax_book(), 1e4, until, ruin::asymptotic{}).value / 2.48791674291e-5;
  check_threshold(ruin::formula_threshold(lomax_book(), gap, until), 1e4, 2e-3);
}

TEST_CASE("A Cox model is simulated if it has too many states for the solver") {
  const auto threshold = [](int states) {
    const MatrixXd generator = MatrixXd::Ones(states, states) / states - MatrixXd::Identity(states, states);
    const auto arrivals =
        ruin::markov_modulated_process({.generator = generator, .intensities = VectorXd::Ones(states)});
    return ruin::formula_threshold(ruin::cox_model(claims, arrivals, {.premiums = VectorXd::Constant(states, 2)}), 0.05,
                                   ruin::first_claims(1));
  };
  // Equal states make it the Poisson book above.
  const auto few = threshold(2), many = threshold(33);
  CHECK(few.truth == ruin::truth_method::solver);
  CHECK(many.truth == ruin::truth_method::simulation);
  check_threshold(few, first_claim_threshold, 2e-3);
  check_threshold(many, first_claim_threshold, 0.05);
}

TEST_CASE("The multi-risk and delayed-claims models have thresholds") {
  // One period of two lines with no premium: P(X + Y > u) against 2 S(u), by mpmath.
  const auto line = ruin::line(claims, {.premium = 0});
  const auto lines = ruin::multi_risk_model(ruin::uniform({.lower = 0.9, .upper = 1}), line, line);
  const ruin::threshold_result of_lines = ruin::formula_threshold(lines, 0.05, ruin::periods(1));
  CHECK(of_lines.truth == ruin::truth_method::solver);
  check_threshold(of_lines, 41.5084110507, 0.01);
  check_threshold(ruin::formula_threshold(lines, 0.05, ruin::periods(1), ruin::simulation{}), 41.5084110507, 0.2);

  // With no delayed claims it is a renewal model, which the solver covers.
  const auto delayed = ruin::delayed_claim_model(
      ruin::main_claims(claims), ruin::delayed_claims(claims, ruin::fixed_count(0), ruin::exponential({.rate = 1})),
      book(3).arrivals(), {.premium = 3});
  check_threshold(ruin::formula_threshold(delayed, 0.05, ruin::within(2.0)),
                  ruin::formula_threshold(book(3), 0.05, ruin::within(2.0)).value, 0.3);
}

TEST_CASE("The three methods agree on heavy claims after phase-type waits") {
  const auto waits = ruin::phase_type({.initial = VectorXd{{0.3, 0.7}}, .generator = MatrixXd{{-0.5, 0.2}, {1, -4}}});
  const auto model = ruin::renewal_model(claims, ruin::renewal_process(waits), {.premium = 2, .interest = 0.05});
  const auto until = ruin::within(3.0);
  CHECK(agrees(ruin::probability(model, 10, until, ruin::simulation{.paths = 20'000}),
               ruin::probability(model, 10, until, ruin::solver{}).value, 0.02));
  CHECK(close(ruin::probability(model, 1e6, until, ruin::asymptotic{}).value,
              ruin::probability(model, 1e6, until, ruin::solver{}).value, 1e-4));

  const auto light = ruin::renewal_model(waits, book(2).arrivals(), {.premium = 2});
  CHECK(agrees(ruin::probability(light, 3, until, ruin::simulation{.paths = 20'000}),
               ruin::probability(light, 3, until, ruin::solver{}).value, 0.03));
}
