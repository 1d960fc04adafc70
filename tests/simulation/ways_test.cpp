// Other ways to ruin than one large claim.
#include <boost/math/special_functions/gamma.hpp>
#include <cmath>
#include <numbers>
#include <ruin/ruin.hpp>
#include <string>
#include <vector>

#include "support/books.hpp"
#include "support/catch.hpp"
#include "support/hard_books.hpp"

namespace {

const auto year = ruin::within(1.0);

auto poisson_book(const ruin::any_law<>& claims, double rate, double premium, double interest = 0) {
  return ruin::renewal_model(claims, ruin::poisson_process({.rate = rate}), {.premium = premium, .interest = interest});
}

auto capped_book() { return poisson_book(ruin::capped(ruin::lomax({.shape = 1.5, .scale = 1}), 10), 20, 31); }

auto chain_book(const Eigen::MatrixXd& generator, const Eigen::VectorXd& intensities, double premium, double interest) {
  return ruin::cox_model(
      ruin::any_law<>(ruin::lomax({.shape = 2.5, .scale = 1.5})),
      ruin::markov_modulated_process({.generator = generator, .intensities = intensities, .initial_state = 0}),
      {.premiums = Eigen::VectorXd::Constant(intensities.size(), premium), .interest = interest});
}

/// P(N > count) for a Poisson N.
double poisson_tail(double mean, double count) { return boost::math::gamma_p(count + 1, mean); }

/// `truth` is from ruin::solver at a tolerance of 1e-4, which shares nothing with the simulation.
template <ruin::surplus_model Model, ruin::horizon Horizon>
void check_against_solver(const Model& model, true_row truth, const Horizon& until, std::int64_t paths, double spread) {
  const auto found = ruin::probability(model, truth.capital, until, ruin::simulation{.paths = paths, .seed = 1});
  CHECK(agrees(found, truth.probability, spread / std::sqrt(static_cast<double>(paths))));
  CHECK(found.precision_reached);
}

}  // namespace

TEST_CASE("Each way to ruin is found") {
  each_hard_book([](const std::string& name, const auto& model, const auto& until, const std::vector<true_row>& rows) {
    INFO(name);
    const auto found = ruin::probability(model, rows.back().capital, until, ruin::simulation{.paths = 4000, .seed = 1});
    CHECK(agrees(found, rows.back().probability, 6 / std::sqrt(4000)));
  });
}

TEST_CASE("A rare catastrophe is found beside a common large claim, and behind a worse one") {
  check_against_solver(chain_book(Eigen::MatrixXd{{-0.001, 0.001}, {25, -25}}, Eigen::VectorXd{{20, 2500}}, 25.2, 0.03),
                       {45.5, 4.655177e-03}, year, 8000, 2);
  check_against_solver(chain_book(Eigen::MatrixXd{{-0.0010001, 0.001, 1e-7}, {20, -20, 0}, {10, 0, -10}},
                                  Eigen::VectorXd{{5, 1000, 3000}}, 6, 0),
                       {200, 4.180108e-05}, year, 4000, 6);
}

TEST_CASE("A very profitable book is ruined by a claim that comes early") {
  // Ruin ever is exp(-(1 - load) u) load for unit exponential claims. After 200 claims all of it has happened.
  for (const double load : {1.0 / 30, 1e-3}) {
    for (const double capital : {1.0, 20.0}) {
      CAPTURE(load, capital);
      const auto found = ruin::probability(poisson_book(ruin::exponential({.rate = 1}), 200, 200 / load), capital, year,
                                           ruin::simulation{.paths = 4000, .seed = 1});
      CHECK(agrees(found, load * std::exp(-(1 - load) * capital), 6 / std::sqrt(4000)));
    }
  }
  check_against_solver(chain_book(Eigen::MatrixXd{{-1, 1}, {2, -2}}, Eigen::VectorXd{{100, 300}}, 1e4, 0.05),
                       {2, 2.839732e-03}, year, 30'000, 12);
}

TEST_CASE("So is a reinsured one, by claims at the retention that come at once") {
  const ruin::any_law<> net =
      ruin::net_of_layer(ruin::lomax({.shape = 3.6, .scale = 1}), {.retention = 2.7, .limit = 700});
  check_against_solver(poisson_book(net, 13, 483, 0.1), {5.13, 4.091403e-09}, year, 20'000, 12);
  check_against_solver(poisson_book(net, 1, 85), {2.6985, 1.590628e-07}, ruin::first_claims(1), 4000, 3);
  const ruin::markov_modulated_process weather({.generator = Eigen::MatrixXd{{-0.05, 0.05}, {13, -13}},
                                                .intensities = Eigen::VectorXd{{4, 14}},
                                                .initial_state = 0});
  const auto even = ruin::net_of_layer(ruin::pareto({.shape = 7.7, .minimum = 1}), {.retention = 1.3, .limit = 7.4});
  check_against_solver(ruin::cox_model(ruin::any_law<>(even), weather, {.premiums = Eigen::VectorXd{{131, 485}}}),
                       {2.47, 4.495627e-06}, ruin::within(0.136), 4000, 4);

  // Delayed claims of 0 leave a Poisson book, but fall inside its waits.
  const ruin::any_law<> narrow =
      ruin::net_of_layer(ruin::lomax({.shape = 3.6, .scale = 1}), {.retention = 2.7, .limit = 40});
  const auto delayed = ruin::delayed_claim_model(
      ruin::main_claims(narrow),
      ruin::delayed_claims(ruin::deterministic({.value = 0}), ruin::poisson_count({.mean = 2}),
                           ruin::exponential({.rate = 100})),
      ruin::poisson_process({.rate = 8}), {.premium = 300});
  const double truth = 6.742129e-07;  // From the solver, for poisson_book(narrow, 8, 300).
  CHECK(agrees(ruin::probability(delayed, 4.05, year, ruin::simulation{.paths = 20'000, .seed = 1}), truth, 0.03));
}

TEST_CASE("Linked lines are surveyed up to the most that capped claims can reach") {
  const auto book = ruin::multi_risk_model(
      ruin::uniform({.lower = 0.6, .upper = 1.05}),
      ruin::line(ruin::capped(ruin::lomax({.shape = 1.8, .scale = 1}), 157), {.premium = 2.46}, ruin::fgm(0.9)),
      ruin::line(ruin::weibull({.shape = 1.1, .scale = 1}), {.premium = 1.93}, ruin::fgm(0)),
      ruin::line(ruin::capped(ruin::weibull({.shape = 0.77, .scale = 1}), 16.6), {.premium = 2.33}, ruin::fgm(-0.9)));
  const ruin::simulation counting{.paths = 100'000, .estimator = ruin::estimator::counting};
  for (double capital = 0.01; capital < 20; capital *= 2) {
    const auto counted = ruin::probability(book, capital, ruin::periods(1), counting);
    const auto found = ruin::probability(book, capital, ruin::periods(1), ruin::simulation{.paths = 1000, .seed = 1});
    CHECK(std::abs(found.value - counted.value) < 4 * std::hypot(found.standard_error, counted.standard_error));
  }
}

TEST_CASE("Claims whose median overflows are simulated, and their capital is refused") {
  const auto book = poisson_book(ruin::lomax({.shape = 0.001, .scale = 1e280}), 1, 0);
  const ruin::simulation method{.paths = 2000};
  CHECK(agrees(ruin::probability(book, 1, year, method), -std::expm1(-1), 0.05));
  CHECK_THROWS_WITH(ruin::required_capital(book, 0.005, year, method), contains("a capital below 1e300"));
}

TEST_CASE("Tilts serve every horizon") {
  const auto claims = ruin::gamma({.shape = 2, .rate = 2});
  check_against_solver(poisson_book(claims, 10, 12), {40, 1.264330e-07}, ruin::first_claims(60), 4000, 5);
  check_against_solver(poisson_book(claims, 10, 11, 0.1), {40, 1.068138e-06}, ruin::ever, 4000, 5);
  // The book loses money, so ruin comes late, after the random cut that a large claim would allow.
  check_against_solver(poisson_book(claims, 20, 0, 0.2), {150, 1.514314e-07}, ruin::ever, 4000, 6);
}

TEST_CASE("The first two claims are tilted until the second has come") {
  // With no premium, two unit exponential claims pass u with the chance (1 + u) e^-u, however their waits are spread.
  const ruin::any_law<> unit = ruin::exponential({.rate = 1});
  for (const double shape : {0.1, 1.0, 20.0}) {
    CAPTURE(shape);
    const ruin::any_law<> waits = ruin::gamma({.shape = shape, .rate = shape});
    const auto book = ruin::renewal_model(unit, ruin::renewal_process(waits), {.premium = 0});
    const auto found = ruin::probability(book, 30, ruin::first_claims(2), ruin::simulation{.paths = 4000, .seed = 1});
    CHECK(agrees(found, 31 * std::exp(-30), 6 / std::sqrt(4000)));
  }
}

TEST_CASE("Waits that often overflow leave the tilts a finite horizon") {
  const ruin::any_law<> unit = ruin::exponential({.rate = 1}), waits = ruin::lomax({.shape = 0.002, .scale = 0.2});
  const auto book = ruin::renewal_model(unit, ruin::renewal_process(waits), {.premium = 0.1});
  const auto found = ruin::probability(book, 1, ruin::first_claims(5), ruin::simulation{.paths = 20'000, .seed = 1});
  const ruin::simulation counting{.paths = 1'000'000, .estimator = ruin::estimator::counting};
  CHECK(agrees(found, ruin::probability(book, 1, ruin::first_claims(5), counting), 0.2));
}

TEST_CASE("Tilts serve pairs, linked lines and delayed claims") {
  // Where it is common enough to count, and yet takes many claims.
  const auto check = [](const auto& model, double capital, const auto& until) {
    const auto counted = ruin::probability(model, capital, until,
                                           ruin::simulation{.paths = 500'000, .estimator = ruin::estimator::counting});
    CHECK(counted.value < 0.01);
    CHECK(agrees(ruin::probability(model, capital, until, ruin::simulation{.paths = 20'000}), counted, 0.05));
  };
  const ruin::any_law<> claims = ruin::uniform({.lower = 0, .upper = 2});
  const auto arrivals = ruin::poisson_process({.rate = 10});
  check(ruin::renewal_model(claims, arrivals, {.premium = 11}, ruin::negatively_dependent(ruin::frank(-6))), 9, year);
  check(ruin::multi_risk_model(ruin::uniform({.lower = 0.9, .upper = 1.1}),
                               ruin::line(claims, {.premium = 1.1}, ruin::fgm(0.9))),
        6, ruin::periods(10));
  check(ruin::delayed_claim_model(ruin::main_claims(claims, ruin::fgm(0.5)),
                                  ruin::delayed_claims(claims, ruin::poisson_count({.mean = 1}),
                                                       ruin::exponential({.rate = 3}), ruin::fgm(-0.5)),
                                  arrivals, {.premium = 21, .interest = 0.05}),
        14, year);
}

TEST_CASE("Ways to ruin that a first look underrates are found on every seed") {
  const auto check = [](const auto& model, double capital, const auto& until, double truth, double largest_error) {
    for (std::uint64_t seed = 0; seed < 4; ++seed) {
      CHECK(agrees(ruin::probability(model, capital, until, ruin::simulation{.paths = 4000, .seed = seed}), truth,
                   largest_error));
    }
  };
  const auto unpaid = [](const ruin::any_law<>& claims, const ruin::any_law<>& waits) {
    return ruin::renewal_model(claims, ruin::renewal_process(waits), {.premium = 0});
  };
  const auto unit = ruin::exponential({.rate = 1});
  // Every way of sharing the total among ten claims counts alike.
  check(unpaid(unit, ruin::deterministic({.value = 0.1})), 90, year, boost::math::gamma_q(10.0, 90.0), 0.2);
  // A second claim comes once in two million years, and makes up 2 % of the ruin.
  double sparse = 0;
  for (double k = 1; k < 8; ++k)
    sparse += (poisson_tail(0.001, k - 1) - poisson_tail(0.001, k)) * boost::math::gamma_q(k, 40.0);
  check(unpaid(unit, ruin::exponential({.rate = 0.001})), 40, year, sparse, 0.02);
  // Most waits are below 1e-5 of their mean. The count passes 150 if 151 waits fit in the year.
  check(unpaid(ruin::deterministic({.value = 1}), ruin::gamma({.shape = 0.05, .rate = 0.1})), 150.5, year,
        boost::math::gamma_p(151 * 0.05, 0.1), 0.2);
  // Five pairs must all be the largest of four amounts twice. FGM gives a pair the chance (1 - 9 / 16) / 16.
  check(ruin::renewal_model(ruin::empirical(std::vector{1.0, 2.0, 3.0, 4.0}), ruin::poisson_process({.rate = 6}),
                            {.premium = 0}, ruin::negatively_dependent(ruin::fgm(-1))),
        39, ruin::first_claims(10), std::pow(7.0 / 256, 5), 0.2);
  // Cauchy lines add up to a Cauchy law, and a large gain can cancel the large loss.
  check(ruin::multi_risk_model(ruin::deterministic({.value = 1}),
                               std::vector(30, ruin::line(ruin::student_t({.df = 1}), {.premium = 0}))),
        1e10, ruin::periods(1), std::atan(30 / 1e10) / std::numbers::pi, 1e-6);
}

TEST_CASE("A curve follows a capped book far into its tail, in any unit") {
  for (const double unit : {1e-9, 1e12}) {
    const auto found =
        ruin::curve(poisson_book(ruin::deterministic({.value = unit}), 10, 0),
                    {15.5 * unit, 40.5 * unit, 150.5 * unit, 1e4 * unit}, year, ruin::simulation{.paths = 80'000});
    CHECK(agrees(found[0], poisson_tail(10, 15), 0.05));
    CHECK(agrees(found[1], poisson_tail(10, 40), 0.1));
    CHECK(agrees(found[2], poisson_tail(10, 150), 0.1));
    CHECK(found[3].value == 0);
    CHECK(found[3].standard_error < 1e-100);
  }
}

TEST_CASE("A busy book on few paths has an honest error") {
  const auto book = poisson_book(ruin::deterministic({.value = 1}), 6000, 0);
  for (std::uint64_t seed = 0; seed < 8; ++seed) {
    const auto found = ruin::probability(book, 6200.5, year, ruin::simulation{.paths = 170, .seed = seed});
    CHECK(std::abs(found.value - poisson_tail(6000, 6200)) < 3 * found.standard_error);
    CHECK(found.standard_error < 0.6 * found.value);
  }
}

TEST_CASE("An answer that the paths have not resolved says so") {
  const ruin::simulation counting{.paths = 1000, .estimator = ruin::estimator::counting};
  CHECK_FALSE(ruin::probability(capped_book(), 100, year, counting).precision_reached);
  CHECK_FALSE(ruin::simulate_paths(capped_book(), {100}, year, counting, {0, 1000}).results()[0].precision_reached);
  CHECK_FALSE(ruin::required_capital(capped_book(), 1e-6, year, counting).precision_reached);
  for (std::uint64_t seed = 0; seed < 20; ++seed) {
    const auto found = ruin::probability(capped_book(), 100, year, ruin::simulation{.paths = 8, .seed = seed});
    CHECK_FALSE(found.precision_reached);
    CHECK(std::abs(found.value - 3.127051e-9) < 4 * found.standard_error);
  }
}

TEST_CASE("A capital at a jump or a kink has a true error") {
  // With unit claims the probability falls in steps, and the capital is a whole number.
  const double between = std::sqrt(poisson_tail(10, 24) * poisson_tail(10, 25));
  std::vector<double> record;
  for (int k = 0; k < 300; ++k)
    record.push_back(ruin::lognormal({.meanlog = 0, .sdlog = 1.5}).quantile((k + 0.5) / 300));
  const auto recorded = poisson_book(ruin::empirical(record), 1.2, 4.2);
  const double solved = 49.5195;  // From the solver, at a tolerance of 1e-3.
  for (std::uint64_t seed = 0; seed < 4; ++seed) {
    const ruin::simulation method{.paths = 20'000, .seed = seed};
    CHECK(agrees(ruin::required_capital(poisson_book(ruin::deterministic({.value = 1}), 10, 0), between, year, method),
                 25, 1e-3));
    CHECK(agrees(ruin::required_capital(recorded, 0.005, year, method), solved, 0.02, 0.02));
  }
}

TEST_CASE("Tilted paths give the same bits on any number of threads, and through tallies") {
  const ruin::simulation method{.paths = 3003, .seed = 4, .threads = 1};
  const auto single = ruin::curve(capped_book(), {40, 100}, year, method);
  const auto threaded =
      ruin::curve(capped_book(), {40, 100}, year, ruin::simulation{.paths = 3003, .seed = 4, .threads = 3});
  const auto part = [&](ruin::path_range range) {
    return ruin::tally::from_text(ruin::simulate_paths(capped_book(), {40, 100}, year, method, range).to_text());
  };
  for (const auto& other : {threaded, part({1000, 3003}).merged(part({0, 1000})).results()}) {
    for (std::size_t c = 0; c < 2; ++c) {
      CHECK(other[c].value == single[c].value);
      CHECK(other[c].standard_error == single[c].standard_error);
    }
  }
}
