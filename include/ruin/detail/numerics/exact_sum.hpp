// A sum of doubles with no rounding, so that it does not depend on the order of its terms. That is what lets threads
// and machines share out paths in any way and still get the same bits.
#pragma once

#include <array>
#include <bit>
#include <cmath>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <ruin/core/real.hpp>

namespace ruin::detail {

class exact_sum {
 public:
  void add(double x) {
    const auto bits = std::bit_cast<std::uint64_t>(x);
    const std::uint64_t exponent = (bits >> 52) & 0x7ff;
    if (exponent == 0x7ff) overflowed_ = 1;
    const std::uint64_t mantissa = (bits & 0xfffffffffffff) | (exponent > 0 ? std::uint64_t{1} << 52 : 0);
    const std::uint64_t position = exponent > 0 ? exponent - 1 : 0;
    const std::int64_t sign = bits >> 63 ? -1 : 1;
    const std::uint64_t above = mantissa >> (32 - position % 32);
    std::int64_t* digit = &digits_[position / 32];
    digit[0] += sign * static_cast<std::int64_t>((mantissa << position % 32) & mask);
    digit[1] += sign * static_cast<std::int64_t>(above & mask);
    digit[2] += sign * static_cast<std::int64_t>(above >> 32);
    if (++pending_ == 1 << 29) carry();
  }

  void merge(const exact_sum& other) {
    for (std::size_t i = 0; i < digits_.size(); ++i) digits_[i] += other.digits_[i];
    overflowed_ |= other.overflowed_;
    carry();
  }

  /// NaN if a term was not finite.
  [[nodiscard]] double value() const {
    if (overflowed_ != 0) return missing();
    exact_sum magnitude = *this;
    magnitude.carry();
    const bool negative = magnitude.digits_.back() < 0;
    if (negative) {
      for (std::int64_t& digit : magnitude.digits_) digit = -digit;
      magnitude.carry();
    }
    double total = 0;
    for (std::size_t i = 0; i < digits_.size(); ++i) {
      const std::int64_t digit = magnitude.digits_[i];
      if (digit != 0) total += std::ldexp(static_cast<double>(digit), 32 * static_cast<int>(i) - 1074);
    }
    return negative ? -total : total;
  }

  /// Passes each of the sum's integers to `visit`, which may change them: for storing and reading back.
  template <std::invocable<std::int64_t&> Visitor>
  void each_integer(Visitor& visit) {
    carry();
    visit(overflowed_);
    for (std::int64_t& digit : digits_) visit(digit);
  }

 private:
  static constexpr std::uint64_t mask = 0xffffffff;

  void carry() {
    for (std::size_t i = 0; i + 1 < digits_.size(); ++i) {
      digits_[i + 1] += digits_[i] >> 32;
      digits_[i] &= static_cast<std::int64_t>(mask);
    }
    pending_ = 0;
  }

  std::array<std::int64_t, 68> digits_{};  ///< Base 2^32, from the least subnormal up, with room to defer carries.
  std::int32_t pending_ = 0;
  std::int64_t overflowed_ = 0;
};

}  // namespace ruin::detail
