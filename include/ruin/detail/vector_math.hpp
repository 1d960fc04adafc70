// Logarithms and exponentials of arrays, in place, to within three units in the last place.
// Each computes out(f(in(x))) for two affine maps, which is all that most laws need.
#pragma once

#include <bit>
#include <cstdint>
#include <ruin/core/real.hpp>
#include <ruin/detail/dispatch.hpp>
#include <span>

namespace ruin::detail {

struct affine {
  double scale = 1;
  double shift = 0;
};

namespace kernel {

// The high part has 32 bits, so its product with an exponent is exact.
inline constexpr double ln2_high = 0x1.62e42fee00000p-1;
inline constexpr double ln2_low = 0x1.a39ef35793c76p-33;

RUIN_DETAIL_INLINE std::uint64_t bits(double x) { return std::bit_cast<std::uint64_t>(x); }
RUIN_DETAIL_INLINE double from_bits(std::uint64_t b) { return std::bit_cast<double>(b); }

/// x = 2^exponent (1 + fraction), with 1 + fraction between the square roots of 1/2 and 2.
struct split_number {
  double exponent;
  double fraction;
};

RUIN_DETAIL_INLINE split_number split(double x) {
  constexpr std::uint64_t root_half = 0x3fe6a09e667f3bcd;
  const std::uint64_t shifted = bits(x) + (bits(1.0) - root_half);
  return {from_bits((shifted >> 52) | bits(0x1p52)) - (0x1p52 + 1023),
          from_bits((shifted & 0x000fffffffffffff) + root_half) - 1};
}

/// log(1 + f) = 2 atanh(s) with s = f / (2 + f); the polynomial is a Chebyshev fit of what follows 2 s.
RUIN_DETAIL_INLINE double log_of_split(double exponent, double f) {
  const double s = f / (2 + f);
  const double z = s * s;
  double p = 0x1.2b58f4c8d5f63p-3;
  p = p * z + 0x1.39fe52a20dc69p-3;
  p = p * z + 0x1.7462b5152e8a6p-3;
  p = p * z + 0x1.c71c62e40b94ep-3;
  p = p * z + 0x1.2492492df26cep-2;
  p = p * z + 0x1.99999999952d8p-2;
  p = p * z + 0x1.5555555555558p-1;
  return exponent * 0x1.62e42fefa39efp-1 + (s * (z * p - f) + f);
}

/// For positive, finite, normal x only.
RUIN_DETAIL_INLINE double log_normal_range(double x) {
  const split_number parts = split(x);
  return log_of_split(parts.exponent, parts.fraction);
}

RUIN_DETAIL_INLINE double log(double x) {
  const bool subnormal = x < 0x1p-1022;
  const split_number parts = split(x * select(subnormal, 0x1p54, 1));
  const double finite = log_of_split(parts.exponent - select(subnormal, 54, 0), parts.fraction);
  return select(x > 0, select(x < infinity(), finite, x), select(x == 0, -infinity(), missing()));
}

/// log(1 + max(x, 0)).
RUIN_DETAIL_INLINE double log1p_positive(double x) {
  x = greater(0, x);
  const split_number parts = split(1 + x);
  return select(x < infinity(), log_of_split(parts.exponent, select(parts.exponent == 0, x, parts.fraction)), x);
}

/// e^x = 2^k (1 + excess). The integer k sits in the low bits of `rounded`.
struct split_exponential {
  std::uint64_t rounded;
  double excess;
};

RUIN_DETAIL_INLINE split_exponential split_exp(double x) {
  const double rounded = x * 0x1.71547652b82fep0 + 0x1.8p52;
  const double k = rounded - 0x1.8p52;
  const double r = (x - k * ln2_high) - k * ln2_low;
  const double r2 = r * r;
  // Even and odd terms apart: two short chains run faster than one long one.
  double even = 0x1.2891834686c7ep-22;
  double odd = 0x1.af38a71a18cb9p-26;
  even = even * r2 + 0x1.a019b90eefe8ep-16;
  odd = odd * r2 + 0x1.71de0daf7a6ccp-19;
  even = even * r2 + 0x1.6c16c1788b646p-10;
  odd = odd * r2 + 0x1.a01a01a7c3d59p-13;
  even = even * r2 + 0x1.5555555553d64p-5;
  odd = odd * r2 + 0x1.11111111109b4p-7;
  even = even * r2 + 0x1.0000000000001p-1;
  odd = odd * r2 + 0x1.5555555555556p-3;
  return {bits(rounded), (odd * r + even) * r2 + r};
}

RUIN_DETAIL_INLINE double exp(double x) {
  const split_exponential parts = split_exp(lesser(710, greater(-746, x)));
  // 2^k in two factors, so that the result can overflow and be subnormal.
  const std::uint64_t half = parts.rounded >> 1;
  const double first = from_bits((half + 1023) << 52);
  return (first * parts.excess + first) * from_bits((parts.rounded - half + 1023) << 52);
}

RUIN_DETAIL_INLINE double expm1(double x) {
  const split_exponential parts = split_exp(lesser(710, greater(-40, x)));
  const double half_power = from_bits((parts.rounded + 1022) << 52);
  return select(parts.rounded == bits(0x1.8p52), parts.excess, 2 * (half_power * parts.excess + (half_power - 0.5)));
}

}  // namespace kernel

inline void vector_log(std::span<double> values, affine in = {}, affine out = {}) {
  vector_map(values, [=](double x) { return kernel::log(x * in.scale + in.shift) * out.scale + out.shift; });
}

/// log(1 + max(x, 0)): a hazard is 0 below the support.
inline void vector_log1p_positive(std::span<double> values, affine in = {}, affine out = {}) {
  vector_map(values, [=](double x) { return kernel::log1p_positive(x * in.scale + in.shift) * out.scale + out.shift; });
}

inline void vector_exp(std::span<double> values, affine in = {}, affine out = {}) {
  vector_map(values, [=](double x) { return kernel::exp(x * in.scale + in.shift) * out.scale + out.shift; });
}

inline void vector_expm1(std::span<double> values, affine in = {}, affine out = {}) {
  vector_map(values, [=](double x) { return kernel::expm1(x * in.scale + in.shift) * out.scale + out.shift; });
}

inline void vector_affine(std::span<double> values, affine map) {
  vector_map(values, [=](double x) { return x * map.scale + map.shift; });
}

}  // namespace ruin::detail
