#include <cmath>
#include <limits>
#include <ruin/fit/spliced.hpp>
#include <vector>

#include "support/catch.hpp"

// Expected estimates: the roots of the two score equations, and the numerical Hessian there, by mpmath at 60 digits.
namespace {

using sample = std::vector<double>;

// Four losses up to the threshold 2, one of them on it, and twelve above.
const sample losses{132, 0.5, 2.25, 2.5, 3, 2, 3.5, 4, 5, 1, 6.5, 9, 13, 21, 1, 44};
constexpr double shape = 1.1481157223458424;
constexpr double scale = 3.7241916049027915;

auto fit(const sample& x, double threshold = 0) { return ruin::fit_generalized_pareto(x, {.threshold = threshold}); }

// Takes any positive shape, significant or not.
auto lenient_fit(const sample& x) { return ruin::fit_generalized_pareto(x, {.threshold = 0, .significance = 0.5}); }

}  // namespace

TEST_CASE("the generalized Pareto fit is the maximum of the likelihood, in any unit") {
  for (const double unit : {1.0, 1e-200, 1e200}) {
    sample scaled = losses;
    for (double& x : scaled) x *= unit;
    const auto found = fit(scaled, 2 * unit);
    CHECK(found.observations == 12);
    CHECK(close(found.law.parameters().shape, shape, 1e-13));
    CHECK(close(found.law.parameters().scale, scale * unit, 1e-13));
    CHECK(found.law.parameters().location == 2 * unit);
    CHECK(close(found.standard_errors.shape, 0.63313468322298006, 1e-12));
    CHECK(close(found.standard_errors.scale, 2.2786008663821913 * unit, 1e-12));
    CHECK(found.standard_errors.location == 0);
    CHECK(close(found.log_likelihood, -41.555586381687977 - 12 * std::log(unit), 1e-13));
  }
}

TEST_CASE("the fit does not depend on the order of the losses") {
  const sample reversed(losses.rbegin(), losses.rend());
  CHECK(fit(reversed, 2).law.parameters().shape == fit(losses, 2).law.parameters().shape);
}

TEST_CASE("the fit works in long double") {
  const std::vector<long double> wide(losses.begin(), losses.end());
  CHECK(close(ruin::fit_generalized_pareto(wide, {.threshold = 2}).law.parameters().shape, 1.1481157223458424L, 1e-16));
}

TEST_CASE("of two local maxima the fit takes the higher") {
  // The lower ones are at shape 0.706 and at shape 3.118.
  CHECK(close(lenient_fit({0.002, 0.004, 0.006, 3, 4, 5, 6, 8, 10, 40}).law.parameters().shape, 5.5021380261342538,
              1e-12));
  CHECK(close(lenient_fit({0.015, 0.03, 0.045, 3, 4, 5, 6, 8, 10, 40}).law.parameters().shape, 0.67067986614898823,
              1e-12));
}

TEST_CASE("a tail just heavier than exponential keeps its digits") {
  // The shape changes sign where the mean square is twice the squared mean: at a largest loss of 27.8802.
  const auto found = lenient_fit({1, 2, 3, 4, 5, 6, 7, 8, 9, 27.880859375});
  CHECK(close(found.law.parameters().shape, 1.6011438411541397e-5, 1e-9));
  CHECK(close(found.standard_errors.shape, 0.30415606506546199, 1e-12));
  CHECK_THROWS_WITH(lenient_fit({1, 2, 3, 4, 5, 6, 7, 8, 9, 27.88}), contains("light-tailed"));
}

TEST_CASE("a large sample gives back its law, with the errors of the Fisher information") {
  constexpr int n = 20'000;
  sample quantiles;
  for (int i = 0; i < n; ++i) quantiles.push_back(7 / 0.5 * (std::pow((i + 0.5) / n, -0.5) - 1));
  const auto found = fit(quantiles);
  CHECK(close(found.law.parameters().shape, 0.5, 1e-3));
  CHECK(close(found.law.parameters().scale, 7, 1e-3));
  CHECK(close(found.standard_errors.shape, 1.5 / std::sqrt(n), 1e-3));
  CHECK(close(found.standard_errors.scale, 7 * std::sqrt(2 * 1.5 / n), 1e-3));
}

TEST_CASE("a sample that cannot be fitted is refused with the cause") {
  constexpr double nan = std::numeric_limits<double>::quiet_NaN();
  CHECK_THROWS_AS(fit({}), std::domain_error);
  CHECK_THROWS_WITH(fit(losses, 3), contains("losses above the threshold 3 is 9, but must be at least 10"));
  CHECK_THROWS_WITH(fit(sample(20, 5)), contains("is 5, but must not be constant"));
  CHECK_THROWS_WITH(fit({1, 2, 3, 4, 5, 6, 7, 8, 9, 10}), contains("light-tailed"));
  CHECK_THROWS_WITH(fit({1e-300, 2, 3, 4, 5, 6, 7, 8, 9, 1e300}), contains("least excess"));
  CHECK_THROWS_WITH(fit({1, nan}), contains("the loss at index 1 is NaN"));
  CHECK_THROWS_WITH(fit({1, 2, -3}), contains("the loss at index 2 is -3"));
  CHECK_THROWS_WITH(fit({std::numeric_limits<double>::infinity()}), contains("the loss at index 0 is inf"));
  CHECK_THROWS_WITH(ruin::fit_generalized_pareto(losses, {}), contains("threshold is NaN"));
}

TEST_CASE("the spliced fit is empirical up to the threshold and generalized Pareto above") {
  const auto law = ruin::fit_spliced(losses, {.threshold = 2});
  STATIC_REQUIRE(ruin::regularly_varying<std::remove_const_t<decltype(law)>>);
  CHECK(close(law.tail_index(), 1 / shape, 1e-13));
  CHECK(close(law.survival(0.75), 15.0 / 16, 1e-15));
  CHECK(close(law.survival(1), 13.0 / 16, 1e-15));
  CHECK(close(law.survival(2), 12.0 / 16, 1e-15));
  CHECK(close(law.survival(102), 12.0 / 16 * std::pow(1 + shape * 100 / scale, -1 / shape), 1e-12));
  CHECK_THROWS_WITH(ruin::fit_spliced(losses, {.threshold = 0.25}),
                    contains("fit_spliced: threshold is 0.25, but must be at least the smallest loss, 0.5"));
}

TEST_CASE("the spliced fit refuses a limit inside its empirical body") {
  sample limits(losses.size(), 1000);
  limits[1] = 0.5;
  CHECK_THROWS_WITH(ruin::fit_spliced(losses, {.threshold = 2, .limits = limits}),
                    contains("one of the limits is 0.5"));
}

TEST_CASE("a shape above 0 by chance is no heavy tail") {
  CHECK_THROWS_WITH(fit({1, 2, 3, 4, 5, 6, 7, 8, 9, 27.880859375}),
                    contains("exponential tail is 0.5, but must be at most the significance, 0.01"));
}

TEST_CASE("with the test off a light tail is fitted as exponential") {
  const auto found =
      ruin::fit_generalized_pareto(sample{1, 2, 3, 4, 5, 6, 7, 8, 9, 10}, {.threshold = 0, .significance = 1});
  CHECK(close(found.law.survival(11), std::exp(-2.0), 1e-7));
  CHECK(close(found.log_likelihood, -10 * (std::log(5.5) + 1), 1e-14));
}
