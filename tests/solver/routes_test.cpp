// Each route of the solver, forced, against another on a book that both cover.
#include <cmath>
#include <cstddef>
#include <initializer_list>
#include <ruin/ruin.hpp>
#include <vector>

#include "solver/poisson_book.hpp"
#include "support/catch.hpp"

namespace {

using law = ruin::any_law<>;
using ruin::detail::routing::route;
using ruin::detail::routing::route_choice;
using ruin::detail::routing::route_set;
using results = std::vector<ruin::solver_result>;

struct question {
  std::vector<double> capitals;
  double tolerance = 1e-8;
};

template <ruin::surplus_model Model, ruin::horizon Horizon>
results solved(const Model& model, const Horizon& until, const question& asked, const route_choice& choice) {
  return ruin::detail::solve_at(ruin::detail::pose_problem(model, until, choice), asked.capitals,
                                {.tolerance = asked.tolerance, .threads = 1});
}

/// By these routes alone. Each of them must give a curve.
template <ruin::surplus_model Model, ruin::horizon Horizon>
results by(std::initializer_list<route> names, const Model& model, const Horizon& until, const question& asked) {
  route_set heard;
  route_choice choice{.watch = [&heard](route name) { heard.add(name); }};
  for (const route name : names) choice.forced.add(name);
  results found = solved(model, until, asked, choice);
  for (const route name : names) CHECK(heard.has(name));
  return found;
}

/// The routes that give a curve, in order, when the table decides.
template <ruin::surplus_model Model, ruin::horizon Horizon>
std::vector<route> taken(const Model& model, const Horizon& until, const question& asked,
                         std::initializer_list<route> barred = {}) {
  std::vector<route> heard;
  route_choice choice{.watch = [&heard](route name) { heard.push_back(name); }};
  for (const route name : barred) choice.barred.add(name);
  solved(model, until, asked, choice);
  return heard;
}

/// The stated errors cover the difference, and the probabilities are large enough for the tolerance to be relative.
void check_agree(const results& one, const results& other) {
  REQUIRE(one.size() == other.size());
  for (std::size_t i = 0; i < one.size(); ++i) {
    CAPTURE(i, one[i].value, one[i].error, other[i].value, other[i].error);
    CHECK(std::abs(one[i].value - other[i].value) <= one[i].error + other[i].error);
    CHECK(one[i].value > 1e-9);
  }
}

template <ruin::horizon Horizon>
void check_pair(route one, route other, const poisson_model& book, const Horizon& until, const question& asked) {
  CAPTURE(one, other);
  check_agree(by({one}, book, until, asked), by({other}, book, until, asked));
}

auto one_line(const law& claims, double premium, const law& discount) {
  return ruin::multi_risk_model(discount, ruin::line(claims, {.premium = premium}));
}

const auto power_claims = ruin::lomax({.shape = 2.5, .scale = 1.5});
const law unit_claims = ruin::exponential({.rate = 1});
const law capped_claims = ruin::capped(power_claims, 6);
const law sums_assured = ruin::empirical(std::vector{0.5, 0.5, 0.5, 3.0});
const law no_discount = ruin::deterministic({.value = 1});
const ruin::within<> two_years(2);

}  // namespace

TEST_CASE("poisson_total agrees with the panels, and on a lattice with atom_total") {
  check_pair(route::poisson_total, route::panels, poisson_book(power_claims, 5, 0, 0.05), two_years, {{3, 20, 500}});
  check_pair(route::poisson_total, route::atom_total, poisson_book(sums_assured, 5, 0), two_years, {{3.2, 12, 30.1}});
}

TEST_CASE("atom_total agrees with the lattice, and off any lattice with listed_periods") {
  check_pair(route::atom_total, route::lattice, poisson_book(sums_assured, 3, 0), two_years, {{0, 3, 17.3}});
  const law claims = ruin::empirical(std::vector{std::sqrt(0.5), 1.0, std::cbrt(20.0)});
  const question asked{{9, 14.2, 20}};
  check_agree(by({route::atom_total}, poisson_book(claims, 1, 0), ruin::first_claims(9), asked),
              by({route::listed_periods}, one_line(claims, 0, no_discount), ruin::periods(9), asked));
}

TEST_CASE("The error of a capital at a jump covers the margin in which listed sums tie") {
  // Two claims add up to 1 + sqrt(8) with a chance of 6 / 16, and to more with a chance of 1 / 16.
  const double large = std::sqrt(8.0);
  const law claims = ruin::empirical(std::vector{1.0, 1.0, 1.0, large});
  for (const ruin::solver_result& found :
       {ruin::required_capital(one_line(claims, 0, no_discount), 0.1, ruin::periods(2), ruin::solver{}),
        ruin::required_capital(poisson_book(claims, 1, 0), 0.1, ruin::first_claims(2), ruin::solver{})}) {
    CHECK(std::abs(found.value - (1 + large)) <= found.error);
    CHECK(found.error < 1e-9);
  }
}

TEST_CASE("seal agrees with the lattice, and with the panels") {
  check_pair(route::seal, route::lattice, poisson_book(sums_assured, 1, 1.25), two_years, {{0, 3, 7.7}});
  check_pair(route::seal, route::panels, poisson_book(capped_claims, 1, 1.25), two_years, {{1, 7.7}});
}

TEST_CASE("finer_panels agree with the panels for ever, and with the lattice in a finite time") {
  check_pair(route::finer_panels, route::panels, poisson_book(capped_claims, 1, 1.25, 0.05), ruin::ever, {{1, 6, 13}});
  check_pair(route::finer_panels, route::lattice, poisson_book(sums_assured, 1, 1.25), two_years, {{1.2}, 1e-2});
}

TEST_CASE("fine_steps agree with the lattice, and under interest with the panels") {
  check_pair(route::fine_steps, route::lattice, poisson_book(sums_assured, 1, 1.25), two_years, {{1.2, 7.7}, 1e-5});
  check_pair(route::fine_steps, route::panels, poisson_book(capped_claims, 1, 1.25, -0.1), two_years, {{1, 9}, 1e-6});
}

TEST_CASE("rate_mixture agrees with the panels on a chain that never moves, and with a geometric total") {
  const auto uncertain = [](const law& rates, double premium) {
    return ruin::renewal_model(unit_claims, ruin::mixed_poisson_process(rates), {.premium = premium});
  };
  const auto frozen = ruin::markov_modulated_process({.generator = Eigen::MatrixXd::Zero(2, 2),
                                                      .intensities = Eigen::VectorXd{{1, 4}},
                                                      .initial = Eigen::VectorXd{{0.5, 0.5}}});
  const question asked{{0, 12}};
  check_agree(
      by({route::rate_mixture, route::panels}, uncertain(ruin::empirical(std::vector{1.0, 4.0}), 3), two_years, asked),
      by({route::panels}, ruin::cox_model(unit_claims, frozen, {.premiums = Eigen::VectorXd{{3, 3}}}), two_years,
         asked));
  // An Exp(1) rate gives a geometric number of claims with mean 2, and their total has the tail (2 / 3) e^(-x / 3).
  check_agree(by({route::rate_mixture, route::poisson_total}, uncertain(unit_claims, 0), two_years, asked),
              {{2.0 / 3, 1e-16}, {2 * std::exp(-4.0) / 3, 1e-17}});
}

TEST_CASE("cluster_total agrees with the panels on the accidents' sums") {
  // With no delay, an accident is one claim: the sum of two exponential ones.
  const auto accidents = ruin::delayed_claim_model(
      ruin::main_claims(unit_claims),
      ruin::delayed_claims(unit_claims, ruin::fixed_count(1), law(ruin::deterministic({.value = 0}))),
      ruin::poisson_process({.rate = 3}), {.premium = 7, .interest = 0.05});
  const question asked{{0, 15}};
  check_agree(
      by({route::cluster_total}, accidents, ruin::at(2), asked),
      by({route::panels}, poisson_book(ruin::erlang({.stages = 2, .rate = 1}), 3, 7, 0.05), ruin::at(2), asked));
}

TEST_CASE("period_steps agree with listed_periods, and with the panels on the first claims") {
  const auto listed = one_line(sums_assured, 1.25, ruin::empirical(std::vector{0.9, 1.0}));
  const question off_jumps{{0.3, 2.2}};
  check_agree(by({route::period_steps}, listed, ruin::periods(3), off_jumps),
              by({route::listed_periods}, listed, ruin::periods(3), off_jumps));
  const question asked{{2, 300}};
  check_agree(by({route::period_steps}, one_line(power_claims, 0, no_discount), ruin::periods(5), asked),
              by({route::panels}, poisson_book(power_claims, 1, 0), ruin::first_claims(5), asked));
}

TEST_CASE("wait_steps agree with the panels on exponential waits") {
  const auto check_book = [](const law& claims, const auto& until, const question& asked) {
    // In an any_law the waits do not show that they are exponential.
    const auto hidden = ruin::renewal_model(claims, ruin::renewal_process(unit_claims), {1.25, 0.05});
    check_agree(by({route::wait_steps}, hidden, until, asked),
                by({route::panels}, poisson_book(claims, 1, 1.25, 0.05), until, asked));
  };
  check_book(power_claims, two_years, {{0, 30}, 1e-6});
  check_book(capped_claims, ruin::ever, {{0, 13}});
  check_book(ruin::gamma({.shape = 100, .rate = 100}), ruin::ever, {{0, 4}});  // A narrow peak.
}

TEST_CASE("A route that is switched off leaves its capitals to the next") {
  const auto book = poisson_book(sums_assured, 1, 1.25);
  const question asked{{1.2}, 1e-3};
  CHECK(taken(book, two_years, asked) == std::vector{route::lattice});
  CHECK(taken(book, two_years, asked, {route::lattice}) == std::vector{route::seal});
  CHECK(taken(book, two_years, asked, {route::lattice, route::seal, route::panels}) == std::vector{route::fine_steps});
}

TEST_CASE("With no route that covers the book, a question throws, and nothing bounds the capital") {
  route_choice choice;
  choice.forced.add(route::seal);
  const auto posed = ruin::detail::pose_problem(poisson_book(capped_claims, 1, 1.25, 0.05), two_years, choice);
  CHECK_THROWS_AS(ruin::detail::solve_at(posed, std::vector{1.0}, {}), ruin::convergence_error);
  try {
    static_cast<void>(ruin::detail::solve_capital(posed, 0.005, {}));
    FAIL("no convergence_error");
  } catch (const ruin::convergence_error& missed) {
    CHECK(std::isinf(missed.error()));
  }
}

TEST_CASE("The shorter table of a smooth law gives the same bits") {
  STATIC_REQUIRE(ruin::detail::claims_type_of<ruin::lomax<>> == ruin::detail::claims_type::smooth);
  const auto check_same = [](const auto& claims, double premium) {
    const auto typed = ruin::renewal_model(claims, ruin::poisson_process({.rate = 1}), {.premium = premium});
    const question asked{{claims.quantile(0.9)}, 1e-6};
    CHECK(solved(typed, two_years, asked, {})[0].value ==
          solved(poisson_book(claims, 1, premium), two_years, asked, {})[0].value);
  };
  for (const double premium : {0.0, 2.0}) {
    check_same(ruin::exponential({.rate = 1}), premium);
    for (const double shape : {0.3, 1e6}) check_same(ruin::lomax({.shape = shape, .scale = shape}), premium);
    for (const double shape : {0.3, 0.999}) check_same(ruin::heavy_weibull({.shape = shape, .scale = 1}), premium);
  }
}
