#include <boost/math/quadrature/gauss.hpp>
#include <cmath>
#include <ruin/ruin.hpp>

#include "support/books.hpp"
#include "support/catch.hpp"
#include "support/coverage.hpp"

namespace {

constexpr ruin::asymptotic formula{};
const ruin::simulation plain{.seed = 1, .control_variate = false};
const auto large = ruin::lomax({.shape = 2, .scale = 1});
const auto small = ruin::lomax({.shape = 2, .scale = 0.6});
const auto delay = ruin::exponential({.rate = 1});
const auto accidents = ruin::poisson_process({.rate = 2});
const auto five_years = ruin::within(5.0);

template <class Count>
auto book(const Count& count, const ruin::lomax<>& later = small) {
  return ruin::delayed_claim_model(ruin::main_claims(large, ruin::fgm(0.8)),
                                   ruin::delayed_claims(later, count, delay, ruin::fgm(-0.5)), accidents,
                                   {.premium = 4.5, .interest = 0.03});
}

const auto some = ruin::poisson_count({.mean = 1.5});

template <class Function>
double integrate(double to, const Function& f) {
  return boost::math::quadrature::gauss<double, 30>::integrate(f, 0.0, to);
}

}  // namespace

TEST_CASE("Delayed-claim values from independent quadrature and simulation") {
  CHECK(close(ruin::probability(book(some), 20, five_years, formula).value, 0.02814610470408, 1e-10));
  CHECK(agrees(ruin::probability(book(some), 20, five_years, ruin::simulation{}), 0.0309457775, 0.005, 1.6e-5));
  CHECK(agrees(ruin::required_capital(book(some), 0.0003033316528, five_years, ruin::simulation{}), 200, 0.001, 0.015));
  const ruin::simulation counting{.paths = 200'000, .estimator = ruin::estimator::counting};
  CHECK(agrees(ruin::probability(book(some), 20, five_years, counting), 0.0309457775, 0.02));
}

TEST_CASE("The single integral equals the paper's double integral (5)") {
  const auto lag_cdf = [](double t) { return 1 - 2 * std::exp(-t) + std::exp(-2 * t); };
  const auto h = [](double t) { return 1 + 0.8 * (1 - 2 * std::exp(-2 * t)); };
  const auto phi = [&](double t) { return 1 - 0.5 * (2 * lag_cdf(t) - 1); };
  // The derivative in s of the integral over [0, s] of (1 + 2 (s - v)) weight(v) G(dv).
  const auto rate = [](double s, const auto& weight) {
    const auto weighted = [&](double v) { return weight(v) * 2 * std::exp(-2 * v); };
    return weighted(s) + 2 * integrate(s, weighted);
  };
  const double main = integrate(5, [&](double s) { return large.survival(50 * std::exp(0.03 * s)) * rate(s, h); });
  const double delayed =
      1.5 * integrate(5, [&](double u) {
        return std::exp(-u) * integrate(5 - u, [&](double s) {
                 return small.survival(50 * std::exp(0.03 * (s + u))) * rate(s, [&](double v) { return phi(v + u); });
               });
      });
  const auto by_weights = ruin::delayed_claim_model(ruin::main_claims(large, ruin::time_weight(h)),
                                                    ruin::delayed_claims(small, some, delay, ruin::time_weight(phi)),
                                                    accidents, {.premium = 4.5, .interest = 0.03});
  STATIC_REQUIRE(!ruin::applicable<ruin::simulation, decltype(by_weights), ruin::within<>>);
  for (const auto& result : {ruin::probability(book(some), 50, five_years, formula),
                             ruin::probability(by_weights, 50, five_years, formula)}) {
    CHECK(close(result.terms[0], main, 1e-10));
    CHECK(close(result.terms[1], delayed, 1e-10));
    CHECK(result.theorem == "Liu-Fu, Theorem 2.1 (i)");
  }
}

TEST_CASE("No delayed claims and no copula is the renewal model") {
  const auto model = ruin::delayed_claim_model(ruin::main_claims(lomax_book().claims()),
                                               ruin::delayed_claims(small, ruin::fixed_count(0), delay),
                                               lomax_book().arrivals(), {.premium = 12, .interest = 0.05});
  CHECK(close(ruin::probability(model, 300, ruin::within(10), formula).value, 0.004777095104944, 1e-11));
  const ruin::simulation method{.paths = 20'000};
  CHECK(agrees(ruin::probability(model, 30, ruin::within(10), method), 0.111467852569, 0.01));
  CHECK(agrees(ruin::probability(model, 300, ruin::ever, method),
               ruin::probability(lomax_book(), 300, ruin::ever, plain), 0.01));
}

TEST_CASE("The simulation approaches the formula for every count, copula and kind of time") {
  const auto approaches = [](const auto& model) {
    CHECK(agrees(ruin::probability(model, 1e7, five_years, plain),
                 ruin::probability(model, 1e7, five_years, formula).value, 0.003));
  };
  approaches(book(ruin::fixed_count(2)));
  approaches(book(ruin::geometric_count({.mean = 2})));
  approaches(book(ruin::binomial_count({.trials = 4, .probability = 0.3})));
  approaches(book(ruin::negative_binomial_count({.size = 0.5, .mean = 3})));
  const auto with_times = [&](const ruin::any_law<>& waits, const ruin::any_law<>& delays) {
    approaches(ruin::delayed_claim_model(ruin::main_claims(large, ruin::frank(4)),
                                         ruin::delayed_claims(large, some, delays, ruin::ali_mikhail_haq(-0.9)),
                                         ruin::renewal_process(waits), {.premium = 4, .interest = 0.2}));
  };
  with_times(ruin::weibull({.shape = 0.6, .scale = 0.7}), ruin::gamma({.shape = 0.5, .rate = 0.4}));
  with_times(ruin::empirical(std::vector{0.5, 1.0, 2.0}), ruin::uniform({.lower = 0.2, .upper = 3}));
  with_times(ruin::erlang({.stages = 2, .rate = 3}), ruin::deterministic({.value = 1.5}));
}

TEST_CASE("Claims are paid in time order") {
  // Accidents at 1, 2, 3 cost 1 at once and 2 after 1.5. Against a premium of 1.5 the deficit is 0.25 at time 2.5,
  // 0.5 at time 3 and 1.75 at time 3.5.
  const auto fixed = [](double value) { return ruin::deterministic({.value = value}); };
  const auto model = ruin::delayed_claim_model(ruin::main_claims(fixed(1)),
                                               ruin::delayed_claims(fixed(2), ruin::fixed_count(1), fixed(1.5)),
                                               ruin::renewal_process(fixed(1)), {.premium = 1.5});
  const auto ruined = [&](double capital, double time) {
    return ruin::probability(model, capital, ruin::within(time), ruin::simulation{.paths = 100}).value > 0.5;
  };
  CHECK_FALSE(ruined(0, 2.4));
  CHECK(ruined(0.2, 2.5));
  CHECK_FALSE(ruined(0.3, 2.9));
  CHECK(ruined(0.45, 3.2));
  CHECK_FALSE(ruined(0.55, 3.4));
  CHECK(ruined(1.7, 3.5));
}

TEST_CASE("The result says which case of the theorem holds") {
  const auto with_shape = [](double shape) {
    return book(ruin::fixed_count(2), ruin::lomax({.shape = shape, .scale = 1}));
  };
  const auto both = ruin::probability(with_shape(3), 100, five_years, ruin::formula::liu_fu_fixed_count{});
  CHECK_THAT(std::string(both.theorem), contains("Corollary 2.1 (ii)"));
  CHECK(ruin::probability(with_shape(3), 100, five_years, ruin::formula::liu_fu_main_only{}).value == both.terms[0]);
  CHECK_THAT(std::string(ruin::probability(with_shape(1.5), 100, five_years, formula).theorem),
             contains("outside the theorem"));
  CHECK_THROWS_WITH(ruin::probability(with_shape(2), 100, five_years, ruin::formula::liu_fu_main_only{}),
                    contains("must be lighter"));
  const auto extreme = ruin::delayed_claim_model(ruin::main_claims(large, ruin::fgm(1)), book(some).delayed(),
                                                 accidents, {.premium = 4});
  CHECK_THROWS_WITH(ruin::probability(extreme, 100, five_years, formula), contains("parameter is 1"));
}

TEST_CASE("The intervals of the delayed-claims model cover the truth") {
  const auto model = book(some);
  const ruin::simulation method{.paths = 2000, .threads = 1};
  // From 600,000 paths with the seed 1,000,000, so its error is a seventeenth of theirs.
  constexpr double truth = 1.216185e-5;
  const coverage share = measure_coverage(model, 1e3, five_years, truth, method, method, 100);
  // A true 95 % falls below 88 in 100 once in 700 times.
  CHECK(share.probability > 0.875);
  CHECK(share.capital > 0.875);
}

TEST_CASE("Delayed claims have a formula on the horizon ever") {
  const auto book = [](const auto& later, double interest) {
    return ruin::delayed_claim_model(
        ruin::main_claims(ruin::pareto({.shape = 2, .minimum = 1})),
        ruin::delayed_claims(later, ruin::poisson_count({.mean = 1.5}), ruin::exponential({.rate = 0.5})),
        ruin::renewal_process(ruin::erlang({.stages = 2, .rate = 4})), {.premium = 12, .interest = interest});
  };
  const auto later = ruin::pareto({.shape = 2, .minimum = 2});
  // With s = 2 r, the accidents' discounts add up to L / (1 - L) for L = E exp(-s wait), and a delay brings E exp(-s
  // delay).
  const double transform = std::pow(4 / 4.2, 2), main = transform / (1 - transform) / 1e12,
               delayed = 1.5 * 4 * main * 0.5 / 0.7;
  const auto found = ruin::probability(book(later, 0.1), 1e6, ruin::ever, ruin::asymptotic{});
  CHECK(close(found.terms[0], main, 1e-10));
  CHECK(close(found.terms[1], delayed, 1e-9));
  CHECK(agrees(
      ruin::probability(book(later, 0.1), 1e6, ruin::ever, ruin::simulation{.paths = 20'000, .control_variate = false}),
      main + delayed, 0.02));
  CHECK(
      close(ruin::required_capital(book(later, 0.1), main + delayed, ruin::ever, ruin::asymptotic{}).value, 1e6, 1e-9));
  CHECK_THROWS_WITH(ruin::probability(book(later, 0), 1e6, ruin::ever, ruin::asymptotic{}), contains("interest is 0"));
  // An accident costs 8 on average, and 6 is earned between two.
  CHECK_THROWS_WITH(ruin::expected_shortfall(book(later, 0), 0.01, ruin::ever, ruin::asymptotic{}),
                    contains("ruin is certain"));
  STATIC_REQUIRE(!ruin::applicable<ruin::asymptotic, decltype(book(later, 0)), ruin::first_claims>);
}
