#include <boost/math/special_functions/gamma.hpp>
#include <random>
#include <ruin/ruin.hpp>

#include "support/books.hpp"
#include "support/catch.hpp"

namespace {

using law = ruin::any_law<>;

const ruin::solver exactly{.threads = 1};
const ruin::simulation roughly{.paths = 6000, .seed = 3, .threads = 1};
const auto year = ruin::at(1.0);
const auto power_claims = ruin::lomax({.shape = 2.5, .scale = 1.5});
const law exponential_claims = ruin::exponential({.rate = 1});

auto steady(const law& claims, double rate, double premium, double interest = 0) {
  return ruin::renewal_model(claims, ruin::poisson_process({.rate = rate}), {premium, interest});
}

auto uncertain(const law& claims, const law& rates, double premium, double interest = 0) {
  return ruin::renewal_model(claims, ruin::mixed_poisson_process(rates), {premium, interest});
}

auto clustered(const law& main, const law& later, double count, const law& delay, double premium, double interest) {
  return ruin::delayed_claim_model(ruin::main_claims(main),
                                   ruin::delayed_claims(later, ruin::geometric_count({.mean = count}), delay),
                                   ruin::poisson_process({.rate = 3}), {premium, interest});
}

void check_solved(const ruin::solver_result& found, double expected, double expected_error = 0) {
  CAPTURE(found.value, found.error, expected);
  CHECK(std::abs(found.value - expected) <= found.error + expected_error + 1e-14 * expected);
  CHECK(found.error <= 1e-8 * std::max(found.value, 1e-12));
}

/// E max(total - x, 0) for unit exponential claims, by the count.
double exponential_stop_loss(const std::function<double(std::int64_t)>& pmf, double x) {
  double sum = 0;
  for (std::int64_t k = 1; k < 400; ++k) {
    const auto n = static_cast<double>(k);
    sum += pmf(k) * (n * boost::math::gamma_q(n + 1, x) - x * boost::math::gamma_q(n, x));
  }
  return sum;
}

}  // namespace

TEST_CASE("at is never above within, and equals it with no premium") {
  std::mt19937_64 random(13);
  const auto between = [&](double low, double high) {
    return low + (high - low) * static_cast<double>(random() >> 11) * 0x1p-53;
  };
  for (int round = 0; round < 6; ++round) {
    const law gross = ruin::lomax({.shape = between(1.2, 5), .scale = 1});
    const law claims = round % 3 == 0 ? law(ruin::capped(gross, 6)) : gross;
    const double rate = between(1, 20), interest = round % 2 == 0 ? 0 : between(-0.1, 0.1), time = between(0.5, 3);
    const double premium = 1.1 * rate * claims.mean(), capital = between(2, 30), target = between(1e-3, 0.05);
    const auto book = steady(claims, rate, premium, interest), idle = steady(claims, rate, 0, interest);
    CAPTURE(round);
    const ruin::solver how{.tolerance = 1e-6, .threads = 1};
    const double at_end = ruin::probability(book, capital, ruin::at(time), how).value;
    CHECK(at_end < ruin::probability(book, capital, ruin::within(time), how).value);
    CHECK(agrees(ruin::probability(book, capital, ruin::at(time), roughly), at_end, 0.1));
    CHECK(ruin::probability(idle, capital, ruin::at(time), how).value ==
          ruin::probability(idle, capital, ruin::within(time), how).value);
    CHECK(ruin::probability(idle, capital, ruin::at(time), roughly).value ==
          ruin::probability(idle, capital, ruin::within(time), roughly).value);

    const double shortfall = ruin::expected_shortfall(book, target, ruin::at(time), how).value;
    CHECK(shortfall > ruin::required_capital(book, target, ruin::at(time), how).value);
    CHECK(agrees(ruin::expected_shortfall(book, target, ruin::at(time), roughly), shortfall, 0.03));
  }
}

TEST_CASE("the year's figures, from an independent inversion") {
  const auto book = steady(power_claims, 100, 110, 0.03);
  check_solved(ruin::probability(book, 1000, year, exactly), 8.182428706941e-06, 2e-13);
  check_solved(ruin::required_capital(book, 0.005, year, exactly), 76.75942280556, 4e-7);
  check_solved(ruin::expected_shortfall(book, 0.01, year, exactly), 96.35289349978, 7e-7);
  check_solved(ruin::expected_shortfall(steady(power_claims, 100, 110, -0.02), 0.005, ruin::at(5), exactly),
               234.0045459131, 3e-6);
  check_solved(
      ruin::expected_shortfall(steady(ruin::lognormal({.meanlog = 0, .sdlog = 2}), 1e6, 0), 0.001, year, exactly),
      7659979.281411, 0.03);
  CHECK(close(ruin::solve(book, year).probability(30).value, 0.04602661798502, 1e-8));
  CHECK(agrees(ruin::required_capital(book, 0.005, year, roughly), 76.75942280556, 0.01));
}

TEST_CASE("shortfalls with closed forms") {
  // psi(u) = 0.8 exp(-0.2 u), so the mean excess is 5; with no capital needed, the shortfall is E M / target.
  const auto classical = steady(exponential_claims, 1, 1.25);
  check_solved(ruin::expected_shortfall(classical, 0.01, ruin::ever, exactly), 5 * std::log(80.0) + 5);
  check_solved(ruin::expected_shortfall(classical, 0.9, ruin::ever, exactly), 4 / 0.9);
  CHECK(agrees(ruin::expected_shortfall(classical, 0.9, ruin::ever, roughly), 4 / 0.9, 0.05));

  // One Lomax claim, with so heavy a tail that a hundredth of its mean lies past 1e200.
  for (const double shape : {1.01, 1.7}) {
    const auto one = ruin::renewal_model(ruin::lomax({.shape = shape, .scale = 1}), ruin::poisson_process({.rate = 1}),
                                         {.premium = 0});
    const double expected = std::pow(0.005, -1 / shape) * shape / (shape - 1) - 1;
    check_solved(ruin::expected_shortfall(steady(one.claims(), 1, 0), 0.005, ruin::first_claims(1), exactly), expected);
    CHECK(close(ruin::expected_shortfall(one, 0.005, ruin::first_claims(1), ruin::asymptotic{}).value, expected, 1e-9));
    CHECK(agrees(ruin::expected_shortfall(steady(one.claims(), 1, 0), 0.005, ruin::first_claims(1), roughly), expected,
                 1e-3));
  }

  // The capital lies on a jump, at 8 claims.
  const auto count = ruin::poisson_count({.mean = 3});
  double excess = 0;
  for (std::int64_t n = 8; n < 40; ++n) excess += count.survival(n);
  const auto whole = steady(ruin::deterministic({.value = 1}), 3, 0);
  check_solved(ruin::expected_shortfall(whole, 0.005, year, exactly), 8 + excess / 0.005);
  CHECK(agrees(ruin::expected_shortfall(whole, 0.005, year, roughly), 8 + excess / 0.005, 0.01));

  // No capital is needed, and half of the mean is a claim that comes once in a million.
  const law spiked = ruin::mixture({1e-6, 1 - 1e-6}, law(ruin::deterministic({.value = 1e6})), exponential_claims);
  check_solved(ruin::expected_shortfall(steady(spiked, 0.3, 0), 0.5, year, exactly), 0.3 * (2 - 1e-6) / 0.5);
}

TEST_CASE("the simulated shortfall's interval covers where the loss has no variance") {
  const auto book = steady(ruin::lomax({.shape = 1.3, .scale = 1}), 4, 15, 0.03);
  const double truth = ruin::expected_shortfall(book, 0.01, year, exactly).value;
  int covered = 0;
  for (std::uint64_t seed = 0; seed < 40; ++seed) {
    const auto range =
        ruin::expected_shortfall(book, 0.01, year, ruin::simulation{.paths = 1000, .seed = seed, .threads = 1})
            .interval();
    covered += range.lower <= truth && truth <= range.upper ? 1 : 0;
  }
  CHECK(covered >= 35);
}

TEST_CASE("an infinite shortfall is infinity") {
  const auto check_infinite = [](const auto& book, const auto& until) {
    CHECK(std::isinf(ruin::expected_shortfall(book, 0.01, until, exactly).value));
    CHECK(std::isinf(ruin::expected_shortfall(book, 0.01, until, roughly).value));
  };
  check_infinite(steady(ruin::lomax({.shape = 1, .scale = 1}), 1, 2), year);
  check_infinite(steady(ruin::lomax({.shape = 2, .scale = 1}), 1, 2), ruin::ever);
  check_infinite(steady(exponential_claims, 0.1, 2, -0.2), ruin::first_claims(1));
  CHECK(std::isinf(ruin::expected_shortfall(uncertain(exponential_claims, ruin::lomax({.shape = 1, .scale = 1}), 2),
                                            0.01, year, exactly)
                       .value));
  CHECK(std::isfinite(
      ruin::expected_shortfall(steady(ruin::lomax({.shape = 2, .scale = 1}), 1, 2, 0.1), 0.01, ruin::ever, exactly)
          .value));
  CHECK(
      ruin::expected_shortfall(steady(ruin::lomax({.shape = 1, .scale = 1}), 1, 2), 0.01, ruin::at(0), exactly).value ==
      0);
  CHECK_THROWS_WITH(ruin::expected_shortfall(steady(exponential_claims, 1, 0.8), 0.01, ruin::ever, exactly),
                    contains("ruin is certain"));
  CHECK_THROWS_WITH(ruin::expected_shortfall(steady(exponential_claims, 1, 2), 1, year, exactly),
                    contains("expected_shortfall: target is 1"));
  CHECK_THROWS_WITH(ruin::at(-1), contains("at: time is -1"));
}

TEST_CASE("a constant rate is the Poisson process") {
  const auto mixed = uncertain(power_claims, ruin::deterministic({.value = 5}), 6, 0.05);
  const auto plain = steady(power_claims, 5, 6, 0.05);
  const auto same = [&](const auto& until) {
    const ruin::solver_result expected = ruin::probability(plain, 40, until, exactly);
    check_solved(ruin::probability(mixed, 40, until, exactly), expected.value, expected.error);
    CHECK(agrees(ruin::probability(mixed, 40, until, roughly), expected.value, 0.1));
  };
  same(year);
  same(ruin::within(2.0));
  same(ruin::ever);
}

TEST_CASE("a gamma rate gives the negative binomial total") {
  const auto count = ruin::negative_binomial_count({.size = 4, .mean = 20});
  const law rates = ruin::gamma({.shape = 4, .rate = 0.2});
  const auto total = ruin::compound(count, law(power_claims));
  const auto book = uncertain(power_claims, rates, 22);
  for (const double capital : {0.0, 60.0, 1e5}) {
    check_solved(ruin::probability(book, capital, year, exactly), total.survival(capital + 22),
                 1e-8 * total.survival(capital + 22));
    CHECK(agrees(ruin::probability(book, capital, year, roughly), total.survival(capital + 22), 0.05));
  }

  const auto light = uncertain(exponential_claims, rates, 0);
  const double capital = ruin::required_capital(light, 1e-4, year, exactly).value;
  const double shortfall =
      capital + exponential_stop_loss([&](std::int64_t n) { return count.pmf(n); }, capital) / 1e-4;
  check_solved(ruin::expected_shortfall(light, 1e-4, year, exactly), shortfall);
  CHECK(agrees(ruin::expected_shortfall(light, 1e-4, year, roughly), shortfall, 0.01));
}

TEST_CASE("the formula takes the mean rate, if the rate's tail is the lighter") {
  const auto by_formula = [](const law& rates) {
    const auto book = ruin::renewal_model(power_claims, ruin::mixed_poisson_process(rates), {.premium = 6});
    return ruin::probability(book, 1e6, year, ruin::asymptotic{}).value;
  };
  const law lighter = ruin::lomax({.shape = 6, .scale = 25});
  CHECK(close(by_formula(lighter), 5 * power_claims.survival(1e6), 1e-12));
  CHECK(close(ruin::probability(uncertain(power_claims, lighter, 6), 1e6, year, ruin::solver{.tolerance = 1e-5}).value,
              by_formula(lighter), 1e-4));
  CHECK_THROWS_WITH(by_formula(ruin::lomax({.shape = 2.5, .scale = 1})), contains("the rate's tail is as heavy"));
  CHECK_THROWS_WITH(ruin::probability(uncertain(power_claims, lighter, 6), 1, ruin::ever, exactly),
                    contains("interest is 0"));
  CHECK_THROWS_WITH(ruin::mixed_poisson_process(law(ruin::uniform({.lower = -1, .upper = 1}))),
                    contains("the least rate is -1"));
  STATIC_REQUIRE(!ruin::applicable<ruin::simulation, decltype(uncertain(lighter, lighter, 1)), ruin::first_claims>);
}

TEST_CASE("delayed claims at the year's end") {
  // With a fixed delay, an early accident brings a geometric number of exponential claims: one with a larger mean.
  const auto book = clustered(exponential_claims, exponential_claims, 2, ruin::deterministic({.value = 0.25}), 10, 0);
  const auto same =
      steady(ruin::mixture({0.75, 0.25}, law(ruin::exponential({.rate = 1.0 / 3})), exponential_claims), 3, 10);
  for (const double capital : {0.0, 30.0, 100.0}) {
    const ruin::solver_result expected = ruin::probability(same, capital, year, exactly);
    check_solved(ruin::probability(book, capital, year, exactly), expected.value, expected.error);
  }
  const ruin::solver_result shortfall = ruin::expected_shortfall(same, 0.01, year, exactly);
  check_solved(ruin::expected_shortfall(book, 0.01, year, exactly), shortfall.value, shortfall.error);

  for (const double interest : {0.3, -0.3}) {
    const auto grown = clustered(power_claims, ruin::lognormal({.meanlog = 0, .sdlog = 1.5}), 2,
                                 ruin::gamma({.shape = 2, .rate = 3}), 10, interest);
    const double truth = ruin::expected_shortfall(grown, 0.005, ruin::at(2), exactly).value;
    CHECK(agrees(ruin::expected_shortfall(grown, 0.005, ruin::at(2), roughly), truth, 0.01));
  }
  STATIC_REQUIRE(!ruin::applicable<ruin::solver, decltype(book), ruin::within<>>);
}

TEST_CASE("premiums that differ by state, at the year's end") {
  // The book stops for good, claims and premiums alike, at a time of rate 1. Each of its claims is 1.
  const auto arrivals = ruin::markov_modulated_process(
      {.generator = Eigen::MatrixXd{{-1, 1}, {0, 0}}, .intensities = Eigen::VectorXd{{4, 0}}, .initial_state = 0});
  const auto book =
      ruin::cox_model(law(ruin::deterministic({.value = 1})), arrivals, {.premiums = Eigen::VectorXd{{5, 0}}});
  for (const double capital : {0.5, 9.5}) {
    const auto ruined = [&](double time) {
      return ruin::poisson_count({.mean = 4 * time}).survival(static_cast<std::int64_t>(capital + 5 * time));
    };
    double expected = std::exp(-1.0) * ruined(1);
    for (int k = 0; k < 1000; ++k) expected += std::exp(-(k + 0.5) / 1000) * ruined((k + 0.5) / 1000) / 1000;
    CHECK(agrees(ruin::probability(book, capital, year, roughly), expected, 0.08));
  }
  CHECK_THROWS_WITH(ruin::probability(book, 1, year, exactly), contains("the least premium of a state is 0"));
}

TEST_CASE("compound lines add up to the total of all their claims") {
  const law line_total = ruin::compound(ruin::poisson_count({.mean = 50}), law(power_claims));
  const auto line = ruin::line(line_total, {.premium = 55});
  const auto book = ruin::multi_risk_model(law(ruin::deterministic({.value = 1})), std::vector{line, line});
  const double expected = ruin::expected_shortfall(steady(power_claims, 100, 110), 0.005, year, exactly).value;
  CHECK(close(ruin::expected_shortfall(book, 0.005, ruin::periods(1), exactly).value, expected, 2e-8));
  CHECK(agrees(ruin::expected_shortfall(book, 0.005, ruin::periods(1), roughly), expected, 0.01));
}

TEST_CASE("a line on a lattice keeps its atoms") {
  const auto count = ruin::poisson_count({.mean = 4});
  const law line_total = ruin::compound(count, law(ruin::deterministic({.value = 1})));
  const auto line = ruin::line(line_total, {.premium = 5});
  const auto book = ruin::multi_risk_model(law(ruin::deterministic({.value = 1})), std::vector{line, line});
  check_solved(ruin::probability(book, 6.5, ruin::periods(1), exactly), ruin::poisson_count({.mean = 8}).survival(16));
}
