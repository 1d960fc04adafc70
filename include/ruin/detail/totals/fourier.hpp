// Sums of waves at many frequencies and many points, by the fast Fourier transform. Points off the grid are spread over
// it by a Gaussian, whose transform is divided out again (Dutt and Rokhlin 1993).
//
// Not Eigen's FFT, which is unsupported; and fast_convolution.hpp never forms the values at the roots of unity.
#pragma once

#include <array>
#include <cmath>
#include <complex>
#include <cstddef>
#include <numbers>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/detail/numerics/dense_lu.hpp>
#include <utility>
#include <vector>

namespace ruin::detail {

using complex_number = std::complex<double>;
using complex_values = std::vector<complex_number>;

/// e^y - 1, with its digits near 0.
inline complex_number exp_less_one(complex_number y) {
  const double sine = std::sin(y.imag() / 2), cosine = std::cos(y.imag() / 2), rise = std::expm1(y.real());
  return {rise - 2 * sine * sine * (1 + rise), 2 * sine * cosine * (1 + rise)};
}

/// log(1 + y), with its digits near 0.
inline complex_number log_one_plus(complex_number y) {
  if (std::norm(y) > 0.25) return std::log(1.0 + y);
  return {std::log1p(2 * y.real() + std::norm(y)) / 2, std::atan2(y.imag(), 1 + y.real())};
}

/// Keeps its roots of unity between calls.
template <on_demand = void>
class fourier {
 public:
  /// Replaces x_n by the sum over j of x_j exp(2 pi i j n / size). The size is a power of two.
  void transform(complex_values& x) {
    const std::size_t size = x.size();
    add_roots(size);
    for (std::size_t i = 1, j = 0; i < size; ++i) {
      std::size_t bit = size / 2;
      for (; (j & bit) != 0; bit /= 2) j ^= bit;
      if (i < (j ^= bit)) std::swap(x[i], x[j]);
    }
    for (std::size_t half = 1; half < size; half *= 2) {
      for (std::size_t start = 0; start < size; start += 2 * half) {
        for (std::size_t k = 0; k < half; ++k) {
          const complex_number turned = times(x[start + half + k], roots_[half + k]);
          x[start + half + k] = x[start + k] - turned;
          x[start + k] += turned;
        }
      }
    }
  }

 private:
  /// Root h + k is exp(pi i k / h), for h a power of two.
  void add_roots(std::size_t size) {
    for (std::size_t half = roots_.size(); half < size; half *= 2) {
      for (std::size_t k = 0; k < half; ++k) {
        const double angle = std::numbers::pi * static_cast<double>(k) / static_cast<double>(half);
        roots_.push_back(k % 2 == 0 ? roots_[(half + k) / 2] : std::polar(1.0, angle));
      }
    }
  }

  complex_values roots_{0, 1};
};

/// With this many grid points to the shortest wave, what the Gaussian aliases and what is cut off it are both e^-36.
namespace gridding {

inline constexpr std::size_t points_a_wave = 8, width = 28;
inline constexpr double variance = 2.45;

/// What spreading multiplies wave n by, on a grid of that size.
inline double damping(std::size_t n, std::size_t size) {
  const double turn = 2 * std::numbers::pi * static_cast<double>(n) / static_cast<double>(size);
  return std::sqrt(2 * std::numbers::pi * variance) * std::exp(-variance * turn * turn / 2);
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

}  // namespace gridding
}  // namespace ruin::detail
