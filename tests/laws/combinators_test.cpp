#include <cmath>
#include <concepts>
#include <limits>
#include <ruin/laws/laws.hpp>
#include <vector>

#include "support/battery.hpp"
#include "support/catch.hpp"

namespace {

using law_tests::run_battery;
namespace tail = ruin::tail;

constexpr double inf = std::numeric_limits<double>::infinity();

/// S = (1 + x^2)^-1.5, under any declared class.
template <std::derived_from<tail::unclassified> Tag>
struct own_law {
  using tail_class = Tag;
  [[nodiscard]] double survival(double x) const { return std::pow(std::hypot(1.0, x), -3); }
};

template <class Tag, class... Laws>
concept mix_into = std::same_as<typename ruin::mixture<Laws...>::tail_class, Tag>;

const auto power = ruin::lomax({.shape = 2, .scale = 1});
const auto light = ruin::exponential({.rate = 1});

/// Multiples of 0.1, few of which survive a product or a sum and its inverse.
ruin::empirical<> tenths(int count, double unit = 1) {
  std::vector<double> values;
  for (int k = 1; k <= count; ++k) values.push_back(0.1 * k * unit);
  return ruin::empirical(values);
}

}  // namespace

TEST_CASE("the combinators pass the battery in any unit") {
  const double unit = GENERATE(1e-7, 1.0, 1e12);
  const double shape = GENERATE(0.8, 2.5);
  CAPTURE(unit, shape);
  const auto gross = ruin::lomax({.shape = shape, .scale = 2 * unit});
  run_battery(ruin::scaled(gross, 0.3));
  run_battery(ruin::shifted(gross, 0.7 * unit));
  run_battery(ruin::shifted(gross, -0.7 * unit));
  run_battery(ruin::with_deductible(gross, 0.7 * unit));
  run_battery(ruin::capped(gross, 9.1 * unit));
  run_battery(ruin::net_of_layer(gross, {.retention = 1.1 * unit, .limit = 5.3 * unit}));
  run_battery(ruin::mixture({0.2, 0.5, 0.3}, gross, ruin::exponential({.rate = 3 / unit}), tenths(7, unit)));
}

TEST_CASE("the combinators nest, and take laws with atoms and users' laws") {
  const auto layered = ruin::net_of_layer(power, {.retention = 0.1, .limit = 0.2});
  run_battery(ruin::scaled(ruin::capped(layered, 7.7), 0.7));
  run_battery(ruin::shifted(tenths(37), 1.3));
  run_battery(ruin::shifted(tenths(37), -1.25));
  for (const double retention : {0.0, 0.05, 1.15, 3.0, 9.0}) {
    CAPTURE(retention);
    run_battery(ruin::net_of_layer(tenths(37), {.retention = retention, .limit = 1.1}));
  }
  run_battery(ruin::mixture({0.95, 0.05}, ruin::shifted(power, -0.7), ruin::uniform({.lower = -5, .upper = -2})));
  run_battery(ruin::net_of_layer(own_law<tail::regularly_varying>{}, {.retention = 1, .limit = 2}), 1e-6);
}

TEST_CASE("an atom stays one atom, whatever the rounding") {
  const auto gross = tenths(200);
  const auto net = ruin::shifted(ruin::scaled(gross, 0.7), 0.3);
  const auto atoms = ruin::detail::atoms_of(net);
  REQUIRE(atoms.size() == 200);
  std::vector<double> draws;
  for (std::size_t k = 0; k < 200; ++k) draws.push_back(-std::log1p(-(static_cast<double>(k) + 0.5) / 200));
  formulas_of(net).inverse_hazards(draws);
  for (std::size_t k = 0; k < 200; ++k) {
    CHECK(close(atoms[k].position, 0.07 * static_cast<double>(k + 1) + 0.3, 1e-15));
    CHECK(close(atoms[k].mass, 0.005, 1e-13));
    CHECK(draws[k] == atoms[k].position);
    CHECK(net.survival(atoms[k].position) == gross.survival(gross.values()[k]));
    CHECK(net.cdf(std::nextafter(atoms[k].position, 0.0)) == static_cast<double>(k) / 200);
  }
}

// By hand from S = (1 + x)^-2, whose integral over [a, b] is (b - a) / ((1 + a) (1 + b)).
TEST_CASE("the combinators have their closed forms, in thin and remote layers too") {
  const auto net = ruin::net_of_layer(power, {.retention = 1, .limit = 2});
  CHECK(net.parameters().limit == 2);
  CHECK(close(net.survival(0.5), 1 / 2.25, 1e-15));
  CHECK(close(net.survival(1), 1.0 / 16, 1e-15));
  CHECK(close(net.survival(1e100), 1e-200, 1e-13));
  CHECK(close(net.mean(), 0.75, 1e-15));
  CHECK(net.quantile(0.8) == 1);
  CHECK(close(ruin::scaled(power, 0.25).survival(1), 1.0 / 25, 1e-15));
  CHECK(close(ruin::shifted(power, 3).stop_loss(4), 0.5, 1e-15));
  CHECK(close(ruin::shifted(ruin::pareto({.shape = 2, .minimum = 1}), -1).limited_mean(1e-20), 1e-20, 1e-14));
  CHECK(close(ruin::with_deductible(power, 3).cdf(0), 15.0 / 16, 1e-15));
  CHECK(close(ruin::with_deductible(power, 3).limited_mean(1e-20), 1e-20 / 16, 1e-14));
  CHECK(close(ruin::with_deductible(power, 1e12 - 1).limited_mean(1e12), 0.5e-12, 1e-13));
  CHECK(close(ruin::capped(power, 3).mean(), 0.75, 1e-15));
  CHECK(close(ruin::capped(power, 1e9).stop_loss(1e9 - 1), 1 / (1e9 * (1e9 + 1)), 1e-11));
  CHECK(ruin::with_deductible(tenths(5), 1).support().upper == 0);
  CHECK(ruin::with_deductible(tenths(5), 1).mean() == 0);

  const auto mixed = ruin::mixture({1e-30, 1}, power, light);
  CHECK(close(mixed.survival(1e100), 1e-230, 1e-13));
  CHECK(close(mixed.log_survival(1e300), -630 * std::log(10.0), 1e-15));
  CHECK(close(mixed.log_survival(1e-40), -1e-40, 1e-15));
  CHECK(close(mixed.inverse_survival(1e-230), 1e100, 1e-12));
  CHECK(close(mixed.quantile(1e-200), 1e-200, 1e-14));
}

TEST_CASE("the combinators keep the digits of a wider type") {
  using wide = long double;
  const auto gross = ruin::lomax<wide>({.shape = 2, .scale = 1});
  const auto net = ruin::mixture({0.25, 0.75}, ruin::net_of_layer(gross, {.retention = 1, .limit = 2}),
                                 ruin::scaled(gross, wide(1) / 3));
  const wide tolerance = 20 * std::numeric_limits<wide>::epsilon();
  const wide level = wide(1) / 100 + wide(3) / 196;
  CHECK(close(net.survival(2), level, tolerance));
  CHECK(close(net.inverse_survival(level), 2, tolerance));
  CHECK(close(net.mean(), wide(7) / 16, tolerance));
}

TEST_CASE("a cap removes the tail class, and the other maps keep it") {
  STATIC_REQUIRE(ruin::regularly_varying<ruin::scaled<ruin::shifted<ruin::lomax<>>>>);
  STATIC_REQUIRE(ruin::strongly_subexponential<ruin::with_deductible<ruin::lognormal<>>>);
  STATIC_REQUIRE(std::same_as<ruin::capped<ruin::lomax<>>::tail_class, tail::unclassified>);
  STATIC_REQUIRE(!ruin::detail::has_indices<ruin::capped<ruin::lomax<>>>);
  STATIC_REQUIRE(ruin::detail::has_vector_sampler<ruin::net_of_layer<ruin::lomax<>>>);
  STATIC_REQUIRE(!ruin::detail::has_vector_tail<ruin::net_of_layer<ruin::lognormal<>>>);
  CHECK(ruin::net_of_layer(power, {.retention = 1, .limit = 2}).tail_index() == 2);
}

TEST_CASE("a mixture has the class that its parts prove") {
  using lomax = ruin::lomax<>;
  using lognormal = ruin::lognormal<>;
  using unknown = own_law<tail::unclassified>;
  using in_s = own_law<tail::subexponential>;
  STATIC_REQUIRE(mix_into<tail::regularly_varying, ruin::exponential<>, ruin::gamma<>, ruin::erlang<>, lomax>);
  STATIC_REQUIRE(mix_into<tail::regularly_varying, lomax, ruin::phase_type<>, ruin::deterministic<>, ruin::weibull<>>);
  STATIC_REQUIRE(mix_into<tail::regularly_varying, lomax, ruin::empirical<>, ruin::scaled<lognormal>, ruin::pareto<>>);
  STATIC_REQUIRE(mix_into<tail::regularly_varying, lomax, ruin::capped<unknown>, ruin::spliced<unknown, lognormal>>);
  STATIC_REQUIRE(mix_into<tail::regularly_varying, lomax, ruin::mixture<lognormal, ruin::uniform<>>>);
  STATIC_REQUIRE(mix_into<tail::regularly_varying, lomax, ruin::benktander1<>>);
  STATIC_REQUIRE(mix_into<tail::strongly_subexponential, lognormal, ruin::benktander2<>>);
  STATIC_REQUIRE(mix_into<tail::extended_regularly_varying, lomax, ruin::log_periodic_pareto<>>);
  STATIC_REQUIRE(mix_into<tail::dominatedly_varying, lomax, own_law<tail::dominatedly_varying>>);
  STATIC_REQUIRE(mix_into<tail::strongly_subexponential, lognormal, ruin::heavy_weibull<>, ruin::weibull<>>);
  STATIC_REQUIRE(mix_into<tail::subexponential, in_s, ruin::exponential<>>);
  STATIC_REQUIRE(mix_into<tail::long_tailed, in_s, in_s>);
  STATIC_REQUIRE(mix_into<tail::long_tailed, in_s, lomax>);
  STATIC_REQUIRE(mix_into<tail::unclassified, in_s, ruin::weibull<>>);
  STATIC_REQUIRE(mix_into<tail::unclassified, lomax, unknown>);
  STATIC_REQUIRE(mix_into<tail::unclassified, ruin::exponential<>, ruin::erlang<>>);
}

TEST_CASE("the heaviest part of positive weight gives a mixture its indices") {
  const auto no_mean = ruin::lomax({.shape = 0.5, .scale = 1});
  CHECK(ruin::mixture({0.99, 0.01}, power, no_mean).tail_index() == 0.5);
  CHECK(ruin::mixture({0.99, 0.01}, power, no_mean).mean() == inf);
  CHECK(ruin::mixture({1, 0}, power, no_mean).tail_index() == 2);
  CHECK(ruin::mixture({1, 0}, power, no_mean).mean() == 1);
  CHECK(ruin::mixture({0.1, 0.9}, power, light).tail_index() == 2);
  CHECK_THROWS_WITH(ruin::mixture({0, 1}, power, light), contains("laws that give the tail class is 0"));

  const auto indices_beside = [](double shape) {
    const auto wavy = ruin::log_periodic_pareto({.shape = shape, .minimum = 1, .amplitude = 0.5, .period = 10});
    const auto indices = ruin::mixture({0.5, 0.5}, power, wavy).matuszewska_indices();
    const auto own = wavy.matuszewska_indices();
    return std::vector{indices.lower, indices.upper, own.lower, own.upper};
  };
  const auto beside_lighter = indices_beside(8);
  CHECK((beside_lighter[0] == 2 && beside_lighter[1] == 2));
  const auto beside_heavier = indices_beside(1);
  CHECK((beside_heavier[0] == beside_heavier[2] && beside_heavier[1] == beside_heavier[3]));
}

TEST_CASE("the combinators name a bad argument") {
  CHECK_THROWS_WITH(ruin::scaled(power, 0), contains("scaled: factor is 0, but must be positive"));
  CHECK_THROWS_WITH(ruin::scaled(tenths(30), 1e308), contains("but must stay finite"));
  CHECK_THROWS_WITH(ruin::shifted(power, inf), contains("shifted: amount is inf"));
  CHECK_THROWS_WITH(ruin::with_deductible(power, -1), contains("deductible is -1"));
  CHECK_THROWS_WITH(ruin::capped(power, std::nan("")), contains("capped: limit is NaN"));
  CHECK_THROWS_WITH(ruin::net_of_layer(power, {.limit = 1}), contains("retention is NaN"));
  CHECK_THROWS_WITH(ruin::net_of_layer(power, {.retention = 1, .limit = -2}), contains("limit is -2"));
  CHECK_THROWS_WITH(ruin::net_of_layer(power, {.retention = 1, .limit = inf}), contains("use ruin::capped"));
  CHECK_THROWS_WITH(ruin::mixture({1}, power, light), contains("number of weights is 1, but must be 2"));
  CHECK_THROWS_WITH(ruin::mixture({-0.5, 1.5}, power, light), contains("a weight is -0.5"));
  CHECK_THROWS_WITH(ruin::mixture({0.5, 0.25}, power, light), contains("sum of the weights is 0.75"));
}
