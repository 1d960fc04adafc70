#include <algorithm>
#include <cmath>
#include <functional>
#include <ruin/arrivals/detail/walk/discount_walk.hpp>
#include <ruin/laws/deterministic.hpp>
#include <ruin/laws/empirical.hpp>
#include <ruin/laws/uniform.hpp>
#include <span>
#include <vector>

#include "support/catch.hpp"

namespace {

using ruin::detail::discount_walk;
using function = std::function<double(double)>;

struct bounded_law {
  using tail_class = ruin::tail::unclassified;
  function survival;
  ruin::bounds<double> ends;
  [[nodiscard]] ruin::bounds<double> support() const { return ends; }
};

std::vector<ruin::detail::estimate<double>> terms(const discount_walk<>& walk, const function& f,
                                                  const std::vector<double>& kinks = {}) {
  return walk.expectations([&](std::span<double> l) { std::transform(l.begin(), l.end(), l.begin(), f); }, kinks);
}

void check_term(const ruin::detail::estimate<double>& term, double expected) {
  CHECK(close(term.value, expected, 1e-10));
  CHECK(std::abs(term.value - expected) <= term.error + 1e-13 * expected);
}

// E exp(-a L_k) = (E D^a)^k.
void check_power(const discount_walk<>& walk, double index, long double moment) {
  const auto found = terms(walk, [index](double l) { return 1e-40 * std::exp(-index * l); });
  for (std::size_t k = 0; k < found.size(); k += 1 + k / 4) {
    CAPTURE(index, k);
    check_term(found[k], static_cast<double>(1e-40L * std::pow(moment, static_cast<long double>(k))));
  }
}

long double uniform_moment(long double low, long double high, long double a) {
  return std::pow(low, a + 1) * std::expm1((a + 1) * std::log1p((high - low) / low)) / ((a + 1) * (high - low));
}

std::vector<double> scenarios(int count) {
  std::vector<double> factors;
  for (int i = 1; i <= count; ++i) factors.push_back(0.96 + 0.07 * std::sin(i * i));
  return factors;
}

// Over every ordered path.
double enumerated(const std::vector<double>& factors, std::size_t steps, const function& f, double l = 0) {
  if (steps == 0) return f(l);
  double sum = 0;
  for (const double d : factors) sum += enumerated(factors, steps - 1, f, l - std::log(d));
  return sum / static_cast<double>(factors.size());
}

}  // namespace

TEST_CASE("discount walk: power tails under uniform factors") {
  for (const ruin::bounds<double> ends : {ruin::bounds<>{0.9, 1}, {0.85, 1.05}, {0.97, 0.970001}, {0.2, 1.02}}) {
    CAPTURE(ends.lower, ends.upper);
    const discount_walk walk(ruin::uniform({.lower = ends.lower, .upper = ends.upper}), 100);
    for (const double index : {0.1, 1.5, 50.0}) check_power(walk, index, uniform_moment(ends.lower, ends.upper, index));
  }
}

TEST_CASE("discount walk: a thousand periods, from few values of the tail") {
  const discount_walk walk(ruin::uniform({.lower = 0.9, .upper = 1.04}), 1000);
  check_power(walk, 1.5, uniform_moment(0.9, 1.04, 1.5));
  check_power(discount_walk(ruin::uniform({.lower = 0.98, .upper = 1.013}), 1000), 50, uniform_moment(0.98, 1.013, 50));
  int calls = 0;
  const auto lomax = [&calls](double l) {
    ++calls;
    return std::pow(1 + 30 * std::exp(l), -1.5);
  };
  CHECK(terms(walk, lomax).size() == 1000);
  CHECK(calls < 1000);
}

TEST_CASE("discount walk: hundreds of scenarios, one of them rare and large") {
  std::vector<double> factors = scenarios(500);
  factors.push_back(1.15);
  const discount_walk walk(ruin::empirical<>{factors}, 100);
  for (const double index : {0.1, 3.0, 50.0}) {
    long double moment = 0;
    for (const long double d : factors) moment += std::pow(d, static_cast<long double>(index));
    check_power(walk, index, moment / static_cast<long double>(factors.size()));
  }
}

TEST_CASE("discount walk: a user's law with a singular density") {
  // The step is 0.1 U^2, so E D^a = sqrt(pi) erf(z) / (2 z) with z^2 = a / 10.
  const bounded_law factor{[](double d) { return std::min(1.0, std::sqrt(-10 * std::log(d))); }, {std::exp(-0.1), 1}};
  for (const double index : {2.0, 50.0}) {
    const long double z = std::sqrt(index / 10.0L);
    check_power(discount_walk(factor, 30), index, std::sqrt(std::numbers::pi_v<long double>) * std::erf(z) / (2 * z));
  }
}

TEST_CASE("discount walk: scenario sets against enumeration, with and without a kink") {
  const std::vector<double> factors = scenarios(4);
  const discount_walk walk(ruin::empirical<>{factors}, 9);
  const function weibull = [](double l) { return std::exp(-std::sqrt(900 * std::exp(l) + 5)); };
  const function pareto = [](double l) { return std::min(1.0, std::exp(-3 * (l - 0.1))); };
  const function jump = [](double l) { return (l < 0.1 ? 1 : 0.5) * std::exp(-l); };
  for (std::size_t k = 0; k < 9; ++k) {
    check_term(terms(walk, weibull)[k], enumerated(factors, k, weibull));
    check_term(terms(walk, pareto, {0.1})[k], enumerated(factors, k, pareto));
    check_term(terms(walk, jump, {0.1})[k], enumerated(factors, k, jump));
  }
}

TEST_CASE("discount walk: a million listed paths lose no digits") {
  const std::vector<double> factors = scenarios(5);
  const auto found = terms(discount_walk(ruin::empirical(factors), 41), [](double) { return 1; }, {0.1});
  CHECK(close(found.back().value, 1, 1e-13));
}

TEST_CASE("discount walk: kinks and jumps against Irwin-Hall") {
  // The step is uniform on [-0.05, 0.15].
  const bounded_law factor{[](double d) { return std::clamp((0.05 - std::log(d)) / 0.2, 0.0, 1.0); },
                           {std::exp(-0.15), std::exp(0.05)}};
  const discount_walk walk(factor, 13);
  const double kink = 0.1501;
  const auto jump = terms(walk, [=](double l) { return l < kink ? 1 : 0; }, {kink});
  const auto ramp = terms(walk, [=](double l) { return std::max(kink - l, 0.0); }, {kink});
  for (std::size_t k = 1; k < 13; ++k) {
    const auto n = static_cast<long double>(k);
    const auto integrated = [&](long double power) {
      long double sum = 0, sign = 1, j = 0;
      for (long double x = (kink + 0.05L * n) / 0.2L; x > 0; x -= 1, sign *= (j - n) / (j + 1), j += 1) {
        sum += sign * std::pow(x, power);
      }
      return static_cast<double>(sum / std::tgamma(power + 1));
    };
    CAPTURE(k);
    check_term(jump[k], integrated(n));
    check_term(ramp[k], 0.2 * integrated(n + 1));
  }
}

TEST_CASE("discount walk: a jump next to the atom of a mixed law") {
  // The step is 0 with chance 1/2, else uniform on [0, 0.1]: P(L_k < x) = 2^-k sum of C(k, j) (10 x)^j / j!.
  const bounded_law factor{[](double d) { return std::min(1.0, 0.5 - 5 * std::log(d)); }, {std::exp(-0.1), 1}};
  const double x = 1e-7;
  const auto found = terms(discount_walk(factor, 6), [x](double l) { return l < x ? 1 : 0; }, {x});
  for (std::size_t k = 1; k < 6; ++k) {
    const auto n = static_cast<double>(k);
    check_term(found[k], std::pow(0.5, n) * (1 + n * 10 * x + n * (n - 1) * 25 * x * x));
  }
  check_power(discount_walk(factor, 100), 50, 0.5L - std::expm1(-5.0L) / 10);
}

TEST_CASE("discount walk: a jump among too many atoms is refused") {
  const discount_walk walk(ruin::empirical(scenarios(30)), 10);
  CHECK_THROWS_AS(terms(walk, [](double l) { return l < 0.3 ? 1 : 0.5; }, {0.3}), ruin::convergence_error);
}

TEST_CASE("discount walk: a constant factor keeps the precision of the type") {
  const discount_walk<long double> walk(ruin::deterministic<long double>({.value = 0.75L}), 4);
  const auto found = walk.expectations([](std::span<long double> growth) {
    for (long double& l : growth) l = std::exp(-l);
  });
  CHECK(close(found.at(3).value, 27.0L / 64, 1e-18));
}

TEST_CASE("discount walk: short horizons, tails that underflow and bad input") {
  const auto factor = ruin::uniform({.lower = 0.5, .upper = 0.9});
  const function steep = [](double l) { return std::exp(-100 * std::exp(l)); };
  CHECK(terms(discount_walk(factor, 0), steep).empty());
  CHECK(terms(discount_walk(factor, 1), steep).at(0).value == steep(0));
  CHECK(terms(discount_walk(factor, 50), steep).back().value == 0);
  CHECK(terms(discount_walk(factor, 5), [](double) { return 0; }).back().value == 0);
  CHECK_THROWS_WITH(discount_walk(factor, -1), contains("periods is -1"));
  CHECK_THROWS_WITH(discount_walk(ruin::uniform({.lower = 0, .upper = 1}), 3), contains("factor is 0"));
  CHECK_THROWS_WITH(terms(discount_walk(factor, 3), [](double l) { return std::sqrt(0.5 - l); }), contains("NaN"));
}
