#include <algorithm>
#include <boost/math/quadrature/gauss.hpp>
#include <cmath>
#include <functional>
#include <ruin/ruin.hpp>
#include <utility>
#include <vector>

#include "support/catch.hpp"

namespace {

using power_law = ruin::any_law<ruin::tail::regularly_varying>;
using heavy_law = ruin::any_law<ruin::tail::strongly_subexponential>;
using law = ruin::any_law<>;

constexpr ruin::second_order second{};
const power_law mild = ruin::lomax({.shape = 2.5, .scale = 1.5}), thin = ruin::lomax({.shape = 3.5, .scale = 2.5});
const heavy_law wide = ruin::lognormal({.meanlog = 0, .sdlog = 2});

auto poisson(const heavy_law& claims, double rate, double premium, double interest) {
  return ruin::renewal_model(claims, ruin::poisson_process({.rate = rate}), {.premium = premium, .interest = interest});
}

auto cox(const power_law& claims, double calm_premium, double storm_premium, double interest, double pace = 1) {
  const auto weather =
      ruin::markov_modulated_process({.generator = Eigen::MatrixXd{{-0.5 * pace, 0.5 * pace}, {pace, -pace}},
                                      .intensities = Eigen::VectorXd{{1, 8}},
                                      .initial_state = 1});
  return ruin::cox_model(claims, weather,
                         {.premiums = Eigen::VectorXd{{calm_premium, storm_premium}}, .interest = interest});
}

auto renewal(const heavy_law& claims, const law& waits, double premium, double interest) {
  return ruin::renewal_model(claims, ruin::renewal_process(waits), {.premium = premium, .interest = interest});
}

auto two_lines(const law& factor, double premium, ruin::fgm<> link = ruin::fgm(0)) {
  return ruin::multi_risk_model(
      factor, std::vector{ruin::line(mild, {.premium = premium}, link),
                          ruin::line(power_law(ruin::pareto({.shape = 2.8, .minimum = 1})), {.premium = premium})});
}

template <ruin::count_law Count, ruin::law Delay, ruin::renewal_arrivals Arrivals>
auto delayed(const Count& count, const Delay& delay, const Arrivals& arrivals, double interest) {
  return ruin::delayed_claim_model(
      ruin::main_claims(mild), ruin::delayed_claims(power_law(ruin::lomax({.shape = 2.5, .scale = 3})), count, delay),
      arrivals, {.premium = 6, .interest = interest});
}

/// The second-order error over the first-order one falls by about ten for each tenfold capital. A shift that was wrong
/// by a hundredth would stop it at a hundredth.
template <ruin::surplus_model Model, ruin::horizon Horizon>
void check_order(const Model& model, const Horizon& until, double tolerance = 1e-9) {
  const std::vector capitals{1e3, 1e4, 1e5};
  const auto truth = ruin::curve(model, capitals, until, ruin::solver{.tolerance = tolerance});
  const auto found = ruin::curve(model, capitals, until, second);
  std::vector<double> ratios;
  for (std::size_t i = 0; i < capitals.size(); ++i) {
    ratios.push_back(std::abs((found[i].value - truth[i].value) / (found[i].first_order - truth[i].value)));
  }
  CAPTURE(ratios);
  CHECK(ratios[1] < ratios[0] / 4);
  CHECK(ratios[2] < ratios[1] / 4);
  CHECK(ratios[2] < 0.005);
}

template <std::invocable<double> Function>
double integral(const Function& f, double from, double to) {
  return boost::math::quadrature::gauss<double, 20>::integrate(f, from, to);
}

}  // namespace

TEST_CASE("The error is of a higher order for Poisson and mixed Poisson arrivals") {
  check_order(poisson(mild, 10, 12, 0.05), ruin::at(3.0));
  check_order(poisson(mild, 10, 12, 0.05), ruin::within(10.0));
  check_order(poisson(mild, 10, 6, -0.1), ruin::within(4.0));
  check_order(poisson(mild, 10, 12, 0.05), ruin::ever);
  check_order(poisson(thin, 10, 12, 0), ruin::ever);
  const auto rates = ruin::mixed_poisson_process(ruin::gamma({.shape = 2, .rate = 0.2}));
  check_order(ruin::renewal_model(mild, rates, {.premium = 12, .interest = 0.05}), ruin::at(2.0));
}

TEST_CASE("The error is of a higher order in the Cox model") {
  check_order(cox(mild, 4, 4, 0.05), ruin::at(3.0));
  check_order(cox(mild, 2, 8, 0.05), ruin::within(10.0));
  check_order(cox(mild, 2, 8, 0.05), ruin::ever);
  check_order(cox(thin, 2, 8, 0), ruin::ever);
}

TEST_CASE("The error is of a higher order for renewal waits and delayed claims") {
  check_order(renewal(mild, ruin::weibull({.shape = 0.6, .scale = 0.2}), 2, 0.2), ruin::at(3.0), 1e-8);
  check_order(renewal(ruin::lognormal({.meanlog = 0, .sdlog = 1.5}), ruin::gamma({.shape = 3, .rate = 9}), 2, 0.2),
              ruin::at(3.0), 1e-8);
  check_order(delayed(ruin::geometric_count({.mean = 1.5}), ruin::exponential({.rate = 1}),
                      ruin::poisson_process({.rate = 2}), 0.2),
              ruin::at(3.0));
}

TEST_CASE("The error is of a higher order in the multi-risk model") {
  const law steady = ruin::uniform({.lower = 0.9, .upper = 1}),
            risky = ruin::lognormal({.meanlog = -0.3, .sdlog = 0.25});
  check_order(two_lines(steady, 0.2), ruin::periods(30));
  check_order(two_lines(steady, 2), ruin::ever);
  check_order(two_lines(risky, 0.5), ruin::periods(5));
  check_order(two_lines(risky, 0.5), ruin::ever);
}

TEST_CASE("Late periods, a light line and a factor's atom do not upset the multi-risk formula") {
  const auto both = [](const law& factor, const power_law& light, double premium) {
    return ruin::multi_risk_model(
        factor, std::vector{ruin::line(mild, {.premium = premium}), ruin::line(light, {.premium = premium})});
  };
  // The light line's own moment of the factor is above 1.
  const auto uneven = both(ruin::empirical(std::vector{0.4, 1.1}), ruin::lomax({.shape = 9, .scale = 8}), 1);
  CHECK(close(ruin::required_capital(uneven, 1e-12, ruin::ever, second).value,
              ruin::required_capital(uneven, 1e-12, ruin::ever, ruin::solver{.tolerance = 1e-7}).value, 1e-6));
  // The weighted mean discount grows from period to period.
  const auto risky = both(ruin::lognormal({.meanlog = -0.2, .sdlog = 0.28}), mild, 0);
  CHECK(close(ruin::expected_shortfall(risky, 1e-6, ruin::ever, second).value,
              ruin::expected_shortfall(risky, 1e-6, ruin::ever, ruin::solver{.tolerance = 1e-4}).value, 3e-3));
  CHECK(std::isinf(ruin::probability(risky, 10, ruin::ever, second).value));
  // Rare runs of poor returns make the mean shift huge, but no capital is free of the first period's claims.
  const auto wild = both(ruin::lognormal({.meanlog = -0.05, .sdlog = 0.25}), mild, 1.5);
  CHECK(close(ruin::required_capital(wild, 0.005, ruin::periods(30), second).value,
              ruin::required_capital(wild, 0.005, ruin::periods(30), ruin::solver{.tolerance = 1e-4}).value, 0.2));
  // The atom of a layer is spread by the factor, and makes no jump.
  const auto layered = both(ruin::lognormal({.meanlog = -0.05, .sdlog = 0.1}),
                            ruin::net_of_layer(mild, {.retention = 50, .limit = 500}), 1);
  const auto falling = ruin::curve(layered, {30, 35, 40, 45, 50, 55}, ruin::periods(10), second);
  CHECK(std::ranges::is_sorted(falling, std::greater(), [](const auto& each) { return each.value; }));
  const law crashes =
      ruin::mixture({0.9, 0.1}, ruin::deterministic({.value = 0.7}), ruin::lognormal({.meanlog = 0, .sdlog = 0.3}));
  check_order(both(crashes, mild, 0.5), ruin::periods(3));
}

TEST_CASE("Capitals over the true ones match an independent computation") {
  struct row {
    heavy_law claims;
    double rate, loading, interest, years;
    std::vector<double> ratios;  ///< First and second order at 0.005, at 1e-4 and at 1e-6.
  };
  const std::vector<row> rows{
      {mild, 100, 0.1, 0.03, 1, {0.880, 0.917, 0.987, 0.995, 0.9987, 0.9999}},
      {mild, 1000, 0.2, 0.03, 5, {2.037, 0.901, 1.267, 0.993, 1.0414, 0.9998}},
      {ruin::lomax({.shape = 1.5, .scale = 0.5}), 1000, 0.5, 0.05, 1, {1.137, 1.008, 1.009, 1.000, 1.0004, 1.0000}},
      {ruin::lomax({.shape = 2, .scale = 1}), 100, -1, 0.03, 1, {0.570, 0.975, 0.908, 0.999, 0.9901, 1.0000}},
      {wide, 100, 0.1, 0.03, 1, {0.951, 0.983, 0.992, 0.998, 0.9989, 0.9999}},
      {wide, 100, -1, 0, 1, {0.751, 0.982, 0.946, 0.998, 0.9901, 0.9999}}};
  const std::vector targets{0.005, 1e-4, 1e-6}, scales{1e3, 1e3, 1e4};
  for (const row& each : rows) {
    const auto model =
        poisson(each.claims, each.rate, (1 + each.loading) * each.rate * each.claims.mean(), each.interest);
    for (std::size_t k = 0; k < targets.size(); ++k) {
      const ruin::within until(each.years);
      const auto found = ruin::required_capital(model, targets[k], until, second);
      const double truth = ruin::required_capital(model, targets[k], until, ruin::solver{.tolerance = 1e-6}).value;
      CAPTURE(each.rate, each.loading, targets[k]);
      // To the printed digits, give or take one.
      CHECK(std::abs(std::lround(scales[k] * found.first_order / truth) -
                     std::lround(scales[k] * each.ratios[2 * k])) <= 1);
      CHECK(std::abs(std::lround(scales[k] * found.value / truth) - std::lround(scales[k] * each.ratios[2 * k + 1])) <=
            1);
    }
  }
}

TEST_CASE("The mean of the worst loss follows Spitzer's identity, within its error") {
  // With no interest E M(s) is the integral of E Y(t)^+ / t. For claims of 1 at the rate 3, Y is a count less c t.
  const auto mean_excess = [](double t, double premium) {
    double sum = 0, chance = std::exp(-3 * t);
    for (int n = 1; n < 200; ++n) sum += (chance *= 3 * t / n) * std::max(n - premium * t, 0.0);
    return sum;
  };
  for (const double premium : {2.0, 3.5}) {
    const auto model = ruin::renewal_model(ruin::deterministic({.value = 1}), ruin::poisson_process({.rate = 3}),
                                           {.premium = premium});
    const auto means = ruin::detail::worst_loss_means_of(model, ruin::within(10.0));
    CHECK(means.error < 1e-3 * means.at(0, 10));
    for (const double time : {1e-3, 0.05, 0.4, 1.0, 3.3, 10.0}) {
      double exact = 0;
      for (int k = 0; k < time * premium; ++k) {
        exact += integral([&](double t) { return mean_excess(t, premium) / t; }, k / premium,
                          std::min(time, (k + 1) / premium));
      }
      CAPTURE(premium, time, exact);
      CHECK(std::abs(means.at(0, time) - exact) <= means.error);
    }
  }
}

TEST_CASE("The integral over time matches plain quadrature, also across a loss record's atoms") {
  const std::vector body{0.3, 0.5, 1.1, 1.7, 2.6, 4.0};
  const heavy_law claims = ruin::spliced(ruin::empirical(body), mild, {.threshold = 5, .tail_probability = 0.1});
  // With no premium the shift is the mean total, and the amount that ruins is e^(r t) (u - w).
  const auto model = poisson(claims, 4, 0, 0.5);
  const double shift = 4 * claims.mean() * (1 - std::exp(-1.5)) / 0.5;
  for (const double left : {0.4, 2.0, 50.0}) {
    double exact = 0, from = 0;
    for (const double amount : {0.5, 1.1, 1.7, 2.6, 4.0, 5.0, 1e9}) {
      const double to = std::clamp(std::log(amount / left) / 0.5, 0.0, 3.0);
      exact += 4 * integral([&](double t) { return claims.survival(left * std::exp(0.5 * t)); },
                            std::exchange(from, to), to);
    }
    const auto found = ruin::probability(model, shift + left, ruin::within(3.0), second);
    CHECK(close(found.value, exact, 1e-9));
    CHECK(std::abs(found.value - exact) <= found.quadrature_error);
    CHECK(close(ruin::probability(model, shift + left, ruin::at(3.0), second).value, exact, 1e-9));
  }
}

TEST_CASE("Shifts that can be counted by hand") {
  // Claims at the times 0.5, 1, ..., 3, the last one at the horizon.
  CHECK(close(
      ruin::probability(renewal(mild, ruin::deterministic({.value = 0.5}), 1, 0), 40, ruin::at(3.0), second).value,
      6 * mild.survival(40 - (5 - 3)), 1e-12));

  // Accidents at 1, 2 and 3, each with two claims of mean 2 a year later: 11 in all by the time 3, and 18 of premium.
  const auto yearly = delayed(ruin::fixed_count(2), ruin::deterministic({.value = 1}),
                              ruin::renewal_process(ruin::deterministic({.value = 1})), 0);
  const auto found = ruin::probability(yearly, 40, ruin::at(3.0), second);
  CHECK(close(found.terms[0], 3 * mild.survival(40 - (11 - 1 - 18)), 1e-12));
  CHECK(close(found.terms[1], 4 * yearly.delayed().claims().survival(40 - (11 - 2 - 18)), 1e-12));

  // Two accidents, the last at the horizon. A delay whose density has a pole at 0 pays within a year with the chance 1
  // - 1 / e.
  const auto pole = delayed(ruin::fixed_count(1), ruin::weibull({.shape = 0.6, .scale = 1}),
                            ruin::renewal_process(ruin::deterministic({.value = 1})), 0);
  const double paid = 1 - std::exp(-1);
  CHECK(close(ruin::probability(pole, 40, ruin::at(2.0), second).terms[0], 2 * mild.survival(40 - (1 + 2 * paid - 12)),
              1e-9));

  // One period, in which the other line is all the rest.
  const auto lines = ruin::probability(two_lines(ruin::deterministic({.value = 0.9}), 2), 40, ruin::periods(1), second);
  CHECK(close(lines.terms[0], mild.survival(40 + 4 - 2.8 / 1.8), 1e-12));
  CHECK(close(lines.terms[1], std::pow(40 + 4 - 1, -2.8), 1e-12));

  // A chain that mixes at once is Poisson at its mean rate, and has the mean premium.
  CHECK(close(ruin::probability(cox(mild, 3, 6, 0.05, 1e12), 40, ruin::at(3.0), second).value,
              ruin::probability(poisson(mild, 10.0 / 3, 4, 0.05), 40, ruin::at(3.0), second).value, 1e-9));
}

TEST_CASE("Every question gives its first-order part, and they agree with each other") {
  const auto model = poisson(mild, 10, 12, 0.05);
  const ruin::within until(10.0);
  std::vector<double> capitals;
  for (int i = 0; i < 600; ++i) capitals.push_back(std::pow(1.02, i) - 1);
  const auto points = ruin::curve(model, capitals, until, second);
  for (const std::size_t i : {0U, 90U, 130U, 333U, 599U}) {
    const auto single = ruin::probability(model, capitals[i], until, second);
    CHECK(std::abs(points[i].value - single.value) <= points[i].quadrature_error);
    CHECK(close(points[i].first_order, ruin::probability(model, capitals[i], until, ruin::asymptotic{}).value, 1e-11));
  }
  CHECK(close(ruin::required_capital(model, points[333].value, until, second).value, capitals[333], 1e-7));

  // For a total the formula is 100 S(u - 100), whose mean excess over x is (x + 1.5) / 1.5.
  const auto shortfall = ruin::expected_shortfall(poisson(mild, 100, 0, 0), 0.01, ruin::at(1.0), second);
  const double claim = mild.inverse_survival(1e-4);
  CHECK(close(shortfall.first_order, claim + (claim + 1.5) / 1.5, 1e-9));
  CHECK(close(shortfall.value, shortfall.first_order + 100, 1e-9));

  const double from = ruin::formula_threshold(model, 1e-4, until, second).value;
  CHECK(close(
      ruin::probability(model, from, until, second).value / ruin::probability(model, from, until, ruin::solver{}).value,
      1 - 1e-4, 1e-6));

  CHECK(ruin::probability(model, 5, ruin::within(0.0), second).value == 0);
  CHECK(ruin::probability(poisson(mild, 10, 9, 0), 5, ruin::ever, second).value == 1);
  CHECK(std::isinf(ruin::probability(poisson(mild, 10, 9, 0.05), 19, ruin::ever, second).value));
}

namespace {

struct undeclared {
  using tail_class = ruin::tail::regularly_varying;
  [[nodiscard]] static double survival(double x) { return std::pow(1 + x / 1.5, -2.5); }
};

struct declared : undeclared {
  static constexpr bool smooth_tail = true;
};

template <class Claims, class Horizon, class Arrivals = ruin::poisson_process<>, class Dependence = ruin::independent>
constexpr bool covers =
    ruin::applicable<ruin::second_order, ruin::renewal_model<Claims, Arrivals, Dependence>, Horizon>;

}  // namespace

TEST_CASE("The conditions that types can tell") {
  using ruin::at, ruin::within, ruin::lomax, ruin::staircase_pareto;
  using erlang_waits = ruin::renewal_process<ruin::erlang<>>;
  using mixed = ruin::mixed_poisson_process<ruin::gamma<>>;
  STATIC_REQUIRE(covers<declared, within<>> && !covers<undeclared, within<>>);
  STATIC_REQUIRE(!covers<staircase_pareto<>, at<>> && !covers<ruin::exponential<>, at<>> &&
                 !covers<lomax<>, ruin::first_claims>);
  STATIC_REQUIRE(covers<ruin::mixture<lomax<>, ruin::gamma<>>, at<>> &&
                 !covers<ruin::mixture<lomax<>, staircase_pareto<>>, at<>>);
  STATIC_REQUIRE(covers<ruin::net_of_layer<lomax<>>, at<>> && !covers<ruin::scaled<staircase_pareto<>>, at<>>);
  STATIC_REQUIRE(covers<lomax<>, at<>, erlang_waits> && !covers<lomax<>, within<>, erlang_waits>);
  STATIC_REQUIRE(covers<ruin::log_periodic_pareto<>, at<>> && !covers<ruin::log_periodic_pareto<>, at<>, erlang_waits>);
  STATIC_REQUIRE(covers<lomax<>, at<>, mixed> && !covers<lomax<>, within<>, mixed>);
  STATIC_REQUIRE(!covers<lomax<>, at<>, ruin::poisson_process<>, ruin::negatively_dependent<ruin::fgm<>>>);
  STATIC_REQUIRE(!covers<lomax<long double>, within<>, ruin::poisson_process<long double>>);
  const auto own = ruin::renewal_model(declared{}, ruin::poisson_process({.rate = 10}), {.premium = 12});
  CHECK(close(ruin::probability(own, 40, at(1.0), second).value, 10 * mild.survival(42), 1e-10));
}

TEST_CASE("The conditions that only numbers can tell") {
  const auto ask = [](const auto& model, const auto& until) { return ruin::probability(model, 100, until, second); };
  const ruin::at year(1.0);
  CHECK_THROWS_WITH(ask(poisson(ruin::lomax({.shape = 1, .scale = 1}), 1, 1, 0), year), contains("mean claim is inf"));
  CHECK_THROWS_WITH(ask(poisson(ruin::lomax({.shape = 2, .scale = 1}), 1, 2, 0), ruin::ever),
                    contains("variance is inf"));
  const ruin::any_law<ruin::tail::long_tailed_dominated> stairs =
      ruin::staircase_pareto({.shape = 2, .minimum = 1, .period = 4});
  CHECK_THROWS_WITH(ask(poisson(stairs, 1, 1, 0), year), contains("not smooth_tailed"));
  CHECK_THROWS_WITH(ask(poisson(ruin::mixture({0.5, 0.5}, stairs, mild), 1, 1, 0), year),
                    contains("not smooth_tailed"));
  CHECK_THROWS_WITH(ask(ruin::renewal_model(mild, ruin::mixed_poisson_process(thin), {.premium = 1}), year),
                    contains("busy years outweigh"));
  CHECK_THROWS_WITH(ask(two_lines(ruin::deterministic({.value = 0.9}), 2, ruin::fgm(0.5)), ruin::periods(3)),
                    contains("fgm link is 0.5"));
  CHECK_THROWS_WITH(ask(two_lines(ruin::pareto({.shape = 3, .minimum = 0.5}), 2), ruin::periods(3)),
                    contains("E factor^3.5 is inf"));
  CHECK_THROWS_WITH(ask(two_lines(ruin::lognormal({.meanlog = -0.06, .sdlog = 0.2}), 2), ruin::ever),
                    contains("set the correction"));
}
