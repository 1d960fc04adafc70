#include <Eigen/LU>
#include <algorithm>
#include <boost/math/quadrature/gauss_kronrod.hpp>
#include <cmath>
#include <concepts>
#include <numbers>
#include <random>
#include <ruin/ruin.hpp>
#include <stdexcept>
#include <utility>
#include <vector>

#include "support/books.hpp"
#include "support/catch.hpp"

namespace {

using Eigen::MatrixXd;
using Eigen::VectorXd;
using law = ruin::any_law<>;
using power_law = ruin::any_law<ruin::tail::regularly_varying>;

constexpr ruin::asymptotic formula{};
const power_law power = ruin::pareto({.shape = 2, .minimum = 1});
const power_law heavy = ruin::lomax({.shape = 2.5, .scale = 1.5});
const MatrixXd weather{{-0.5, 0.5}, {1, -1}};

template <ruin::law Claims>
auto poisson_book(const Claims& claims, double rate, double premium, double interest) {
  return ruin::renewal_model(claims, ruin::poisson_process({.rate = rate}), {.premium = premium, .interest = interest});
}

template <ruin::law Claims, ruin::law Waits>
auto waiting_book(const Claims& claims, const Waits& waits, double interest) {
  return ruin::renewal_model(claims, ruin::renewal_process(waits), {.premium = 1.5, .interest = interest});
}

auto cox_book(const MatrixXd& generator, const VectorXd& intensities, double interest) {
  return ruin::cox_model(
      heavy, ruin::markov_modulated_process({.generator = generator, .intensities = intensities, .initial_state = 0}),
      {.premiums = [](double intensity) { return 1.2 * intensity; }, .interest = interest});
}

auto delayed_book(double interest) {
  return ruin::delayed_claim_model(ruin::main_claims(heavy),
                                   ruin::delayed_claims(heavy, ruin::fixed_count(2), ruin::exponential({.rate = 0.5})),
                                   ruin::poisson_process({.rate = 1}), {.premium = 3, .interest = interest});
}

/// The intensity 3 (1 + cos 2 pi t).
struct seasons {
  [[nodiscard]] static ruin::exponential<> waits() { return ruin::exponential({.rate = 1}); }
  [[nodiscard]] static double operational_time(double t) {
    return 3 * (t + std::sin(2 * std::numbers::pi * t) / (2 * std::numbers::pi));
  }
};

template <std::invocable<double> Function>
double integral(const Function& f, double to) {
  return boost::math::quadrature::gauss_kronrod<double, 61>::integrate(f, 0.0, to, 12, 1e-13);
}

double heavy_tail(double x) { return std::pow(1 + x / 1.5, -2.5); }

/// Plain counting, which follows the surplus itself and discounts nothing.
class counter {
 public:
  using claims = std::vector<std::pair<double, double>>;  ///< Times and amounts.

  double uniform() { return (static_cast<double>(bits_() >> 12) + 0.5) * 0x1p-52; }
  double exponential() { return -std::log(uniform()); }
  static double heavy_claim(double tail) { return 1.5 * (std::pow(tail, -0.4) - 1); }

  template <std::invocable<claims&> Draw>
  ruin::simulation_result count(double capital, double premium, double interest, const Draw& draw) {
    constexpr int paths = 60'000;
    double share = 0;
    claims path;
    for (int k = 0; k < paths; ++k) {
      path.clear();
      draw(path);
      std::ranges::sort(path);
      double surplus = capital, now = 0;
      for (const auto& [time, amount] : path) {
        surplus += (surplus + premium / interest) * std::expm1(interest * (time - now)) - amount;
        now = time;
        if (surplus < 0) break;
      }
      if (surplus < 0) share += 1.0 / paths;
    }
    return {{.value = share, .standard_error = std::sqrt(share * (1 - share) / paths)}};
  }

 private:
  std::mt19937_64 bits_{7};
};

}  // namespace

TEST_CASE("negative interest is refused on the horizon ever, by every question and method") {
  const auto book = poisson_book(heavy, 1, 2, -0.02);
  const auto rule = contains("ruin::ever: interest is -0.02, but must be non-negative");
  CHECK_THROWS_AS(ruin::probability(book, 1, ruin::ever, formula), std::domain_error);
  CHECK_THROWS_WITH(ruin::probability(book, 1, ruin::ever, ruin::formula::tang{}), rule);
  CHECK_THROWS_WITH(ruin::curve(book, {1, 2}, ruin::ever, ruin::solver{}), rule);
  CHECK_THROWS_WITH(ruin::required_capital(book, 0.01, ruin::ever, ruin::simulation{}), rule);
  CHECK_THROWS_WITH(ruin::simulate_paths(book, {1}, ruin::ever, {}, {0, 16}), rule);
  CHECK_THROWS_WITH(ruin::formula_threshold(book, 0.01, ruin::ever), rule);
  CHECK_THROWS_WITH(ruin::probability(delayed_book(-0.02), 1, ruin::ever, ruin::simulation{}), rule);
  CHECK_THROWS_WITH(ruin::probability(cox_book(weather, VectorXd{{1, 4}}, -0.02), 1, ruin::ever,
                                      ruin::formula::xu_wu_zhu_lower_bound{}),
                    rule);
  CHECK_THROWS_WITH(poisson_book(heavy, 1, 2, std::nan("")), contains("interest is NaN, but must be finite"));
  CHECK_THROWS_WITH(cox_book(weather, VectorXd{{1, 4}}, -HUGE_VAL), contains("interest is -inf, but must be finite"));
}

TEST_CASE("growth that overflows is refused") {
  const auto book = poisson_book(heavy, 4, 5, -0.5);
  const auto cox = cox_book(weather, VectorXd{{3, 4}}, -0.5);
  CHECK_THROWS_WITH(ruin::probability(book, 1, ruin::within(2000), formula), contains("interest * time is -1000"));
  CHECK_THROWS_WITH(ruin::probability(book, 1, ruin::within(2000), ruin::simulation{}), contains("overflows"));
  const ruin::first_claims many(10'000);
  CHECK_THROWS_WITH(ruin::probability(book, 1, many, formula), contains("overflows"));
  CHECK_THROWS_WITH(ruin::probability(book, 1, many, ruin::simulation{}), contains("overflows"));
  CHECK_THROWS_WITH(ruin::probability(cox, 1, many, formula), contains("overflows"));
  CHECK_THROWS_WITH(ruin::probability(cox, 1, many, ruin::simulation{}), contains("overflows"));
}

TEST_CASE("the formulas on a horizon in time, against closed forms and quadrature") {
  // The tail is 1 once the capital is worn below the least claim, at the time log(u) / |r|.
  const auto book = poisson_book(power, 3, 4, -0.25);
  const double worn = std::log(5.0) / 0.25, value = 3 * ((1 - 1.0 / 25) / 0.5 + 10 - worn);
  CHECK(close(ruin::probability(book, 5, ruin::within(10), formula).value, value, 1e-12));
  CHECK(close(ruin::probability(book, 1e60, ruin::within(400), formula).value, 6e-120 * std::expm1(200), 1e-11));
  CHECK(
      close(ruin::required_capital(book, 1e-4, ruin::within(2), formula).value, std::sqrt(6e4 * std::expm1(1)), 1e-11));

  const auto against = [](const auto& model, const auto& intensity) {
    const auto found = ruin::probability(model, 40, ruin::within(4), formula);
    const double expected = integral([&](double t) { return heavy_tail(40 * std::exp(-0.3 * t)) * intensity(t); }, 4);
    CHECK(close(found.value, expected, 1e-9));
    CHECK(std::abs(found.value - expected) <= found.quadrature_error + 1e-13 * expected);
  };
  against(waiting_book(heavy, ruin::erlang({.stages = 2, .rate = 2}), -0.3),
          [](double t) { return -std::expm1(-4 * t); });
  against(waiting_book(heavy, law(ruin::weibull({.shape = 1, .scale = 0.5})), -0.3), [](double) { return 2.0; });
  against(cox_book(weather, VectorXd{{1, 4}}, -0.3), [](double t) { return 2 - std::exp(-1.5 * t); });
  against(delayed_book(-0.3), [](double t) { return 3 - 2 * std::exp(-0.5 * t); });
  against(ruin::renewal_model(heavy, seasons{}, {.premium = 4, .interest = -0.3}),
          [](double t) { return 3 + 3 * std::cos(2 * std::numbers::pi * t); });
}

TEST_CASE("the formula for the first claims has Breiman's constant") {
  // So far out, claim k ruins with the chance S(u) L^k, where L = E exp(0.4 wait).
  const auto against = [](const auto& waits, double transform) {
    const auto found = ruin::probability(waiting_book(power, waits, -0.2), 1e20, ruin::first_claims(6), formula);
    CHECK(close(found.value, 1e-40 * transform * (std::pow(transform, 6) - 1) / (transform - 1), 1e-10));
    CHECK(found.quadrature_error < 1e-9 * found.value);
  };
  against(ruin::exponential({.rate = 0.6}), 3);
  against(ruin::gamma({.shape = 0.5, .rate = 0.8}), std::sqrt(2.0));
  against(ruin::erlang({.stages = 9, .rate = 2}), std::pow(1.25, 9));
  against(ruin::deterministic({.value = 2}), std::exp(0.8));
  against(law(ruin::uniform({.lower = 0, .upper = 5})), std::expm1(2) / 2);
  against(law(ruin::empirical(std::vector{1.0, 4.5})), (std::exp(0.4) + std::exp(1.8)) / 2);
  against(law(ruin::weibull({.shape = 1, .scale = 1.25})), 2);

  // Bounded waits serve any subexponential claims.
  const ruin::lognormal lognormal({.meanlog = 0, .sdlog = 1});
  const auto tail = [](double t) { return std::erfc((std::log(50) - 0.2 * t) / std::sqrt(2.0)) / 2; };
  const auto steady = waiting_book(lognormal, ruin::uniform({.lower = 0, .upper = 1}), -0.2);
  CHECK(close(ruin::probability(steady, 50, ruin::first_claims(2), formula).value,
              integral([&](double t) { return tail(t) * (1 + t) + tail(1 + t) * (1 - t); }, 1), 1e-10));

  const MatrixXd rates = VectorXd{{1, 4}}.asDiagonal();
  const MatrixXd step = (rates - weather - 0.5 * MatrixXd::Identity(2, 2)).inverse() * rates;
  VectorXd sum = VectorXd::Zero(2);
  for (int n = 1; n <= 40; ++n) {
    sum = step * (sum + VectorXd::Ones(2));
    CHECK(close(ruin::probability(cox_book(weather, VectorXd{{1, 4}}, -0.2), 9, ruin::first_claims(n), formula).value,
                heavy_tail(9) * sum[0], 1e-12));
  }
  // A state that ends all claims is no long wait: each claim comes with the weight 2 / (2 + 1 - 0.5).
  const auto run_off = cox_book(MatrixXd{{-1, 1}, {0, 0}}, VectorXd{{2, 0}}, -0.2);
  CHECK(close(ruin::probability(run_off, 9, ruin::first_claims(2), formula).value, heavy_tail(9) * 1.44, 1e-13));
}

TEST_CASE("the formula for the first claims is refused where long waits cause ruin") {
  const auto refusal = [](const auto& model, const char* cause) {
    CHECK_THROWS_WITH(ruin::probability(model, 100, ruin::first_claims(3), formula), contains(cause));
  };
  refusal(poisson_book(power, 1, 2, -0.5), "interest is -0.5, but must be above -0.5");
  refusal(poisson_book(ruin::lognormal({.meanlog = 0, .sdlog = 1}), 1, 2, -0.01), "unless the waits are bounded");
  refusal(waiting_book(power, law(ruin::lognormal({.meanlog = 0, .sdlog = 0.1})), -1e-12), "heavy-tailed");
  refusal(waiting_book(power, law(ruin::weibull({.shape = 0.7, .scale = 1})), -0.01), "heavy-tailed");
  refusal(cox_book(weather, VectorXd{{0, 4}}, -0.2), "long waits");
  CHECK_THROWS_WITH(ruin::probability(cox_book(weather, VectorXd{{1, 4}}, -0.01), 100, ruin::first_claims(3),
                                      ruin::formula::xu_wu_zhu_as_printed{}),
                    contains("interest is -0.01"));
}

TEST_CASE("the simulation against closed forms") {
  // With no premium and exponential claims, the discounted total is a gamma mixture. At the rate 2 |r| it is the sum
  // of two terms, each 0 with the chance 1 / d and else exponential with mean d, where d = exp(|r| T).
  const auto light = poisson_book(law(ruin::exponential({.rate = 1})), 1, 0, -0.5);
  const double d = std::exp(2.0), some = 1 - 1 / d;
  const auto truth = [&](double u) { return std::exp(-u / d) * some * (2 / d + some * (1 + u / d)); };
  const ruin::simulation method{.paths = 10'000};
  for (const double u : {10.0, 200.0})
    CHECK(agrees(ruin::probability(light, u, ruin::within(4), method), truth(u), 0.06));
  CHECK(agrees(ruin::required_capital(light, truth(100), ruin::within(4), method), 100, 0.01));
  const ruin::simulation counting{.paths = 20'000, .estimator = ruin::estimator::counting};
  CHECK(agrees(ruin::probability(light, 10, ruin::within(4), counting), truth(10), 0.02));

  // Only a long wait lets the first claim ruin: E exp(-u V^|r|) for a uniform V is 2 / u^2, to 1e-120.
  CHECK(agrees(ruin::probability(light, 300, ruin::first_claims(1), method), 2 / 9e4, 0.06));
}

TEST_CASE("the simulation against plain counting") {
  const ruin::simulation method{.paths = 8000};
  counter plain;
  const auto claim = [&] { return counter::heavy_claim(plain.uniform()); };

  const auto with_delays = [&](counter::claims& path) {
    for (double t = plain.exponential(); t < 5; t += plain.exponential()) {
      path.emplace_back(t, claim());
      for (int k = 0; k < 2; ++k) {
        if (const double paid = t + 2 * plain.exponential(); paid < 5) path.emplace_back(paid, claim());
      }
    }
  };
  CHECK(agrees(ruin::probability(delayed_book(-0.3), 15, ruin::within(5), method),
               plain.count(15, 3, -0.3, with_delays), 0.05));

  const auto by_thinning = [&](counter::claims& path) {
    for (double t = plain.exponential() / 6; t < 3; t += plain.exponential() / 6) {
      if (2 * plain.uniform() < 1 + std::cos(2 * std::numbers::pi * t)) path.emplace_back(t, claim());
    }
  };
  CHECK(agrees(ruin::probability(ruin::renewal_model(heavy, seasons{}, {.premium = 4, .interest = -0.4}), 12,
                                 ruin::within(3), method),
               plain.count(12, 4, -0.4, by_thinning), 0.05));

  // Lomax waits, and claims in pairs. The partner is drawn by rejection from the FGM density.
  const auto in_pairs = [&](counter::claims& path) {
    for (double t = 0; path.size() < 6;) {
      const double first = plain.uniform();
      double second = plain.uniform();
      while (2 * plain.uniform() > 1 - (1 - 2 * first) * (1 - 2 * second)) second = plain.uniform();
      for (const double tail : {first, second}) path.emplace_back(t += claim(), counter::heavy_claim(tail));
    }
  };
  const auto paired = ruin::renewal_model(heavy, ruin::renewal_process(heavy), {.premium = 1, .interest = -0.2},
                                          ruin::negatively_dependent(ruin::fgm(-1)));
  CHECK(agrees(ruin::probability(paired, 20, ruin::first_claims(6), method), plain.count(20, 1, -0.2, in_pairs), 0.06));
}

TEST_CASE("the simulation against the solver, where ruin is rare") {
  const auto against = [](const auto& model, double capital, const auto& until) {
    const double truth = ruin::probability(model, capital, until, ruin::solver{.tolerance = 1e-4}).value;
    CHECK(truth < 1e-4);
    CHECK(agrees(ruin::probability(model, capital, until, ruin::simulation{.paths = 6000}), truth, 0.15));
  };
  against(poisson_book(heavy, 10, 12, -0.05), 2000, ruin::within(10));
  against(poisson_book(law(ruin::capped(heavy, 5)), 20, 21, -0.2), 130, ruin::within(4));
  // So profitable that ruin comes at once, long before the discount has grown.
  against(poisson_book(law(ruin::exponential({.rate = 1})), 10, 25, -0.3), 20, ruin::within(10));
  against(cox_book(weather, VectorXd{{1, 4}}, -0.1), 1000, ruin::within(5));
  against(cox_book(weather, VectorXd{{1, 4}}, -0.2), 600, ruin::first_claims(3));
}

TEST_CASE("interest just below 0 gives the values of none") {
  const auto below = poisson_book(heavy, 10, 12, -1e-12), none = poisson_book(heavy, 10, 12, 0);
  CHECK(close(ruin::probability(below, 50, ruin::within(2), formula).value, 20 * heavy_tail(50), 1e-10));
  CHECK(close(ruin::probability(below, 50, ruin::first_claims(20), formula).value, 20 * heavy_tail(50), 1e-10));
  const ruin::simulation method{.paths = 8000};
  CHECK(agrees(ruin::probability(below, 50, ruin::within(2), method),
               ruin::probability(none, 50, ruin::within(2), ruin::solver{}).value, 0.02));
  CHECK(agrees(ruin::probability(below, 50, ruin::first_claims(20), method),
               ruin::probability(none, 50, ruin::first_claims(20), ruin::solver{}).value, 0.02));
}

TEST_CASE("tallies under negative interest merge to the single run, and only with their own kind") {
  const auto book = poisson_book(heavy, 2, 3, -0.1);
  const ruin::simulation method{.paths = 2000};
  const ruin::within until(8.0);
  const ruin::tally first = ruin::simulate_paths(book, {100}, until, method, {0, 800});
  const ruin::tally rest = ruin::simulate_paths(book, {100}, until, method, {800, 2000});
  const auto merged = first.merged(ruin::tally::from_text(rest.to_text())).results()[0];
  const auto whole = ruin::probability(book, 100, until, method);
  CHECK(merged.value == whole.value);
  CHECK(merged.standard_error == whole.standard_error);
  CHECK_THROWS_WITH(
      first.merged(ruin::simulate_paths(poisson_book(heavy, 2, 3, 0.1), {100}, until, method, {800, 2000})),
      contains("differ"));
}
