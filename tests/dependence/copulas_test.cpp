#include <algorithm>
#include <array>
#include <cmath>
#include <complex>
#include <functional>
#include <limits>
#include <numbers>
#include <ruin/dependence/ali_mikhail_haq.hpp>
#include <ruin/dependence/detail/batch.hpp>
#include <ruin/dependence/fgm.hpp>
#include <ruin/dependence/frank.hpp>
#include <ruin/dependence/gaussian.hpp>
#include <vector>

#include "support/catch.hpp"

namespace {

using complex = std::complex<long double>;
using textbook = std::function<complex(long double, complex)>;

constexpr std::array<double, 16> levels{0,   1e-300, 1e-100, 1e-17, 1e-8, 1e-3,  0.1,      0.25,
                                        0.4, 0.5,    0.6,    0.75,  0.9,  0.999, 1 - 1e-9, 1};

/// The conditional law is the derivative in v of the textbook formula, here by a complex step.
template <ruin::copula Copula>
void check_formulas(const Copula& c, const textbook& cdf, const std::function<double(double)>& edge) {
  for (const double v : {0.001, 0.2, 0.5, 0.9, 1.0}) {
    for (const double s : {0.015625, 0.25, 0.5, 0.875}) {
      CAPTURE(s, v);
      CHECK(close(c.cdf(s, v), cdf(s, v).real(), 1e-13));
      CHECK(close(c.conditional_survival(s, v), 1 - cdf(1 - s, complex(v, 1e-30L)).imag() / 1e-30L, 1e-12));
    }
    CHECK(close(c.edge_density(v), edge(v), 1e-13));
    if (edge(v) > 0) CHECK(close(c.conditional_survival(1e-300, v), 1e-300 * edge(v), 1e-13));
  }
}

template <ruin::copula Copula>
void check_inverse(const Copula& c, double v) {
  for (const double q : levels) {
    CAPTURE(q, v);
    const double s = c.inverse_conditional_survival(q, v);
    if (q == 0 || q == 1) CHECK((s == q && c.conditional_survival(q, v) == q));
    CHECK(c.conditional_survival(std::max(s * (1 - 1e-12) - 1e-320, 0.0), v) <= q * (1 + 1e-12));
    CHECK(c.conditional_survival(std::min(s * (1 + 1e-12) + 1e-320, 1.0), v) >= q * (1 - 1e-12));
  }
}

template <ruin::copula Copula>
void check_batch(const Copula& c) {
  std::vector<double> p;
  std::vector<double> v;
  for (const double level : levels) {
    p.insert(p.end(), levels.begin(), levels.end());
    v.insert(v.end(), levels.size(), level);
  }
  std::vector<double> forward = p;
  std::vector<double> backward = p;
  ruin::detail::conditional_survivals(c, forward, v);
  ruin::detail::inverse_conditional_survivals(c, backward, v);
  for (std::size_t i = 0; i < p.size(); ++i) {
    CAPTURE(p[i], v[i]);
    const double tolerance = p[i] == 0 || p[i] == 1 ? 0 : 1e-12;
    CHECK(close(forward[i] + 1e-308, c.conditional_survival(p[i], v[i]) + 1e-308, tolerance));
    CHECK(close(backward[i] + 1e-308, c.inverse_conditional_survival(p[i], v[i]) + 1e-308, tolerance));
  }
}

/// The inverse, the batches, and the cdf between independence and the Frechet bound on the parameter's side.
template <ruin::copula Copula>
void check_properties(const Copula& c) {
  check_batch(c);
  for (const double v : levels) {
    check_inverse(c, v);
    for (const double u : levels) {
      CAPTURE(u, v);
      const double low = c.parameter() < 0 ? std::max(std::min(u, v) - (1 - std::max(u, v)), 0.0) : u * v;
      const double high = c.parameter() > 0 ? std::min(u, v) : u * v;
      CHECK(c.cdf(u, v) >= low * (1 - 1e-12) - 1e-308);
      CHECK(c.cdf(u, v) <= high * (1 + 1e-12) + 1e-308);
    }
  }
}

}  // namespace

TEST_CASE("FGM and Ali-Mikhail-Haq match their definitions") {
  const double theta = GENERATE(-1.0, -0.4, 0.0, 0.8, 1.0);
  CAPTURE(theta);
  const long double t = theta;
  const auto edge = [&](double v) { return 1 + theta * (2 * v - 1); };
  check_formulas(
      ruin::fgm(theta), [&](long double u, complex v) { return u * v * (1.0L + t * (1 - u) * (1.0L - v)); }, edge);
  check_formulas(
      ruin::ali_mikhail_haq(theta), [&](long double u, complex v) { return u * v / (1.0L - t * (1 - u) * (1.0L - v)); },
      edge);
  check_properties(ruin::fgm(theta));
  check_properties(ruin::ali_mikhail_haq(theta));
}

TEST_CASE("a vanishing edge density keeps the second order") {
  CHECK(close(ruin::fgm(-1).conditional_survival(1e-100, 1), 1e-200, 1e-15));
  CHECK(close(ruin::fgm(1).inverse_conditional_survival(1e-200, 0), 1e-100, 1e-15));
  CHECK(close(ruin::ali_mikhail_haq(-1).conditional_survival(1e-100, 1), 1e-200, 1e-15));
  CHECK(close(ruin::fgm(1).edge_density(1e-30), 2e-30, 1e-15));
}

TEST_CASE("Frank matches its definition") {
  const double theta = GENERATE(-5.0, -0.5, 0.9, 4.0);
  CAPTURE(theta);
  const long double t = theta;
  check_formulas(
      ruin::frank(theta),
      [&](long double u, complex v) {
        return -std::log(1.0L + std::expm1(-t * u) * (std::exp(-t * v) - 1.0L) / std::expm1(-t)) / t;
      },
      [&](double v) { return theta * std::exp(theta * v) / std::expm1(theta); });
  CHECK(close(ruin::frank(5).cdf(0.5, 0.5) + ruin::frank(-5).cdf(0.5, 0.5), 0.5, 1e-15));
  CHECK(close(ruin::frank(-5).cdf(0.5, 0.5), 0.1228514892535, 1e-12));
}

TEST_CASE("Frank holds from independence to the Frechet bounds") {
  const double size = GENERATE(0.0, 1e-300, 1e-15, 0.5, 5.0, 40.0, 800.0, 1e5);
  for (const double theta : {-size, size}) {
    CAPTURE(theta);
    check_properties(ruin::frank(theta));
    if (size < 1e-14) CHECK(close(ruin::frank(theta).conditional_survival(1e-300, 0.3), 1e-300, 1e-14));
  }
  // For large theta the conditional law is logistic about v.
  CHECK(close(ruin::frank(4096).conditional_survival(0.25, 0.625), std::exp(-512.0), 1e-14));
  CHECK(close(ruin::frank(1e300).cdf(0.3, 0.6), 0.3, 1e-15));
  CHECK(close(ruin::frank(-1e300).cdf(0.75, 0.5), 0.25, 1e-15));
  CHECK(close(ruin::frank(-1e300).inverse_conditional_survival(0.1, 0.3), 0.3, 1e-15));
  CHECK(close(ruin::frank(1e300).edge_density(1), 1e300, 1e-15));
}

TEST_CASE("the Gaussian copula has Sheppard's value at the centre") {
  const double rho = GENERATE(-0.999, -0.5, 0.0, 0.3, 0.999);
  CAPTURE(rho);
  CHECK(close(ruin::gaussian(rho).cdf(0.5, 0.5), 0.25 + std::asin(rho) / (2 * std::numbers::pi), 1e-13));
  check_properties(ruin::gaussian(rho));
}

// mpmath: the conditional normal law, and its integral over the other variable.
TEST_CASE("the Gaussian copula keeps relative accuracy") {
  CHECK(close(ruin::gaussian(0.6).cdf(0.2, 0.7), 0.18952069964924787, 1e-13));
  CHECK(close(ruin::gaussian(-0.6).cdf(0.2, 0.7), 0.071401169277448236, 1e-13));
  CHECK(close(ruin::gaussian(-0.9).cdf(0.01, 0.02), 1.0810252872080665e-24, 1e-12));
  CHECK(close(ruin::gaussian(0.999).cdf(0.3, 0.31), 0.29751872358673821, 1e-13));
  CHECK(close(ruin::gaussian(-0.999).cdf(0.3, 0.7001), 0.0062533029014468036, 1e-12));
  CHECK(close(ruin::gaussian(0.6).conditional_survival(0.2, 0.7), 0.25503581639668303, 1e-14));
  CHECK(close(ruin::gaussian(-0.1).conditional_survival(1e-200, 0.3), 4.916094182019641e-202, 1e-12));
}

template <class Copula>
concept has_edge = requires(const Copula& c) {
  c.edge_density(0.5);
};

TEST_CASE("copulas deduce their type and name bad input") {
  STATIC_REQUIRE(std::same_as<decltype(ruin::fgm(-1)), ruin::fgm<double>>);
  STATIC_REQUIRE(std::same_as<decltype(ruin::frank(2.0L)), ruin::frank<long double>>);
  STATIC_REQUIRE(!ruin::copula<double> && has_edge<ruin::frank<>> && !has_edge<ruin::gaussian<>>);
  STATIC_REQUIRE(ruin::detail::has_vector_conditional<ruin::frank<>>);
  STATIC_REQUIRE(ruin::detail::has_vector_conditional<ruin::fgm<>>);
  CHECK_THROWS_WITH(ruin::fgm(1.5), "fgm: theta is 1.5, but must lie in [-1, 1]");
  CHECK_THROWS_WITH(ruin::ali_mikhail_haq(std::nan("")), contains("ali_mikhail_haq: theta is NaN"));
  CHECK_THROWS_WITH(ruin::frank(std::numeric_limits<double>::infinity()), contains("theta is inf"));
  CHECK_THROWS_WITH(ruin::gaussian(-1), contains("rho is -1"));
  CHECK_THROWS_WITH(ruin::fgm(1).cdf(2, 0.5), contains("u is 2"));
  CHECK_THROWS_WITH(ruin::fgm(1).conditional_survival(0.5, -1), contains("v is -1"));
  CHECK_THROWS_WITH(ruin::fgm(1).inverse_conditional_survival(std::nan(""), 0.5), contains("q is NaN"));
  CHECK_THROWS_WITH(ruin::fgm(1).edge_density(2), contains("v is 2"));
}
