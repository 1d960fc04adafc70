// The fast Fourier transform, as the splitting of a polynomial into remainders. With r_k for root k,
//
//   block k is a remainder modulo z^(2 gap) - r_k^2, and splits into
//   block 2 k, modulo z^gap - r_k, and block 2 k + 1, modulo z^gap + r_k.
//
// Block 0 is modulo z^size - 1, so its last remainders are the values at the roots of unity. Each block has one twiddle
// factor, nothing is reordered, and a convolution can start and stop at any block.
//
// Not Eigen's FFT, which is unsupported, and held to the instruction set that the user compiles for: at plain -O2 it
// takes twice as long on 4,096 points (scripts/bench pieces).
#pragma once

#include <bit>
#include <cmath>
#include <concepts>
#include <cstddef>
#include <numbers>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/detail/numerics/complex.hpp>
#include <ruin/detail/vector/dispatch.hpp>
#include <vector>

namespace ruin::detail {

/// Complex numbers with their parts apart, as the vector path needs them.
struct complex_grid {
  explicit complex_grid(std::size_t size) : real(size), imaginary(size) {}

  [[nodiscard]] complex_number operator[](std::size_t j) const { return {real[j], imaginary[j]}; }

  void add(std::size_t j, complex_number z) {
    real[j] += z.real();
    imaginary[j] += z.imag();
  }

  std::vector<double> real, imaginary;
};

/// For sizes that are powers of two. It keeps its roots between calls.
template <on_demand = void>
class fourier {
 public:
  /// The terms of the remainders at which a sweep stops.
  static constexpr std::size_t leaf = 8;

  /// Where `transform` leaves y_n: at n with its bits reversed.
  static std::size_t place(std::size_t n, std::size_t size) {
    std::size_t reversed = 0;
    for (; n > 0; n /= 2) reversed += n % 2 * (size /= 2);
    return reversed;
  }

  /// Replaces x_j by y_n, the sum over j of x_j exp(2 pi i j n / size).
  void transform(complex_grid& x) {
    const std::size_t size = x.real.size();
    double *re = x.real.data(), *im = x.imaginary.data();
    add_roots(size / 2);
    const auto leave = [](std::size_t /*block*/, std::size_t /*start*/) {};
    sweep(re, im, size, 0, leave, false);
    vectorised([size, re, im, roots = roots_.data()] {
      for (std::size_t k = 0; k < size / 8; ++k) split<4>(re + 8 * k, im + 8 * k, 4, roots[k]);
      for (std::size_t k = 0; k < size / 4; ++k) split<2>(re + 4 * k, im + 4 * k, 2, roots[k]);
      for (std::size_t k = 0; k < size / 2; ++k) split<1>(re + 2 * k, im + 2 * k, 1, roots[k]);
    });
  }

  /// Splits block `top` down to its leaves, depth first so that it stays in the cache, and calls at_leaf(block, start)
  /// on each. If asked to `join`, it also puts the remainders together again, which leaves them times size / leaf.
  template <std::invocable<std::size_t, std::size_t> AtLeaf>
  void sweep(double* re, double* im, std::size_t size, std::size_t top, const AtLeaf& at_leaf, bool join) {
    const std::size_t leaves = size / leaf;
    add_roots((top + 1) * leaves / 2);
    vectorised([re, im, leaves, top, &at_leaf, join, roots = roots_.data()] {
      for (std::size_t k = 0; k < leaves; ++k) {
        const std::size_t block = top * leaves + k, start = k * leaf;
        for (int up = std::countr_zero(k | leaves); up > 0; --up) {
          split<leaf>(re + start, im + start, leaf << (up - 1), roots[block >> up]);
        }
        at_leaf(block, start);
        for (int up = 1; join && up <= std::countr_one(k); ++up) {
          const std::size_t first = start + leaf - (leaf << up);
          unsplit(re + first, im + first, leaf << (up - 1), roots[block >> up]);
        }
      }
    });
  }

  /// The c of a block that is modulo z^n - c, once a sweep has reached it.
  [[nodiscard]] complex_number constant_of(std::size_t block) const {
    return block % 2 == 0 ? roots_[block / 2] : -roots_[block / 2];
  }

 private:
  /// The halves (a, b) become (a + root b, a - root b).
  template <std::size_t Width>
  RUIN_DETAIL_INLINE static void split(double* re, double* im, std::size_t gap, const complex_number& root) {
    const double c = root.real(), s = root.imag();
    for (std::size_t first = 0; first < gap; first += Width) {
      for_lanes<Width>([&](std::size_t lane) {
        const std::size_t j = first + lane;
        const double x = c * re[j + gap] - s * im[j + gap], y = c * im[j + gap] + s * re[j + gap];
        const double a = re[j], b = im[j];
        re[j] = a + x;
        im[j] = b + y;
        re[j + gap] = a - x;
        im[j + gap] = b - y;
      });
    }
  }

  /// The inverse, times 2.
  RUIN_DETAIL_INLINE static void unsplit(double* re, double* im, std::size_t gap, const complex_number& root) {
    const double c = root.real(), s = root.imag();
    for (std::size_t first = 0; first < gap; first += leaf) {
      for_lanes<leaf>([&](std::size_t lane) {
        const std::size_t j = first + lane;
        const double x = re[j] - re[j + gap], y = im[j] - im[j + gap];
        const double a = re[j] + re[j + gap], b = im[j] + im[j + gap];
        re[j] = a;
        im[j] = b;
        re[j + gap] = c * x + s * y;
        im[j + gap] = c * y - s * x;
      });
    }
  }

  /// Root k turns by half a turn times the binary fraction of k's bits reversed. Each odd one is i times the one
  /// before.
  void add_roots(std::size_t count) {
    const std::size_t whole = std::bit_ceil(count);
    for (std::size_t k = roots_.size(); k < count; k += 2) {
      const double turn = std::numbers::pi * static_cast<double>(place(k, whole)) / static_cast<double>(whole);
      roots_.insert(roots_.end(), {{std::cos(turn), std::sin(turn)}, {-std::sin(turn), std::cos(turn)}});
    }
  }

  complex_values roots_{{1, 0}, {0, 1}};
};

}  // namespace ruin::detail
