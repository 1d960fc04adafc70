#include <cmath>
#include <ruin/analysis/analysis.hpp>
#include <ruin/asymptotics/asymptotics.hpp>
#include <ruin/dependence/dependence.hpp>
#include <ruin/laws/laws.hpp>
#include <vector>

#include "support/books.hpp"
#include "support/catch.hpp"

namespace {

auto pareto_book(double shape, double interest) {
  return ruin::renewal_model(ruin::pareto({.shape = shape, .minimum = 2}), ruin::poisson_process({.rate = 3}),
                             {.premium = 20, .interest = interest});
}

constexpr ruin::asymptotic formula{};

}  // namespace

TEST_CASE("Pareto claims with Poisson arrivals give the closed form") {
  for (const double shape : {0.1, 1.0, 2.5, 50.0}) {
    for (const double u : {2.0, 75.0, 1e5}) {
      CAPTURE(shape, u);
      const auto model = pareto_book(shape, 0.04);
      const double s = shape * 0.04, tail = std::pow(2 / u, shape), laplace = 3 / (3 + s);
      const auto finite = ruin::probability(model, u, ruin::within(7), formula);
      CHECK(close(finite.value, 3 * tail * -std::expm1(-7 * s) / s, 1e-12));
      CHECK(finite.quadrature_error < 1e-10 * finite.value);
      CHECK(finite.terms[0] == finite.value);
      CHECK(close(ruin::probability(model, u, ruin::ever, formula).value, 3 * tail / s, 1e-11));
      CHECK(close(ruin::probability(model, u, ruin::ever, ruin::formula::asmussen{}).value, 3 * tail / s, 1e-11));
      CHECK(close(ruin::probability(model, u, ruin::ever, ruin::formula::tang{}).value, 3 * tail / s, 1e-11));
      CHECK(close(ruin::probability(model, u, ruin::ever, ruin::formula::kluppelberg_stadtmuller{}).value, 3 * tail / s,
                  1e-12));
      CHECK(close(ruin::probability(model, u, ruin::first_claims(12), formula).value,
                  tail * laplace * (1 - std::pow(laplace, 12)) / (1 - laplace), 1e-11));
    }
  }
}

TEST_CASE("A capital below the Pareto minimum puts a kink in the integral, and the value is not clamped") {
  const double below = std::log(2 / 0.5) / 0.04;
  CHECK(close(ruin::probability(pareto_book(2, 0.04), 0.5, ruin::ever, formula).value, 3 * (below + 1 / 0.08), 1e-12));
}

TEST_CASE("The integral goes on past the largest double") {
  CHECK(close(ruin::probability(pareto_book(0.1, 0.04), 1e300, ruin::ever, formula).value,
              3 * std::pow(2e-300, 0.1) / 0.004, 1e-10));
}

TEST_CASE("Without interest the formula counts claims, or is that of Embrechts and Veraverbeke") {
  const auto model = pareto_book(2, 0);
  CHECK(close(ruin::probability(model, 100, ruin::within(5), formula).value, 15 * 4e-4, 1e-13));
  CHECK(close(ruin::probability(model, 100, ruin::first_claims(9), formula).value, 9 * 4e-4, 1e-12));
  const auto ultimate = ruin::probability(model, 100, ruin::ever, formula);
  CHECK(close(ultimate.value, 0.04 / (20.0 / 3 - 4), 1e-13));
  CHECK(ultimate.theorem == "Embrechts-Veraverbeke");
  CHECK(ruin::probability(pareto_book(1.2, 0), 1e9, ruin::ever, formula).value == 1);
  CHECK(ruin::probability(pareto_book(0.9, 0), 1e9, ruin::ever, formula).value == 1);
  CHECK_THROWS_WITH(ruin::required_capital(pareto_book(1.2, 0), 0.01, ruin::ever, formula), contains("is certain"));
}

TEST_CASE("Tang's constant, from the Laplace transforms of Erlang, Weibull and fixed waits") {
  const auto claims = ruin::pareto({.shape = 2, .minimum = 1});
  const auto both_give = [&](const auto& waits, double laplace) {
    const auto model = ruin::renewal_model(claims, ruin::renewal_process(waits), {.premium = 5, .interest = 0.25},
                                           ruin::negatively_dependent(ruin::frank(-3)));
    const double expected = 1e-4 * laplace / (1 - laplace);
    CHECK(close(ruin::probability(model, 100, ruin::ever, ruin::formula::tang{}).value, expected, 1e-10));
    CHECK(close(ruin::probability(model, 100, ruin::ever, formula).value, expected, 1e-9));
    CHECK(close(ruin::probability(model, 100, ruin::first_claims(5), formula).value,
                expected * (1 - std::pow(laplace, 5)), 1e-9));
  };
  both_give(ruin::erlang({.stages = 3, .rate = 2}), std::pow(2 / 2.5, 3));
  both_give(ruin::deterministic({.value = 3}), std::exp(-1.5));
  // For shape 1/2 the transform at s is sqrt(pi) z exp(z^2) erfc(z), with z = 1 / (2 sqrt(s)).
  both_give(ruin::weibull({.shape = 0.5, .scale = 1}),
            std::sqrt(std::numbers::pi / 2) * std::exp(0.5) * std::erfc(std::sqrt(0.5)));
}

TEST_CASE("Values from independent quadrature") {
  CHECK(close(ruin::probability(lomax_book(), 300, ruin::within(10), formula).value, 0.004777095104944, 1e-11));
  const auto model = ruin::renewal_model(ruin::lognormal({.meanlog = -1.62, .sdlog = 1.8}),
                                         ruin::poisson_process({.rate = 10}), {.premium = 12, .interest = 0.03});
  const auto result = ruin::probability(model, 1e4, ruin::ever, formula);
  CHECK(close(result.value, 8.433721631948e-08, 1e-11));
  CHECK(result.theorem == "Asmussen");
}

TEST_CASE("Conditions on numbers are checked when the formula is asked for") {
  CHECK_THROWS_WITH(ruin::probability(pareto_book(2, 0), 10, ruin::ever, ruin::formula::tang{}),
                    "tang: interest is 0, but must be positive and finite");
  CHECK_THROWS_WITH(ruin::probability(pareto_book(2, 0.1), 10, ruin::ever, ruin::formula::embrechts_veraverbeke{}),
                    "embrechts_veraverbeke: interest is 0.1, but must be 0");
  CHECK_THROWS_WITH(ruin::probability(pareto_book(2, 0), -1, ruin::ever, formula), contains("capital is -1"));
  const auto outside = ruin::renewal_model(ruin::lognormal({.meanlog = 0, .sdlog = 1}),
                                           ruin::renewal_process(ruin::erlang({.stages = 2, .rate = 1})),
                                           {.premium = 2, .interest = 0.1});
  CHECK_THROWS_WITH(ruin::probability(outside, 10, ruin::ever, formula), contains("unless arrivals are Poisson"));
}

TEST_CASE("A long curve matches the closed form on both sides of a kink, in any order") {
  std::vector<double> capitals{0, 0};
  for (int i = 0; i < 3000; ++i) capitals.push_back(std::exp(-3 + 0.01 * (i * 7 % 3000)));
  const auto results = ruin::curve(pareto_book(2, 0.04), capitals, ruin::within(10), formula);
  REQUIRE(results.size() == capitals.size());
  double worst = 0;
  for (std::size_t i = 0; i < capitals.size(); ++i) {
    const double u = capitals[i], certain = std::clamp(std::log(2 / u) / 0.04, 0.0, 10.0);
    const double rest = certain < 10 ? 4 / (u * u) * (std::exp(-0.08 * certain) - std::exp(-0.8)) / 0.08 : 0;
    worst = std::max(worst, std::abs(results[i].value / (3 * (certain + rest)) - 1));
  }
  CHECK(worst < 1e-11);
}

TEST_CASE("The required capital inverts the closed form") {
  const auto capital = ruin::required_capital(pareto_book(2, 0.04), 0.005, ruin::ever, formula);
  CHECK(close(capital.value, std::sqrt(3 * 4 / 0.08 / 0.005), 1e-12));
  CHECK(capital.quadrature_error < 1e-8);
  CHECK(ruin::required_capital(pareto_book(2, 0.04), 0.5, ruin::within(0.1), formula).value == 0);
  CHECK_THROWS_WITH(ruin::required_capital(pareto_book(2, 0.04), 1, ruin::ever, formula), contains("target is 1"));
}

TEST_CASE("The shortfall matches the closed form, also across a kink and from a capital of 0") {
  // The formula is 150 / u^2, so the shortfall is twice the capital.
  const auto found = ruin::expected_shortfall(pareto_book(2, 0.04), 0.005, ruin::ever, formula);
  CHECK(close(found.value, 2 * std::sqrt(150 / 0.005), 1e-11));
  // The formula is 0.3 S(u), which starts below the target. The mean claim is 4.
  CHECK(
      close(ruin::expected_shortfall(pareto_book(2, 0), 0.5, ruin::within(0.1), formula).value, 0.3 * 4 / 0.5, 1e-11));
  CHECK_THROWS_WITH(ruin::expected_shortfall(pareto_book(0.9, 0), 0.01, ruin::ever, formula), contains("is certain"));
}

TEST_CASE("A user's law needs only a tail and a class") {
  struct own {
    using tail_class = ruin::tail::regularly_varying;
    [[nodiscard]] double survival(double x) const { return std::pow(1 + 2 * x, -1.5); }
  };
  const auto model = ruin::renewal_model(own{}, ruin::poisson_process({.rate = 10}), {.premium = 12, .interest = 0.05});
  CHECK(close(ruin::probability(model, 300, ruin::within(10), formula).value, 0.004777095104944, 1e-11));
  CHECK(close(ruin::probability(model, 12, ruin::ever, ruin::formula::kluppelberg_stadtmuller{}).value,
              10 / 125.0 / 0.075, 1e-10));
}

TEST_CASE("applicable follows the theorems") {
  using poisson = ruin::poisson_process<>;
  using pairs = ruin::negatively_dependent<ruin::fgm<>>;
  using ruin::applicable, ruin::asymptotic, ruin::renewal_model;
  STATIC_REQUIRE(applicable<asymptotic, renewal_model<ruin::lognormal<>, poisson>, ruin::within<>>);
  STATIC_REQUIRE(applicable<asymptotic, renewal_model<ruin::lomax<>, poisson, pairs>, decltype(ruin::ever)>);
  STATIC_REQUIRE(!applicable<asymptotic, renewal_model<ruin::lognormal<>, poisson, pairs>, ruin::within<>>);
  STATIC_REQUIRE(!applicable<asymptotic, renewal_model<ruin::exponential<>, poisson>, ruin::within<>>);
  STATIC_REQUIRE(!applicable<asymptotic, renewal_model<ruin::weibull<>, poisson>, ruin::first_claims>);
  STATIC_REQUIRE(!applicable<asymptotic, renewal_model<ruin::lomax<>, poisson>, ruin::periods>);
  STATIC_REQUIRE(!applicable<ruin::formula::tang, renewal_model<ruin::lognormal<>, poisson>, ruin::ever_t>);
  STATIC_REQUIRE(!applicable<int, renewal_model<ruin::lomax<>, poisson>, ruin::ever_t>);
}

TEST_CASE("Korshunov's formula joins the finite and the ultimate ones") {
  constexpr ruin::formula::korshunov korshunov{};
  const auto book = [](double premium, double interest = 0) {
    return ruin::renewal_model(ruin::lomax({.shape = 2.5, .scale = 1.5}),
                               ruin::renewal_process(ruin::erlang({.stages = 2, .rate = 20})),
                               {.premium = premium, .interest = interest});
  };
  const auto model = book(15);
  const auto at = [&](double capital, double time) {
    return ruin::probability(model, capital, ruin::within(time), korshunov).value;
  };
  const auto stop_loss = [](double x) { return std::pow(1 + x / 1.5, -1.5); };
  const double renewals = 10 * 0.3 - (1 - std::exp(-40 * 0.3)) / 4;
  CHECK(close(at(7, 0.3), (stop_loss(7) - stop_loss(7 + 0.5 * renewals)) / 0.5, 1e-11));
  CHECK(close(at(1e15, 0.3), renewals * model.claims().survival(1e15), 1e-11));
  CHECK(close(at(7, 1e9), stop_loss(7) / 0.5, 1e-10));
  // At a horizon that grows with the capital, the other two formulas are far too high.
  for (const double time : {1.0, 2e3, 1e6}) {
    CHECK(close(at(1e4, time), ruin::probability(model, 1e4, ruin::within(time), ruin::solver{.tolerance = 1e-5}).value,
                2e-3));
  }
  CHECK_THROWS_WITH(ruin::probability(book(9), 7, ruin::within(1.0), korshunov),
                    contains("mean gain from one claim to the next is -0."));
  CHECK_THROWS_WITH(ruin::probability(book(15, 0.01), 7, ruin::within(1.0), korshunov), contains("interest is 0.01"));
  using poisson = ruin::poisson_process<>;
  using pairs = ruin::negatively_dependent<ruin::fgm<>>;
  STATIC_REQUIRE(!ruin::applicable<decltype(korshunov), decltype(model), ruin::at<>>);
  STATIC_REQUIRE(
      !ruin::applicable<decltype(korshunov), ruin::renewal_model<ruin::exponential<>, poisson>, ruin::within<>>);
  STATIC_REQUIRE(
      !ruin::applicable<decltype(korshunov), ruin::renewal_model<ruin::lomax<>, poisson, pairs>, ruin::within<>>);
}
