#include <cmath>
#include <complex>
#include <numbers>
#include <random>
#include <ruin/ruin.hpp>

#include "support/books.hpp"
#include "support/catch.hpp"
#include "support/coverage.hpp"

namespace {

using Eigen::MatrixXd;
using Eigen::VectorXd;

const auto claims = ruin::lomax({.shape = 1.5, .scale = 0.5});
const MatrixXd weather{{-0.5, 0.5}, {1, -1}};
constexpr ruin::asymptotic formula{};

auto book(const ruin::markov_modulated_process_parameters<>& chain, double interest = 0.05) {
  return ruin::cox_model(claims, ruin::markov_modulated_process(chain),
                         {.premiums = [](double intensity) { return 1.2 * intensity; }, .interest = interest});
}

const auto stormy = book({.generator = weather, .intensities = VectorXd{{1, 4}}});

}  // namespace

TEST_CASE("Cox values from independent quadrature, collocation and simulation") {
  const auto from_storm = book({.generator = weather, .intensities = VectorXd{{1, 4}}, .initial_state = 1});
  CHECK(close(ruin::probability(stormy, 100, ruin::ever, formula).value, 0.009357819115869, 1e-11));
  CHECK(close(ruin::probability(stormy, 20, ruin::first_claims(10), formula).value, 0.03074525083504, 1e-11));
  CHECK(close(ruin::probability(from_storm, 20, ruin::within(3), formula).value, 0.02531690425338, 1e-11));
  const ruin::simulation method{.paths = 40'000};
  CHECK(agrees(ruin::probability(stormy, 100, ruin::ever, method), 0.00949720799945, 0.005));
  CHECK(agrees(ruin::probability(stormy, 20, ruin::first_claims(10), method), 0.0292699352, 0.005, 3.3e-6));
  CHECK(agrees(ruin::probability(from_storm, 20, ruin::within(3), method), 0.0254256261182, 0.005));
  CHECK(agrees(ruin::required_capital(from_storm, 0.0254256261182, ruin::within(3), method), 20, 0.005));
}

TEST_CASE("One state, equal states and very fast switching are all the Poisson model") {
  const auto check_poisson = [](const auto& model) {
    const auto same = [&](const auto& until) {
      CHECK(close(ruin::probability(model, 1e12, until, formula).value,
                  ruin::probability(lomax_book(), 1e12, until, formula).value, 1e-10));
    };
    same(ruin::ever);
    same(ruin::within(10));
    same(ruin::first_claims(7));
    same(ruin::first_claims(300));
    CHECK(agrees(ruin::probability(model, 30, ruin::within(10), ruin::simulation{.paths = 20'000}), 0.111467852569,
                 0.01));
  };
  check_poisson(book({.generator = MatrixXd{{0.0}}, .intensities = VectorXd{{10.0}}}));
  check_poisson(book({.generator = weather, .intensities = VectorXd{{10, 10}}}));
  check_poisson(book({.generator = 1e15 * weather, .intensities = VectorXd{{0, 30}}}));
}

TEST_CASE("Stiff generators keep their digits") {
  for (const double q : {1.0, 1e6, 1e12, 1e15}) {
    // Claims come only in state 0, whose chance at time t is 2/3 + e^{-3qt}/3.
    const auto model =
        book({.generator = q * MatrixXd{{-1, 1}, {2, -2}}, .intensities = VectorXd{{1, 0}}, .initial_state = 0}, 0);
    CHECK(close(ruin::probability(model, 0, ruin::within(1), formula).value, 2.0 / 3 - std::expm1(-3 * q) / (9 * q),
                1e-12));
  }
  // Two fast states that leave slowly for a third act as one state.
  const auto layered =
      book({.generator = MatrixXd{{-1e9, 1e9, 0}, {1e9, -1e9 - 1, 1}, {1, 0, -1}}, .intensities = VectorXd{{0, 2, 4}}});
  CHECK(agrees(ruin::probability(layered, 20, ruin::ever, ruin::simulation{}), 0.0869946462278, 0.005));
}

TEST_CASE("A cycle of 200 states gives its Fourier series") {
  constexpr int n = 200;
  MatrixXd q = MatrixXd::Zero(n, n);
  VectorXd rates(n);
  const double angle = 2 * std::numbers::pi / n;
  for (int i = 0; i < n; ++i) {
    q(i, i) = -50;
    q(i, (i + 1) % n) = 50;
    rates[i] = 1 + std::cos(angle * i);
  }
  const auto model = book({.generator = q, .intensities = rates, .initial_state = 0}, 0);
  const std::complex<double> mode = 50.0 * (std::polar(1.0, angle) - 1.0);
  CHECK(close(ruin::probability(model, 0, ruin::within(9), formula).value,
              9 + ((std::exp(9.0 * mode) - 1.0) / mode).real(), 1e-11));
}

TEST_CASE("A chain that can fall silent has finitely many claims") {
  // A claim comes before the silence with chance 3/4, again and again.
  const auto model = book({.generator = MatrixXd{{-1, 1, 0}, {0, -5, 5}, {0, 5, -5}},
                           .intensities = VectorXd{{3, 0, 0}},
                           .initial_state = 0},
                          0);
  CHECK(close(ruin::probability(model, 0, ruin::first_claims(1000), formula).value, 3, 1e-12));
  CHECK(agrees(ruin::probability(model, 1e8, ruin::first_claims(1000), ruin::simulation{.control_variate = false}),
               3 * claims.survival(1e8), 0.01));
}

TEST_CASE("The simulation approaches the corrected constant, and rejects the printed one") {
  const ruin::simulation plain{.paths = 200'000, .control_variate = false};
  const auto until = ruin::first_claims(10);
  const auto simulated = ruin::probability(stormy, 1e6, until, plain);
  const double printed = ruin::probability(stormy, 1e6, until, ruin::formula::xu_wu_zhu_as_printed{}).value;
  CHECK(close(printed / claims.survival(1e6), 8.0419, 1e-5));
  CHECK(agrees(simulated, ruin::probability(stormy, 1e6, until, formula).value, 0.0005));
  CHECK(simulated.value - printed > 10 * simulated.standard_error);
  const auto approaches = [](const auto& horizon) {
    CHECK(agrees(ruin::probability(stormy, 1e7, horizon, ruin::simulation{.paths = 20'000, .control_variate = false}),
                 ruin::probability(stormy, 1e7, horizon, formula).value, 0.01));
  };
  approaches(ruin::ever);
  approaches(ruin::within(4));
}

TEST_CASE("Without interest the ultimate formula takes the stationary rates") {
  const auto model = book({.generator = weather, .intensities = VectorXd{{1, 4}}}, 0);
  CHECK(close(ruin::probability(model, 12, ruin::ever, formula).value, 0.2 / 0.2, 1e-12));
  CHECK_THROWS_WITH(ruin::probability(model, 12, ruin::ever, ruin::simulation{}), contains("ruin::solver"));
}

TEST_CASE("The lower bound") {
  constexpr ruin::formula::xu_wu_zhu_lower_bound bound{};
  // With no interest, Exp(1) claims and G - u ~ Exp(1/2): b = e^-u / 3 and M = 1/3 - b.
  const auto classical =
      ruin::cox_model(ruin::exponential({.rate = 1}),
                      ruin::markov_modulated_process({.generator = weather, .intensities = VectorXd{{1, 1}}}),
                      {.premiums = VectorXd{{2, 2}}});
  const double b = std::exp(-3.0) / 3;
  CHECK(close(ruin::probability(classical, 3, ruin::ever, bound).value, b / (2.0 / 3 + b), 1e-10));
  // With no net profit G - u ~ Exp(1): b = e^-u / 2 and M = 1/2 - b. The bound falls, though ruin is certain.
  const auto fair = ruin::cox_model(classical.claims(), classical.arrivals(), {.premiums = VectorXd{{1, 1}}});
  CHECK(close(ruin::required_capital(fair, 0.1, ruin::ever, bound).value, std::log(9.0), 1e-9));

  // b and M by plain Monte Carlo over the chain's path.
  std::mt19937_64 random(1);
  const auto hazard = [&] { return -std::log((static_cast<double>(random() >> 11) + 0.5) * 0x1p-53); };
  constexpr int paths = 400'000;
  Eigen::Matrix2d m = Eigen::Matrix2d::Zero();
  Eigen::Vector2d first = Eigen::Vector2d::Zero();
  for (int path = 0; path < 2 * paths; ++path) {
    int state = path % 2;
    double surplus = 5;
    for (bool claim = false; !claim; state = claim ? state : 1 - state) {
      const double rate = state == 0 ? 1 : 4, to_claim = hazard() / rate, to_switch = hazard() / -weather(state, state);
      claim = to_claim < to_switch;
      surplus += (surplus + 1.2 * rate / 0.05) * std::expm1(0.05 * std::min(to_claim, to_switch));
    }
    first[path % 2] += claims.survival(surplus) / paths;
    m(path % 2, state) += (claims.survival(surplus - 5) - claims.survival(surplus)) / paths;
  }
  Eigen::Vector2d psi = first;
  for (int i = 0; i < 100; ++i) psi = first + m * psi;
  CHECK(close(ruin::probability(stormy, 5, ruin::ever, bound).value, (2 * psi[0] + psi[1]) / 3, 2e-3));
  CHECK(ruin::probability(stormy, 100, ruin::ever, bound).value < 0.00949720799945);
}

TEST_CASE("A bad chain is named by its entry") {
  const VectorXd rates{{1, 4}};
  CHECK_THROWS_WITH(book({.generator = MatrixXd{{1, -1}, {1, -1}}, .intensities = rates}),
                    contains("generator(0, 1) is -1"));
  CHECK_THROWS_WITH(book({.generator = MatrixXd{{-1, 1}, {2, -1}}, .intensities = rates}),
                    contains("generator(1, 1) is -1, but must be -2"));
  CHECK_THROWS_WITH(book({.generator = weather, .intensities = VectorXd{{1, -4}}}), contains("intensities(1) is -4"));
  CHECK_THROWS_WITH(book({.generator = weather, .intensities = VectorXd{{1.0}}}), contains("size of intensities is 1"));
  CHECK_THROWS_WITH(book({.generator = weather, .intensities = rates, .initial = VectorXd{{0.5, 0.4}}}),
                    contains("sum of initial"));
  CHECK_THROWS_WITH(book({.generator = MatrixXd::Zero(2, 2), .intensities = rates}),
                    contains("no unique stationary law"));
  CHECK_THROWS_WITH(ruin::cox_model(claims, stormy.arrivals(), {.interest = 0.1}), contains("size of premiums is 0"));
}

TEST_CASE("The intervals of the Cox model cover the truth") {
  const auto model = stormy;
  const ruin::simulation method{.paths = 2000, .threads = 1};
  const coverage share = measure_coverage(model, 1e5, ruin::within(3),
                                          true_probability(model, 1e5, ruin::within(3), 2000), method, method, 100);
  // A true 95 % falls below 88 in 100 once in 700 times.
  CHECK(share.probability > 0.875);
  CHECK(share.capital > 0.875);
}
