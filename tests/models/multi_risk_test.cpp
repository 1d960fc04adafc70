#include <cmath>
#include <numeric>
#include <ruin/ruin.hpp>
#include <vector>

#include "support/books.hpp"
#include "support/catch.hpp"
#include "support/coverage.hpp"

namespace {

constexpr ruin::asymptotic formula{};
const ruin::simulation plain{.seed = 1, .control_variate = false};
const ruin::simulation counting{.paths = 400'000, .seed = 2, .estimator = ruin::estimator::counting};
const ruin::any_law<> markets = ruin::uniform({.lower = 0.85, .upper = 1.08});

auto any_lines(const ruin::any_law<>& factor, const std::vector<ruin::line<ruin::any_law<>>>& lines) {
  return ruin::multi_risk_model(factor, lines);
}

}  // namespace

TEST_CASE("Multi-risk values from independent quadrature and simulation") {
  const auto model =
      ruin::multi_risk_model(markets, ruin::line(ruin::lomax({.shape = 1.5, .scale = 1}), {.premium = 2.5}),
                             ruin::line(ruin::pareto({.shape = 2.5, .minimum = 3}), {.premium = 5.5}),
                             ruin::line(ruin::lomax({.shape = 3, .scale = 20}), {.premium = 11}));
  const auto until = ruin::periods(30);
  CHECK(close(ruin::probability(model, 300, until, formula).value, 0.005530527383313, 1e-10));
  CHECK(close(ruin::required_capital(model, 0.005530527383313, until, formula).value, 300, 1e-9));
  CHECK(agrees(ruin::probability(model, 300, until, ruin::simulation{}), 0.006322526563, 0.003, 4.6e-6));
  CHECK(
      agrees(ruin::probability(model, 1e8, until, plain), ruin::probability(model, 1e8, until, formula).value, 0.003));
  CHECK(ruin::probability(model, 300, ruin::periods(0), formula).value == 0);
}

TEST_CASE("Pareto lines with no premium match the closed form, by line and by period") {
  std::vector<ruin::line<ruin::pareto<>>> lines;
  for (int s = 0; s < 20; ++s) lines.push_back({ruin::pareto({.shape = 1 + 0.1 * s, .minimum = 1}), {.premium = 0}});
  const auto check_factor = [&](const ruin::any_law<>& factor, double (*moment)(double)) {
    const auto model = ruin::multi_risk_model(factor, lines);
    std::vector<double> by_line(20), by_period(100);
    for (std::size_t s = 0; s < 20; ++s) {
      const double shape = 1 + 0.1 * static_cast<double>(s);
      for (std::size_t i = 0; i < 100; ++i) {
        const double term = std::pow(1e4, -shape) * std::pow(moment(shape), static_cast<double>(i));
        by_line[s] += term;
        by_period[i] += term;
      }
    }
    const double total = std::accumulate(by_line.begin(), by_line.end(), 0.0);
    for (const auto& result : {ruin::probability(model, 1e4, ruin::periods(100), formula),
                               ruin::probability(model, 1e4, ruin::periods(100), ruin::formula::hua_yang_regular{})}) {
      CHECK(close(result.value, total, 1e-10));
      CHECK(close(result.line_share(7), by_line[7] / total, 1e-10));
      CHECK(close(result.period_share(42), by_period[42] / total, 1e-9));
    }
    CHECK(agrees(ruin::probability(model, 1e9, ruin::periods(3), plain),
                 1e-9 * (1 + moment(1) + moment(1) * moment(1)) +
                     ruin::probability(ruin::multi_risk_model(factor, std::vector(lines.begin() + 1, lines.end())), 1e9,
                                       ruin::periods(3), formula)
                         .value,
                 0.001));
  };
  check_factor(markets, [](double a) { return (std::pow(1.08, a + 1) - std::pow(0.85, a + 1)) / (0.23 * (a + 1)); });
  check_factor(ruin::empirical(std::vector{0.9, 0.97, 1.05}),
               [](double a) { return (std::pow(0.9, a) + std::pow(0.97, a) + std::pow(1.05, a)) / 3; });
}

TEST_CASE("The theorem holds for a tail that is not regularly varying") {
  const auto wavy = ruin::log_periodic_pareto({.shape = 1.5, .minimum = 1, .amplitude = 0.9, .period = 4});
  STATIC_REQUIRE(ruin::consistently_varying<decltype(wavy)> && !ruin::regularly_varying<decltype(wavy)>);
  const auto model =
      ruin::multi_risk_model(ruin::uniform({.lower = 0.5, .upper = 0.9}), ruin::line(wavy, {.premium = 4}));
  std::vector<double> ratios;
  for (const double u : {0x1p20, 0x1p21}) {
    const double value = ruin::probability(model, u, ruin::periods(4), formula).value;
    CHECK(agrees(ruin::probability(model, u, ruin::periods(4), plain), value, 0.002));
    ratios.push_back(value / wavy.survival(u));
  }
  CHECK_FALSE(close(ratios[1], ratios[0], 0.02));  // Ten standard errors: no constant times the tail will do.
  CHECK(close(wavy.stop_loss(3) + wavy.limited_mean(3), wavy.mean(), 1e-11));
}

TEST_CASE("Linked periods follow their copula") {
  for (const double theta : {-1.0, 0.9}) {
    // Three uniform claims: their density is (1 + theta x1 x2)(1 + theta x2 x3), and the chance that they add up to
    // more than 2 is its integral over a simplex, where x = 1 - 2 y and the moments of y are Dirichlet's.
    const double pair = 1.0 / 6 - 4.0 / 24 + 4.0 / 120;
    const double triple = 1.0 / 6 - 8.0 / 24 + (4 * 2 + 20) / 120.0 - (16 * 2 + 16) / 720.0 + 16 * 2 / 5040.0;
    const double expected = 1.0 / 6 + 2 * theta * pair + theta * theta * triple;
    const auto model = any_lines(ruin::deterministic({.value = 1}),
                                 {{ruin::uniform({.lower = 0, .upper = 1}), {.premium = 0}, ruin::fgm(theta)}});
    for (const auto& method : {plain, counting})
      CHECK(agrees(ruin::probability(model, 2, ruin::periods(3), method), expected, 0.01));

    const auto heavy = ruin::multi_risk_model(
        markets, ruin::line(ruin::lomax({.shape = 2, .scale = 1}), {.premium = 1}, ruin::fgm(theta)),
        ruin::line(ruin::lomax({.shape = 3, .scale = 4}), {.premium = 2}));
    CHECK(agrees(ruin::probability(heavy, 20, ruin::periods(40), ruin::simulation{}),
                 ruin::probability(heavy, 20, ruin::periods(40), counting), 0.01));
    CHECK(agrees(ruin::probability(heavy, 1e8, ruin::periods(40), plain),
                 ruin::probability(heavy, 1e8, ruin::periods(40), formula).value, 0.003));
  }
}

TEST_CASE("Lognormal lines and gains simulate") {
  using typed = ruin::multi_risk_model<ruin::uniform<>, ruin::line<ruin::lognormal<>>, ruin::line<ruin::uniform<>>>;
  STATIC_REQUIRE(!ruin::applicable<ruin::asymptotic, typed, ruin::periods>);
  const auto model = any_lines(markets, {{ruin::lognormal({.meanlog = 0, .sdlog = 1.3}), {.premium = 2.5}},
                                         {ruin::uniform({.lower = -4, .upper = 3}), {.premium = 0}}});
  CHECK(agrees(ruin::probability(model, 5, ruin::periods(6), ruin::simulation{}),
               ruin::probability(model, 5, ruin::periods(6), counting), 0.01));
}

TEST_CASE("Bad lines and factors are named") {
  const auto one = ruin::line(ruin::lomax({.shape = 2, .scale = 1}), {.premium = 1});
  CHECK_THROWS_WITH(ruin::multi_risk_model(ruin::uniform({.lower = -1, .upper = 1}), one),
                    contains("least discount factor is -1"));
  CHECK_THROWS_WITH(ruin::multi_risk_model(ruin::empirical(std::vector{0.0, 0.9}), one),
                    contains("chance of a discount factor of 0 is 0.5"));
  CHECK_THROWS_WITH(ruin::multi_risk_model(markets, std::vector<ruin::line<ruin::lomax<>>>{}),
                    contains("number of lines is 0"));
  CHECK_THROWS_WITH(ruin::line(ruin::lomax({.shape = 2, .scale = 1}), {.premium = -1}), contains("premium is -1"));
}

TEST_CASE("The intervals of the multi-risk model cover the truth") {
  const auto model = ruin::multi_risk_model(
      markets, std::vector(2, ruin::line(ruin::pareto({.shape = 2, .minimum = 1}), {.premium = 2.4})));
  const ruin::simulation method{.paths = 2000, .threads = 1};
  const coverage share = measure_coverage(model, 1e5, ruin::periods(5),
                                          true_probability(model, 1e5, ruin::periods(5), 2000), method, method, 100);
  // A true 95 % falls below 88 in 100 once in 700 times.
  CHECK(share.probability > 0.875);
  CHECK(share.capital > 0.875);
}
