// Small dense systems, by elimination with row scaling and partial pivoting, on the vector path.
//
// Not Eigen's PartialPivLU, which is held to the instruction set that the user compiles for: at plain -O2 it takes two
// to three times as long on the solver's complex systems of 16 to 64 unknowns (scripts/bench pieces).
#pragma once

#include <algorithm>
#include <cmath>
#include <complex>
#include <concepts>
#include <cstddef>
#include <ruin/detail/vector/dispatch.hpp>
#include <span>
#include <utility>
#include <vector>

namespace ruin::detail {

template <class T>
concept solver_scalar = std::same_as<T, double> || std::same_as<T, std::complex<double>>;

inline double magnitude(double x) { return std::abs(x); }
inline double magnitude(const std::complex<double>& x) { return std::abs(x.real()) + std::abs(x.imag()); }

/// A product with no check for infinities, which would stop it being inlined.
RUIN_DETAIL_INLINE double times(double a, double b) { return a * b; }
RUIN_DETAIL_INLINE std::complex<double> times(const std::complex<double>& a, const std::complex<double>& b) {
  return {a.real() * b.real() - a.imag() * b.imag(), a.real() * b.imag() + a.imag() * b.real()};
}

/// A square matrix with right-hand sides appended to its rows. Real and imaginary parts lie in separate planes.
template <solver_scalar Scalar>
class dense_system {
 public:
  dense_system(std::size_t size, std::size_t sides)
      : size_(size), width_((size + sides + 7) / 8 * 8), data_(size * width_ * planes) {}

  void clear() { std::ranges::fill(data_, 0); }

  /// Columns from the size on are the right-hand sides, and after solve() the solutions.
  [[nodiscard]] RUIN_DETAIL_INLINE Scalar operator()(std::size_t row, std::size_t column) const {
    const double* at = &data_[row * planes * width_ + column];
    if constexpr (planes == 1) {
      return *at;
    } else {
      return {*at, at[width_]};
    }
  }

  RUIN_DETAIL_INLINE void add(std::size_t row, std::size_t column, const Scalar& value) {
    double* at = &data_[row * planes * width_ + column];
    *at += std::real(value);
    if constexpr (planes == 2) at[width_] += std::imag(value);
  }

  void solve() {
    std::vector<double> scales(size_);
    for (std::size_t i = 0; i < size_; ++i) {
      for (std::size_t j = 0; j < size_; ++j) scales[i] = std::max(scales[i], magnitude((*this)(i, j)));
    }
    vectorised([this, scale = scales.data()] {
      for (std::size_t k = 0; k < size_; ++k) {
        std::size_t pivot = k;
        double best = -1;
        for (std::size_t i = k; i < size_; ++i) {
          const double weight = magnitude((*this)(i, k)) / scale[i];
          if (weight > best) pivot = i, best = weight;
        }
        if (pivot != k) std::swap_ranges(row(k), row(k + 1), row(pivot));
        std::swap(scale[k], scale[pivot]);
        normalise(k);
        for (std::size_t i = k + 1; i < size_; ++i) subtract(i, k, k);
      }
      for (std::size_t k = size_; k-- > 1;) {
        for (std::size_t i = 0; i < k; ++i) subtract(i, k, size_);
      }
    });
  }

 private:
  static constexpr std::size_t planes = std::same_as<Scalar, double> ? 1 : 2;

  double* row(std::size_t i) { return data_.data() + i * planes * width_; }

  RUIN_DETAIL_INLINE void normalise(std::size_t k) {
    const Scalar factor = 1.0 / (*this)(k, k);
    const double re = std::real(factor), im = std::imag(factor);
    const std::size_t width = width_;
    double* x = row(k);
    std::fill_n(x, k, 0);
    if constexpr (planes == 2) std::fill_n(x + width, k, 0);
    for (std::size_t start = k / 8 * 8; start < width; start += 8) {
      for_lanes<8>([&](std::size_t lane) {
        const std::size_t j = start + lane;
        if constexpr (planes == 1) {
          x[j] *= re;
        } else {
          const double real_part = x[j];
          x[j] = re * real_part - im * x[width + j];
          x[width + j] = re * x[width + j] + im * real_part;
        }
      });
    }
  }

  /// Takes from row i the multiple of row k that clears its column k, from the column `first` on.
  RUIN_DETAIL_INLINE void subtract(std::size_t i, std::size_t k, std::size_t first) {
    const Scalar factor = (*this)(i, k);
    if (factor == 0.0) return;
    const double re = std::real(factor), im = std::imag(factor);
    const std::size_t width = width_;
    double* x = row(i);
    const double* y = row(k);
    // Going back, a block that straddles the matrix and the sides also touches columns that are no longer read.
    for (std::size_t start = first / 8 * 8; start < width; start += 8) {
      for_lanes<8>([&](std::size_t lane) {
        const std::size_t j = start + lane;
        if constexpr (planes == 1) {
          x[j] -= re * y[j];
        } else {
          x[j] -= re * y[j] - im * y[width + j];
          x[width + j] -= re * y[width + j] + im * y[j];
        }
      });
    }
  }

  std::size_t size_;
  std::size_t width_;
  std::vector<double> data_;
};

}  // namespace ruin::detail
