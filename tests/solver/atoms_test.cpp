#include <array>
#include <boost/math/distributions/binomial.hpp>
#include <boost/math/distributions/poisson.hpp>
#include <cmath>
#include <cstddef>
#include <random>
#include <ruin/ruin.hpp>
#include <string>
#include <utility>
#include <vector>

#include "solver/poisson_book.hpp"
#include "support/catch.hpp"

namespace {

using law = ruin::any_law<>;
using row = std::pair<double, double>;

/// Poisson arrivals, as a chain of two states that are alike.
auto twin_states(const law& claims, double rate, double premium) {
  const auto arrivals = ruin::markov_modulated_process(
      {.generator = Eigen::MatrixXd{{-0.7, 0.7}, {2, -2}}, .intensities = Eigen::VectorXd{{rate, rate}}});
  return ruin::cox_model(claims, arrivals, {.premiums = Eigen::VectorXd{{premium, premium}}});
}

ruin::solver to(double tolerance) { return {.tolerance = tolerance, .threads = 1}; }

/// `doubt` is the absolute error of the expected value.
void check_covers(const ruin::solver_result& found, double expected, double doubt) {
  CAPTURE(found.value, found.error, expected);
  CHECK(std::abs(found.value - expected) <= found.error + doubt);
}

double poisson_mass(double mean, int count) { return boost::math::pdf(boost::math::poisson(mean), count); }

const law ones = ruin::deterministic({.value = 1});
const law sums_assured = ruin::empirical(std::vector{0.5, 0.5, 0.5, 3.0});
const law one_cap = ruin::capped(ruin::lomax({.shape = 1.5, .scale = 1}), 24);

/// Too little interest to change twelve digits, but it takes away the exact routes.
constexpr double trace_of_interest = 1e-15;

}  // namespace

TEST_CASE("De Vylder's table for constant claims, at every tolerance") {
  constexpr std::array<row, 5> table{
      {{0, 0.765864440648}, {5, 0.039901595038}, {10, 0.000692886838}, {15, 4.740559e-06}, {20, 1.4338e-08}}};
  for (const auto& [capital, psi] : table) {
    CAPTURE(capital);
    for (const double tolerance : {1e-2, 1e-4, 1e-6, 1e-10}) {
      check_covers(ruin::probability(poisson_book(ones, 1, 1.25), capital, ruin::within(10.0), to(tolerance)), psi,
                   5e-13);
    }
    check_covers(ruin::probability(twin_states(ones, 1, 1.25), capital, ruin::within(10.0), to(1e-10)), psi, 5e-13);
  }
}

// The values below are from an exact recursion, and from Seal's formula on a fine grid.
TEST_CASE("The ripple of a lattice is in the error, whichever route is taken") {
  for (const auto& [interest, tolerance] :
       {row{0, 1e-3}, row{0, 1e-6}, row{trace_of_interest, 1e-2}, row{-trace_of_interest, 3e-3}}) {
    CAPTURE(interest, tolerance);
    const auto book = poisson_book(sums_assured, 1, 1.25, interest);
    check_covers(ruin::probability(book, 24.0, ruin::within(10.0), to(tolerance)), 7.718404956398e-05, 1e-16);
  }
}

TEST_CASE("A cap reaches eight digits, on its kink too") {
  constexpr std::array<row, 4> table{
      {{20, 0.01065299128418}, {22, 0.009296465170936}, {23.5, 0.004708023913321}, {40, 9.061133518929e-05}}};
  for (const auto& [capital, psi] : table) {
    CAPTURE(capital);
    check_covers(ruin::probability(poisson_book(one_cap, 1, 2), capital, ruin::within(1.0), to(1e-8)), psi,
                 3e-10 * psi);
    if (capital == 22) continue;
    const auto with_interest = poisson_book(one_cap, 1, 2, trace_of_interest);
    check_covers(ruin::probability(with_interest, capital, ruin::within(1.0), to(1e-8)), psi, 3e-10 * psi);
  }
  check_covers(ruin::probability(twin_states(one_cap, 1, 2), 23.5, ruin::within(1.0), to(1e-8)), table[2].second,
               1e-12);
  const double capital =
      ruin::required_capital(poisson_book(one_cap, 1, 2), table[2].second, ruin::within(1.0), to(1e-8)).value;
  CHECK(std::abs(capital - 23.5) < 1e-7);
}

TEST_CASE("A reinsurer's layer reaches eight digits, in any currency") {
  for (const double unit : {1.0, 88'600.0}) {
    const law ceded =
        ruin::capped(ruin::with_deductible(ruin::lomax({.shape = 2, .scale = unit}), 10 * unit), 10 * unit);
    const auto book = poisson_book(ceded, 20, unit);
    check_covers(ruin::probability(book, 10 * unit, ruin::within(1.0), to(1e-8)), 0.006325614588874, 4e-14);
    check_covers(ruin::required_capital(book, 0.001133901053579, ruin::within(1.0), to(1e-8)), 19 * unit, 1e-9 * unit);
  }
}

TEST_CASE("From a capital of 0, random lattices obey the ballot theorem") {
  std::mt19937_64 random(12);
  const auto uniform = [&random] { return static_cast<double>(random() >> 11) * 0x1p-53; };
  for (int round = 0; round < 20; ++round) {
    const double step = std::pow(10, 4 * uniform() - 2), large = step * std::ceil(1 + 9 * uniform());
    const double rate = 0.2 + 8 * uniform(), premium = (0.3 + uniform()) * rate * (step + large) / 2;
    double survival = 0;
    for (int i = 0; i < 60; ++i) {
      for (int j = 0; j < 60; ++j) {
        const double left = 1 - (i * step + j * large) / premium;
        survival += left > 0 ? left * poisson_mass(rate / 2, i) * poisson_mass(rate / 2, j) : 0;
      }
    }
    CAPTURE(step, large, rate, premium);
    const auto book = poisson_book(ruin::empirical(std::vector{step, large}), rate, premium);
    check_covers(ruin::probability(book, 0.0, ruin::within(1.0), to(1e-9)), 1 - survival, 1e-14);
  }
}

TEST_CASE("A total of atoms off any lattice is exact on both sides of a jump") {
  const double small = std::sqrt(0.5), large = std::cbrt(20.0);
  const law claims = ruin::empirical(std::vector{small, large});
  for (const double capital : {3 * small + 4 * large, 3 * small + 4 * large - 1e-9}) {
    double tail = 0;
    for (int i = 0; i < 60; ++i) {
      for (int j = 0; j < 60; ++j)
        tail += i * small + j * large > capital + 1e-11 ? poisson_mass(2, i) * poisson_mass(2, j) : 0;
    }
    check_covers(ruin::probability(poisson_book(claims, 4, 0), capital, ruin::within(1.0), to(1e-8)), tail, 1e-15);
    check_covers(ruin::probability(twin_states(claims, 4, 0), capital, ruin::within(1.0), to(1e-8)), tail, 1e-15);
  }
}

TEST_CASE("A capital at a jump of psi is the jump") {
  const auto poisson_total = ruin::required_capital(poisson_book(ruin::deterministic({.value = 0.1}), 3, 0), 0.005,
                                                    ruin::within(1.0), to(1e-8));
  check_covers(poisson_total, 0.8, 0);  // P(N > 7) = 0.0119, and P(N > 8) = 0.0038.
  CHECK(poisson_total.error < 1e-10);

  const auto sometimes = poisson_book(ruin::empirical(std::vector{0.0, 0.0, 0.0, 7.0}), 1, 0);
  const double tail = boost::math::cdf(complement(boost::math::binomial(40, 0.25), 17));
  check_covers(ruin::probability(sometimes, 17 * 7.0, ruin::first_claims(40), to(1e-8)), tail, 1e-17);
  check_covers(ruin::required_capital(sometimes, 1.01 * tail, ruin::first_claims(40), to(1e-8)), 17 * 7.0, 0);
}

TEST_CASE("A failure names a tolerance that is met") {
  const auto book = poisson_book(ruin::exponential({.rate = 1}), 1, 1.2);
  for (const bool capital : {false, true}) {
    const auto ask = [&](double tolerance) {
      return capital ? ruin::required_capital(book, 0.005, ruin::ever, to(tolerance))
                     : ruin::probability(book, 20.0, ruin::ever, to(tolerance));
    };
    try {
      static_cast<void>(ask(1e-15));
      FAIL("no convergence_error");
    } catch (const ruin::convergence_error& missed) {
      const std::string message = missed.what(), opening = "A tolerance of ";
      REQUIRE(message.find(opening) != std::string::npos);
      check_covers(ask(std::stod(message.substr(message.find(opening) + opening.size()))), missed.best_estimate(),
                   missed.error());
    }
  }
}
