// Every expected value is a closed form.
#include <cmath>
#include <functional>
#include <limits>
#include <numbers>
#include <ruin/detail/numerics/quadrature.hpp>
#include <ruin/detail/numerics/roots.hpp>
#include <ruin/detail/numerics/tail_integral.hpp>
#include <vector>

#include "support/catch.hpp"

namespace {

using function = std::function<double(double)>;
constexpr double inf = std::numeric_limits<double>::infinity();

auto integrate(const function& f, double from, double to, const std::vector<double>& cuts = {}) {
  auto sum = ruin::detail::scalar_panel_sum<double>(f);
  ruin::detail::add_between_cuts(sum, from, to, cuts);
  return sum.finish();
}

void check_integral(const ruin::detail::estimate<double>& result, double expected) {
  CHECK(ruin::detail::converged(result));
  CHECK(close(result.value, expected, 1e-10));
  CHECK(std::abs(result.value - expected) <= result.error + 1e-13 * expected);
}

double crossing(const function& f) { return ruin::detail::positive_crossing(f, 1.0); }

}  // namespace

TEST_CASE("quadrature meets its tolerance at any scale, and its error estimate holds") {
  const double unit = GENERATE(1e-100, 1.0, 1e100);
  CAPTURE(unit);
  check_integral(integrate([=](double x) { return std::sin(x / unit); }, 0, std::numbers::pi * unit), 2 * unit);
  check_integral(integrate([=](double x) { return std::sqrt(x / unit); }, 0, unit), unit / 1.5);
  check_integral(integrate([=](double x) { return -std::log(x / unit); }, 0, unit), unit);
  check_integral(integrate([=](double x) { return std::exp(-1e6 * x / unit); }, 0, unit), 1e-6 * unit);
  for (const double edge : {1e-4, 0.3, 0.9999}) {
    check_integral(integrate([=](double x) { return x < edge * unit ? 1 : 0; }, 0, unit), edge * unit);
  }
}

TEST_CASE("cuts make a step function cheap") {
  int calls = 0;
  const auto steps = [&](double x) { return ++calls, std::floor(x); };
  check_integral(integrate(steps, 0.5, 3.5, {0, 1, 2, 3, 4}), 4.5);
  CHECK(calls == 4 * ruin::detail::kronrod_rule<double>::size);
  CHECK(integrate(steps, 2, 2).value == 0);
}

TEST_CASE("quadrature gives up, and says so") {
  CHECK_FALSE(ruin::detail::converged(integrate([](double x) { return 2 + std::sin(1e9 * x); }, 0, 1)));
  CHECK_FALSE(ruin::detail::converged(integrate([](double) { return std::nan(""); }, 0, 1)));
}

TEST_CASE("a falling function is integrated to infinity") {
  const auto beyond = [](const function& f, double from) { return ruin::detail::integrate_falling(f, from, inf, {}); };
  for (const double unit : {1e-100, 1.0, 1e100}) {
    CAPTURE(unit);
    check_integral(beyond([=](double x) { return std::exp(-x / unit); }, 3 * unit), unit * std::exp(-3.0));
    check_integral(beyond([=](double x) { return std::pow(1 + x / unit, -1.01); }, 0), unit / (1.01 - 1));
  }
  CHECK(beyond([](double x) { return 1 / (1 + x); }, 0).value == inf);
  CHECK(beyond([](double) { return 0; }, 0).value == 0);
}

TEST_CASE("crossings are found at any scale, also across jumps and flats") {
  const double root = GENERATE(1e-250, 1e-3, 1.0, 7.0, 1e250);
  CAPTURE(root);
  CHECK(close(crossing([=](double x) { return x - root; }), root, 1e-15));
  CHECK(close(crossing([=](double x) { return std::pow(x / root, 25) - 1; }), root, 1e-15));
  CHECK(close(crossing([=](double x) { return x < root ? -1 : 0; }), root, 1e-15));
  CHECK(close(crossing([=](double x) { return x < root ? -inf : inf; }), root, 1e-15));
}

TEST_CASE("a smooth crossing takes few steps, and a missing one ends the search") {
  int calls = 0;
  CHECK(close(crossing([&](double x) { return ++calls, x * x - 2; }), std::numbers::sqrt2, 1e-15));
  CHECK(calls <= 16);
  CHECK(crossing([](double) { return 1; }) == 0);
  CHECK(crossing([](double) { return -1; }) == inf);
}
