#include <cmath>
#include <cstdint>
#include <functional>
#include <ruin/arrivals/detail/measures/first_arrivals.hpp>
#include <ruin/laws/empirical.hpp>
#include <ruin/laws/lognormal.hpp>
#include <ruin/laws/lomax.hpp>
#include <ruin/laws/pareto.hpp>
#include <ruin/laws/uniform.hpp>
#include <ruin/laws/weibull.hpp>
#include <vector>

#include "support/catch.hpp"

namespace {

using ruin::detail::first_arrivals_measure;
using ruin::detail::integrands;
using function = std::function<double(double)>;
using measure = ruin::detail::first_arrivals<double>;
static_assert(ruin::detail::time_measure<measure>);

// A user's law, which hides any closed form.
struct only_survival {
  using tail_class = ruin::tail::unclassified;
  function survival;
};

// All that the convolution asks of a law. One such type for many laws compiles far faster than an any_law for each.
struct plain_wait {
  using tail_class = ruin::tail::unclassified;
  function survival, cdf;
  ruin::bounds<double> ends;
  std::vector<double> points;
  [[nodiscard]] ruin::bounds<double> support() const { return ends; }
  [[nodiscard]] std::vector<double> breakpoints() const { return points; }
};

template <ruin::law Law>
plain_wait plain(const Law& x) {
  return {[x](double t) { return x.survival(t); }, [x](double t) { return x.cdf(t); }, x.support(), x.breakpoints()};
}

only_survival hidden_gamma(double shape, double rate) {
  return {[wait = ruin::gamma({.shape = shape, .rate = rate})](double t) { return wait.survival(t); }};
}

double integral(const measure& m, const function& f, const std::vector<double>& kinks = {}) {
  const auto integrand = [&](std::span<double> times, std::size_t panel) {
    for (double& t : times) t = f(t) * m.density(panel, t);
  };
  ruin::detail::panel_sum<double, decltype(integrand)> sum(integrand);
  for (std::size_t k = 0; k + 1 < m.edges().size(); ++k) {
    add_between_cuts(sum, m.edges()[k], m.edges()[k + 1], kinks, k);
  }
  const auto result = sum.finish();
  CHECK(converged(result));
  long double total = result.value;
  for (const auto& a : m.atoms()) total += a.mass * f(a.position);
  return static_cast<double>(total);
}

// The sum over k <= n of E exp(-s t_k) is geometric in L = E exp(-s wait).
template <ruin::law Law>
void check_transform(const Law& wait, std::int64_t n, double s, double log_transform,
                     integrands kind = integrands::any) {
  CAPTURE(n, s, kind);
  const measure m = first_arrivals_measure(wait, n, (45 - log_transform) / s, 1 / s, kind);
  const double expected = -std::expm1(static_cast<double>(n) * log_transform) / std::expm1(-log_transform);
  CHECK(m.relative_error() <= 1e-10);
  CHECK(close(integral(m, [s](double t) { return std::exp(-s * t); }), expected, m.relative_error() + 1e-12));
}

// log E exp(-s wait), by quadrature of 1 - L = s times the integral of exp(-s t) S(t).
double log_transform(const plain_wait& wait, double s) {
  const auto f = [&](double t) { return s * std::exp(-s * t) * wait.survival(t); };
  return std::log1p(-ruin::detail::integrate_falling(f, 0.0, 50 / s, wait.breakpoints()).value);
}

constexpr std::int64_t trillion = 1'000'000'000'000;

}  // namespace

TEST_CASE("first arrivals: exponential, Erlang and gamma waits give geometric sums") {
  for (const std::int64_t n : {std::int64_t{1}, std::int64_t{7}, std::int64_t{1000}, trillion}) {
    for (const double s : {1e-16, 1e-12, 1e-3, 0.3, 100.0}) {
      check_transform(ruin::exponential({.rate = 2}), n, s, -std::log1p(s / 2));
      check_transform(ruin::erlang({.stages = 3, .rate = 2}), n, s, -3 * std::log1p(s / 2));
      for (const double shape : {0.3, 2.5, 60.0}) {
        CAPTURE(shape);
        check_transform(ruin::gamma({.shape = shape, .rate = 2}), n, s, -shape * std::log1p(s / 2));
      }
    }
  }
  check_transform(ruin::gamma({.shape = 0.01, .rate = 2}), 7, 0.3, -0.01 * std::log1p(0.15));
}

TEST_CASE("first arrivals: closed forms keep the precision of the type") {
  const auto m = first_arrivals_measure(ruin::erlang<long double>({.stages = 2, .rate = 1}), 2, 100, 1);
  // Erlang densities of 2 and 4 stages.
  CHECK(close(m.density(0, 1.5L), (1.5L + 1.5L * 1.5L * 1.5L / 6) * std::exp(-1.5L), 1e-18));
  // A Poisson count of mean t is below n with chance Q(n, t). Values: its terms summed by mpmath.
  const auto many = first_arrivals_measure(ruin::exponential<long double>({.rate = 1}), 2'000'000, 1e7, 1e7);
  CHECK(close(many.density(1, 1'997'000), 0.98308726865945028166L, 1e-18));
  CHECK(close(many.density(1, 2'001'500), 0.14442885746650179267L, 1e-18));
}

TEST_CASE("first arrivals: deterministic waits") {
  const auto wait = ruin::deterministic({.value = 0.1});
  CHECK(first_arrivals_measure(wait, 3, 100, 1).atoms().size() == 3);
  CHECK(first_arrivals_measure(wait, trillion, 1.05, 1).atoms().size() == 10);
  check_transform(wait, 500, 0.05, -0.005);
  check_transform(wait, trillion, 1e-11, -1e-12, integrands::smooth);
}

TEST_CASE("first arrivals: gamma waits known by their survival function alone") {
  for (const integrands kind : {integrands::any, integrands::smooth}) {
    for (const double shape : {0.2, 1.0, 2.5, 200.0}) {
      CAPTURE(shape);
      const auto check = [&](std::int64_t n, double s) {
        check_transform(hidden_gamma(shape, shape), n, s, -shape * std::log1p(s / shape), kind);
      };
      check(1, 3);
      check(11, 0.1);
      check(11, 1e-17);
      check(trillion, 0.1);
    }
    check_transform(hidden_gamma(2, 1), trillion, 1e-12, -2 * std::log1p(1e-12), kind);
  }
}

TEST_CASE("first arrivals: a jump or a kink in the integrand is integrated right") {
  const measure m = first_arrivals_measure(hidden_gamma(0.5, 1), 5, 1e3, 20);
  for (const double t : {1e-6, 0.3, 4.0}) {
    double expected = 0;
    for (int k = 1; k <= 5; ++k) expected += boost::math::gamma_p(0.5 * k, t);
    CHECK(close(integral(m, [t](double x) { return x < t ? 1 : 0; }, {t}), expected, 1e-10));
  }
  // Irwin-Hall: E max(3/2 - t_k, 0) = ((3/2)^(k+1) - k (1/2)^(k+1)) / (k+1)!.
  double expected = 0;
  for (int k = 1; k <= 6; ++k) expected += (std::pow(1.5, k + 1) - k * std::pow(0.5, k + 1)) / std::tgamma(k + 2);
  const measure flat = first_arrivals_measure(plain(ruin::uniform({.lower = 0, .upper = 1})), 6, 100, 1);
  CHECK(close(integral(flat, [](double t) { return std::max(1.5 - t, 0.0); }, {1.5}), expected, 1e-11));
}

TEST_CASE("first arrivals: singular, heavy, shifted and narrow waits") {
  const auto check = [](const plain_wait& wait) {
    for (const integrands kind : {integrands::any, integrands::smooth}) {
      check_transform(wait, 10, 0.05, log_transform(wait, 0.05), kind);
      check_transform(wait, 1000, 1e-4, log_transform(wait, 1e-4), kind);
    }
  };
  check(plain(ruin::weibull({.shape = 0.3, .scale = 1})));
  check(plain(ruin::lomax({.shape = 0.5, .scale = 1})));
  check(plain(ruin::pareto({.shape = 1.5, .minimum = 1})));
  check(plain(ruin::lognormal({.meanlog = 0, .sdlog = 2})));
  check(plain(ruin::lognormal({.meanlog = 0, .sdlog = 0.05})));
  check(plain(ruin::uniform({.lower = 0.7, .upper = 1.1})));
  const auto heavy = plain(ruin::lomax({.shape = 1.1, .scale = 1}));
  check_transform(heavy, trillion, 1e-13, log_transform(heavy, 1e-13), integrands::smooth);
}

TEST_CASE("first arrivals: a steep integrand weighs the far left tail") {
  const double s = 200;
  check_transform(plain(ruin::uniform({.lower = 1, .upper = 2})), 5, s, -s - std::log(s));
  const auto narrow = ruin::completed(ruin::gamma({.shape = 100, .rate = 100}));
  check_transform(ruin::detail::checked_law(narrow), 5, s, -100 * std::log1p(s / 100));
}

TEST_CASE("first arrivals: waits with atoms") {
  const auto transform = [](const std::vector<double>& waits, double s) {
    double sum = 0;
    for (const double w : waits) sum += std::expm1(-s * w);
    return std::log1p(sum / static_cast<double>(waits.size()));
  };
  const std::vector<double> days{0, 0.1, 0.1, 0.2, 0.7};
  check_transform(plain(ruin::empirical(days)), 300, 0.05, transform(days, 0.05));

  std::vector<double> many;
  for (int i = 1; i <= 300; ++i) many.push_back(std::log(1 + i * std::sqrt(2.0)));
  check_transform(plain(ruin::empirical(many)), 2, 0.05, transform(many, 0.05));
  check_transform(plain(ruin::empirical(many)), 100, 0.01, transform(many, 0.01), integrands::smooth);
  CHECK_THROWS_AS(first_arrivals_measure(plain(ruin::empirical(many)), 100, 4500, 100), ruin::convergence_error);

  // An exponential wait capped at 1, with the atom declared and not.
  struct capped {
    using tail_class = ruin::tail::unclassified;
    [[nodiscard]] static double survival(double t) { return t < 1 ? std::exp(-t) : 0; }
    [[nodiscard]] static ruin::bounds<double> support() { return {0, 1}; }
  };
  const double expected = std::log((1 - std::exp(-1.2)) / 1.2 + std::exp(-1.2));
  check_transform(capped{}, 25, 0.2, expected);
  check_transform(only_survival{capped::survival}, 3, 0.2, expected);
}

TEST_CASE("first arrivals: the unit of time does not matter") {
  for (const double unit : {1e-6, 1e9}) {
    check_transform(hidden_gamma(0.5, 1 / unit), 10, 0.1 / unit, -0.5 * std::log1p(0.1));
    check_transform(ruin::gamma({.shape = 0.5, .rate = 1 / unit}), 10, 0.1 / unit, -0.5 * std::log1p(0.1));
  }
}

TEST_CASE("first arrivals: no claims, no interest and bad input") {
  const auto one = [](double) { return 1.0; };
  const auto wait = plain(ruin::uniform({.lower = 1, .upper = 2}));
  const double endless = ruin::detail::infinity();
  CHECK(integral(first_arrivals_measure(wait, 0, 10, 1), one) == 0);
  CHECK(integral(first_arrivals_measure(wait, 5, 0.5, 1), one) == 0);
  CHECK(integral(first_arrivals_measure(wait, 5, endless, endless), one) == 5);
  CHECK(close(integral(first_arrivals_measure(wait, 5, 1e18, endless), one), 5, 1e-12));
  CHECK_THROWS_WITH(first_arrivals_measure(wait, -1, 10, 1), contains("count is -1"));
  CHECK_THROWS_WITH(first_arrivals_measure(wait, 1, 10, 0), contains("time scale is 0"));
  CHECK_THROWS_WITH(first_arrivals_measure(plain(ruin::uniform({.lower = -1, .upper = 2})), 1, 10, 1),
                    contains("wait is -1"));
}

TEST_CASE("first arrivals: waits of a wide type keep their atoms in double") {
  // 0.7 rounds down to a double, and 0.1 up.
  const auto m = first_arrivals_measure(ruin::empirical(std::vector{0.1L, 0.7L}), 2, 10, 1);
  const std::vector<ruin::detail::atom<long double>> expected{
      {0.1L, 0.5}, {0.2L, 0.25}, {0.7L, 0.5}, {0.8L, 0.5}, {1.4L, 0.25}};
  REQUIRE(m.atoms().size() == expected.size());
  for (std::size_t i = 0; i < expected.size(); ++i) {
    CHECK(close(m.atoms()[i].position, expected[i].position, 1e-15));
    CHECK(close(m.atoms()[i].mass, expected[i].mass, 1e-15));
  }
}
