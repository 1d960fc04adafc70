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
#include <ruin/detail/vector/dispatch.hpp>
#include <ruin/detail/vector/vector_math.hpp>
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

/// Complex numbers with their parts apart, as the vector path needs them.
struct complex_grid {
  explicit complex_grid(std::size_t size) : real(size), imaginary(size) {}

  [[nodiscard]] complex_number operator[](std::size_t j) const { return {real[j], imaginary[j]}; }
  void add(std::size_t j, complex_number z) { real[j] += z.real(), imaginary[j] += z.imag(); }

  std::vector<double> real, imaginary;
};

/// Replaces x_j by y_n, the sum over j of x_j exp(2 pi i j n / size), for a size that is a power of two. Nothing is
/// reordered: the y are left with the bits of n reversed, which place() undoes. It keeps its roots between calls.
template <on_demand = void>
class fourier {
 public:
  static std::size_t place(std::size_t n, std::size_t size) {
    std::size_t reversed = 0;
    for (; n > 0; n /= 2) reversed += n % 2 * (size /= 2);
    return reversed;
  }

  void transform(complex_grid& x) {
    const std::size_t size = x.real.size();
    add_roots(size / 2);
    vectorised([size, re = x.real.data(), im = x.imaginary.data(), roots = roots_.data()] {
      std::size_t gap = size / 2;
      for (; gap >= 8; gap /= 2) split<8>(re, im, size, gap, roots);
      if (size >= 8) split<4>(re, im, size, 4, roots);
      if (size >= 4) split<2>(re, im, size, 2, roots);
      if (size >= 2) split<1>(re, im, size, 1, roots);
    });
  }

 private:
  /// Block k is a polynomial modulo z^(2 gap) - r^2, for root k. It becomes those modulo z^gap - r and z^gap + r.
  template <std::size_t Width>
  RUIN_DETAIL_INLINE static void split(double* re, double* im, std::size_t size, std::size_t gap,
                                       const complex_number* roots) {
    for (std::size_t start = 0; start < size; start += 2 * gap, ++roots) {
      const double c = roots->real(), s = roots->imag();
      for (std::size_t first = start; first < start + gap; first += Width) {
        for_lanes<Width>([&](std::size_t k) {
          const std::size_t j = first + k;
          const double x = c * re[j + gap] - s * im[j + gap], y = c * im[j + gap] + s * re[j + gap];
          const double a = re[j], b = im[j];
          re[j] = a + x, im[j] = b + y, re[j + gap] = a - x, im[j + gap] = b - y;
        });
      }
    }
  }

  /// Root k turns by half a turn times the binary fraction of k's bits reversed. Each odd one is i times the one
  /// before.
  void add_roots(std::size_t count) {
    for (std::size_t k = roots_.size(); k < count; k += 2) {
      const double turn = std::numbers::pi * static_cast<double>(place(k, count)) / static_cast<double>(count);
      roots_.insert(roots_.end(), {{std::cos(turn), std::sin(turn)}, {-std::sin(turn), std::cos(turn)}});
    }
  }

  complex_values roots_{{1, 0}, {0, 1}};
};

/// With this many grid points to the shortest wave, what the Gaussian aliases and what is cut off it are both e^-36.
namespace gridding {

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

}  // namespace gridding
}  // namespace ruin::detail
