// Sums of waves at points off the grid of a Fourier transform. Each point is spread over the grid by a Gaussian, whose
// transform is divided out again (Dutt and Rokhlin 1993).
#pragma once

#include <array>
#include <cmath>
#include <cstddef>
#include <numbers>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/detail/vector/vector_math.hpp>
#include <vector>

/// With this many grid points to the shortest wave, what the Gaussian aliases and what is cut off it are both e^-36.
namespace ruin::detail::gridding {

inline constexpr std::size_t points_a_wave = 8, width = 28;
inline constexpr double variance = 2.45;

/// What undoes the spreading, for waves 0 to `waves`.
template <on_demand = void>
std::vector<double> corrections(std::size_t waves) {
  const double turn = 2 * std::numbers::pi / static_cast<double>(points_a_wave * waves);
  std::vector<double> factors(waves + 1);
  for (std::size_t n = 0; n <= waves; ++n) factors[n] = static_cast<double>(n) * static_cast<double>(n);
  vector_exp(factors, {.scale = variance * turn * turn / 2}, {.scale = 1 / std::sqrt(2 * std::numbers::pi * variance)});
  return factors;
}

/// The Gaussian about a place of 0 or more, at `width` grid points. The grid starts width / 2 points before 0.
struct stencil {
  explicit stencil(double place) : first(static_cast<std::size_t>(place) + 1) {
    constexpr std::size_t middle = width / 2 - 1;
    static const std::array<double, width> centred = [] {
      std::array<double, width> values{};
      for (std::size_t j = 0; j < width; ++j)
        values[j] = std::exp(-std::pow(static_cast<double>(j) - middle, 2) / (2 * variance));
      return values;
    }();
    const double offset = place - std::floor(place), rise = std::exp(offset / variance), fall = 1 / rise;
    double up = std::exp(-offset * offset / (2 * variance)), down = up;
    for (std::size_t k = 0; k <= middle; ++k, down *= fall) {
      weights[middle - k] = down * centred[middle - k];
      weights[middle + 1 + k] = (up *= rise) * centred[middle + 1 + k];
    }
  }

  std::size_t first;
  std::array<double, width> weights;
};

}  // namespace ruin::detail::gridding
