// The adapter comes first: it must compile before any distribution is defined.
#include <random>
#include <ruin/laws/from_boost.hpp>
// Expected values are closed forms. The long decimals are those forms evaluated by mpmath.
#include <boost/math/distributions/cauchy.hpp>
#include <boost/math/distributions/fisher_f.hpp>
#include <boost/math/distributions/inverse_gaussian.hpp>
#include <boost/math/distributions/lognormal.hpp>
#include <boost/math/distributions/non_central_f.hpp>
#include <boost/math/distributions/normal.hpp>
#include <boost/math/distributions/pareto.hpp>
#include <boost/math/distributions/poisson.hpp>
#include <boost/math/distributions/skew_normal.hpp>
#include <boost/math/distributions/students_t.hpp>
#include <boost/math/distributions/weibull.hpp>
#include <cmath>
#include <limits>
#include <numbers>
#include <utility>

#include "support/battery.hpp"
#include "support/catch.hpp"

namespace {

namespace math = boost::math;
using ruin::from_boost;
constexpr double inf = std::numeric_limits<double>::infinity();
constexpr double largest = std::numeric_limits<double>::max();
constexpr double pi = std::numbers::pi;

struct cubic {
  using value_type = double;
  friend std::pair<double, double> support(const cubic& /*d*/) { return {1, inf}; }
  [[maybe_unused]] friend double pdf(const cubic& /*d*/, double x) { return 3 * std::pow(x, -4); }
  friend double cdf(const cubic& /*d*/, double x) { return 1 - std::pow(x, -3); }
};

double cdf(const math::complemented2_type<cubic, double>& c) { return std::pow(c.param, -3); }

/// The tail (1 + x^2)^(-index / 2) / (1 + drift log(1 + x)), which overflows to 0 as Boost's Student tail does.
struct squaring {
  using value_type = double;
  double index, drift = 0;
  [[nodiscard]] double tail(double x) const { return std::pow(1 + x * x, -index / 2) / (1 + drift * std::log1p(x)); }
  friend std::pair<double, double> support(const squaring& /*d*/) { return {0, inf}; }
  friend double pdf(const squaring& d, double x) { return d.index * x / (1 + x * x) * d.tail(x); }
  friend double cdf(const squaring& d, double x) { return 1 - d.tail(x); }
};

double cdf(const math::complemented2_type<squaring, double>& c) { return c.dist.tail(c.param); }

template <class Distribution, class Class>
concept declarable = requires(const Distribution& d) {
  from_boost(d, Class{});
};

}  // namespace

TEST_CASE("Boost's distributions pass the battery") {
  SECTION("Pareto") { law_tests::run_battery(from_boost(math::pareto(2e6, 2.5))); }
  SECTION("Pareto without a mean") { law_tests::run_battery(from_boost(math::pareto(2, 0.7))); }
  SECTION("Weibull") { law_tests::run_battery(from_boost(math::weibull(0.5, 3), ruin::tail::subexponential{})); }
  SECTION("normal") { law_tests::run_battery(from_boost(math::normal(-1, 2))); }
  SECTION("Poisson") { law_tests::run_battery(from_boost(math::poisson(3))); }
}

TEST_CASE("the adapter mends Boost's ends, means and discrete laws") {
  const auto pareto = from_boost(math::pareto(1.5, 2));
  CHECK(pareto.survival(0) == 1);
  CHECK(pareto.survival(inf) == 0);
  CHECK(close(pareto.mean(), 3, 1e-11));
  law_tests::check_tail(pareto, {{3, 0.25, 0.75}, {1e9, 2.25e-18, 1}, {1.5e150, 1e-300, 1}});
  CHECK(from_boost(math::pareto(1, 1)).mean() == inf);
  CHECK(from_boost(math::lognormal(0, 1)).survival(inf) == 0);
  CHECK(close(from_boost(math::lognormal(0, 1)).stop_loss(1e4), 1.927671186950822e-17, 1e-10));
  CHECK(close(from_boost(math::weibull(1, 0.5)).pdf(0), 2, 1e-15));
  CHECK(close(from_boost(math::poisson(3)).cdf(1.9), 4 * std::exp(-3.0), 1e-14));
  CHECK(from_boost(math::poisson(3)).quantile(0.5) == 3);
  CHECK(close(from_boost(math::cauchy()).survival(1e200), 1e-200 / std::numbers::pi, 1e-14));
  CHECK_THROWS_WITH(from_boost(math::cauchy()).mean(), contains("for the mean to exist"));
}

TEST_CASE("the class comes from the type, or is declared") {
  STATIC_REQUIRE(ruin::regularly_varying<decltype(from_boost(math::pareto()))>);
  STATIC_REQUIRE(ruin::strongly_subexponential<decltype(from_boost(math::lognormal()))>);
  STATIC_REQUIRE_FALSE(ruin::dominatedly_varying<decltype(from_boost(math::lognormal()))>);
  STATIC_REQUIRE_FALSE(ruin::long_tailed<decltype(from_boost(math::weibull(0.5)))>);
  STATIC_REQUIRE(declarable<math::weibull, ruin::tail::strongly_subexponential>);
  STATIC_REQUIRE_FALSE(declarable<math::weibull, ruin::tail::regularly_varying>);
  STATIC_REQUIRE_FALSE(declarable<math::lognormal, ruin::tail::regularly_varying>);
  STATIC_REQUIRE_FALSE(declarable<math::poisson, ruin::tail::subexponential>);
  CHECK(from_boost(math::fisher_f(3, 5)).tail_index() == 2.5);
  CHECK_THROWS_WITH(from_boost(math::weibull(2), ruin::tail::subexponential{}), contains("Weibull shape is 2"));
}

TEST_CASE("a type outside Boost's list takes a declared index, or has it measured") {
  STATIC_REQUIRE_FALSE(ruin::long_tailed<decltype(from_boost(cubic{}))>);
  CHECK(close(from_boost(cubic{}, ruin::tail::regularly_varying{}).tail_index(), 3, 1e-10));
  CHECK(from_boost(cubic{}, ruin::tail::regularly_varying{}, 3).tail_index() == 3);
  CHECK_THROWS_WITH(from_boost(cubic{}, ruin::tail::regularly_varying{}, -3), contains("tail index is -3"));
}

TEST_CASE("a power tail goes on where Boost's overflows") {
  const auto t = from_boost(math::students_t(1.001));
  CHECK(close(t.stop_loss(0), 318.6896928106114, 1e-11));
  CHECK(close(t.limited_mean(0), -318.6896928106114, 1e-11));
  CHECK(close(t.stop_loss(largest), 156.5595057381464, 1e-11));
  CHECK(close(t.survival(1e200), 2.008788239546152e-201, 1e-12));
  CHECK(close(t.cdf(-1e200), 2.008788239546152e-201, 1e-12));
  CHECK(close(t.quantile(2.008788239546152e-201), -1e200, 1e-12));
  CHECK(t.mean() == 0);

  // With two degrees of freedom the tail is 1 / (2 x^2) far out.
  const auto two = from_boost(math::students_t(2));
  const double hazard = std::log(2.0) + 2 * std::log(1e250);
  CHECK(close(two.log_survival(1e250), -hazard, 1e-14));
  CHECK(close(two.inverse_hazard(hazard), 1e250, 1e-12));
  CHECK(close(two.stop_loss(1e250), 0.5e-250, 1e-11));
  CHECK(close(two.limited_mean(1e250), -0.5e-250, 1e-11));

  CHECK(close(from_boost(math::fisher_f(2, 1)).survival(largest), 1 / std::sqrt(2.0) / std::sqrt(largest), 1e-12));
  CHECK(close(from_boost(math::fisher_f(2, 1)).pdf(0.5e180), 1e-270, 1e-12));
  CHECK(close(from_boost(math::cauchy(0, 1e-200)).pdf(1), 1e-200 / pi, 1e-12));
  CHECK(close(from_boost(math::cauchy(0, 1e-200)).log_survival(1e200), 2 * std::log(1e-200) - std::log(pi), 1e-14));
  CHECK(from_boost(math::cauchy()).limited_mean(3) == -inf);
  CHECK(close(from_boost(math::pareto(1e-200, 0.5)).survival(1e200), 1e-200, 1e-12));
  CHECK(close(from_boost(math::pareto(1e-200, 0.5)).limited_mean(1e200), 2, 1e-11));
  CHECK(close(from_boost(math::pareto(1, 1.0625)).stop_loss(0x1p1020), 16 * std::exp2(-63.75), 1e-11));
  CHECK(close(from_boost(math::pareto(1e6, 60)).pdf(1e6), 6e-5, 1e-13));
  CHECK(close(from_boost(math::pareto(1e-6, 53)).pdf(1e-6), 53e6, 1e-13));
  CHECK(close(from_boost(math::pareto(1, 1 + 0x1p-44)).mean(), 1 + 0x1p44, 1e-11));
}

TEST_CASE("a density at 0 is its limit") {
  CHECK(from_boost(math::inverse_gaussian(1, 2)).pdf(0) == 0);
  CHECK(from_boost(math::inverse_gaussian(1, 2)).pdf(1e-200) == 0);
  CHECK(from_boost(math::inverse_gaussian(1, 2)).pdf(largest) == 0);
  CHECK(from_boost(math::weibull(1.001)).pdf(0) == 0);
  CHECK(from_boost(math::weibull(0.999)).pdf(0) == inf);
  CHECK(from_boost(math::lognormal(0, 30)).pdf(0) == 0);
  CHECK(close(from_boost(math::non_central_f(2, 2, 6)).pdf(0), std::exp(-3.0), 1e-14));
  CHECK(from_boost(squaring{3}).pdf(0) == 0);
}

TEST_CASE("light tails hold where they underflow, and at any scale") {
  CHECK(close(from_boost(math::lognormal(0, 1)).log_survival(std::exp(40.0)), -804.6084420138, 1e-12));
  CHECK(close(from_boost(math::lognormal(0, 20)).mean(), std::exp(200.0), 1e-11));
  CHECK(close(from_boost(math::weibull(0.5)).inverse_hazard(1e4), 1e8, 1e-14));
  CHECK(close(from_boost(math::weibull(0.5, 1e200)).cdf(1e-200), 1e-200, 1e-12));
  CHECK(close(from_boost(math::normal(0, 1e-200)).pdf(4e-199), 1.463270250838303e-148, 1e-12));
  CHECK(close(from_boost(math::normal(0, 1e200)).stop_loss(4e201), 9.128344722912972e-152, 1e-11));
  CHECK_THROWS_AS(from_boost(math::lognormal(0, 30)).mean(), ruin::convergence_error);
  CHECK_THROWS_AS(from_boost(math::lognormal(720, 1)).mean(), ruin::convergence_error);
}

TEST_CASE("tails that Boost takes as differences keep their digits") {
  CHECK(close(from_boost(math::inverse_gaussian(1, 1000)).survival(1), 0.4936937444715333, 1e-13));
  CHECK(close(from_boost(math::inverse_gaussian(1, 1e-6)).survival(1e7), 1.346711971726427e-10, 1e-12));
  CHECK(close(from_boost(math::inverse_gaussian(1, 2)).log_survival(1e4), -10012.38812546465, 1e-14));
  CHECK(close(from_boost(math::pareto(3, 1)).cdf(3 + 0x1p-40), 0x1p-40 / (3 + 0x1p-40), 1e-13));
  // With 2 degrees of freedom below, the distribution function is (df x / (2 + df x))^(df / 2).
  CHECK(close(from_boost(math::fisher_f(2e-12, 2)).survival(1e-50), -std::expm1(1e-12 * std::log(1e-62)), 1e-13));
  for (const double z : {3.0, 8.0, 20.0}) {
    // With shape 1 the law is that of the larger of two normal variables.
    const double square = std::pow(std::erfc(z / std::sqrt(2.0)) / 2, 2);
    CHECK(close(from_boost(math::skew_normal(0, 1, 1)).cdf(-z), square, 1e-12));
    CHECK(close(from_boost(math::skew_normal(0, 1, -1)).survival(z), square, 1e-12));
  }
  // The distribution function is u exp(-100 v), for u = 1 - v = x / (1 + x).
  const auto f = from_boost(math::non_central_f(2, 2, 200));
  CHECK(close(f.cdf(1e-100), 1e-100 * std::exp(-100.0), 1e-12));
  CHECK(close(f.survival(1e250), 101e-250, 1e-12));
  CHECK(close(f.pdf(1e20), 101e-40, 1e-12));
}

TEST_CASE("a declared power tail is continued past its overflow, or its integral refused") {
  const ruin::tail::regularly_varying declared;
  const auto slow = from_boost(squaring{1.001}, declared, 1.001);
  CHECK(close(slow.survival(1e200), std::pow(1e200, -1.001), 1e-12));
  CHECK(close(slow.mean(), std::sqrt(pi) / 2 * std::tgamma((1.001 - 1) / 2) / std::tgamma(1.001 / 2), 1e-11));
  CHECK(close(from_boost(squaring{0.5}, declared).pdf(1e180), 0.5e-270, 1e-12));
  CHECK(from_boost(squaring{1}, declared).mean() == inf);
  CHECK(close(from_boost(cubic{}, declared, 3).log_survival(1e200), -3 * std::log(1e200), 1e-14));
  CHECK_THROWS_WITH(from_boost(squaring{1.001, 1}, declared, 1.001).stop_loss(0), contains("the tail past 1.34"));
}

TEST_CASE("a wide type is mended over its own range") {
  const long double far = std::pow(std::numeric_limits<long double>::max(), 0.75L);
  const auto pareto = from_boost(math::pareto_distribution<long double>(1, 2));
  CHECK(close(pareto.log_survival(far), -2 * std::log(far), 1e-15));
  CHECK(close(pareto.stop_loss(far), 1 / far, 1e-12));
}
