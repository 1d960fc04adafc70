// Many sequences against one kernel: term by term if the kernel is sparse, and else by a fast Fourier transform.
//
// A real polynomial of 2n terms is known from its remainder modulo z^n - i, whose real and imaginary parts are its two
// halves. That remainder is split down to leaves of 8 terms, which are multiplied directly.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstddef>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/core/real.hpp>
#include <ruin/detail/numerics/fourier.hpp>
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
    work_.assign(2 * half_, 0);
    for (const term& each : terms_) kernel_size_ += std::abs(work_[each.lag] = each.weight * rising_[each.lag]);
    const auto keep = [this](std::size_t block, std::size_t start) { keep_leaf(block, start); };
    fft_.sweep(work_.data(), &work_[half_], half_, top_block, keep, false);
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
    const auto multiply = [this](std::size_t /*block*/, std::size_t start) { multiply_leaf(start); };
    fft_.sweep(work_.data(), &work_[half_], half_, top_block, multiply, true);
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
  static constexpr std::size_t leaf = fourier<>::leaf;
  static constexpr std::size_t top_block = 2;  // Modulo z^n - i.
  static constexpr std::size_t most_direct_terms = 64;

  struct term {
    std::size_t lag;
    double weight;
  };

  /// The kernel modulo z^8 - c, after c times itself: any 8 terms in a row are the kernel times a power of z.
  struct leaf_kernel {
    std::array<double, 2 * leaf> real, imaginary;
  };

  void keep_leaf(std::size_t block, std::size_t start) {
    const complex_number constant = fft_.constant_of(block);
    leaf_kernel& kept = leaves_.emplace_back();
    for (std::size_t j = 0; j < leaf; ++j) {
      const complex_number value(work_[start + j], work_[half_ + start + j]), wrapped = constant * value;
      kept.real[j] = wrapped.real();
      kept.imaginary[j] = wrapped.imag();
      kept.real[leaf + j] = value.real();
      kept.imaginary[leaf + j] = value.imag();
    }
  }

  RUIN_DETAIL_INLINE void multiply_leaf(std::size_t start) {
    const leaf_kernel& kernel = leaves_[start / leaf];
    double *re = &work_[start], *im = re + half_;
    std::array<double, leaf> a, b;
    for_lanes<leaf>([&](std::size_t j) {
      a[j] = re[j];
      b[j] = im[j];
    });
    for_lanes<leaf>([&](std::size_t j) {
      double x = 0, y = 0;
      RUIN_DETAIL_UNROLLED
      for (std::size_t k = 0; k < leaf; ++k) {
        x += a[k] * kernel.real[leaf - k + j] - b[k] * kernel.imaginary[leaf - k + j];
        y += a[k] * kernel.imaginary[leaf - k + j] + b[k] * kernel.real[leaf - k + j];
      }
      re[j] = x;
      im[j] = y;
    });
  }

  std::vector<term> terms_;
  std::size_t half_ = 0;  ///< The n of z^n - i; 0 if the terms are taken one by one.
  double kernel_size_ = 0;
  std::vector<double> rising_, falling_;
  fourier<> fft_;
  std::vector<leaf_kernel> leaves_;
  std::vector<double> work_;  ///< Real parts, then imaginary ones: the lower half of a sequence, then the upper.
};

}  // namespace ruin::detail
