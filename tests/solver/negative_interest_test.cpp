#include <algorithm>
#include <array>
#include <boost/math/special_functions/gamma.hpp>
#include <cmath>
#include <cstddef>
#include <random>
#include <ruin/ruin.hpp>
#include <utility>
#include <vector>

#include "solver/poisson_book.hpp"
#include "support/catch.hpp"

namespace {

using Eigen::MatrixXd;
using Eigen::VectorXd;

const ruin::any_law<> unit_claims = ruin::exponential({.rate = 1});
const ruin::solver one_thread{.threads = 1};

void check_exact(const ruin::solver_result& result, double expected) {
  CAPTURE(result.value, result.error, expected, result.value / expected - 1);
  CHECK(std::abs(result.value - expected) <= result.error + 1e-13 * expected);
}

/// Exp(1) claims and no premium. The discounted total has the transform ((1 + s) / (1 + s g))^(rate / |r|), with
/// g = exp(|r| t): that of a negative binomial number of Exp(1) amounts.
double discounted_total_tail(double rate, double interest, double t, double u) {
  const double size = rate / -interest, failure = -std::expm1(interest * t);
  double tail = 0, mass = std::exp(-rate * t);
  for (int n = 1; n < 20'000; ++n) {
    mass *= failure * (size + n - 1) / n;
    tail += mass * (n > 10 * u + 100 ? 1 : boost::math::gamma_q(n, u));
  }
  return tail;
}

/// Exp(1) claims at the rate |r|: the surplus before the first is uniform between the capital and the turning point.
double first_claim_at_unit_ratio(double turning, double u) {
  return u == turning ? std::exp(-u) : (std::exp(-turning) - std::exp(-u)) / (u - turning);
}

}  // namespace

TEST_CASE("With negative interest and no premium, ruin is the tail of the discounted total") {
  for (const double interest : {-0.02, -0.5}) {
    for (const double t : {0.3, 5.0}) {
      for (const double u : {0.0, 3.0, 30.0}) {
        CAPTURE(interest, t, u);
        check_exact(ruin::probability(poisson_book(unit_claims, 2, 0, interest), u, ruin::within(t), one_thread),
                    discounted_total_tail(2, interest, t, u));
      }
    }
  }
}

TEST_CASE("The first claim, on both sides of the point where the drift turns") {
  for (const double turning : {0.0, 2.0, 5.3}) {
    for (const double u : {0.0, 1.0, 5.3, 6.0, 1e3, 1e9}) {
      CAPTURE(turning, u);
      const auto book = poisson_book(unit_claims, 0.25, 0.25 * turning, -0.25);
      check_exact(ruin::probability(book, u, ruin::first_claims(1), one_thread), first_claim_at_unit_ratio(turning, u));
    }
  }
}

TEST_CASE("Far out, one large claim ruins, and has grown by the negative interest") {
  const auto book = poisson_book(ruin::lomax({.shape = 1.5, .scale = 1}), 3, 7, -0.1);
  check_exact(ruin::probability(book, 1e30, ruin::within(4.0), one_thread), 3e-45 * std::expm1(0.6) / 0.15);
  const double growth = 3 / (3 - 0.15);
  check_exact(ruin::probability(book, 1e30, ruin::first_claims(2), one_thread), 1e-45 * (growth + growth * growth));
}

TEST_CASE("States whose drifts turn at different capitals agree with plain counting") {
  constexpr double interest = -0.3, time = 4;
  constexpr int claims = 6, paths = 400'000;
  const std::vector<double> leaving{0.5, 1, 2}, intensities{1, 3, 0}, premiums{0.9, 4, 0};
  const auto book =
      ruin::cox_model(unit_claims,
                      ruin::markov_modulated_process({.generator = MatrixXd{{-0.5, 0.5, 0}, {0, -1, 1}, {2, 0, -2}},
                                                      .intensities = VectorXd{{1, 3, 0}}}),
                      {.premiums = VectorXd{{0.9, 4, 0}}, .interest = interest});
  const ruin::solution in_time = ruin::solve(book, ruin::within(time), one_thread, 30);
  const ruin::solution by_claims = ruin::solve(book, ruin::first_claims(claims), one_thread, 30);
  std::mt19937_64 random(3);
  const auto uniform = [&] { return (static_cast<double>(random() >> 11) + 0.5) * 0x1p-53; };
  constexpr std::array capitals{1.0, 7.0, 20.0};
  std::array<double, capitals.size()> timely{}, early{};
  for (int path = 0; path < paths; ++path) {
    // A path ruins the capitals below its worst discounted loss.
    double loss = 0, worst_in_time = 0, worst_by_claims = 0, t = 0, discount = 1;
    int count = 0;
    for (std::size_t i = 1; t <= time || count < claims;) {
      const double rate = leaving[i] + intensities[i];
      t -= std::log(uniform()) / rate;
      const double before = std::exchange(discount, std::exp(-interest * t));
      loss -= premiums[i] * (before - discount) / interest;
      if (uniform() * rate < leaving[i]) {
        i = (i + 1) % 3;
        continue;
      }
      loss -= discount * std::log(uniform());
      if (t <= time) worst_in_time = std::max(worst_in_time, loss);
      if (++count <= claims) worst_by_claims = std::max(worst_by_claims, loss);
    }
    for (std::size_t k = 0; k < capitals.size(); ++k) {
      timely[k] += worst_in_time > capitals[k] ? 1 : 0;
      early[k] += worst_by_claims > capitals[k] ? 1 : 0;
    }
  }
  for (std::size_t k = 0; k < capitals.size(); ++k) {
    const auto check_share = [&](double ruined, double psi) {
      CAPTURE(capitals[k], ruined / paths, psi);
      CHECK(std::abs(ruined / paths - psi) <= 4 * std::sqrt(psi * (1 - psi) / paths));
    };
    check_share(timely[k], in_time.probability(capitals[k], 1).value);
    check_share(early[k], by_claims.probability(capitals[k], 1).value);
  }
}

TEST_CASE("A kept solution refuses negative interest for ever") {
  CHECK_THROWS_WITH(ruin::solve(poisson_book(unit_claims, 1, 2, -0.01), ruin::ever), contains("interest is -0.01"));
}
