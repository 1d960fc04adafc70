#include <cmath>
#include <ruin/analysis/analysis.hpp>
#include <ruin/arrivals/arrivals.hpp>
#include <ruin/asymptotics/asymptotics.hpp>
#include <ruin/dependence/dependence.hpp>
#include <ruin/laws/laws.hpp>
#include <ruin/simulation/simulation.hpp>

#include "support/books.hpp"
#include "support/catch.hpp"

namespace {

const ruin::simulation controlled{.paths = 40'000, .seed = 1};
const ruin::simulation plain{.paths = 100'000, .seed = 2, .control_variate = false};
const ruin::simulation counting{.paths = 200'000, .seed = 3, .estimator = ruin::estimator::counting};

template <class Model, class Horizon>
void check_against_counting(const Model& model, double capital, const Horizon& until) {
  const auto counted = ruin::probability(model, capital, until, counting);
  CHECK(agrees(ruin::probability(model, capital, until, plain), counted, 0.02));
  CHECK(agrees(ruin::probability(model, capital, until, controlled), counted, 0.03));
}

}  // namespace

TEST_CASE("The conditional estimator gives the true value, with an error that shrinks in the far tail") {
  const auto at = [](double u) { return ruin::probability(lomax_book(), u, ruin::within(10), controlled); };
  CHECK(agrees(at(30), 0.111467852569, 0.01));
  CHECK(agrees(at(300), 0.00479980036612, 0.002));
  CHECK(agrees(at(1e4), 2.48791674291e-5, 1e-4));
  CHECK(agrees(at(1e8), 2.48728798994e-11, 1e-7, 5e-19));
}

TEST_CASE("Counting gives the known values for exponential claims") {
  const auto book = [](double premium, double interest) {
    return ruin::renewal_model(ruin::exponential({.rate = 0.2}), ruin::poisson_process({.rate = 5}),
                               {.premium = premium, .interest = interest});
  };
  // Cramer and Lundberg.
  const double ultimate = std::exp(-0.2 * 0.3 / 1.3 * 20) / 1.3;
  CHECK(agrees(ruin::probability(book(32.5, 0), 20, ruin::ever, counting), ultimate, 0.005));
  CHECK(agrees(ruin::probability(book(32.5, 0), 20, ruin::ever, controlled), ultimate, 0.02));
  // Mista, XploRe help page INSexactexpfin.
  CHECK(agrees(ruin::probability(book(32.5, 0), 3, ruin::within(1), counting), 0.52345, 0.005));
  // Segerdahl, where rate / interest is 2 and the incomplete gamma functions are elementary.
  const double start = 0.2 * 10 / 2.5, end = start + 0.2 * 8;
  const double segerdahl = (1 + end) * std::exp(start - end) / (1 + start + start * start / 2);
  CHECK(agrees(ruin::probability(book(10, 2.5), 8, ruin::ever, counting), segerdahl, 0.01));
  CHECK(agrees(ruin::probability(book(10, 2.5), 8, ruin::ever, plain), segerdahl, 0.01));
  CHECK(ruin::probability(book(20, 0), 1e6, ruin::ever, counting).value == 1);
}

TEST_CASE("The conditional estimator agrees with counting") {
  check_against_counting(lomax_book(), 20, ruin::within(2));
  check_against_counting(lomax_book(), 0, ruin::within(0.3));
  check_against_counting(lomax_book(), 3, ruin::first_claims(7));
  check_against_counting(ruin::renewal_model(ruin::lognormal({.meanlog = 0, .sdlog = 1.2}),
                                             ruin::renewal_process(ruin::gamma({.shape = 0.4, .rate = 1})),
                                             {.premium = 6, .interest = 0.5}),
                         10, ruin::ever);
}

TEST_CASE("Ties between atoms go to one claim, and a surplus of exactly 0 is no ruin") {
  const auto book = [](const ruin::any_law<>& claims, double premium) {
    return ruin::renewal_model(claims, ruin::poisson_process({.rate = 2}), {.premium = premium});
  };
  check_against_counting(book(ruin::empirical(std::vector{0.0, 1.0, 1.0, 2.0, 5.0}), 4), 6, ruin::within(3));
  // More than three claims of 0.1 in a unit of time.
  const double poisson_tail = 1 - std::exp(-2.0) * (1 + 2 + 2 + 4.0 / 3);
  for (const auto& method : {controlled, plain, counting}) {
    CHECK(agrees(ruin::probability(book(ruin::deterministic({.value = 0.1}), 0), 0.3, ruin::within(1), method),
                 poisson_tail, 0.02));
  }
}

TEST_CASE("Dependent pairs follow their copula") {
  const auto check_copula = [](const auto& copula) {
    const auto model = ruin::renewal_model(ruin::lomax({.shape = 2, .scale = 1}),
                                           ruin::renewal_process(ruin::deterministic({.value = 1})), {.premium = 0},
                                           ruin::negatively_dependent(copula));
    // P(X + Y > u) by the midpoint rule over X's level, with the copula's partial derivative from its cdf.
    constexpr int steps = 20'000;
    const double top = model.claims().cdf(3);
    double survive = 0;
    for (int i = 0; i < steps; ++i) {
      const double v = model.claims().cdf(3 - model.claims().quantile(top * (i + 0.5) / steps));
      survive += copula.cdf(top * (i + 1) / steps, v) - copula.cdf(top * i / steps, v);
    }
    for (const auto& method : {controlled, plain, counting}) {
      CHECK(agrees(ruin::probability(model, 3, ruin::within(2), method), 1 - survive, 0.01));
    }
    check_against_counting(model, 15, ruin::first_claims(5));
    CHECK(agrees(ruin::probability(model, 1e7, ruin::first_claims(5), plain), 5e-14, 0.02));
  };
  check_copula(ruin::fgm(-1));
  check_copula(ruin::frank(-6));
  check_copula(ruin::ali_mikhail_haq(-0.9));
  check_copula(ruin::gaussian(-0.8));
}

TEST_CASE("Ruin ever, from independent collocation") {
  const auto book = [](double shape, double premium, double interest) {
    return ruin::renewal_model(ruin::lomax({.shape = shape, .scale = 1}), ruin::poisson_process({.rate = 1}),
                               {.premium = premium, .interest = interest});
  };
  CHECK(agrees(ruin::probability(book(2, 1.1, 0), 1000, ruin::ever, controlled), 0.0113443370847, 0.005));
  CHECK(agrees(ruin::probability(book(0.8, 5, 0.08), 1000, ruin::ever, controlled), 0.0670656149957, 0.005));
  CHECK(agrees(ruin::probability(book(0.8, 5, 0.08), 1000, ruin::ever, plain), 0.0670656149957, 0.005));
  CHECK(agrees(ruin::probability(book(0.8, 5, 0.08), 1000, ruin::within(1e9), controlled), 0.0670656149957, 0.005));
  const auto erlang =
      ruin::renewal_model(ruin::lomax({.shape = 2, .scale = 1}),
                          ruin::renewal_process(ruin::erlang({.stages = 2, .rate = 2})), {.premium = 2});
  CHECK_THROWS_WITH(ruin::probability(erlang, 10, ruin::ever, controlled), contains("ruin::solver"));
}

TEST_CASE("A path too long to keep is drawn twice, with the same law") {
  // With unit claims and no premium, ruin is the tail of a Poisson count: P(N > 5000) at mean 5000, from SciPy.
  const auto model =
      ruin::renewal_model(ruin::deterministic({.value = 1}), ruin::poisson_process({.rate = 5000}), {.premium = 0});
  const auto conditional = ruin::probability(model, 5000, ruin::within(1), ruin::simulation{.paths = 2000});
  CHECK(agrees(conditional, 0.4962388, 0.03));
  const ruin::simulation same_paths{.paths = 2000, .estimator = ruin::estimator::counting};
  CHECK(close(conditional.value, ruin::probability(model, 5000, ruin::within(1), same_paths).value, 1e-12));
}

TEST_CASE("A simulated capital carries its standard error") {
  const auto capital = ruin::required_capital(lomax_book(), 0.00479980036612, ruin::within(10), controlled);
  CHECK(agrees(capital, 300, 0.002));
  CHECK(capital.interval(0.99).lower < capital.interval(0.9).lower);
  CHECK(agrees(ruin::required_capital(lomax_book(), 0.111467852569, ruin::within(10), counting), 30, 0.01));
  const auto precise =
      ruin::required_capital(lomax_book(), 0.111467852569, ruin::within(10), ruin::simulation{.relative_error = 0.004});
  CHECK(precise.precision_reached);
  CHECK(agrees(precise, 30, 0.0041));
  CHECK(ruin::required_capital(lomax_book(), 0.9, ruin::within(0.1), controlled).value == 0);
}

TEST_CASE("Where many claims share the ruin, oversampling keeps the spread down") {
  const auto model = ruin::renewal_model(ruin::heavy_weibull({.shape = 0.5, .scale = 0.5}),
                                         ruin::poisson_process({.rate = 10}), {.premium = 11, .interest = 0.03});
  // From independent collocation. Without oversampling, one path's standard deviation is 6.4 times this.
  CHECK(agrees(ruin::probability(model, 100, ruin::within(5), controlled), 9.44704050473e-05, 2 / std::sqrt(40'000)));
}

TEST_CASE("The control fades with the random cut, also at a capital where the tail is still flat") {
  const auto model = ruin::renewal_model(ruin::exponential({.rate = 1}), ruin::poisson_process({.rate = 1}),
                                         {.premium = 1, .interest = 1});
  // Segerdahl: e^-1 over the upper incomplete gamma function at (2, 1).
  CHECK(agrees(ruin::probability(model, 0, ruin::ever, controlled), 0.5, 0.01));
}

TEST_CASE("A user's arrivals may run on a clock of their own") {
  // Claims come at rate 8 in the second half of each year, and never in the first.
  struct seasons {
    [[nodiscard]] ruin::exponential<> waits() const { return ruin::exponential({.rate = 8}); }
    [[nodiscard]] double operational_time(double t) const {
      return std::floor(t) / 2 + std::max(t - std::floor(t) - 0.5, 0.0);
    }
  };
  const auto model =
      ruin::renewal_model(ruin::pareto({.shape = 2, .minimum = 1}), seasons{}, {.premium = 9, .interest = 0.2});
  STATIC_REQUIRE(!ruin::applicable<ruin::simulation, decltype(model), ruin::ever_t>);
  STATIC_REQUIRE(!ruin::applicable<ruin::asymptotic, decltype(model), ruin::first_claims>);
  const double expected = 8e-12 * (std::exp(-0.2) - std::exp(-0.4) + std::exp(-0.6) - std::exp(-0.8)) / 0.4;
  CHECK(close(ruin::probability(model, 1e6, ruin::within(2.3), ruin::asymptotic{}).value, expected, 1e-10));
  CHECK(agrees(ruin::probability(model, 1e6, ruin::within(2.3), plain), expected, 0.002));
  CHECK(close(ruin::renewal_function(seasons{}, 2.75), 10, 1e-14));
  // Half a year of premium is in hand when the first season starts; from then on the book is a steady one.
  const auto steady =
      ruin::renewal_model(model.claims(), ruin::poisson_process({.rate = 8}), {.premium = 9, .interest = 0.2});
  CHECK(agrees(ruin::probability(model, 5, ruin::within(1), controlled),
               ruin::probability(steady, 5 * std::exp(0.1) + 45 * std::expm1(0.1), ruin::within(0.5), counting), 0.02));
}
