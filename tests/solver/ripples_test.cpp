// Narrow modes act as atoms: waits that are nearly periodic, and claims that are nearly on a lattice.
#include <boost/math/distributions/binomial.hpp>
#include <boost/math/distributions/poisson.hpp>
#include <boost/math/special_functions/gamma.hpp>
#include <cmath>
#include <ruin/ruin.hpp>
#include <vector>

#include "support/catch.hpp"

namespace {

using law = ruin::any_law<>;

/// Of mean 1.
law narrow(double shape) { return ruin::gamma({.shape = shape, .rate = shape}); }

/// Whether it is returned or thrown, the error must cover the miss.
template <ruin::surplus_model Model, ruin::horizon Horizon>
void check_honest(const Model& model, double capital, const Horizon& until, double tolerance, double expected) {
  ruin::solver_result found;
  try {
    found = ruin::probability(model, capital, until, ruin::solver{.tolerance = tolerance, .threads = 1});
  } catch (const ruin::convergence_error& missed) {
    found = {missed.best_estimate(), missed.error()};
  }
  CAPTURE(capital, tolerance, found.value, found.error, expected);
  CHECK(std::abs(found.value - expected) <= found.error + 1e-12 * expected);
}

double poisson_mass(double mean, int count) { return boost::math::pdf(boost::math::poisson(mean), count); }

}  // namespace

TEST_CASE("Nearly periodic waits are followed to the tolerance") {
  for (const double shape : {30.0, 100.0}) {
    // With no premium, claim n ruins if n - 1 exponential claims fit in the capital.
    double psi = 0;
    for (int n = 1; n < 60; ++n) psi += boost::math::gamma_p(n * shape, 20.25 * shape) * poisson_mass(30, n - 1);
    const auto book =
        ruin::renewal_model(law(ruin::exponential({.rate = 1})), ruin::renewal_process(narrow(shape)), {.premium = 0});
    const auto found =
        ruin::probability(book, 30.0, ruin::within(20.25), ruin::solver{.tolerance = 1e-6, .threads = 1});
    CAPTURE(shape, found.value, found.error, psi);
    CHECK(std::abs(found.value - psi) <= found.error);
  }
}

TEST_CASE("A Poisson total of narrow claims is a staircase") {
  const double shape = 1e5;
  double tail = 0;
  for (int n = 200; n < 500; ++n) tail += poisson_mass(300, n) * boost::math::gamma_q(n * shape, 343.3 * shape);
  check_honest(ruin::renewal_model(narrow(shape), ruin::poisson_process({.rate = 300}), {.premium = 0}), 343.3,
               ruin::within(1.0), 1e-2, tail);
  const auto any_waits = ruin::renewal_process(law(ruin::exponential({.rate = 300})));
  check_honest(ruin::renewal_model(narrow(shape), any_waits, {.premium = 0}), 343.3, ruin::within(1.0), 1e-2, tail);
}

TEST_CASE("Narrow claims whose density ends in a jump keep their steps over thousands of claims") {
  // No sum of these claims strays by more than 0.11 from a whole number, so the total passes 3136.2 if their number
  // does.
  const law claims = ruin::uniform({.lower = 1 - 1.0 / 30'000, .upper = 1 + 1.0 / 30'000});
  check_honest(ruin::renewal_model(claims, ruin::poisson_process({.rate = 3000}), {.premium = 0}), 3136.2,
               ruin::within(1.0), 1e-3, boost::math::cdf(complement(boost::math::poisson(3000), 3136)));
}

TEST_CASE("A narrow line passes on the steps of a lattice line, and two modes make their own") {
  const double shape = 1e4;
  double beside = 0, modes = 0;
  for (int k = 0; k <= 30; ++k) {
    const double mass = boost::math::pdf(boost::math::binomial(30, 0.5), k);
    beside += mass * boost::math::gamma_q(30 * shape, (45.3 - k) * shape);
    modes += mass * boost::math::gamma_q((30 + k) * shape, 45.3 * shape);
  }
  const law one = ruin::deterministic({.value = 1}), coin = ruin::empirical(std::vector{0.0, 1.0});
  const auto line = [](const law& claims) { return ruin::line(claims, {.premium = 0}); };
  check_honest(ruin::multi_risk_model(one, std::vector{line(narrow(shape)), line(coin)}), 45.3, ruin::periods(30), 1e-3,
               beside);
  const law two = ruin::mixture({0.5, 0.5}, narrow(shape), ruin::gamma({.shape = 2 * shape, .rate = shape}));
  check_honest(ruin::multi_risk_model(one, std::vector{line(two)}), 45.3, ruin::periods(30), 1e-3, modes);
}

TEST_CASE("With no premium, any claim that is not 0 ruins a capital of 0") {
  const law ceded = ruin::capped(ruin::with_deductible(ruin::lomax({.shape = 2, .scale = 1}), 9), 10);
  check_honest(ruin::renewal_model(ceded, ruin::poisson_process({.rate = 20}), {.premium = 0}), 0, ruin::within(1.0),
               1e-8, -std::expm1(-0.2));
}

TEST_CASE("A rare busy state leaves no doubt about ripple far past its atoms") {
  // The chain never moves, so the book is one of two Poisson ones.
  const law claims = ruin::net_of_layer(ruin::lomax({.shape = 2, .scale = 1}), {.retention = 3, .limit = 1});
  const auto psi = [](const auto& book) {
    return ruin::probability(book, 2000, ruin::within(1.0), ruin::solver{.tolerance = 1e-6, .threads = 1}).value;
  };
  const auto steady = [&](double rate) {
    return psi(ruin::renewal_model(claims, ruin::poisson_process({.rate = rate}), {.premium = 0, .interest = 0.05}));
  };
  const auto arrivals = ruin::markov_modulated_process({.generator = Eigen::MatrixXd::Zero(2, 2),
                                                        .intensities = Eigen::VectorXd{{4, 160}},
                                                        .initial = Eigen::VectorXd{{0.999, 0.001}}});
  CHECK(close(psi(ruin::cox_model(claims, arrivals, {.premiums = Eigen::VectorXd{{0, 0}}, .interest = 0.05})),
              0.999 * steady(4) + 0.001 * steady(160), 2e-6));
}
