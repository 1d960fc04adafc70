#include <cmath>
#include <concepts>
#include <map>
#include <ruin/ruin.hpp>
#include <string>
#include <vector>

#include "support/battery.hpp"
#include "support/books.hpp"
#include "support/catch.hpp"

namespace {

namespace tail = ruin::tail;
using power_law = ruin::any_law<tail::regularly_varying>;
using heavy_law = ruin::any_law<tail::subexponential>;

/// Lomax(1.5, 0.5), with the least that a law must have.
struct own_law {
  using tail_class = tail::regularly_varying;
  static double survival(double x) { return std::pow(1 + 2 * x, -1.5); }
};

const auto lomax = ruin::lomax({.shape = 1.5, .scale = 0.5});
const auto lognormal = ruin::lognormal({.meanlog = 0, .sdlog = 1.5});

template <ruin::law Claims>
auto book_of(const Claims& claims) {
  return ruin::renewal_model(claims, ruin::poisson_process({.rate = 10}), {.premium = 12, .interest = 0.05});
}

template <class Method, class Claims>
constexpr bool covers = ruin::applicable<Method, decltype(book_of(std::declval<Claims>())), ruin::ever_t>;

}  // namespace

TEST_CASE("an any_law takes the laws of its class, and has only that class") {
  STATIC_REQUIRE(std::convertible_to<ruin::lomax<>, power_law>);
  STATIC_REQUIRE(std::convertible_to<own_law, power_law>);
  STATIC_REQUIRE(std::convertible_to<power_law, heavy_law>);
  STATIC_REQUIRE(std::convertible_to<ruin::exponential<>, ruin::any_law<>>);
  STATIC_REQUIRE(!std::constructible_from<power_law, ruin::lognormal<>>);
  STATIC_REQUIRE(!std::constructible_from<power_law, heavy_law>);
  STATIC_REQUIRE(!std::constructible_from<heavy_law, ruin::exponential<>>);
  STATIC_REQUIRE(!std::constructible_from<ruin::any_law<>, ruin::lomax<long double>>);
  STATIC_REQUIRE(!std::constructible_from<ruin::any_law<>, double>);
  STATIC_REQUIRE(std::copyable<heavy_law>);

  STATIC_REQUIRE(covers<ruin::formula::tang, power_law>);
  STATIC_REQUIRE(!covers<ruin::formula::tang, heavy_law>);
  STATIC_REQUIRE(!covers<ruin::asymptotic, ruin::any_law<>>);
  STATIC_REQUIRE(covers<ruin::solver, ruin::any_law<>>);
}

TEST_CASE("laws that are picked by name pass the battery") {
  const std::map<std::string, ruin::any_law<>> laws{
      {"lomax", lomax},
      {"lognormal", lognormal},
      {"gamma", ruin::gamma({.shape = 3.5, .rate = 2})},
      {"both signs", ruin::uniform({.lower = -1, .upper = 3})},
      {"atoms", ruin::empirical(std::vector<double>{0, 1, 1, 2.5})},
      {"capped", ruin::capped(ruin::any_law(lomax), 20)},
      {"layer", ruin::net_of_layer(heavy_law(lognormal), {.retention = 2, .limit = 5})},
      {"nested", heavy_law(power_law(lomax))}};
  for (const auto& [name, law] : laws) {
    CAPTURE(name);
    law_tests::run_battery(law);
  }
}

TEST_CASE("an any_law has the closed forms and the checks of the law that it holds") {
  power_law claims = ruin::pareto({.shape = 3, .minimum = 2});
  const power_law copy = claims;
  claims = own_law{};
  CHECK(close(copy.survival(4), 0.125, 1e-15));
  CHECK(close(copy.stop_loss(4), 0.25, 1e-15));
  CHECK(copy.tail_index() == 3);
  CHECK(copy.support().lower == 2);
  CHECK(close(claims.mean(), 1, 1e-10));
  CHECK(close(claims.quantile(0.875), 1.5, 1e-12));
  CHECK_THROWS_WITH(claims.quantile(1.5), contains("is 1.5"));
}

TEST_CASE("every method is right on an any_law") {
  const power_law claims = GENERATE(power_law(lomax), power_law(own_law{}));
  const auto book = book_of(claims);
  const auto years = ruin::within(10.0);
  constexpr double truth = 0.00479980036612;  // See books.hpp.
  CHECK(close(ruin::probability(book, 300, years, ruin::solver{}).value, truth, 1e-8));
  CHECK(agrees(ruin::probability(book, 300, years, ruin::simulation{.paths = 20'000}), truth, 0.005));
  // Tang: rate S(u) / (index interest). The index of a law that does not state it is measured.
  CHECK(close(ruin::probability(book, 300, ruin::ever, ruin::formula::tang{}).value,
              10 * std::pow(601, -1.5) / (1.5 * 0.05), 1e-6));
}

TEST_CASE("the solver knows a heavy tail in an any_law that does not say so") {
  const ruin::any_law<> hidden = lomax, light = ruin::exponential({.rate = 1});
  const ruin::any_law<> mixed = ruin::mixture({0.5, 0.5}, ruin::scaled(hidden, std::cbrt(4.0)), light);
  // Both tails tend to (2 u)^-1.5, and so far out Tang's formula is exact.
  const double capital = 1e40;
  for (const ruin::any_law<>& claims : {hidden, mixed}) {
    CHECK(close(ruin::probability(book_of(claims), capital, ruin::ever, ruin::solver{}).value,
                10 * std::pow(2 * capital, -1.5) / (1.5 * 0.05), 1e-8));
  }
}

TEST_CASE("an any_law keeps the path of its law, vector or table, to the bit") {
  const auto simulated = [](const auto& claims) {
    return ruin::probability(book_of(claims), 300, ruin::within(1.0), ruin::simulation{.paths = 500}).value;
  };
  CHECK(simulated(ruin::any_law<>(lomax)) == simulated(lomax));
  CHECK(simulated(ruin::any_law<>(own_law{})) == simulated(own_law{}));
  CHECK(simulated(ruin::scaled(ruin::any_law<>(lomax), 3)) == simulated(ruin::scaled(lomax, 3)));
  // Or the first check could not tell a table from the formulas.
  CHECK(simulated(lomax) != simulated(own_law{}));
}

TEST_CASE("the order of two tails is that of the laws held, whatever their class says") {
  const auto main_only = [](const heavy_law& main, const heavy_law& delayed) {
    const auto book = ruin::delayed_claim_model(
        ruin::main_claims(main), ruin::delayed_claims(delayed, ruin::fixed_count(1), ruin::exponential({.rate = 1})),
        ruin::poisson_process({.rate = 1}), {.premium = 4});
    return ruin::probability(book, 100, ruin::within(1.0), ruin::formula::liu_fu_main_only{}).value;
  };
  // Any power outlasts a lognormal tail, though this one is the lower as far as a double can see.
  const heavy_law steep = ruin::lomax({.shape = 20, .scale = 19}), wide = ruin::lognormal({.meanlog = 0, .sdlog = 3});
  const heavy_law light_body = ruin::mixture({0.5, 0.5}, steep, ruin::exponential({.rate = 1}));
  const heavy_law joined = ruin::spliced(wide, steep, {.threshold = 1, .tail_probability = 0.5});
  for (const heavy_law& power : {steep, heavy_law(ruin::scaled(steep, 2)), light_body, joined}) {
    CHECK_THROWS_WITH(main_only(wide, power), contains("must be lighter"));
    CHECK(close(main_only(power, wide), power.survival(100), 1e-9));
  }
  CHECK(close(main_only(lomax, ruin::lomax({.shape = 1.50001, .scale = 1})), std::pow(201, -1.5), 1e-9));
}
