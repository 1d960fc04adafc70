#include <algorithm>
#include <boost/math/special_functions/beta.hpp>
#include <boost/math/special_functions/gamma.hpp>
#include <cmath>
#include <concepts>
#include <cstddef>
#include <random>
#include <ruin/ruin.hpp>
#include <span>
#include <vector>

#include "solver/poisson_book.hpp"
#include "support/catch.hpp"

namespace {

using Eigen::MatrixXd;
using Eigen::VectorXd;
using law = ruin::any_law<>;

const law unit_claims = ruin::exponential({.rate = 1});
const law heavy_claims = ruin::lomax({.shape = 1.5, .scale = 0.5});
const ruin::solver one_thread{.threads = 1};

template <class Result>
void check_exact(const Result& result, double expected, double expected_error = 0) {
  CAPTURE(result.value, result.error, expected, result.value / expected - 1);
  CHECK(std::abs(result.value - expected) <= result.error + expected_error + 1e-14 * expected);
  CHECK(result.error <= 1e-8 * std::max(result.value, 1e-12));
}

/// The sum of f over the counts around a mean. A smooth bell has the same sum on any grid much finer than its width.
template <std::invocable<double> Term>
double sum_around(double mean, double deviation, const Term& f) {
  const double step = std::max(1.0, std::floor(deviation / 8));
  double sum = 0;
  for (double n = std::max(0.0, std::floor(mean - 14 * deviation)); n < mean + 14 * deviation + 40; n += step) {
    sum += step * f(n);
  }
  return sum;
}

template <std::invocable<double> Term>
double poisson_mean(double mean, const Term& f) {
  return sum_around(mean, std::sqrt(mean),
                    [&](double n) { return boost::math::gamma_p_derivative(n + 1, mean) * f(n); });
}

double gamma_total_tail(double claims, double shape, double x) {
  return poisson_mean(claims, [&](double n) { return n > 0 ? boost::math::gamma_q(n * shape, x) : 0; });
}

/// Every state moves to every other. The intensity and the premium depend on the state's parity alone, and so does the
/// rate of changing it: 0.5 from even states, and 1 from odd ones.
auto lumpable_book(int states, double interest) {
  MatrixXd generator(states, states);
  VectorXd intensities(states), premiums(states);
  for (int i = 0; i < states; ++i) {
    double across = 0;
    for (int j = 0; j < states; ++j) {
      generator(i, j) = i == j ? 0 : 1 + (7 * i + 3 * j) % 11;
      across += (i + j) % 2 * generator(i, j);
    }
    generator.row(i) *= (i % 2 == 0 ? 0.5 : 1) / across;
    generator(i, i) = -generator.row(i).sum();
    intensities[i] = i % 2 == 0 ? 1 : 4;
    premiums[i] = i % 2 == 0 ? 1.5 : 4.2;
  }
  return ruin::cox_model(heavy_claims,
                         ruin::markov_modulated_process({.generator = generator, .intensities = intensities}),
                         {.premiums = premiums, .interest = interest});
}

struct levy_claims {
  using tail_class = ruin::tail::regularly_varying;

  [[nodiscard]] static double survival(double x) { return x > 0 ? std::erf(1 / std::sqrt(2 * x)) : 1; }
};

}  // namespace

TEST_CASE("Many states give what the two that they lump into do") {
  // Two states are solved node by node, and more by the reduced model.
  const auto check_states = [](int states, double interest, const auto& until) {
    const ruin::solution many = ruin::solve(lumpable_book(states, interest), until, one_thread, 100);
    const ruin::solution two = ruin::solve(lumpable_book(2, interest), until, one_thread, 100);
    for (const double u : {0.0, 3.3, 100.0}) {
      for (const std::size_t state : {0U, 1U}) {
        CAPTURE(states, interest, u, state);
        const ruin::solver_result expected = two.probability(u, state);
        check_exact(many.probability(u, state + 2), expected.value, expected.error);
      }
    }
  };
  check_states(32, 0.05, ruin::within(5.0));
  check_states(9, -0.2, ruin::within(5.0));
  check_states(5, 0, ruin::within(40.0));
  check_states(7, -0.2, ruin::first_claims(8));
}

TEST_CASE("Erlang waits with no premium: the claims so far are the stages so far, divided") {
  for (const int stages : {3, 12}) {
    const auto book = ruin::renewal_model(
        unit_claims, ruin::renewal_process(ruin::erlang({.stages = stages, .rate = 2.0 * stages})), {.premium = 0});
    for (const double u : {4.0, 30.0}) {
      CAPTURE(stages, u);
      double expected = 0;  // The claim that passes u is the first, plus a Poisson number.
      for (int n = 1; n < 100; ++n) {
        expected += boost::math::gamma_p_derivative(n, u) * boost::math::gamma_p(n * stages, 6.0 * stages);
      }
      check_exact(ruin::probability(book, u, ruin::within(3.0), one_thread), expected);
    }
  }
}

TEST_CASE("The bits of many states do not depend on the threads") {
  const auto on = [](int threads) {
    return ruin::probability(lumpable_book(6, 0.05), 20, ruin::within(3.0), ruin::solver{.threads = threads});
  };
  CHECK(on(1).value == on(3).value);
  CHECK(on(1).error == on(3).error);
}

TEST_CASE("The capital for a million claims a year") {
  const auto book = poisson_book(ruin::lognormal({.meanlog = 0, .sdlog = 2}), 1e6, 0);
  const ruin::solver_result capital = ruin::required_capital(book, 0.001, ruin::within(1.0), one_thread);
  CHECK(std::abs(capital.value - 7'597'447.93) < 0.005);
  CHECK(capital.error < 0.005);
  CHECK(close(ruin::solve(book, ruin::within(1.0)).probability(capital.value).value, 0.001, 1e-8));
}

TEST_CASE("Busy totals of gamma claims are sums of gamma tails") {
  std::mt19937_64 random(5);
  const auto between = [&](double low, double high) {
    return low * std::pow(high / low, static_cast<double>(random() >> 11) * 0x1p-53);
  };
  for (int round = 0; round < 12; ++round) {
    const double claims = between(300, 1e7), shape = between(0.2, 10), rate = between(1e-6, 1e6);
    const auto book = poisson_book(ruin::gamma({.shape = shape, .rate = rate}), claims / 2, 0);
    for (const double deviations : {-12.0, -2.0, 0.1, 3.0, 7.0}) {
      CAPTURE(claims, shape, deviations);
      const double x = std::max(1.0, claims * shape + deviations * std::sqrt(claims * shape * (shape + 1)));
      check_exact(ruin::probability(book, x / rate, ruin::within(2.0), one_thread), gamma_total_tail(claims, shape, x));
    }
  }
}

TEST_CASE("A busy total under negative interest is a negative binomial number of exponential claims") {
  constexpr double rate = 2e4, interest = -0.25, size = rate / -interest;
  const double success = std::exp(interest), mean = size * (1 / success - 1), deviation = std::sqrt(mean / success);
  for (const double u : {mean, mean + 8 * deviation}) {
    const double expected = sum_around(mean, deviation, [&](double n) {
      return boost::math::ibeta_derivative(size, n + 1, success) * success / (size + n) * boost::math::gamma_q(n, u);
    });
    check_exact(ruin::probability(poisson_book(unit_claims, rate, 0, interest), u, ruin::within(1.0), one_thread),
                expected);
    // Seen from the horizon, positive interest is negative interest in a smaller unit.
    check_exact(
        ruin::probability(poisson_book(unit_claims, rate, 0, -interest), u * success, ruin::within(1.0), one_thread),
        expected);
  }
}

TEST_CASE("A total of Levy claims, n of which are one claim times n squared") {
  for (const double claims : {200.0, 1e6}) {
    const auto book = poisson_book(levy_claims{}, claims, 0);
    for (const double scaled : {0.1, 3.0, 1e6, 1e24, 1e100}) {
      CAPTURE(claims, scaled);
      const double x = scaled * claims * claims;
      const double expected = poisson_mean(claims, [&](double n) { return std::erf(n / std::sqrt(2 * x)); });
      const ruin::solver_result found = ruin::probability(book, x, ruin::within(1.0), one_thread);
      check_exact(found, expected);
      CHECK(close(found.value, expected, 1e-8));
    }
  }
}

TEST_CASE("A total keeps the steps that large constant claims give it, and those of a lattice") {
  constexpr double small = 1000, large = 20, amount = 400;
  const auto claims = ruin::mixture({small / (small + large), large / (small + large)}, unit_claims,
                                    law(ruin::deterministic({.value = amount})));
  for (const double u : {9000.0, 9130.0, 21'050.0}) {
    const double expected = poisson_mean(
        large, [&](double n) { return u - n * amount < small / 4 ? 1 : gamma_total_tail(small, 1, u - n * amount); });
    check_exact(ruin::probability(poisson_book(claims, small + large, 0), u, ruin::within(1.0), one_thread), expected);
  }
  // Claims of 1 and 2, half a million of each.
  const auto lattice = poisson_book(ruin::empirical(std::vector{1.0, 2.0}), 1e6, 0);
  const double expected =
      poisson_mean(5e5, [](double twos) { return boost::math::gamma_p(1'506'001 - 2 * twos, 5e5); });
  check_exact(ruin::probability(lattice, 1'506'000.7, ruin::within(1.0), one_thread), expected);
}

TEST_CASE("With a premium too small to matter, the equation gives the total's tail") {
  const auto check_law = [](const law& claims, double u) {
    const auto total = ruin::probability(poisson_book(claims, 300, 0, 0.05), u, ruin::within(1.0), one_thread);
    const auto swept = ruin::probability(poisson_book(claims, 300, 1e-12, 0.05), u, ruin::within(1.0), one_thread);
    check_exact(total, swept.value, swept.error);
  };
  check_law(ruin::lognormal({.meanlog = 0, .sdlog = 2}), 1e4);
  check_law(heavy_claims, 250);
  check_law(heavy_claims, 1e9);
}
