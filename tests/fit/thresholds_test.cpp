#include <algorithm>
#include <cmath>
#include <concepts>
#include <cstddef>
#include <limits>
#include <random>
#include <ruin/fit/burr.hpp>
#include <ruin/fit/lognormal.hpp>
#include <ruin/fit/lomax.hpp>
#include <ruin/fit/pareto.hpp>
#include <ruin/fit/weibull.hpp>
#include <ruin/laws/exponential.hpp>
#include <stdexcept>
#include <vector>

#include "support/catch.hpp"

namespace {

using sample = std::vector<double>;
using options = ruin::fit_options<>;
constexpr double unlimited = std::numeric_limits<double>::infinity();

struct record {
  sample losses;
  options how;

  void add(const sample& amounts, double threshold, double limit, double unit = 1) {
    for (const double amount : amounts) {
      losses.push_back(amount * unit);
      how.thresholds.push_back(threshold * unit);
      how.limits.push_back(limit * unit);
    }
  }
};

// Loss i is drawn given that it is above threshold_of(i).
template <ruin::law Law, std::invocable<std::size_t> Rule>
record reported(const Law& law, std::size_t n, const Rule& threshold_of, unsigned seed = 1) {
  std::mt19937_64 random(seed);
  record book;
  for (std::size_t i = 0; i < n; ++i) {
    const double threshold = threshold_of(i), hazard = -std::log((static_cast<double>(random() >> 12) + 0.5) * 0x1p-52);
    book.add({law.inverse_hazard(hazard - law.log_survival(threshold))}, threshold, unlimited);
  }
  return book;
}

// Given the scale the best shape has a closed form, which leaves a ternary search.
ruin::lomax_parameters<> lomax_by_profile(const record& book) {
  const auto n = static_cast<double>(book.losses.size());
  ruin::lomax_parameters<> at{};
  const auto height = [&](double log_scale) {
    at.scale = std::exp(log_scale);
    double hazard = 0, logs = 0;
    for (std::size_t i = 0; i < book.losses.size(); ++i) {
      hazard += std::log((at.scale + book.losses[i]) / (at.scale + book.how.thresholds[i]));
      logs += std::log(at.scale + book.losses[i]);
    }
    at.shape = n / hazard;
    return n * std::log(at.shape) - logs;
  };
  for (double low = -5, high = 15; high - low > 1e-7;) {
    const double left = (2 * low + high) / 3, right = (low + 2 * high) / 3;
    if (height(left) < height(right)) {
      low = left;
    } else {
      high = right;
    }
  }
  return at;
}

template <std::copy_constructible Visit>
void for_heavy_fits(const Visit& visit) {
  visit([](const sample& x, const options& how) { return ruin::fit_pareto(x, how); });
  visit([](const sample& x, const options& how) { return ruin::fit_lomax(x, how); });
  visit([](const sample& x, const options& how) { return ruin::fit_lognormal(x, how); });
  visit([](const sample& x, const options& how) { return ruin::fit_burr(x, how); });
  visit([](const sample& x, const options& how) { return ruin::fit_heavy_weibull(x, how); });
}

}  // namespace

// The values are those that thresholds_reference.py prints.
TEST_CASE("with a threshold for each loss, each fit matches an independent maximisation, in any unit") {
  const double unit = GENERATE(1.0, 1e-200, 1e200);
  record book{{}, {.threshold = unit, .limit = 100 * unit, .significance = 1}};
  book.add({5, 7, 17, 30, 250}, 5, unlimited, unit);
  book.add({0.75, 1, 1.625, 2, 2.25, 2.75, 3.25, 3.75, 4, 5.5, 6, 8, 12, 55}, 0.5, unlimited, unit);
  book.add({1.5, 2.5, 3, 3.5, 5, 9, 14, 20}, 2, 20, unit);
  book.add({4.5}, 0, 4.5, unit);
  const auto check_pair = [](double estimate, double error, double expected, double expected_error) {
    CHECK(close(estimate, expected, 1e-5));
    CHECK(close(error, expected_error, 1e-3));
  };
  const auto check_summary = [&](const auto& fit, double height, double distance) {
    CHECK(fit.observations == 26);
    CHECK(fit.censored == 3);
    CHECK(close(fit.log_likelihood + 23 * std::log(unit), height, 1e-11));
    CHECK(close(fit.tail_anderson_darling, distance, 1e-5));
    CHECK(ruin::tail_anderson_darling(fit.law, book.losses, book.how) == fit.tail_anderson_darling);
  };

  const auto pareto = ruin::fit_pareto(book.losses, book.how);
  check_pair(pareto.law.parameters().shape, pareto.standard_errors.shape, 0.66349372, 0.138348);
  CHECK(pareto.law.parameters().minimum == unit);
  check_summary(pareto, -70.8946501059, 0.3948282);

  const auto lomax = ruin::fit_lomax(book.losses, book.how);
  check_pair(lomax.law.parameters().shape, lomax.standard_errors.shape, 1.018105, 0.3943);
  check_pair(lomax.law.parameters().scale / unit, lomax.standard_errors.scale / unit, 1.920910, 2.0987);
  check_summary(lomax, -69.8506508251, 0.0736545);

  const auto lognormal = ruin::fit_lognormal(book.losses, book.how);
  check_pair(lognormal.law.parameters().meanlog - std::log(unit), lognormal.standard_errors.meanlog, -0.300146, 2.8565);
  check_pair(lognormal.law.parameters().sdlog, lognormal.standard_errors.sdlog, 2.111152, 1.0769);
  check_summary(lognormal, -70.2129369988, 0.1053590);

  const auto weibull = ruin::fit_heavy_weibull(book.losses, book.how);
  check_pair(weibull.law.parameters().shape, weibull.standard_errors.shape, 0.2049182, 0.19142);
  check_pair(weibull.law.parameters().scale / unit, weibull.standard_errors.scale / unit, 0.01533757, 0.15452);
  check_summary(weibull, -70.3477346150, 0.1412982);
  check_summary(ruin::fit_weibull(book.losses, book.how), -70.3477346150, 0.1412982);

  const auto burr = ruin::fit_burr(book.losses, book.how);
  check_pair(burr.law.parameters().shape1, burr.standard_errors.shape1, 0.3550939, 0.32882);
  check_pair(burr.law.parameters().shape2, burr.standard_errors.shape2, 2.496649, 1.9782);
  check_pair(burr.law.parameters().scale / unit, burr.standard_errors.scale / unit, 1.766911, 0.73837);
  check_summary(burr, -69.4954451245, 0.0321169);
}

TEST_CASE("a large sample's Lomax fit is the top of its profile likelihood") {
  const ruin::lomax truth({.shape = 2, .scale = 1e4});
  const auto two_deductibles = [](std::size_t i) { return i % 11 == 0 ? 25e3 : 1e3; };
  const auto all_different = [](std::size_t i) { return 10 * static_cast<double>(i); };
  const auto far_apart = [](std::size_t i) { return i % 2 == 0 ? 0 : 1e9; };
  for (const record& book : {reported(truth, 3000, two_deductibles), reported(truth, 3000, all_different),
                             reported(truth, 3000, far_apart)}) {
    const auto fit = ruin::fit_lomax(book.losses, book.how);
    const auto expected = lomax_by_profile(book);
    CHECK(close(fit.law.parameters().shape, expected.shape, 1e-5));
    CHECK(close(fit.law.parameters().scale, expected.scale, 1e-5));
    CHECK(std::abs(fit.law.parameters().shape - 2) < 3.5 * fit.standard_errors.shape);
  }
}

TEST_CASE("where some losses have no threshold, they alone tell the Pareto minimum") {
  const record book =
      reported(ruin::pareto({.shape = 1.5, .minimum = 3}), 2000, [](std::size_t i) { return i % 4 == 0 ? 0 : 8.0; });
  const double least = std::ranges::min(book.losses);
  double logs = 0;
  for (std::size_t i = 0; i < 2000; ++i) logs += std::log(book.losses[i] / std::max(least, book.how.thresholds[i]));
  const auto fit = ruin::fit_pareto(book.losses, book.how);
  CHECK(fit.law.parameters().minimum == least);
  CHECK(close(fit.law.parameters().shape, 2000 / logs, 1e-12));
  CHECK(close(fit.standard_errors.minimum, least / (500 * 2000 / logs), 1e-12));
}

TEST_CASE("equal thresholds, and lower ones, give the bits of the common threshold") {
  const sample x = reported(ruin::lomax({.shape = 1.5, .scale = 2}), 1500, [](std::size_t) { return 0.0; }).losses;
  sample lower(x.size());
  for (std::size_t i = 0; i < x.size(); i += 2) lower[i] = 0.25;
  for_heavy_fits([&](const auto& fit) {
    const auto common = fit(x, {0.5, 40, {}, 1});
    for (const options& how : {options{.limit = 40, .significance = 1, .thresholds = sample(x.size(), 0.5)},
                               options{0.5, 40, {}, 1, lower}}) {
      const auto found = fit(x, how);
      CHECK(found.law.survival(7) == common.law.survival(7));
      CHECK(found.aic == common.aic);
      CHECK(found.tail_anderson_darling == common.tail_anderson_darling);
    }
  });
}

TEST_CASE("exponential losses with mixed thresholds pass for heavy no more often than the significance") {
  const int design = GENERATE(0, 1, 2);
  const auto threshold_of = [&](std::size_t i) {
    if (design == 0) return i % 10 == 0 ? 5.0 : 0.5;
    if (design == 1) return static_cast<double>(i) / 4;
    return i == 0 ? 0 : 50.0;
  };
  const auto rate_of = [&](unsigned samples, const auto& fit) {
    double passed = 0;
    for (unsigned seed = 0; seed < samples; ++seed) {
      record book = reported(ruin::exponential({.rate = 1}), 30, threshold_of, seed);
      book.how.significance = 0.1;
      try {
        fit(book.losses, book.how);
      } catch (const ruin::light_tail_error&) {
        continue;
      } catch (const std::domain_error&) {
        // Passed the test, and then found no maximum.
      }
      ++passed;
    }
    return passed / samples;
  };
  CAPTURE(design);
  // Each bound is three standard errors above the significance.
  CHECK(rate_of(1000, [](const sample& x, const options& how) { return ruin::fit_lomax(x, how); }) < 0.129);
  for_heavy_fits([&](const auto& fit) { CHECK(rate_of(100, fit) < 0.19); });
}

TEST_CASE("many exponential losses far above their other threshold are light") {
  const record book =
      reported(ruin::exponential({.rate = 1}), 6000, [](std::size_t i) { return i % 2 == 0 ? 100 : 2500.0; });
  for_heavy_fits([&](const auto& fit) { CHECK_THROWS_AS(fit(book.losses, book.how), ruin::light_tail_error); });
}

TEST_CASE("where no loss is at risk, the product-limit estimate resumes from the law") {
  // From 0 to the loss at 1 the estimate is 1, and then 0. From 2 on, the same repeats at e^-2 of the size.
  const double e = std::exp(-1.0), before = 1 - 2 * (1 - e) + (1 - e * e) / 2, after = e * e / 2;
  const double expected = before + after - std::pow(e, 4) / 2 + e * e * (before + after);
  const ruin::exponential law({.rate = 1});
  CHECK(close(ruin::tail_anderson_darling(law, sample{1, 3}, {.thresholds = {0, 2}}), expected, 1e-13));
  CHECK(close(ruin::tail_anderson_darling(law, sample{1, 2001}, {.thresholds = {0, 2000}}), before + after, 1e-13));
}

TEST_CASE("every fit names what is wrong with its thresholds") {
  const sample x{1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 50, 400};
  const auto with_last = [](double last) {
    sample thresholds(12, 1);
    thresholds.back() = last;
    return thresholds;
  };
  for_heavy_fits([&](const auto& fit) {
    const auto refuses = [&](const sample& thresholds, const char* cause) {
      CHECK_THROWS_WITH(fit(x, {.thresholds = thresholds}), contains(cause));
    };
    refuses({1, 1}, "the number of thresholds is 2, but must be the number of losses, 12");
    refuses(with_last(-1), "the threshold at index 11 is -1, but must be non-negative and finite");
    refuses(with_last(unlimited), "the threshold at index 11 is inf");
    refuses(with_last(std::nan("")), "the threshold at index 11 is NaN");
    refuses(sample(12, 500), "the number of losses above the threshold 500 is 0");
    refuses({9, 9, 9, 1, 1, 1, 1, 1, 1, 1, 1, 2}, "the number of losses above their thresholds is 9");
    refuses(x, "that exceed their thresholds is 0, but must be at least 1");
  });
}
