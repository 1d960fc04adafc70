// The adapter comes first: it must compile before any distribution is defined.
#include <ruin/laws/from_boost.hpp>
// Expected values are closed forms.
#include <boost/math/distributions/cauchy.hpp>
#include <boost/math/distributions/fisher_f.hpp>
#include <boost/math/distributions/lognormal.hpp>
#include <boost/math/distributions/normal.hpp>
#include <boost/math/distributions/pareto.hpp>
#include <boost/math/distributions/poisson.hpp>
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

struct cubic {
  using value_type = double;
  friend std::pair<double, double> support(const cubic& /*d*/) { return {1, inf}; }
  [[maybe_unused]] friend double pdf(const cubic& /*d*/, double x) { return 3 * std::pow(x, -4); }
  friend double cdf(const cubic& /*d*/, double x) { return 1 - std::pow(x, -3); }
};

double cdf(const math::complemented2_type<cubic, double>& c) { return std::pow(c.param, -3); }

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
