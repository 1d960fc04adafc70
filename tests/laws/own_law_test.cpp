#include <cmath>
#include <functional>
#include <limits>
#include <numbers>
#include <ruin/laws/lomax.hpp>
#include <ruin/laws/spliced.hpp>
#include <utility>
#include <vector>

#include "support/battery.hpp"
#include "support/catch.hpp"

namespace {

constexpr double inf = std::numeric_limits<double>::infinity();

struct own_law {
  using tail_class = ruin::tail::regularly_varying;
  std::function<double(double)> survival;
};

auto from_tail(std::function<double(double)> survival) { return ruin::completed(own_law{std::move(survival)}); }

/// Exponential, with a policy limit of 2.
struct capped_law {
  using tail_class = ruin::tail::unclassified;
  static double survival(double x) { return std::exp(-x); }
  static ruin::bounds<double> support() { return {0, 2}; }
};

struct logistic_law {
  using tail_class = ruin::tail::unclassified;
  static double survival(double x) { return 1 / (1 + std::exp(x - 3)); }
  static double cdf(double x) { return 1 / (1 + std::exp(3 - x)); }
  static ruin::bounds<double> support() { return {-inf, inf}; }
};

struct dominated_law {
  using tail_class = ruin::tail::consistently_varying;
  static double survival(double x) { return std::pow(1 + x, -2); }
  static double mean() { return 42; }
  static ruin::bounds<double> matuszewska_indices() { return {1.5, 2.5}; }
};

}  // namespace

TEST_CASE("a survival function alone gives Lomax's closed forms") {
  const double unit = GENERATE(1e-9, 1.0, 1e12);
  const auto x = from_tail([=](double at) { return std::pow(1 + at / unit, -2.5); });
  CHECK(close(x.mean(), unit / 1.5, 1e-11));
  CHECK(close(x.tail_index(), 2.5, 1e-10));
  for (const double base : {1.01, 2.0, 1e3, 1e20}) {
    CAPTURE(unit, base);
    const double at = (base - 1) * unit;
    CHECK(close(x.pdf(at), 2.5 / unit * std::pow(base, -3.5), 1e-8));
    CHECK(close(x.inverse_survival(std::pow(base, -2.5)), at, 1e-12));
    CHECK(close(x.limited_mean(at), unit * (1 - std::pow(base, -1.5)) / 1.5, 1e-11));
    CHECK(close(x.stop_loss(at), unit * std::pow(base, -1.5) / 1.5, 1e-11));
  }
}

TEST_CASE("users' laws pass the battery") {
  const own_law burr{[](double at) { return std::pow(1 + at * at, -1.5); }};
  SECTION("survival only") { law_tests::run_battery(ruin::completed(burr), 1e-6); }
  SECTION("with a cap") { law_tests::run_battery(ruin::completed(capped_law{}), 1e-6); }
  SECTION("spliced") {
    law_tests::run_battery(ruin::spliced(capped_law{}, burr, {.threshold = 3, .tail_probability = 0.1}), 1e-6);
  }
}

TEST_CASE("slow tails, narrow peaks and hidden parts are integrated") {
  CHECK(close(from_tail([](double at) { return std::pow(1 + at, -1.01); }).stop_loss(0), 100, 1e-9));
  CHECK(from_tail([](double at) { return 1 / (1 + at); }).mean() == inf);
  const auto peak = [](double at) { return std::erfc(std::log(at / 0.066) / 0.194 / std::numbers::sqrt2) / 2; };
  CHECK(close(from_tail(peak).mean(), 0.06725374751278, 1e-11));
  const auto mixture = [](double at) { return (1 - 1e-20) * std::exp(-at) + 1e-20 * std::exp(-at / 1e20); };
  CHECK(close(from_tail(mixture).mean(), 2, 1e-11));
}

TEST_CASE("what cannot be computed is refused") {
  const auto slow = from_tail([](double at) { return 1 / (1 + at) / std::pow(1 + std::log1p(at), 2); });
  CHECK_THROWS_AS(slow.mean(), ruin::convergence_error);
  CHECK_THROWS_AS(slow.tail_index(), ruin::convergence_error);
  CHECK_THROWS_WITH(from_tail([](double) { return 1.5; }).survival(2), contains("value at 2 is 1.5"));
  CHECK_THROWS_WITH(from_tail([](double) { return std::nan(""); }).mean(), contains("is NaN"));
}

TEST_CASE("a support gives a cap, or a law on the whole line") {
  const auto capped = ruin::completed(capped_law{});
  CHECK(close(capped.mean(), 1 - std::exp(-2.0), 1e-12));
  CHECK(capped.quantile(0.9) == 2);
  const auto atoms = ruin::detail::atoms_of(capped);
  REQUIRE(atoms.size() == 1);
  CHECK(close(atoms[0].mass, std::exp(-2.0), 1e-14));
  const auto logistic = ruin::completed(logistic_law{});
  CHECK(close(logistic.mean(), 3, 1e-11));
  CHECK(close(logistic.quantile(0.01), 3 - std::log(99.0), 1e-12));
  CHECK(close(logistic.stop_loss(-1), std::log1p(std::exp(4.0)), 1e-11));
  CHECK(close(logistic.limited_mean(-1), 3 - std::log1p(std::exp(4.0)), 1e-11));
}

TEST_CASE("what a law offers is used, also through a splice") {
  CHECK(ruin::completed(dominated_law{}).mean() == 42);
  const auto x =
      ruin::spliced(ruin::lomax({.shape = 5, .scale = 1}), dominated_law{}, {.threshold = 1, .tail_probability = 0.5});
  STATIC_REQUIRE(ruin::consistently_varying<decltype(x)> && !ruin::regularly_varying<decltype(x)>);
  CHECK(x.matuszewska_indices().lower == 1.5);
  CHECK(x.matuszewska_indices().upper == 2.5);
}
