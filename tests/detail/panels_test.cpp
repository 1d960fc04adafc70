#include <array>
#include <cmath>
#include <cstddef>
#include <ruin/detail/panels/chebyshev.hpp>
#include <ruin/detail/panels/gauss.hpp>
#include <ruin/detail/panels/interpolation.hpp>
#include <ruin/detail/panels/legendre.hpp>
#include <ruin/detail/panels/piecewise_polynomial.hpp>

#include "support/catch.hpp"

namespace detail = ruin::detail;

TEST_CASE("a Gauss rule integrates every power below twice its size") {
  const auto& rule = detail::gauss_rule<16>::get();
  for (int power = 0; power < 32; ++power) {
    double sum = 0;
    for (std::size_t i = 0; i < 16; ++i) sum += rule.weights[i] * std::pow(rule.points[i], power);
    CHECK(close(sum, 1.0 / (power + 1), 4e-15));
  }
}

TEST_CASE("three Radau nodes have their closed form") {
  const auto& nodes = detail::radau_nodes<3>();
  CHECK(close(nodes[0], (-1 - std::sqrt(6.0)) / 5, 1e-15));
  CHECK(close(nodes[1], (-1 + std::sqrt(6.0)) / 5, 1e-15));
  CHECK(nodes[2] == 1);
}

TEST_CASE("each form of a polynomial gives back the exponential function") {
  const double x = GENERATE(-1.0, -0.37, 0.9, 1.0);
  const auto exponentials = [](auto points) {
    for (double& point : points) point = std::exp(point);
    return points;
  };
  const auto& nodes = detail::legendre::gauss().nodes;
  CHECK(close(detail::legendre::value(detail::legendre::interpolate(exponentials(nodes)), x), std::exp(x), 1e-13));
  CHECK(close(detail::lagrange_basis<double, 16>(nodes).interpolate(exponentials(nodes), x), std::exp(x), 1e-13));

  using series = detail::chebyshev<16>;
  const series fit = series::through(-1, 1, exponentials(series::points(-1, 1)));
  CHECK(close(fit(x), std::exp(x), 1e-14));
  CHECK(close(fit.derivative()(x), 2 * std::exp(x), 1e-12));
}

TEST_CASE("the powers through four points are those of their cubic") {
  const auto powers = detail::powers_through<4>({-1, 0, 1, 2}, {-4, 1, 2, 17});
  CHECK(powers == std::array<double, 4>{1, 0, -2, 3});
}

TEST_CASE("two exponential densities convolve to an Erlang one") {
  detail::piecewise_polynomial<> density;
  for (const double to : {0.01, 0.5, 2.0, 5.0}) {
    auto samples = detail::legendre::stretch(detail::legendre::gauss().nodes, density.end(), to);
    for (double& x : samples) x = std::exp(-x);
    density.append(to, detail::legendre::interpolate(samples));
  }
  CHECK(close(density.integral(), -std::expm1(-5.0), 1e-14));
  std::size_t work = 0;
  for (const double t : {0.003, 0.7, 4.9})
    CHECK(close(convolution(density, density, t, work), t * std::exp(-t), 1e-12));
}
