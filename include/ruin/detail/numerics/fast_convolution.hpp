// Many sequences against one kernel: term by term if the kernel is sparse, and else by a fast Fourier transform.
//
// Not Eigen's FFT, which is unsupported and held to the instruction set that the user compiles for. A real polynomial
// of 2n terms is known from its remainder modulo x^n - i, and x^n - c splits into x^(n/2) -+ sqrt(c). So each block of
// the transform has one twiddle factor, nothing is reordered, and it stops at 8 terms, which are multiplied directly.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <complex>
#include <cstddef>
#include <numbers>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/core/real.hpp>
#include <ruin/detail/vector/dispatch.hpp>
#include <span>
#include <vector>

namespace ruin::detail {

template <on_demand = void>
class fast_convolution {
 public:
  /// For sequences of up to `size` terms. The transform rounds relative to its largest term, so term j is weighted by
  /// e^(tilt j) while it is inside, which levels a sequence that falls at that rate.
  fast_convolution(std::span<const double> kernel, std::size_t size, double tilt) {
    for (std::size_t l = 0; l < std::min(kernel.size(), size); ++l) {
      if (kernel[l] != 0) terms_.push_back({l, kernel[l]});
    }
    if (terms_.size() <= most_direct_terms) return;
    half_ = std::max(2 * leaf, std::bit_ceil(size + terms_.back().lag) / 2);
    for (std::size_t j = 0; j < size; ++j) {
      rising_.push_back(std::exp(tilt * static_cast<double>(j)));
      falling_.push_back(static_cast<double>(leaf) / static_cast<double>(half_) / rising_.back());
    }
    find_roots();
    work_.assign(2 * half_, 0);
    for (const term& each : terms_) kernel_size_ += std::abs(work_[each.lag] = each.weight * rising_[each.lag]);
    sweep([this](std::size_t node, std::size_t start) { keep_leaf(node, start); }, false);
  }

  /// The work for each term of a sequence, in multiplications, given how many terms of the kernel are not 0.
  static double cost(std::size_t terms) { return static_cast<double>(std::min(terms, most_direct_terms) + 4); }

  /// out_j = the sum over l <= j of kernel_l in_(j - l), for as many terms as `in` has.
  void apply(std::span<const double> in, std::span<double> out) {
    if (half_ == 0) {
      std::fill_n(out.begin(), in.size(), 0);
      for (const term& each : terms_) {
        if (each.lag >= in.size()) break;
        for_each_term(in.size() - each.lag, [to = &out[each.lag], from = in.data(),
                                             weight = each.weight](std::size_t j) { to[j] += weight * from[j]; });
      }
      return;
    }
    for_each_term(in.size(), [to = work_.data(), from = in.data(), by = rising_.data()](std::size_t j) {
      to[j] = by[j] * from[j];
    });
    std::fill(work_.begin() + static_cast<std::ptrdiff_t>(in.size()), work_.end(), 0);
    sweep([this](std::size_t /*node*/, std::size_t start) { multiply_leaf(start); }, true);
    for_each_term(in.size(), [to = out.data(), from = work_.data(), by = falling_.data()](std::size_t j) {
      to[j] = by[j] * from[j];
    });
  }

  /// What the transform's rounding adds to term j for a sequence such as `in`.
  [[nodiscard]] double noise(std::span<const double> in, std::size_t j) const {
    if (half_ == 0) return 0;
    double largest = 0;
    for (std::size_t i = 0; i < in.size(); ++i) largest = std::max(largest, std::abs(in[i]) * rising_[i]);
    return 8 * epsilon() * kernel_size_ * largest / rising_[j];
  }

 private:
  static constexpr std::size_t leaf = 8;
  static constexpr std::size_t most_direct_terms = 64;

  struct term {
    std::size_t lag;
    double weight;
  };

  /// The kernel modulo x^8 - c, after c times itself: any 8 terms in a row are the kernel times a power of x.
  struct leaf_kernel {
    std::array<double, 2 * leaf> real, imaginary;
  };

  /// Node 1 is x^n - i, and the factors of node k are nodes 2k and 2k + 1. Each keeps the root of its constant.
  void find_roots() {
    std::vector<double> turns(half_ / leaf, 0.25);
    roots_.resize(turns.size());
    for (std::size_t node = 1; node < turns.size(); ++node) {
      if (node > 1) turns[node] = (turns[node / 2] + static_cast<double>(node % 2)) / 2;
      roots_[node] = std::polar(1.0, std::numbers::pi * turns[node]);
    }
  }

  /// Splits the remainder down to its leaves, depth first so that it stays in the cache, and joins it again if asked.
  template <std::invocable<std::size_t, std::size_t> AtLeaf>
  void sweep(const AtLeaf& at_leaf, bool join) {
    vectorised([this, &at_leaf, join] {
      const std::size_t leaves = half_ / leaf;
      for (std::size_t k = 0; k < leaves; ++k) {
        const std::size_t node = leaves + k, start = k * leaf;
        for (int up = std::countr_zero(k | leaves); up > 0; --up) split(node >> up, start, leaf << (up - 1));
        at_leaf(node, start);
        for (int up = 1; join && up <= std::countr_one(k); ++up) {
          unsplit(node >> up, start + leaf - (leaf << up), leaf << (up - 1));
        }
      }
    });
  }

  /// (a, b) becomes (a + root b, a - root b).
  RUIN_DETAIL_INLINE void split(std::size_t node, std::size_t start, std::size_t gap) {
    const double c = roots_[node].real(), s = roots_[node].imag();
    for (double *re = &work_[start], *im = re + half_, *end = re + gap; re < end; re += leaf, im += leaf) {
      for_lanes<leaf>([&](std::size_t j) {
        const double x = c * re[j + gap] - s * im[j + gap], y = c * im[j + gap] + s * re[j + gap];
        const double a = re[j], b = im[j];
        re[j] = a + x, im[j] = b + y, re[j + gap] = a - x, im[j + gap] = b - y;
      });
    }
  }

  /// The inverse, times 2.
  RUIN_DETAIL_INLINE void unsplit(std::size_t node, std::size_t start, std::size_t gap) {
    const double c = roots_[node].real(), s = roots_[node].imag();
    for (double *re = &work_[start], *im = re + half_, *end = re + gap; re < end; re += leaf, im += leaf) {
      for_lanes<leaf>([&](std::size_t j) {
        const double x = re[j] - re[j + gap], y = im[j] - im[j + gap];
        const double a = re[j] + re[j + gap], b = im[j] + im[j + gap];
        re[j] = a, im[j] = b, re[j + gap] = c * x + s * y, im[j + gap] = c * y - s * x;
      });
    }
  }

  void keep_leaf(std::size_t node, std::size_t start) {
    const std::complex<double> constant = node % 2 == 0 ? roots_[node / 2] : -roots_[node / 2];
    leaf_kernel& kept = leaves_.emplace_back();
    for (std::size_t j = 0; j < leaf; ++j) {
      const std::complex<double> value(work_[start + j], work_[half_ + start + j]), wrapped = constant * value;
      kept.real[j] = wrapped.real(), kept.imaginary[j] = wrapped.imag();
      kept.real[leaf + j] = value.real(), kept.imaginary[leaf + j] = value.imag();
    }
  }

  RUIN_DETAIL_INLINE void multiply_leaf(std::size_t start) {
    const leaf_kernel& kernel = leaves_[start / leaf];
    double *re = &work_[start], *im = re + half_;
    std::array<double, leaf> a, b;
    for_lanes<leaf>([&](std::size_t j) { a[j] = re[j], b[j] = im[j]; });
    for_lanes<leaf>([&](std::size_t j) {
      double x = 0, y = 0;
      RUIN_DETAIL_UNROLLED
      for (std::size_t k = 0; k < leaf; ++k) {
        x += a[k] * kernel.real[leaf - k + j] - b[k] * kernel.imaginary[leaf - k + j];
        y += a[k] * kernel.imaginary[leaf - k + j] + b[k] * kernel.real[leaf - k + j];
      }
      re[j] = x, im[j] = y;
    });
  }

  std::vector<term> terms_;
  std::size_t half_ = 0;  ///< The n of x^n - i; 0 if the terms are taken one by one.
  double kernel_size_ = 0;
  std::vector<double> rising_, falling_;
  std::vector<std::complex<double>> roots_;
  std::vector<leaf_kernel> leaves_;
  std::vector<double> work_;  ///< Real parts, then imaginary ones: the lower half of a sequence, then the upper.
};

}  // namespace ruin::detail
