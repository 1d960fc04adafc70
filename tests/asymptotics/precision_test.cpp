#include <boost/multiprecision/cpp_bin_float.hpp>
#include <ruin/analysis/analysis.hpp>
#include <ruin/asymptotics/asymptotics.hpp>
#include <ruin/laws/pareto.hpp>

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
}
