// The models that are solved one step at a time: the multi-risk model, and the renewal model with any waits.
#include <boost/math/distributions/binomial.hpp>
#include <boost/math/distributions/normal.hpp>
#include <boost/math/special_functions/gamma.hpp>
#include <boost/math/tools/roots.hpp>
#include <cmath>
#include <cstddef>
#include <ruin/ruin.hpp>
#include <string>
#include <vector>

#include "support/catch.hpp"

namespace {

using law = ruin::any_law<>;

const ruin::solver one_thread{.threads = 1};
const law heavy_claims = ruin::lomax({.shape = 1.5, .scale = 0.5});
const law unit_claims = ruin::exponential({.rate = 1});
const law no_discount = ruin::deterministic({.value = 1});

auto waiting(const law& claims, const law& waits, double premium, double interest) {
  return ruin::renewal_model(claims, ruin::renewal_process(waits), {.premium = premium, .interest = interest});
}

auto lines_of(const law& factor, const std::vector<law>& claims, double premium) {
  std::vector<ruin::line<law>> lines;
  lines.reserve(claims.size());
  for (const law& each : claims) lines.push_back(ruin::line(each, {.premium = premium}));
  return ruin::multi_risk_model(factor, lines);
}

/// `doubt` is the relative error of the expected value.
void check_covers(const ruin::solver_result& found, double expected, double doubt = 1e-13) {
  CAPTURE(found.value, found.error, expected);
  CHECK(std::abs(found.value - expected) <= found.error + doubt * expected);
}

}  // namespace

TEST_CASE("Two discounted lines, from independent collocation") {
  const auto book = lines_of(ruin::uniform({.lower = 0.9, .upper = 1}),
                             {heavy_claims, ruin::lomax({.shape = 2.5, .scale = 1.5})}, 1.2);
  const auto found = ruin::curve(book, {10.0, 100.0, 1e6}, ruin::periods(5), one_thread);
  check_covers(found[0], 0.0533387956576, 1e-9);
  check_covers(found[1], 0.001601182236158, 1e-9);
  check_covers(found[2], 1.525609666719e-09, 1e-9);
  check_covers(ruin::solve(book, ruin::periods(5)).required_capital(0.001601182236158), 100, 1e-9);
}

TEST_CASE("One exponential line has a closed form, and a negative claim acts as premium") {
  const double premium = 1.3, capital = 6;
  double psi = 0;
  for (int k = 1; k <= 12; ++k) {
    const double line = capital + k * premium;
    psi += std::pow(line, k - 2) / std::tgamma(k) * std::exp(-line) * (capital + premium);
  }
  check_covers(ruin::probability(lines_of(no_discount, {unit_claims}, premium), capital, ruin::periods(12), one_thread),
               psi);
  const auto salvaged = lines_of(no_discount, {ruin::shifted(unit_claims, -1)}, premium - 1);
  check_covers(ruin::probability(salvaged, capital, ruin::periods(12), one_thread), psi);
}

TEST_CASE("A density may be infinite at a negative least claim") {
  const auto book = lines_of(no_discount, {ruin::shifted(ruin::gamma({.shape = 0.3, .rate = 1}), -0.7)}, 0);
  check_covers(ruin::probability(book, 2.0, ruin::periods(1), one_thread), boost::math::gamma_q(0.3, 2.7));
}

TEST_CASE("Lines with no least claim: a symmetric walk stays below 0 as Sparre Andersen says") {
  const law normal = ruin::from_boost(boost::math::normal(1, 2));
  const auto book = lines_of(no_discount, {normal, normal}, 1);
  check_covers(ruin::probability(book, 0.0, ruin::periods(4), one_thread), 1 - 70.0 / 256);
  check_covers(ruin::probability(book, 8.0, ruin::periods(1), one_thread), std::erfc(2.0) / 2);
}

TEST_CASE("Lines of atoms under scenarios are summed exactly") {
  const law coin = ruin::empirical(std::vector{0.0, 1.0});
  const double tail = boost::math::cdf(complement(boost::math::binomial(30, 0.5), 22));
  check_covers(ruin::probability(lines_of(no_discount, {coin, coin}, 0), 22.0, ruin::periods(15), one_thread), tail);
  // Two claims ruin a capital of 1.7 only under the higher factor.
  const auto scenarios = lines_of(ruin::empirical(std::vector{0.6, 1.1}), {coin}, 0);
  check_covers(ruin::probability(scenarios, 1.7, ruin::periods(2), one_thread), 0.125);
}

TEST_CASE("Weibull and mixed waits, from independent collocation") {
  const auto weibull = waiting(heavy_claims, ruin::weibull({.shape = 0.6, .scale = 1}), 1.5, 0.05);
  check_covers(ruin::probability(weibull, 50.0, ruin::first_claims(10), one_thread), 0.005703832115885, 1e-8);
  const law waits = ruin::mixture({0.3, 0.7}, ruin::exponential({.rate = 0.5}), ruin::exponential({.rate = 3}));
  const auto mixed = waiting(heavy_claims, waits, 1.5, 0.05);
  check_covers(ruin::probability(mixed, 50.0, ruin::ever, one_thread), 0.01774056186682, 2e-8);
  check_covers(ruin::probability(mixed, 2.0, ruin::within(4.0), one_thread), 0.2789035037822, 2e-8);
}

TEST_CASE("Exponential claims after uniform waits decay at the Lundberg exponent") {
  const auto balance = [](double s) { return (std::exp(-0.6 * s) - std::exp(-1.8 * s)) / (1.2 * s) - (1 - s); };
  const double exponent =
      boost::math::tools::bisect(balance, 0.01, 0.99, boost::math::tools::eps_tolerance<double>()).first;
  const auto book = waiting(unit_claims, ruin::uniform({.lower = 0.5, .upper = 1.5}), 1.2, 0);
  for (const double capital : {0.0, 30.0}) {
    check_covers(ruin::probability(book, capital, ruin::ever, one_thread),
                 (1 - exponent) * std::exp(-exponent * capital), 1e-12);
  }
}

TEST_CASE("Gamma waits give what their Markov chain does, with a cap and either sign of interest") {
  const law claims = ruin::capped(heavy_claims, 12);
  const auto stages = ruin::renewal_process(ruin::erlang({.stages = 2, .rate = 3}));
  for (const double interest : {0.04, -0.04}) {
    CAPTURE(interest);
    const auto stepped = waiting(claims, ruin::gamma({.shape = 2, .rate = 3}), 1.6, interest);
    const auto chain = ruin::renewal_model(claims, stages, {.premium = 1.6, .interest = interest});
    const ruin::solver six_digits{.tolerance = 1e-6, .threads = 1};
    check_covers(ruin::probability(stepped, 14.0, ruin::within(2.0), six_digits),
                 ruin::probability(chain, 14.0, ruin::within(2.0), one_thread).value, 1e-8);
    check_covers(ruin::probability(stepped, 14.0, ruin::first_claims(5), one_thread),
                 ruin::probability(chain, 14.0, ruin::first_claims(5), one_thread).value, 1e-8);
  }
}

TEST_CASE("What the steps cannot take is refused, with the method to use") {
  const auto names_simulation = Catch::Matchers::Predicate<std::string>(
      [](const std::string& message) { return message.ends_with("use ruin::simulation"); });
  const auto solve_with = [](const law& waits) {
    return ruin::probability(waiting(heavy_claims, waits, 2, 0), 5.0, ruin::ever, one_thread);
  };
  CHECK_THROWS_WITH(solve_with(ruin::deterministic({.value = 1})), names_simulation);
  CHECK_THROWS_WITH(solve_with(ruin::uniform({.lower = 0.9999, .upper = 1})), names_simulation);
  const auto linked = ruin::multi_risk_model(no_discount, ruin::line(heavy_claims, {.premium = 1}, ruin::fgm(0.5)));
  CHECK_THROWS_WITH(ruin::probability(linked, 5.0, ruin::periods(3), one_thread), names_simulation);
}
