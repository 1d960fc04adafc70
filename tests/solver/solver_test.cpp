#include <boost/math/quadrature/gauss_kronrod.hpp>
#include <boost/math/special_functions/gamma.hpp>
#include <cmath>
#include <numbers>
#include <random>
#include <ruin/ruin.hpp>
#include <vector>

#include "solver/poisson_book.hpp"
#include "support/books.hpp"
#include "support/catch.hpp"
#include "support/coverage.hpp"

namespace {

using Eigen::MatrixXd;
using Eigen::VectorXd;
using law = ruin::any_law<>;

/// The reported error covers the actual one, and meets the default tolerance.
void check_exact(const ruin::solver_result& result, double expected, double expected_error = 0) {
  CAPTURE(result.value, result.error, expected, result.value / expected - 1);
  CHECK(std::abs(result.value - expected) <= result.error + expected_error + 4e-15 * expected);
  CHECK(result.error <= 1e-8 * std::max(result.value, 1e-12));
}

template <class Model, class Horizon>
ruin::solver_result solved(const Model& model, double capital, const Horizon& until, double tolerance = 1e-8) {
  return ruin::probability(model, capital, until, ruin::solver{.tolerance = tolerance});
}

const law unit_claims = ruin::exponential({.rate = 1});

/// Exp(1) claims, unit premium and claim rate b < 1 (Asmussen and Albrecher, Ruin Probabilities, V.1.3).
double finite_time_exponential(double b, double u, double t) {
  const double root = std::sqrt(b);
  const auto integrand = [&](double x) {
    const double phase = u * root * std::sin(x);
    return b * std::exp(2 * root * t * std::cos(x) - (1 + b) * t + u * (root * std::cos(x) - 1)) *
           (std::cos(phase) - std::cos(phase + 2 * x)) / (1 + b - 2 * root * std::cos(x));
  };
  return b * std::exp(-(1 - b) * u) -
         boost::math::quadrature::gauss_kronrod<double, 61>::integrate(integrand, 0, std::numbers::pi, 8, 1e-14) /
             std::numbers::pi;
}

auto weather_book(double pace) {
  return ruin::cox_model(law(ruin::lomax({.shape = 1.5, .scale = 0.5})),
                         ruin::markov_modulated_process(
                             {.generator = pace * MatrixXd{{-0.5, 0.5}, {1, -1}}, .intensities = VectorXd{{1, 4}}}),
                         {.premiums = VectorXd{{1.2, 4.8}}, .interest = 0.05});
}

}  // namespace

TEST_CASE("Exponential claims: Cramer-Lundberg, Segerdahl and finite time") {
  for (const double u : {0.0, 0.3, 10.0, 100.0, 150.0}) {
    CAPTURE(u);
    check_exact(solved(poisson_book(unit_claims, 1, 1.2), u, ruin::ever), std::exp(-u / 6) / 1.2);
    for (const double premium : {0.0, 0.5, 1.2}) {
      const double a = 1 / 0.07, start = premium / 0.07;
      const double segerdahl = boost::math::gamma_q(a, start + u) / boost::math::gamma_q(a + 1, start);
      check_exact(solved(poisson_book(unit_claims, 1, premium, 0.07), u, ruin::ever), segerdahl, 1e-13 * segerdahl);
    }
  }
  for (const double t : {0.1, 3.0, 200.0}) {
    for (const double u : {0.0, 2.0, 9.0}) {
      CAPTURE(t, u);
      check_exact(solved(poisson_book(unit_claims, 0.8, 1), u, ruin::within(t)), finite_time_exponential(0.8, u, t),
                  1e-15);
    }
  }
}

TEST_CASE("The solver rows of the list of numerical traps") {
  const auto erlang =
      ruin::renewal_model(unit_claims, ruin::renewal_process(ruin::erlang({.stages = 2, .rate = 1})), {.premium = 2});
  check_exact(solved(erlang, 10, ruin::ever), 2.322319218841e-5, 1e-17);
  const auto mixed =
      ruin::phase_type({.initial = VectorXd{{0.5, 0.5, 0, 0}},
                        .generator = MatrixXd{{-1, 0, 0, 0}, {0, -3, 3, 0}, {0, 0, -3, 3}, {0, 0, 0, -3}}});
  check_exact(solved(poisson_book(mixed, 1, 1.2), 10, ruin::ever), 0.112480659022, 1e-12);
  CHECK(solved(poisson_book(unit_claims, 1, 0.8), 10, ruin::ever).value == 1);
  check_exact(solved(poisson_book(ruin::lomax({.shape = 1.5, .scale = 0.5}), 1, 1.2), 1000, ruin::ever),
              0.1092062618261, 1e-12);
}

TEST_CASE("Exponential claims after phase-type waits decay at the Lundberg exponent") {
  const auto waits = ruin::phase_type({.initial = VectorXd{{0.3, 0.7}}, .generator = MatrixXd{{-0.5, 0}, {0, -4}}});
  // The exponent r has E exp(-c r wait) = 1 - r, which is a quadratic.
  const double c = 2, b = (4.5 * c - c * c) / (c * c), constant = (2 + 2.95 * c - 4.5 * c) / (c * c);
  const double r = (-b + std::sqrt(b * b - 4 * constant)) / 2;
  check_exact(solved(ruin::renewal_model(unit_claims, ruin::renewal_process(waits), {.premium = c}), 20, ruin::ever),
              (1 - r) * std::exp(-20 * r), 1e-15);
}

TEST_CASE("psi(0) is 1 / (1 + loading) for every claim law") {
  const auto check_law = [](const law& claims) {
    for (const double loading : {1e-4, 0.1, 3.0}) {
      check_exact(solved(poisson_book(claims, 2, 2 * (1 + loading) * claims.mean()), 0, ruin::ever), 1 / (1 + loading),
                  1e-13);
    }
  };
  check_law(ruin::lomax({.shape = 1.001, .scale = 1e-6}));
  check_law(ruin::lomax({.shape = 50, .scale = 1e9}));
  check_law(ruin::pareto({.shape = 1.7, .minimum = 3}));
  check_law(ruin::lognormal({.meanlog = 0, .sdlog = 2}));
  check_law(ruin::heavy_weibull({.shape = 0.3, .scale = 1}));
  check_law(ruin::gamma({.shape = 0.4, .rate = 2}));
  check_law(ruin::uniform({.lower = 1, .upper = 3.3}));
  check_law(ruin::empirical(std::vector{0.0, 1.0, 2.5, 7.0}));
}

TEST_CASE("Constant claims give Erlang's formula, kinks and all") {
  for (const double u : {0.5, 1.0, 3.7, 8.0}) {
    long double survive = 0;
    for (int k = 0; k <= u; ++k)
      survive += std::exp(0.75L * (u - k)) * std::pow(0.75L * (k - u), k) / std::tgamma(k + 1.0L);
    check_exact(solved(poisson_book(ruin::deterministic({.value = 1}), 0.75, 1), u, ruin::ever),
                static_cast<double>(1 - survive / 4));
  }
}

TEST_CASE("With no premium, ruin is the tail of the aggregate claims") {
  check_exact(solved(poisson_book(unit_claims, 1, 0), 30, ruin::first_claims(12)), boost::math::gamma_q(12, 30.0));
  for (const double t : {2.0, 60.0}) {
    double tail = 0;
    for (int n = 1; n < 300; ++n)
      tail += boost::math::gamma_p_derivative(n + 1, t) * boost::math::gamma_q(n, 1.3 * t + 5);
    check_exact(solved(poisson_book(unit_claims, 1, 0), 1.3 * t + 5, ruin::within(t)), tail, 1e-14 * tail);
  }
}

TEST_CASE("Heavy tails, from independent collocation") {
  const auto curve = ruin::curve(lomax_book(), {30, 1e4, 1e8}, ruin::within(10), ruin::solver{});
  check_exact(curve[0], 0.111467852569, 1e-8);
  check_exact(curve[1], 2.48791674291e-05, 2e-12);
  check_exact(curve[2], 2.48728798994e-11, 2e-18);
  check_exact(solved(poisson_book(ruin::lomax({.shape = 0.8, .scale = 1}), 1, 5, 0.08), 1000, ruin::ever),
              0.0670656149957, 5e-10);
  check_exact(
      solved(poisson_book(ruin::heavy_weibull({.shape = 0.5, .scale = 0.5}), 10, 11, 0.03), 300, ruin::within(5)),
      8.30219404601e-10, 3e-13);
  const auto erlang =
      ruin::renewal_model(law(ruin::lomax({.shape = 2.5, .scale = 1.5})),
                          ruin::renewal_process(ruin::erlang({.stages = 2, .rate = 4})), {.premium = 2.4});
  check_exact(solved(erlang, 1e6, ruin::ever), 9.18593481636e-09, 4e-18);
  // So far out, the formula is the truth.
  check_exact(solved(erlang, 1e40, ruin::ever), 5 * std::pow(1.5e-40, 1.5));
  const auto thin = poisson_book(ruin::lomax({.shape = 3, .scale = 2}), 1, 1.0001);
  CHECK(close(solved(thin, 1e16, ruin::ever).value, 4e-28, 1e-8));
  const auto wild = poisson_book(ruin::lomax({.shape = 0.1, .scale = 1}), 1, 5, 0.08);
  CHECK(close(solved(wild, 1e130, ruin::ever).value, 1e-13 / 0.008, 1e-8));
}

TEST_CASE("A kept solution answers for each state and capital") {
  const ruin::solution kept = ruin::solve(weather_book(1), ruin::ever, {}, 1000);
  REQUIRE(kept.states() == 2);
  check_exact(kept.probability(20), 0.0869946462278, 5e-10);
  check_exact(kept.probability(20, 1), 0.0901624928799, 5e-10);
  check_exact(kept.probability(1e4, 1), 9.87943086097e-06, 4e-14);
  CHECK(close(kept.required_capital(0.00949720799945).value, 100, 1e-7));
  CHECK(close(ruin::required_capital(weather_book(1), 9.42811268321e-09, ruin::ever, ruin::solver{}).value, 1e6, 1e-7));
  CHECK_THROWS_WITH(kept.probability(1, 2), contains("state is 2"));
  const auto capital = ruin::required_capital(poisson_book(unit_claims, 1, 1.2), 0.005, ruin::ever, ruin::solver{});
  check_exact(capital, -6 * std::log(0.006));
  CHECK(ruin::required_capital(poisson_book(unit_claims, 1, 1.2), 0.9, ruin::ever, ruin::solver{}).value == 0);
}

TEST_CASE("The first claims, and a stiff chain") {
  CHECK(close(solved(weather_book(1), 20, ruin::first_claims(10)).value, 0.0292699352, 4e-4));
  // With one claim: E exp(-(u + c wait)).
  check_exact(solved(poisson_book(unit_claims, 2, 3), 4, ruin::first_claims(1)), std::exp(-4.0) * 2 / 5);
  CHECK(close(solved(weather_book(1), 20, ruin::first_claims(2000)).value, 0.0869946462278, 1e-8));
  const auto averaged = poisson_book(ruin::lomax({.shape = 1.5, .scale = 0.5}), 2, 2.4, 0.05);
  CHECK(
      close(solved(weather_book(1e15), 50, ruin::within(3)).value, solved(averaged, 50, ruin::within(3)).value, 2e-8));
}

TEST_CASE("Over random models the solver and the simulation agree, and the error is not understated") {
  std::mt19937_64 random(7);
  const auto between = [&](double low, double high) {
    return low * std::pow(high / low, static_cast<double>(random() >> 11) * 0x1p-53);
  };
  const auto check_model = [&](const auto& model, const auto& until) {
    const double u = between(0.3, 100);
    const auto result = solved(model, u, until, 1e-5);
    CAPTURE(u, result.value, result.error);
    CHECK(agrees(ruin::probability(model, u, until, ruin::simulation{.paths = 20'000, .seed = random()}), result.value,
                 0.2));
    const auto finer = solved(model, u, until, 2e-9);
    CHECK(std::abs(result.value - finer.value) <= result.error + finer.error);
  };
  const auto check_claims = [&](const law& claims) {
    const double interest = between(0.05, 0.5), premium = between(0.3, 6);
    const auto renewal = ruin::renewal_model(
        claims,
        ruin::renewal_process(ruin::erlang({.stages = 1 + static_cast<int>(random() % 3), .rate = between(1, 5)})),
        {.premium = premium, .interest = interest});
    const double up = between(0.1, 5), down = between(0.1, 5);
    const auto cox = ruin::cox_model(
        claims,
        ruin::markov_modulated_process(
            {.generator = MatrixXd{{-up, up}, {down, -down}}, .intensities = VectorXd{{0, between(1, 5)}}}),
        {.premiums = VectorXd{{between(0.3, 3), premium}}, .interest = random() % 2 == 0 ? interest : 0});
    check_model(renewal, ruin::ever);
    check_model(renewal, ruin::first_claims(1 + random() % 30));
    check_model(cox, ruin::within(between(0.2, 20)));
  };
  for (int round = 0; round < 6; ++round) {
    check_claims(ruin::lomax({.shape = between(0.6, 4), .scale = between(0.3, 3)}));
    check_claims(ruin::lognormal({.meanlog = 0, .sdlog = between(1, 2.5)}));
    check_claims(ruin::heavy_weibull({.shape = between(0.3, 0.6), .scale = 1}));
  }
}

TEST_CASE("What cannot be solved is refused, and a miss carries its best estimate") {
  const auto many = ruin::renewal_model(
      unit_claims, ruin::renewal_process(ruin::erlang({.stages = 1'000'000, .rate = 1})), {.premium = 2});
  CHECK_THROWS_WITH(solved(many, 1, ruin::ever), contains("number of states is 1000000, but must be at most 32"));
  CHECK_THROWS_WITH(solved(lomax_book(), 1, ruin::ever, 0), contains("tolerance is 0"));
  try {
    static_cast<void>(solved(poisson_book(unit_claims, 1, 1.2), 6, ruin::ever, 1e-17));
    FAIL("no double is that exact");
  } catch (const ruin::convergence_error& miss) {
    CHECK(close(miss.best_estimate(), std::exp(-1.0) / 1.2, 1e-12));
  }
  STATIC_REQUIRE(
      ruin::applicable<ruin::solver, ruin::renewal_model<ruin::lomax<>, ruin::renewal_process<ruin::weibull<>>>,
                       ruin::ever_t>);
}

TEST_CASE("A mixture of exponential and Erlang claims has its phase-type value") {
  const auto claims = ruin::mixture({0.5, 0.5}, unit_claims, law(ruin::erlang({.stages = 3, .rate = 3})));
  // The matrix-exponential formula for phase-type claims, to 12 digits.
  check_exact(solved(poisson_book(claims, 1, 1.2), 10, ruin::ever), 0.112480659022, 5e-13);
}

TEST_CASE("Below the retention, reinsurance only rescales the chance of survival") {
  // Up to there the renewal equation is that of Exp(1) claims, started from 1 - mean / premium.
  const auto expected = [](double mean) { return 1 - (1 - mean / 1.25) / 0.2 * (1 - 0.8 * std::exp(-0.2 * 2)); };
  check_exact(solved(poisson_book(ruin::capped(unit_claims, 3), 1, 1.25), 2, ruin::ever), expected(1 - std::exp(-3.0)));
  check_exact(
      solved(poisson_book(ruin::net_of_layer(unit_claims, {.retention = 3, .limit = 1}), 1, 1.25), 2, ruin::ever),
      expected(1 - std::exp(-3.0) + std::exp(-4.0)));
}

TEST_CASE("Solver, simulation and counting agree on reinsured claims") {
  const auto check_claims = [](const law& claims) {
    const auto book = poisson_book(claims, 1, 1.2);
    // Capitals at the atom and at twice it, where ties matter, and off them.
    for (const double capital : {3.0, 6.0, 7.3}) {
      CAPTURE(capital);
      const double truth = solved(book, capital, ruin::first_claims(12), 1e-6).value;
      for (const auto estimator : {ruin::estimator::conditional, ruin::estimator::counting}) {
        const ruin::simulation method{.paths = 200'000, .seed = 1, .estimator = estimator};
        CHECK(agrees(ruin::probability(book, capital, ruin::first_claims(12), method), truth, 0.03));
      }
    }
  };
  check_claims(ruin::capped(unit_claims, 3));
  check_claims(ruin::net_of_layer(law(ruin::lomax({.shape = 2, .scale = 1})), {.retention = 3, .limit = 10}));
}

TEST_CASE("A quota share of claims and premium scales the capital") {
  const auto gross = ruin::lomax({.shape = 2, .scale = 1});
  const auto capital = [](const law& claims, double premium) {
    return ruin::required_capital(poisson_book(claims, 1, premium, 0.05), 0.005, ruin::ever, ruin::solver{}).value;
  };
  CHECK(close(capital(ruin::scaled(gross, 0.3), 0.3 * 1.2), 0.3 * capital(gross, 1.2), 1e-10));
}

TEST_CASE("The intervals of the renewal model cover the truth") {
  const auto model = lomax_book();
  const ruin::simulation method{.paths = 2000, .threads = 1};
  const coverage share = measure_coverage(model, 1e4, ruin::within(2),
                                          true_probability(model, 1e4, ruin::within(2), 2000), method, method, 100);
  // A true 95 % falls below 88 in 100 once in 700 times.
  CHECK(share.probability > 0.875);
  CHECK(share.capital > 0.875);
}
