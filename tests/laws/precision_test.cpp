// Laws and copulas in the wider types. Expected values are closed forms, or from mpmath at 70 digits.
#include <boost/multiprecision/cpp_bin_float.hpp>
#include <cmath>
#include <limits>
#include <ruin/dependence/ali_mikhail_haq.hpp>
#include <ruin/dependence/fgm.hpp>
#include <ruin/dependence/frank.hpp>
#include <ruin/dependence/gaussian.hpp>
#include <ruin/laws/laws.hpp>
#include <vector>

#include "support/catch.hpp"

namespace {

using wide = boost::multiprecision::cpp_bin_float_50;

template <ruin::real Real>
auto agrees(const Real& actual, const wide& expected) {
  return close(wide(actual), expected, wide(1000 * std::numeric_limits<Real>::epsilon()));
}

template <ruin::law Law>
void check_law(const Law& x, const wide& survival_at_3, const wide& mean) {
  CHECK(agrees(x.survival(3), survival_at_3));
  CHECK(agrees(x.mean(), mean));
  CHECK(agrees(x.limited_mean(3) + x.stop_loss(3), mean));
  CHECK(agrees(x.inverse_hazard(-x.log_survival(3)), 3));
  CHECK(agrees(x.quantile(x.cdf(3)), 3));
}

template <ruin::copula Copula>
void check_copula(const Copula& c, const wide& cdf_at_centre) {
  CHECK(agrees(c.cdf(0.5, 0.5), cdf_at_centre));
  CHECK(agrees(c.inverse_conditional_survival(c.conditional_survival(0.125, 0.75), 0.75), 0.125));
}

}  // namespace

TEMPLATE_TEST_CASE("laws keep the precision of their type", "", long double, wide) {
  using Real = TestType;
  const wide three = 3;
  const auto pareto = ruin::pareto<Real>({.shape = 2, .minimum = 1});
  const auto sample = ruin::empirical(std::vector<Real>{1, 3, 6});
  check_law(pareto, 1 / wide(9), 2);
  check_law(ruin::lomax<Real>({.shape = 2, .scale = 2}), 4 / wide(25), 2);
  check_law(ruin::generalized_pareto<Real>({.shape = 0.5, .scale = 1}), 4 / wide(25), 2);
  check_law(ruin::heavy_weibull<Real>({.shape = 0.5, .scale = 1}), exp(-sqrt(three)), 2);
  check_law(ruin::exponential<Real>({.rate = 3}), exp(-3 * three), 1 / three);
  check_law(ruin::erlang<Real>({.stages = 2, .rate = 1}), 4 * exp(-three), 2);
  check_law(ruin::uniform<Real>({.lower = 1, .upper = 4}), 1 / three, 2.5);
  check_law(ruin::deterministic<Real>({.value = 3}), 0, 3);
  check_law(sample, 1 / three, 10 / three);
  check_law(ruin::spliced(sample, pareto, {.threshold = 4, .tail_probability = 0.25}), 0.25, 3.5);

  const auto lognormal = ruin::lognormal<Real>({.meanlog = 0, .sdlog = 1});
  const wide far = wide("-804.6084420137537881666068329186099362001496319987779");
  CHECK(agrees(lognormal.log_survival(static_cast<Real>(exp(wide(40)))), far));
  CHECK(agrees(lognormal.inverse_hazard(static_cast<Real>(-far)), exp(wide(40))));
  CHECK(agrees(lognormal.stop_loss(10000), wide("1.927671186950821789164333759868155678492472835771498e-17")));
  CHECK(agrees(ruin::gamma<Real>({.shape = 2.5, .rate = 1}).log_survival(1000),
               wide("-989.9215503273734509294663368534406947661266334614584")));
  CHECK(agrees(ruin::poisson_count<Real>({.mean = 3}).survival(1), 1 - 4 * exp(-three)));
  CHECK(agrees(ruin::geometric_count<Real>({.mean = 2}).pmf(1), 2 / wide(9)));
}

// In long double only: the formulas are the same for every type, and the 50-digit one is slow to compile.
TEST_CASE("the actuarial laws keep the precision of long double") {
  using Real = long double;
  const wide pi = acos(wide(-1)), y = log(wide(3));
  check_law(ruin::burr<Real>({.shape1 = 2, .shape2 = 2, .scale = 1}), 1 / wide(100), pi / 4);
  check_law(ruin::frechet<Real>({.shape = 2, .scale = 3}), 1 - exp(wide(-1)), 3 * sqrt(pi));
  check_law(ruin::inverse_gamma<Real>({.shape = 2, .scale = 3}), 1 - 2 * exp(wide(-1)), 3);
  check_law(ruin::log_gamma<Real>({.shapelog = 2, .ratelog = 2}), (1 + 2 * y) / 9, 4);
  check_law(ruin::benktander1<Real>({.alpha = 2, .beta = 1}), (1 + y) * exp(-y * y) / 27, 1.5);
  check_law(ruin::student_t<Real>({.df = 2, .location = 1}), (1 - 2 / sqrt(wide(6))) / 2, 1);
}

TEMPLATE_TEST_CASE("copulas keep the precision of their type", "", long double, wide) {
  using Real = TestType;
  check_copula(ruin::fgm(Real(-1)), 0.1875);
  check_copula(ruin::ali_mikhail_haq(Real(0.5)), 2 / wide(7));
  check_copula(ruin::frank(Real(-5)), log(1 + pow(exp(wide(2.5)) - 1, 2) / (exp(wide(5)) - 1)) / 5);
  check_copula(ruin::gaussian(Real(-0.5)), 1 / wide(6));
}
