#include <cmath>
#include <complex>
#include <cstddef>
#include <functional>
#include <numbers>
#include <ruin/arrivals/detail/measures/renewal_measure.hpp>
#include <ruin/arrivals/poisson_process.hpp>
#include <ruin/arrivals/renewal_function.hpp>
#include <ruin/detail/numerics/quadrature.hpp>
#include <ruin/laws/any_law.hpp>
#include <ruin/laws/empirical.hpp>
#include <ruin/laws/lognormal.hpp>
#include <ruin/laws/lomax.hpp>
#include <ruin/laws/pareto.hpp>
#include <ruin/laws/uniform.hpp>
#include <ruin/laws/weibull.hpp>
#include <span>
#include <stdexcept>
#include <utility>
#include <vector>

#include "support/catch.hpp"

namespace {

using ruin::detail::renewal_measure;

static_assert(ruin::detail::time_measure<ruin::detail::uniform_measure<double>>);
static_assert(ruin::detail::time_measure<ruin::detail::panel_measure<long double>>);

struct tail_only {
  using tail_class = ruin::tail::unclassified;
  std::function<double(double)> tail;
  std::vector<double> kinks;

  [[nodiscard]] double survival(double x) const { return tail(x); }
  [[nodiscard]] std::vector<double> breakpoints() const { return kinks; }
};

auto users_law(std::function<double(double)> tail, std::vector<double> kinks = {}) {
  return ruin::completed(tail_only{std::move(tail), std::move(kinks)});
}

auto law_measure(const ruin::any_law<>& x, double end) {
  return ruin::detail::panel_measure(ruin::detail::measure_of(ruin::detail::as_time(x), end));
}

template <ruin::law Law, ruin::real Real>
Real renewals(const Law& wait, Real t) {
  return ruin::renewal_function(ruin::renewal_process(wait), t);
}

/// The integral of exp(-r t), taken as the models take theirs.
template <ruin::detail::time_measure Measure>
auto transform(const Measure& m, double r) {
  using real = typename Measure::value_type;
  const auto integrand = [&](std::span<real> times, std::size_t panel) {
    for (real& t : times) t = std::exp(-r * t) * m.density(panel, t);
  };
  ruin::detail::panel_sum<real, decltype(integrand)> sum(integrand);
  for (std::size_t k = 0; k + 1 < m.edges().size(); ++k) sum.add(m.edges()[k], m.edges()[k + 1], k);
  long double total = sum.finish().value;
  for (const auto& a : m.atoms()) total += a.mass * std::exp(-r * a.position);
  return static_cast<real>(total);
}

/// L / (1 - L), with L the transform of the waits by direct quadrature.
double transform_from_waits(const ruin::any_law<>& wait, double r) {
  const std::vector<double> kinks = wait.breakpoints();
  const auto average = [&](const std::function<double(double)>& f) {
    auto sum = ruin::detail::scalar_panel_sum<double>([&](double x) { return r * std::exp(-r * x) * f(x); });
    for (double x = 1e-30 / r; x < 800 / r; x *= 2) ruin::detail::add_between_cuts(sum, x, 2 * x, kinks);
    return sum.finish().value;
  };
  return average([&](double x) { return wait.cdf(x); }) / average([&](double x) { return wait.survival(x); });
}

void check_transforms(const ruin::any_law<>& wait, double unit) {
  const auto m = renewal_measure(wait, 1e18 * unit);
  CHECK(m.relative_error() < 1e-9);
  CHECK(m.edges().size() < 400);
  for (const double r : {1e-12, 1e-3, 1.0, 10.0}) {
    CAPTURE(r, unit, wait.survival(unit));
    CHECK(close(transform(m, r / unit), transform_from_waits(wait, r / unit), 1e-9));
  }
}

}  // namespace

TEST_CASE("Poisson arrivals have a uniform renewal measure") {
  CHECK(ruin::renewal_function(ruin::poisson_process({.rate = 2.5}), 4) == 10);
  const auto m = renewal_measure(ruin::exponential({.rate = 2.5}), 4);
  CHECK(m.edges().size() == 2);
  CHECK(close(transform(m, 1), -2.5 * std::expm1(-4.0), 1e-14));
}

TEST_CASE("Erlang renewal functions match the sum over the roots of unity") {
  for (const int stages : {1, 2, 3, 7, 8, 40}) {
    for (const double t : {0.8, 1.0, 2.5, 11.0, 300.0, 1e5}) {
      const long double x = static_cast<long double>(t) * stages;
      std::complex<long double> sum = x;
      for (int j = 1; j < stages; ++j) {
        const auto root = std::polar(1.0L, 2 * std::numbers::pi_v<long double> * j / stages);
        sum += root / (1.0L - root) * (1.0L - std::exp(-x * (1.0L - root)));
      }
      const ruin::erlang wait({.stages = stages, .rate = static_cast<double>(stages)});
      CAPTURE(stages, t);
      CHECK(close(renewals(wait, t), sum.real() / stages, 1e-14));
      CHECK(close(transform(renewal_measure(wait, t), 0), sum.real() / stages, 1e-13));
    }
  }
  // t / 2 - (1 - exp(-2 t)) / 4 = t^2 / 2 - t^3 / 3 + ...
  CHECK(close(renewals(ruin::erlang({.stages = 2, .rate = 1.0}), 1e-12), 0.5e-24 - 1e-36 / 3, 1e-14));
}

TEST_CASE("The gamma series has the transform L / (1 - L)") {
  for (const double shape : {0.005, 0.02, 0.1, 0.5, 1.5, 7.9, 8.1, 500.0}) {
    const auto m = renewal_measure(ruin::gamma({.shape = shape, .rate = shape}), 1e18);
    for (const double r : {1e-6, 0.05, 20.0}) {
      CAPTURE(shape, r);
      CHECK(close(transform(m, r), 1 / std::expm1(shape * std::log1p(r / shape)), shape < 0.02 ? 1e-9 : 1e-13));
    }
  }
}

TEST_CASE("The gamma series agrees with the numerical method on a user's law") {
  for (const double shape : {0.1, 0.5, 2.5, 30.0}) {
    const ruin::gamma wait({.shape = shape, .rate = shape});
    for (const double t : {0.7, 4.2, 1e5}) {
      CAPTURE(shape, t);
      CHECK(close(renewals(users_law([&](double x) { return wait.survival(x); }), t), renewals(wait, t), 1e-10));
    }
  }
}

TEST_CASE("Closed forms keep the precision of long double, and the numerical method states its own") {
  // Shape 1/2, rate 1: m(t) = t + (t + 1/2) erf(sqrt t) + sqrt(t / pi) exp(-t), by inverting the transform.
  const long double t = 1.7L;
  const long double exact =
      t + (t + 0.5L) * std::erf(std::sqrt(t)) + std::sqrt(t / std::numbers::pi_v<long double>) * std::exp(-t);
  const ruin::gamma<long double> wait({.shape = 0.5L, .rate = 1});
  const long double tolerance = 20 * ruin::detail::epsilon<long double>();
  CHECK(close(renewals(wait, t), exact, tolerance));
  CHECK(close(transform(renewal_measure(wait, t), 0), exact, tolerance));
  const auto numeric = renewal_measure(wait, t, wait);
  CHECK(numeric.relative_error() < 1e-9);
  CHECK(close(transform(numeric, 0), exact, numeric.relative_error()));
}

TEST_CASE("The atoms of a wide law are found, whichever way they round to double") {
  // In double 0.1 is above its value in long double, and 0.3 is below. By 0.35 the first three arrivals have come with
  // the chances 1, 1/4 and 1/8.
  const ruin::empirical<long double> wait(std::vector{0.1L, 0.3L});
  const auto m = renewal_measure(wait, 0.35L);
  CHECK(m.edges().empty());
  CHECK(close(m.mass(), 1.375, 1e-15));
}

TEST_CASE("Uniform waits match their closed form") {
  for (const double t : {1e-12, 0.3, 1.0, 1.5, 2.0, 3.7, 6.1}) {
    long double exact = std::expm1(static_cast<long double>(t));
    for (int k = 1; k <= t; ++k) {
      const long double rest = static_cast<long double>(t) - k;
      exact += std::pow(-rest, k) * std::exp(rest) / std::tgamma(k + 1.0L);
    }
    CHECK(close(renewals(ruin::uniform({.lower = 0.0, .upper = 1.0}), t), exact, 1e-10));
  }
  // On [1, 2] the second arrival is triangular on [2, 4].
  CHECK(close(renewals(ruin::uniform({.lower = 1.0, .upper = 2.0}), 2.5), 1.125, 1e-10));
  CHECK(renewals(ruin::uniform({.lower = 1.0, .upper = 2.0}), 0.9) == 0);
}

TEST_CASE("A singular renewal density") {
  // The power series of Smith and Leadbetter for Weibull waits.
  CHECK(close(renewals(ruin::weibull({.shape = 0.5, .scale = 1.0}), 1.0), 1.307984264211, 1e-11));
  CHECK(close(renewals(users_law([](double x) { return std::exp(-std::sqrt(x)); }), 1.0), 1.307984264211, 1e-11));
  // Its first two terms: x - x^2 / 2 from the first arrival and pi x^2 / 4 from the second, with x = sqrt t.
  CHECK(close(renewals(ruin::weibull({.shape = 0.5, .scale = 1.0}), 1e-12), 1e-6 + (std::numbers::pi / 4 - 0.5) * 1e-12,
              1e-10));
}

TEST_CASE("Weibull waits match the published table") {
  // Tijms, A First Course in Stochastic Models, table 8.1.1: good to 1.5e-4 (four decimals) or 5e-4 (three).
  const auto compare = [](double shape, double scale, const std::vector<std::pair<double, double>>& rows) {
    for (const auto& row : rows) {
      const double found = renewals(ruin::weibull({.shape = shape, .scale = scale}), row.first);
      CHECK(close(found, row.second, (row.second < 1 ? 1.5e-4 : 5e-4) / row.second));
    }
  };
  // clang-format off
  compare(2.10134909, 1.12906339, {{0.1, 0.0061}, {0.2, 0.0261}, {0.4, 0.1087}, {0.6, 0.2422}, {0.8, 0.4141},
                                   {1.0, 0.6091}, {1.2, 0.8143}, {1.5, 1.124}, {2.0, 1.627}, {2.5, 2.125}});
  compare(0.72090474, 0.81179335, {{0.2, 0.3841}, {0.5, 0.7785}, {1.0, 1.357}, {1.5, 1.901}, {2.0, 2.428},
                                   {2.5, 2.947}, {3.0, 3.460}, {3.5, 3.969}, {5.0, 5.485}, {7.5, 7.995}});
  // clang-format on
}

TEST_CASE("Long horizons reach the asymptote") {
  const auto compare = [](const auto& wait, double mean, double second_moment) {
    CHECK(close(renewals(wait, 1e5 * mean), 1e5 + second_moment / (2 * mean * mean) - 1, 1e-10));
  };
  for (const double shape : {0.3, 0.5, 2.0, 20.0}) {
    compare(ruin::weibull({.shape = shape, .scale = 1.0}), std::tgamma(1 + 1 / shape), std::tgamma(1 + 2 / shape));
  }
  for (const double s : {0.03, 1.0}) {
    compare(ruin::lognormal({.meanlog = 0.0, .sdlog = s}), std::exp(s * s / 2), std::exp(2 * s * s));
  }
  compare(ruin::uniform({.lower = 1.0, .upper = 2.0}), 1.5, 7.0 / 3);
  compare(ruin::pareto({.shape = 5.0, .minimum = 1.0}), 1.25, 5.0 / 3);
}

TEST_CASE("The numerical measure has the transform L / (1 - L), in any unit of time") {
  for (const double unit : {1.0, 1e-6, 1e9}) {
    check_transforms(ruin::weibull({.shape = 0.1, .scale = unit}), unit);
    check_transforms(ruin::pareto({.shape = 1.5, .minimum = unit}), unit);
    check_transforms(ruin::uniform({.lower = unit, .upper = 2 * unit}), unit);
  }
  check_transforms(ruin::lognormal({.meanlog = 0.0, .sdlog = 3.0}), 1);
  check_transforms(ruin::lomax({.shape = 1.0, .scale = 1.0}), 1);
  check_transforms(ruin::pareto({.shape = 0.5, .minimum = 1.0}), 1);
}

TEST_CASE("Waits with both atoms and a density") {
  const auto mixed = users_law([](double x) { return 0.5 * std::exp(-x) + (x < 1 ? 0.3 : 0); }, {1.0});
  check_transforms(mixed, 1);
  // A wait of 0 with chance 0.2 brings 0.2 / 0.8 arrivals at once.
  CHECK(close(renewals(mixed, 0.0), 0.25, 1e-14));
}

TEST_CASE("A kink that the law does not declare is found") {
  const auto hidden = users_law([](double x) { return x < 1 ? 1 : std::pow(x, -3); });
  CHECK(close(renewals(hidden, 4.5), renewals(ruin::pareto({.shape = 3.0, .minimum = 1.0}), 4.5), 1e-10));
}

TEST_CASE("A density that is singular away from 0") {
  // After a wait of 1, a gamma time of shape 1/2: the n-th arrival is n plus a gamma time of shape n / 2.
  const auto wait = users_law([](double x) { return x < 1 ? 1 : std::erfc(std::sqrt(x - 1)); }, {1.0});
  CHECK(close(renewals(wait, 2.7), std::erf(std::sqrt(1.7)) - std::expm1(-0.7), 1e-10));
  const auto steeper = users_law([](double x) { return x < 1 ? 1 : std::exp(-std::pow(x - 1, 0.3)); }, {1.0});
  CHECK(close(transform(renewal_measure(steeper, 10.0), 4), transform_from_waits(steeper, 4), 1e-10));
}

TEST_CASE("Gamma waits that are all but deterministic") {
  // The 50,000th arrival is normal, to 1e-7, with a deviation of sqrt(5e4 / 1e9); the others are far from it.
  const double deviation = std::sqrt(5e-5);
  CHECK(close(renewals(ruin::gamma({.shape = 1e9, .rate = 1e9}), 5e4 + deviation),
              5e4 - std::erfc(1 / std::numbers::sqrt2) / 2, 1e-12));
}

TEST_CASE("Deterministic waits count whole periods") {
  const ruin::deterministic wait({.value = 0.1});
  CHECK(renewals(wait, 0.3) == 3);
  CHECK(renewals(wait, 0.3 - 1e-12) == 2);
  CHECK(renewals(wait, 0.0) == 0);
  CHECK(renewals(wait, 1e8 + 0.05) == 1e9);
  CHECK(renewal_measure(wait, 0.3).atoms().back().position == 0.3);
  CHECK(renewal_measure(wait, 1e4).relative_error() == 0);
  const auto m = renewal_measure(wait, 1e17);
  CHECK(m.relative_error() < 3e-6);
  for (const double r : {1e-9, 1e-4, 1.0}) CHECK(close(transform(m, r), 1 / std::expm1(0.1 * r), 1e-11));
}

TEST_CASE("Empirical waits on a lattice") {
  // The chance of an arrival at n tenths, by the discrete renewal equation.
  const ruin::empirical wait(std::vector<double>{0.0, 0.1, 0.3, 0.3, 0.7});
  std::vector<double> visits{1.25};
  double total = 0.25;
  for (std::size_t n = 1; n <= 2000; ++n) {
    const auto back = [&](std::size_t k) { return k <= n ? visits[n - k] : 0; };
    visits.push_back((back(1) + 2 * back(3) + back(7)) / 4);
    total += visits.back();
    if (n < 12 || n % 500 == 0) CHECK(close(renewals(wait, static_cast<double>(n) / 10), total, 1e-11));
  }
  CHECK(close(transform(renewal_measure(wait, 1e18), 1e-5), transform_from_waits(wait, 1e-5), 1e-10));
}

TEST_CASE("Atoms off any lattice are summed while they are few") {
  const ruin::empirical two(std::vector<double>{1, std::numbers::sqrt2});
  // The first two arrivals, and the third only after three waits of 1.
  CHECK(close(renewals(two, 3.1), 2.125, 1e-14));
  CHECK_THROWS_AS(renewals(two, 1e5), ruin::convergence_error);
}

TEST_CASE("A delayed renewal process") {
  // The equilibrium law of the waits makes the process stationary.
  const ruin::lomax wait({.shape = 2.5, .scale = 3.0});
  const auto stationary = renewal_measure(wait, 1e6, ruin::lomax({.shape = 1.5, .scale = 3.0}));
  CHECK(close(stationary.mass(), 1e6 / 2, 1e-10));
  CHECK(close(transform(stationary, 0.7), 1 / (2 * 0.7), 1e-10));

  const ruin::exponential poisson({.rate = 2.0});
  CHECK(close(transform(renewal_measure(poisson, 1e3, ruin::deterministic({.value = 5.0})), 0.3),
              std::exp(-1.5) * (1 + 2 / 0.3), 1e-10));
  CHECK(close(renewal_measure(ruin::deterministic({.value = 1.0}), 2.5, poisson).mass(),
              3 - std::exp(-5.0) - std::exp(-3.0) - std::exp(-1.0), 1e-10));
}

TEST_CASE("A law as a measure") {
  CHECK(close(transform(law_measure(ruin::gamma({.shape = 0.3, .rate = 2.0}), 1e18), 5), std::pow(3.5, -0.3), 1e-10));
  CHECK(close(transform(law_measure(ruin::pareto({.shape = 0.5, .minimum = 2.0}), 200), 0), 0.9, 1e-10));
  CHECK(close(transform(law_measure(ruin::deterministic({.value = 2.0}), 2), 1), std::exp(-2.0), 1e-15));
  const auto mixed = users_law([](double x) { return 0.5 * std::exp(-x) + (x < 1 ? 0.3 : 0); }, {1.0});
  CHECK(close(transform(law_measure(mixed, 100), 1), 0.2 + 0.25 + 0.3 * std::exp(-1.0), 1e-10));
}

TEST_CASE("The renewal measure rejects bad input, and says when it cannot converge") {
  const ruin::weibull wait({.shape = 2.0, .scale = 1.0});
  CHECK(renewals(wait, 0.0) == 0);
  CHECK_THROWS_WITH(renewals(wait, -1.0), contains("time is -1, but must be non-negative"));
  CHECK_THROWS_AS(renewals(wait, ruin::detail::missing()), std::domain_error);
  CHECK_THROWS_AS(renewals(wait, ruin::detail::infinity()), std::domain_error);
  CHECK_THROWS_WITH(renewals(ruin::exponential({.rate = 1e300}), 1e300), contains("mean count"));
  CHECK_THROWS_WITH(law_measure(ruin::uniform({.lower = -1.0, .upper = 1.0}), 1), contains("least time is -1"));
  CHECK_THROWS_AS(renewal_measure(users_law([](double) { return 0.0; }), 1), std::domain_error);

  const auto noisy = users_law([](double x) { return static_cast<double>(std::exp(-static_cast<float>(x))); });
  CHECK_THROWS_AS(renewals(noisy, 10.0), ruin::convergence_error);
  const auto jumpy = users_law([](double x) { return 0.7 * std::exp(-x) + (x < 1 ? 0.3 : 0); });
  CHECK_THROWS_WITH(renewals(jumpy, 10.0), contains("jumps that breakpoints() leaves out"));

  // 1 - survival has only four digits this early.
  const auto plain = users_law([](double x) { return std::exp(-x); });
  const auto early = renewal_measure(plain, 1e-12);
  CHECK(close(early.mass(), 1e-12, early.relative_error()));
  CHECK_THROWS_AS(renewals(plain, 1e-12), ruin::convergence_error);
}
