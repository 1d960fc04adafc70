#include <array>
#include <cmath>
#include <ruin/detail/numerics/exact_sum.hpp>
#include <ruin/detail/panels/function_table.hpp>
#include <vector>

#include "support/catch.hpp"

TEST_CASE("An exact sum loses nothing, however it is split") {
  ruin::detail::exact_sum first, second;
  for (const double x : {1e308, 5e-324, -0.1, 1e308}) first.add(x);
  for (const double x : {-1e308, 0.1, -1e308, -1e-323}) second.add(x);
  CHECK(second.value() == -ruin::detail::infinity());
  first.merge(second);
  CHECK(first.value() == -5e-324);
  first.add(ruin::detail::infinity());
  CHECK(std::isnan(first.value()));
}

TEST_CASE("A table follows its function through a jump, a kink and both ends") {
  const auto f = [](double x) { return x < 1.3 ? std::sqrt(x) : 2 + std::log(std::max(x, 77.7)); };
  ruin::detail::function_table<> table(f);
  std::vector<double> points{0, 1e-310, 1.3, std::nextafter(1.3, 0), 77.7, 1e305, ruin::detail::infinity()};
  for (double x = 1e-4; x < 1e4; x *= 1.0007) points.push_back(x);
  std::vector<double> values = points;
  table.apply(values);
  std::size_t misses = 0;
  for (std::size_t i = 0; i < points.size(); ++i) {
    if (values[i] != f(points[i]) && !(std::abs(values[i] - f(points[i])) < 2e-11)) ++misses;
  }
  CHECK(misses == 0);
}
