#include <limits>
#include <numeric>
#include <ruin/analysis/capital_interval.hpp>
#include <stdexcept>
#include <utility>
#include <vector>

#include "support/catch.hpp"

namespace {

using sample = std::vector<double>;
constexpr double infinite = std::numeric_limits<double>::infinity();
const sample ones(100, 1);

double total(const sample& x) { return std::accumulate(x.begin(), x.end(), 0.0); }

}  // namespace

TEST_CASE("the total of a resample is compound Poisson") {
  sample x(400);
  std::iota(x.begin(), x.end(), 1);
  // Mean 80,200 and deviation 4627.5, from the sums of i and i^2. The skewness moves each end by 85.
  const auto found = ruin::capital_interval(x, total, {.resamples = 9999});
  CHECK(close(found.lower, 80'200 - 1.6449 * 4627.5 + 85, 4e-3));
  CHECK(close(found.upper, 80'200 + 1.6449 * 4627.5 + 85, 4e-3));
  CHECK(found.lower == found.capitals[499]);
  CHECK(found.upper == found.capitals[9499]);
}

TEST_CASE("the interval depends on the seed and not on the threads") {
  const auto alone = ruin::capital_interval(ones, total, {.threads = 1});
  CHECK(ruin::capital_interval(ones, total, {.threads = 5}).capitals == alone.capitals);
  CHECK(ruin::capital_interval(ones, total, {.seed = 2}).capitals != alone.capitals);
}

TEST_CASE("an infinite capital is an answer") {
  const auto found = ruin::capital_interval(ones, [](const sample& x) { return x.size() > 105 ? infinite : total(x); });
  CHECK(found.failures == 0);
  CHECK(found.infinite > 20);
  CHECK(found.lower == ruin::capital_interval(ones, total).lower);
  CHECK(found.upper == infinite);
}

TEST_CASE("failed resamples are reported and only widen the interval") {
  const auto whole = ruin::capital_interval(ones, total);
  const auto failing_above = [](std::size_t most) {
    return ruin::capital_interval(ones, [most](const sample& x) {
      if (x.size() > most) throw std::domain_error("too many");
      return total(x);
    });
  };
  const auto few = failing_above(120);
  CHECK(few.failures > 0);
  CHECK(few.failures + few.capitals.size() == few.resamples);
  CHECK(few.first_failure == "too many");
  CHECK(few.lower < whole.lower);
  CHECK(few.upper == whole.upper);
  CHECK(failing_above(100).lower == 0);
  CHECK(failing_above(100).upper == infinite);
  CHECK_THROWS_WITH(failing_above(0), contains("every resample failed, the first with: too many"));
}

TEST_CASE("records are resampled whole") {
  const std::vector<std::pair<double, double>> records{{1, 2}, {3, 6}, {5, 10}};
  const auto mismatch = [](const auto& resample) {
    double sum = 0;
    for (const auto& [loss, limit] : resample) sum += limit - 2 * loss;
    return sum;
  };
  CHECK(ruin::capital_interval(records, mismatch).capitals == sample(399, 0));
}

TEST_CASE("the bootstrap refuses bad options and passes on other exceptions") {
  CHECK_THROWS_WITH(ruin::capital_interval(ones, total, {.resamples = 18}), contains("be at least 19"));
  CHECK_THROWS_WITH(ruin::capital_interval(ones, total, {.level = 1}), contains("level is 1"));
  CHECK_THROWS_WITH(ruin::capital_interval(sample{}, total), contains("the number of losses is 0"));
  CHECK_THROWS_AS(ruin::capital_interval(ones, [](const sample& x) { return x.at(1000); }), std::out_of_range);
}
