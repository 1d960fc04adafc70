#include <cmath>
#include <ruin/ruin.hpp>
#include <vector>

#include "support/books.hpp"
#include "support/catch.hpp"

namespace {

using law = ruin::any_law<>;
using power_law = ruin::any_law<ruin::tail::regularly_varying>;

constexpr ruin::asymptotic formula{};
constexpr ruin::formula::tang_tsitsiashvili theorem{};
const law assets = ruin::lognormal({.meanlog = -0.3, .sdlog = 0.25});
const power_law heavy = ruin::lomax({.shape = 1.5, .scale = 0.5}), mild = ruin::lomax({.shape = 2.5, .scale = 1.5});

auto two_lines(const law& factor, const power_law& second = mild, double link = 0) {
  return ruin::multi_risk_model(
      factor, std::vector{ruin::line(heavy, {.premium = 1.2}, ruin::fgm(link)), ruin::line(second, {.premium = 1.2})});
}

auto one_line(const law& factor, const law& claims, double premium) {
  return ruin::multi_risk_model(factor, std::vector{ruin::line(claims, {.premium = premium})});
}

}  // namespace

TEST_CASE("Lognormal discount factors, against an independent recursion") {
  const auto model = two_lines(assets);
  const auto check = [&](const auto& until, const std::vector<double>& truth) {
    const std::vector capitals{10.0, 100.0, 1e6};
    const auto solved = ruin::curve(model, capitals, until, ruin::solver{});
    for (std::size_t i = 0; i < capitals.size(); ++i) {
      CHECK(close(solved[i].value, truth[i], 1e-8));
      CHECK(agrees(ruin::probability(model, capitals[i], until, ruin::simulation{.paths = 20'000}), truth[i], 0.01,
                   1e-9 * truth[i]));
    }
    CHECK(close(ruin::probability(model, 1e6, until, formula).value, truth[2], 1e-5));
  };
  check(ruin::periods(5), {0.03456429850548, 0.0009936901730483, 9.51465547442e-10});
  check(ruin::ever, {0.03987652028404, 0.001166358558074, 1.119110914978e-09});
}

TEST_CASE("Tang and Tsitsiashvili's sums have the factors' moments") {
  const auto check = [](const law& factor, const auto& moment) {
    const double first = moment(1.5), second = moment(2.5);
    const auto ultimate = ruin::probability(two_lines(factor), 50, ruin::ever, formula);
    CHECK(close(ultimate.terms[0], heavy.survival(51.2) / (1 - first), 1e-10));
    CHECK(close(ultimate.terms[1], mild.survival(51.2) / (1 - second), 1e-10));
    CHECK(ultimate.period_terms.empty());
    const auto finite = ruin::probability(two_lines(factor), 50, ruin::periods(4), formula);
    CHECK(finite.theorem == "Tang-Tsitsiashvili");
    CHECK(close(finite.period_terms[3],
                heavy.survival(51.2) * std::pow(first, 3) + mild.survival(51.2) * std::pow(second, 3), 1e-10));
  };
  check(assets, [](double a) { return std::exp(-0.3 * a + a * a / 32); });
  check(ruin::uniform({.lower = 0, .upper = 1.2}), [](double a) { return std::pow(1.2, a) / (a + 1); });
  check(ruin::pareto({.shape = 4, .minimum = 0.6}), [](double a) { return 4 * std::pow(0.6, a) / (4 - a); });
  CHECK(
      ruin::probability(two_lines(ruin::uniform({.lower = 0.9, .upper = 1})), 50, ruin::periods(4), formula).theorem ==
      "Hua-Yang");

  // E factor^12 is above 1, but that line is negligible.
  const auto uneven = two_lines(assets, ruin::lomax({.shape = 12, .scale = 11}));
  CHECK(close(ruin::probability(uneven, 1e6, ruin::ever, theorem).value,
              ruin::probability(uneven, 1e6, ruin::ever, ruin::solver{}).value, 1e-5));
}

TEST_CASE("Where the returns set the tail, the true methods give it") {
  // With no premium the loss is a perpetuity. Exponential claims under beta(a, 1) factors make it gamma(a + 1).
  const auto uniform = one_line(ruin::uniform({.lower = 0, .upper = 1}), ruin::exponential({.rate = 1}), 0);
  CHECK(close(ruin::probability(uniform, 9, ruin::ever, ruin::solver{}).value, 10 * std::exp(-9), 1e-8));
  CHECK(agrees(ruin::probability(uniform, 9, ruin::ever, ruin::simulation{.paths = 20'000}), 10 * std::exp(-9), 0.03));

  // Chamayou and Letac: if the factor is Lomax(b, 1), then Z = factor (1 + Z) has the tail (1 + z)^-(b - 1).
  const auto perpetuity = one_line(ruin::lomax({.shape = 3.5, .scale = 1}), ruin::deterministic({.value = 1}), 0);
  for (const double capital : {10.0, 1000.0}) {
    CHECK(
        close(ruin::probability(perpetuity, capital, ruin::ever, ruin::solver{}).value, std::pow(capital, -2.5), 1e-8));
    CHECK(agrees(ruin::probability(perpetuity, capital, ruin::ever, ruin::simulation{.paths = 20'000}),
                 std::pow(capital, -2.5), 0.05));
  }
  const double shortfall = std::pow(0.01, -0.4) * 2.5 / 1.5;
  CHECK(close(ruin::expected_shortfall(perpetuity, 0.01, ruin::ever, ruin::solver{.tolerance = 1e-5}).value, shortfall,
              1e-5));
  CHECK(agrees(ruin::expected_shortfall(perpetuity, 0.01, ruin::ever, ruin::simulation{.paths = 20'000}), shortfall,
               0.03));
  const auto meanless = one_line(ruin::lognormal({.meanlog = -0.1, .sdlog = 0.5}), ruin::exponential({.rate = 1}), 1);
  CHECK(std::isinf(ruin::expected_shortfall(meanless, 0.01, ruin::ever, ruin::solver{}).value));
}

TEST_CASE("A profitable book is ruined early, however long its horizon") {
  const law factor = ruin::lognormal({.meanlog = -0.035, .sdlog = 0.11}),
            capped = ruin::capped(ruin::lomax({.shape = 2.4, .scale = 2}), 2.2);
  const law layered =
      ruin::net_of_layer(ruin::lognormal({.meanlog = 0, .sdlog = 0.66}), {.retention = 3.6, .limit = 100});
  const auto model = ruin::multi_risk_model(
      factor, std::vector{ruin::line(layered, {.premium = 2.1}), ruin::line(capped, {.premium = 1.6})});
  const double truth = ruin::probability(model, 7.7, ruin::periods(100), ruin::solver{.tolerance = 1e-4}).value;
  CHECK(agrees(ruin::probability(model, 7.7, ruin::periods(100), ruin::simulation{.paths = 20'000}), truth, 0.2));

  // Light claims, and a weak tilt that gains first; atoms in a row; one crash of a heavy-tailed factor.
  const auto check = [](const law& returns, const law& claims, double premium, double capital, const auto& until) {
    const auto book = one_line(returns, claims, premium);
    CHECK(agrees(ruin::probability(book, capital, until, ruin::simulation{.paths = 30'000}),
                 ruin::probability(book, capital, until, ruin::solver{.tolerance = 1e-3}).value, 0.15));
  };
  check(ruin::lognormal({.meanlog = -0.05, .sdlog = 0.1}), ruin::uniform({.lower = 0, .upper = 2}), 1.4, 6, ruin::ever);
  check(ruin::deterministic({.value = 1}), ruin::net_of_layer(mild, {.retention = 4, .limit = 1e4}), 2, 9.8,
        ruin::periods(40));
  check(ruin::pareto({.shape = 4, .minimum = 0.6}), ruin::net_of_layer(heavy, {.retention = 10, .limit = 1e6}), 2, 60,
        ruin::ever);
}

TEST_CASE("Linked periods simulate on the horizon ever") {
  const auto model = two_lines(assets, mild, 0.9);
  const ruin::simulation counting{.paths = 100'000, .estimator = ruin::estimator::counting};
  CHECK(agrees(ruin::probability(model, 5, ruin::ever, ruin::simulation{.paths = 20'000}),
               ruin::probability(model, 5, ruin::periods(60), counting), 0.02));
}

TEST_CASE("Factors outside a theorem's conditions are named") {
  const auto ask = [](const law& factor, const auto& until, const auto& how) {
    return ruin::probability(two_lines(factor), 50, until, how);
  };
  const law volatile_assets = ruin::lognormal({.meanlog = -0.05, .sdlog = 0.3}),
            none = ruin::deterministic({.value = 1});
  CHECK_THROWS_WITH(ask(volatile_assets, ruin::ever, formula), contains("returns rather than the claims set the tail"));
  CHECK_THROWS_WITH(ask(ruin::pareto({.shape = 1.5, .minimum = 0.1}), ruin::periods(2), formula),
                    contains("E factor^1.5 is inf"));
  CHECK_THROWS_WITH(ask(assets, ruin::periods(2), ruin::formula::hua_yang{}), contains("least discount factor is 0"));
  CHECK_THROWS_WITH(ask(none, ruin::ever, ruin::solver{}), contains("mean logarithm of the discount factor is 0"));
  CHECK_THROWS_WITH(ask(none, ruin::ever, ruin::simulation{}), contains("discounts do not fade"));

  using wavy = ruin::multi_risk_model<ruin::lognormal<>, ruin::line<ruin::log_periodic_pareto<>>>;
  STATIC_REQUIRE(!ruin::applicable<ruin::formula::tang_tsitsiashvili, wavy, ruin::periods>);
  STATIC_REQUIRE(!ruin::applicable<ruin::asymptotic, wavy, ruin::ever_t>);
  STATIC_REQUIRE(!ruin::applicable<ruin::formula::hua_yang, decltype(two_lines(assets)), ruin::ever_t>);
  STATIC_REQUIRE(!ruin::applicable<ruin::formula::tang_tsitsiashvili, decltype(lomax_book()), ruin::ever_t>);
}
