#include <boost/multiprecision/cpp_bin_float.hpp>
#include <ruin/analysis/analysis.hpp>
#include <ruin/asymptotics/asymptotics.hpp>
#include <ruin/laws/pareto.hpp>
#include <ruin/second_order/second_order.hpp>

#include "support/catch.hpp"

TEMPLATE_TEST_CASE("The formula reaches the precision of its real type", "", long double,
                   boost::multiprecision::cpp_bin_float_50) {
  using std::exp;
  using std::sqrt;
  using real = TestType;
  const real interest = real(1) / 20, tolerance = 1000 * std::numeric_limits<real>::epsilon();
  const auto model =
      ruin::renewal_model(ruin::pareto<real>({.shape = 1.5, .minimum = 1}), ruin::poisson_process<real>({.rate = 10}),
                          {.premium = 40, .interest = interest});
  const real ultimate = 10 / (300 * sqrt(real(300))) / (interest * 3 / 2);
  const real finite = ultimate * (1 - exp(-15 * interest));
  CHECK(close(ruin::probability(model, 300, ruin::within(10), ruin::asymptotic{}).value, finite, tolerance));
  CHECK(close(ruin::probability(model, 300, ruin::ever, ruin::asymptotic{}).value, ultimate, tolerance));
  CHECK(close(ruin::required_capital(model, finite, ruin::within(10), ruin::asymptotic{}).value, real(300), tolerance));

  // The mean claim is 3, so the shift is (30 - 40) a(10).
  const real left = 300 + 10 * (1 - exp(-10 * interest)) / interest;
  CHECK(close(ruin::probability(model, 300, ruin::at(10), ruin::second_order{}).value,
              finite * 300 * sqrt(real(300)) / (left * sqrt(left)), tolerance));

  // E X^2 is 3 and the gain a claim 1 / 2, so 2 E M is 6.
  const auto level = ruin::renewal_model(ruin::pareto<real>({.shape = 3, .minimum = 1}),
                                         ruin::poisson_process<real>({.rate = 1}), {.premium = 2});
  CHECK(close(ruin::probability(level, 106, ruin::ever, ruin::second_order{}).value, real(1) / 10'000, tolerance));
}
