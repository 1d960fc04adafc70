#include <cmath>
#include <cstdint>
#include <functional>
#include <ruin/laws/counts.hpp>
#include <vector>

#include "support/catch.hpp"

namespace {

/// Against the recursion p(k) = ratio(k) p(k - 1), summed from the far end.
template <ruin::count_law Count>
void check_count(const Count& m, long double at_zero, const std::function<long double(long double)>& ratio) {
  std::vector<long double> pmf{at_zero};
  while (pmf.size() < 3000) pmf.push_back(pmf.back() * ratio(static_cast<long double>(pmf.size())));
  long double tail = 0;
  long double mean = 0;
  for (std::int64_t k = 2999; k >= 0; --k) {
    const long double mass = pmf[static_cast<std::size_t>(k)];
    if (k < 60) {
      CAPTURE(k);
      CHECK(close(m.pmf(k), mass, 1e-12));
      CHECK(close(m.survival(k), tail, 1e-12));
    }
    mean += tail;
    tail += mass;
  }
  CHECK(close(m.mean(), mean, 1e-14));
  CHECK(m.pmf(-1) == 0);
  CHECK(m.survival(-1) == 1);
}

}  // namespace

TEST_CASE("count laws follow their recursions") {
  const double mean = GENERATE(0.0, 0.01, 1.0, 12.5);
  CAPTURE(mean);
  const long double m = mean;
  check_count(ruin::poisson_count({.mean = mean}), std::exp(-m), [&](long double k) { return m / k; });
  check_count(ruin::geometric_count({.mean = mean}), 1 / (1 + m), [&](long double) { return m / (1 + m); });
  const long double p = mean / 20;
  check_count(ruin::binomial_count({.trials = 20, .probability = mean / 20}), std::pow(1 - p, 20),
              [&](long double k) { return (21 - k) / k * p / (1 - p); });
  for (const double size : {0.4, 3.0, 1e9}) {
    CAPTURE(size);
    check_count(ruin::negative_binomial_count({.size = size, .mean = mean}), std::exp(-size * std::log1p(m / size)),
                [&](long double k) { return (size + k - 1) / k * m / (size + m); });
  }
}

TEST_CASE("counts that cannot vary") {
  for (std::int64_t k = -1; k < 6; ++k) {
    CHECK(ruin::fixed_count(3).pmf(k) == (k == 3 ? 1 : 0));
    CHECK(ruin::fixed_count(3).survival(k) == (k < 3 ? 1 : 0));
    CHECK(ruin::binomial_count({.trials = 3, .probability = 1}).pmf(k) == (k == 3 ? 1 : 0));
    CHECK(ruin::binomial_count({.trials = 3, .probability = 1}).survival(k) == (k < 3 ? 1 : 0));
    CHECK(close(ruin::binomial_count({.trials = 0, .probability = 0.3}).pmf(k), k == 0 ? 1 : 0, 1e-15));
  }
  CHECK(ruin::fixed_count(3).mean() == 3);
}

TEST_CASE("bad counts are named") {
  STATIC_REQUIRE(ruin::count_law<ruin::fixed_count<>> && !ruin::count_law<int>);
  CHECK_THROWS_WITH(ruin::poisson_count({.mean = -1}), contains("poisson_count: mean is -1"));
  CHECK_THROWS_WITH(ruin::geometric_count({.mean = -1}), contains("geometric_count: mean is -1"));
  CHECK_THROWS_WITH(ruin::fixed_count(-2), contains("count is -2"));
  CHECK_THROWS_WITH(ruin::binomial_count({.probability = 0.5}), contains("trials"));
  CHECK_THROWS_WITH(ruin::binomial_count({.trials = 2, .probability = 1.5}), contains("probability is 1.5"));
  CHECK_THROWS_WITH(ruin::negative_binomial_count({.size = 0, .mean = 1}), contains("size is 0"));
}
