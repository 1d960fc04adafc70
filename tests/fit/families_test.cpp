#include <algorithm>
#include <cmath>
#include <limits>
#include <random>
#include <ruin/fit/fit.hpp>
#include <ruin/laws/exponential.hpp>
#include <ruin/laws/gamma.hpp>
#include <ruin/laws/uniform.hpp>
#include <vector>

#include "support/catch.hpp"

namespace {

using sample = std::vector<double>;
using options = ruin::fit_options<>;
constexpr double unlimited = std::numeric_limits<double>::infinity();

template <ruin::law Law>
sample draws(const Law& law, std::size_t n, unsigned seed = 1) {
  std::mt19937_64 random(seed);
  sample x(n);
  for (double& loss : x) loss = law.inverse_survival((static_cast<double>(random() >> 12) + 0.5) * 0x1p-52);
  return x;
}

struct capped {
  sample losses;
  options how;
};

// Reported from the threshold, under two limits and none in turn.
template <ruin::law Law>
capped book_of(const Law& law, double threshold) {
  capped book{draws(law, 30'000), {.threshold = threshold}};
  for (std::size_t i = 0; i < book.losses.size(); ++i) {
    book.how.limits.push_back(i % 3 == 0 ? 3 : i % 3 == 1 ? 10 : unlimited);
    book.losses[i] = std::min(book.losses[i], book.how.limits[i]);
  }
  return book;
}

void check_recovered(double estimate, double error, double truth) {
  CHECK(std::abs(estimate - truth) < 3.5 * error);
  CHECK(error < 0.07 * truth);
}

void check_all_refuse(const sample& x, const char* cause, const options& how = {}) {
  CHECK_THROWS_WITH(ruin::fit_pareto(x, how), contains(cause));
  CHECK_THROWS_WITH(ruin::fit_lomax(x, how), contains(cause));
  CHECK_THROWS_WITH(ruin::fit_generalized_pareto(x, {how.threshold, how.limit, how.limits, how.significance}),
                    contains(cause));
  CHECK_THROWS_WITH(ruin::fit_lognormal(x, how), contains(cause));
  CHECK_THROWS_WITH(ruin::fit_heavy_weibull(x, how), contains(cause));
  CHECK_THROWS_WITH(ruin::fit_burr(x, how), contains(cause));
}

}  // namespace

// By mpmath at 40 digits, from the survival functions alone: numerical derivatives, and the statistic by quadrature.
TEST_CASE("each fit to truncated and censored losses matches an independent maximisation, in any unit") {
  const double unit = GENERATE(1.0, 1e-200, 1e200);
  sample x{0.5, 1, 1.25, 1.5, 1.625, 1.75, 2, 2.125, 2.25, 2.5, 2.75, 3,  3.25,
           3.5, 4, 4.5,  5,   6,     7,    9, 12,    17,   20,  30,   55, 100};
  options how{.threshold = unit, .limit = 100 * unit, .significance = 1};
  for (double& loss : x) {
    how.limits.push_back(loss == 4.5 || loss == 20 ? loss * unit : unlimited);
    loss *= unit;
  }
  const auto same = [](double actual, double expected) { return close(actual, expected, 1e-9); };
  const auto check_summary = [&](const auto& fit, std::size_t n, int parameters, double height, double distance) {
    CHECK(fit.observations == n);
    CHECK(fit.censored == 3);
    CHECK(same(fit.log_likelihood, height - static_cast<double>(n - 3) * std::log(unit)));
    CHECK(same(fit.aic, 2 * parameters - 2 * fit.log_likelihood));
    CHECK(same(fit.tail_anderson_darling, distance));
  };

  const auto pareto = ruin::fit_pareto(x, how);
  CHECK(same(pareto.law.parameters().shape, 0.547921183665203));
  CHECK(same(pareto.standard_errors.shape, 0.116817188863835));
  check_summary(pareto, 25, 1, -66.2825046010043, 0.0929486432351626);

  const auto lomax = ruin::fit_lomax(x, how);
  CHECK(same(lomax.law.parameters().shape, 0.760654857805706));
  CHECK(same(lomax.law.parameters().scale, 1.07017850251775 * unit));
  CHECK(same(lomax.standard_errors.shape, 0.303117267093378));
  CHECK(same(lomax.standard_errors.scale, 1.44803672474893 * unit));
  check_summary(lomax, 25, 2, -65.7508796111437, 0.0404145344750707);

  const auto tail = ruin::fit_generalized_pareto(x, {how.threshold, how.limit, how.limits});
  CHECK(same(tail.law.parameters().shape, 1.22088967446359));
  CHECK(same(tail.law.parameters().scale, 3.2294094871024 * unit));
  CHECK(same(tail.standard_errors.shape, 0.50045515104977));
  CHECK(same(tail.standard_errors.scale, 1.31551679285696 * unit));
  check_summary(tail, 24, 2, -64.6631992599433, 0.0603176564285518);

  const auto lognormal = ruin::fit_lognormal(x, how);
  CHECK(same(lognormal.law.parameters().meanlog - std::log(unit), -1.58692260862086));
  CHECK(same(lognormal.law.parameters().sdlog, 2.80428565826591));
  CHECK(same(lognormal.standard_errors.meanlog, 5.78640364901325));
  CHECK(same(lognormal.standard_errors.sdlog, 1.97320779591846));
  check_summary(lognormal, 25, 2, -65.928652511251, 0.0506189534822305);

  const auto weibull = ruin::fit_weibull(x, how);
  CHECK(same(weibull.law.parameters().shape, 0.157054965410394));
  CHECK(same(weibull.law.parameters().scale, 0.00131271189397588 * unit));
  CHECK(same(weibull.standard_errors.shape, 0.193353911796974));
  CHECK(same(weibull.standard_errors.scale, 0.0233627796581481 * unit));
  check_summary(weibull, 25, 2, -65.9686427772672, 0.0523734266440768);

  const auto burr = ruin::fit_burr(x, how);
  CHECK(same(burr.law.parameters().shape1, 0.212465808715541));
  CHECK(same(burr.law.parameters().shape2, 3.17627863238309));
  CHECK(same(burr.law.parameters().scale, 1.25217370035009 * unit));
  CHECK(same(burr.standard_errors.shape1, 0.262437699959219));
  CHECK(same(burr.standard_errors.shape2, 3.54071847818662));
  CHECK(same(burr.standard_errors.scale, 0.480352663040805 * unit));
  check_summary(burr, 25, 3, -65.5131176472136, 0.0248041895882385);
  CHECK(ruin::tail_anderson_darling(burr.law, x, how) == burr.tail_anderson_darling);
}

TEST_CASE("fits recover known parameters from truncated and censored samples") {
  auto book = book_of(ruin::pareto({.shape = 1.5, .minimum = 0.5}), 1);
  const auto pareto = ruin::fit_pareto(book.losses, book.how);
  check_recovered(pareto.law.parameters().shape, pareto.standard_errors.shape, 1.5);

  book = book_of(ruin::lomax({.shape = 1.5, .scale = 2}), 0.5);
  const auto lomax = ruin::fit_lomax(book.losses, book.how);
  check_recovered(lomax.law.parameters().shape, lomax.standard_errors.shape, 1.5);
  check_recovered(lomax.law.parameters().scale, lomax.standard_errors.scale, 2);
  const auto tail = ruin::fit_generalized_pareto(book.losses, {.threshold = 1, .limits = book.how.limits});
  check_recovered(tail.law.parameters().shape, tail.standard_errors.shape, 1 / 1.5);
  check_recovered(tail.law.parameters().scale, tail.standard_errors.scale, (2 + 1) / 1.5);

  book = book_of(ruin::lognormal({.meanlog = 0.7, .sdlog = 1.3}), 0.5);
  const auto lognormal = ruin::fit_lognormal(book.losses, book.how);
  check_recovered(lognormal.law.parameters().meanlog, lognormal.standard_errors.meanlog, 0.7);
  check_recovered(lognormal.law.parameters().sdlog, lognormal.standard_errors.sdlog, 1.3);

  book = book_of(ruin::weibull({.shape = 0.6, .scale = 2}), 0.5);
  const auto weibull = ruin::fit_heavy_weibull(book.losses, book.how);
  STATIC_REQUIRE(ruin::subexponential<decltype(weibull.law)>);
  check_recovered(weibull.law.parameters().shape, weibull.standard_errors.shape, 0.6);
  check_recovered(weibull.law.parameters().scale, weibull.standard_errors.scale, 2);

  book = book_of(ruin::burr({.shape1 = 0.7, .shape2 = 2.5, .scale = 2}), 0.5);
  const auto burr = ruin::fit_burr(book.losses, book.how);
  check_recovered(burr.law.parameters().shape1, burr.standard_errors.shape1, 0.7);
  check_recovered(burr.law.parameters().shape2, burr.standard_errors.shape2, 2.5);
  check_recovered(burr.law.parameters().scale, burr.standard_errors.scale, 2);

  const auto wrong = ruin::fit_weibull(book.losses, book.how);
  CHECK(burr.aic < wrong.aic);
  CHECK(burr.tail_anderson_darling < 0.5);
  CHECK(wrong.tail_anderson_darling > 10);
}

TEST_CASE("on a large complete sample the fits meet their closed forms") {
  const sample x = draws(ruin::pareto({.shape = 2, .minimum = 3}), 5000);
  double mean = 0, variance = 0;
  for (const double loss : x) mean += std::log(loss) / 5000;
  for (const double loss : x) variance += std::pow(std::log(loss) - mean, 2) / 5000;
  const auto lognormal = ruin::fit_lognormal(x);
  CHECK(close(lognormal.law.parameters().meanlog, mean, 1e-12));
  CHECK(close(lognormal.law.parameters().sdlog, std::sqrt(variance), 1e-12));

  const double least = *std::min_element(x.begin(), x.end());
  const auto pareto = ruin::fit_pareto(x);
  CHECK(pareto.law.parameters().minimum == least);
  CHECK(close(pareto.law.parameters().shape, 1 / (mean - std::log(least)), 1e-12));
  CHECK(close(pareto.aic, 4 - 2 * pareto.log_likelihood, 1e-14));
}

TEST_CASE("without limits the tail statistic is the usual sum over ordered losses") {
  const ruin::lomax law({.shape = 2, .scale = 1});
  sample x = draws(law, 200);
  std::sort(x.begin(), x.end());
  double sum = 100;
  for (std::size_t i = 0; i < 200; ++i) {
    sum -= 2 * law.cdf(x[i]) + static_cast<double>(2 * i + 1) / 200 * law.log_survival(x[199 - i]);
  }
  CHECK(close(ruin::tail_anderson_darling(law, x), sum, 1e-10));
}

TEST_CASE("light-tailed losses get no heavy-tailed answer") {
  for (const std::size_t n : {30U, 3000U}) {
    const sample exponential = draws(ruin::exponential({.rate = 1}), n);
    check_all_refuse(exponential, "light-tailed");
    check_all_refuse(exponential, "light-tailed", {.threshold = 0.1, .limit = 3});
    check_all_refuse(draws(ruin::uniform({.lower = 1, .upper = 2}), n), "light-tailed");
    sample normal = draws(ruin::lognormal({.meanlog = 10, .sdlog = 1}), n);
    for (double& loss : normal) loss = std::log(loss);
    check_all_refuse(normal, "light-tailed");
    CHECK(ruin::fit_weibull(normal).law.parameters().shape > 1);
    CHECK_THROWS_AS(ruin::fit_lomax(normal), ruin::light_tail_error);
  }
}

TEST_CASE("many small losses do not pass for a heavy tail") {
  const sample x = draws(ruin::gamma({.shape = 0.5, .rate = 1}), 5000);
  CHECK_THROWS_WITH(ruin::fit_lomax(x), contains("an exponential tail fits them far better"));
  CHECK_THROWS_AS(ruin::fit_lognormal(x), ruin::light_tail_error);
  CHECK_THROWS_AS(ruin::fit_pareto(x), ruin::light_tail_error);
}

TEST_CASE("a likelihood that rises out of its family is refused") {
  // Logarithms more spread than exponential ones: heavier than any Pareto law.
  sample x = draws(ruin::weibull({.shape = 0.7, .scale = 1}), 500);
  for (double& loss : x) loss = std::exp(loss);
  CHECK_THROWS_WITH(ruin::fit_lomax(x, {.threshold = 1}), contains("no maximum"));
  CHECK_THROWS_WITH(ruin::fit_lognormal(x, {.threshold = 1}), contains("no maximum"));
  CHECK_THROWS_WITH(ruin::fit_weibull(x, {.threshold = 1}), contains("no maximum"));
  CHECK_THROWS_WITH(ruin::fit_burr(x), contains("no maximum"));
}

TEST_CASE("every fit names what is wrong with its input") {
  const sample x{1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 50, 400};
  check_all_refuse({}, "the number of losses is 0, but must be at least 10");
  check_all_refuse(sample(20, 5), "not be constant");
  check_all_refuse(x, "the number of uncensored losses is 8", {.limit = 9});
  check_all_refuse(x, "limit is 1, but must be above the threshold 2", {.threshold = 2, .limit = 1});
  check_all_refuse(x, "the number of limits is 2", {.limits = {5, 5}});
  check_all_refuse(x, "the limit at index 0 is -1", {.limits = sample(12, -1)});
  check_all_refuse(x, "significance is 0", {.significance = 0});
  CHECK_THROWS_WITH(ruin::fit_weibull(sample{0, 1, 2, 3, 4, 5, 6, 7, 8, 9}), contains("the least loss is 0"));
}

TEST_CASE("Hill's estimator and its plot follow the definition") {
  const sample x{4, 16, 0, 1, 16, 2};
  const auto found = ruin::hill(x, 3);
  CHECK(close(found.tail_index, 3 / (7 * std::log(2.0)), 1e-15));
  CHECK(close(found.standard_error, found.tail_index / std::sqrt(3.0), 1e-15));
  CHECK(found.threshold == 2);
  const auto plot = ruin::hill_plot(x);
  REQUIRE(plot.size() == 3);
  CHECK(plot[0].k == 2);
  CHECK(plot[1].tail_index == found.tail_index);
  CHECK(close(plot[2].tail_index, 4 / (11 * std::log(2.0)), 1e-15));
  CHECK_THROWS_WITH(ruin::hill(x, 1), contains("not be constant"));
  CHECK_THROWS_WITH(ruin::hill(x, 5), contains("is 0, but must be positive"));
  CHECK_THROWS_WITH(ruin::hill(x, 6), contains("k is 6"));
}

TEST_CASE("the mean excess and the default threshold count losses strictly above") {
  sample x;
  for (int i = 1; i <= 1000; ++i) x.push_back(i);
  CHECK(close(ruin::mean_excess(x, 990), 5.5, 1e-15));
  CHECK_THROWS_WITH(ruin::mean_excess(x, 1000), contains("be below the largest loss"));
  // 1000^(2/3) / log(log(1000)) is 51.7.
  CHECK(ruin::default_threshold(x) == 949);
  x[948] = 950;
  CHECK(ruin::default_threshold(x) == 948);
  CHECK_THROWS_WITH(ruin::default_threshold(sample(10, 1)), contains("be at least 11"));
  CHECK_THROWS_WITH(ruin::default_threshold(sample(100, 1)), contains("not be constant"));
}
