// Logarithms and exponentials to within three units in the last place: of a number or a row, free of branches, and of
// arrays in place. The latter compute out(f(in(x))) for two affine maps, which is all that most laws need.
#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/core/real.hpp>
#include <ruin/detail/vector/horner.hpp>
#include <ruin/detail/vector/row.hpp>
#include <ruin/detail/vector/vector_math_avx512.hpp>
#include <span>

namespace ruin::detail {

struct affine {
  double scale = 1;
  double shift = 0;
};

namespace kernel {

constexpr std::uint64_t bits(double x) { return std::bit_cast<std::uint64_t>(x); }
constexpr double from_bits(std::uint64_t b) { return std::bit_cast<double>(b); }

template <row_type Row>
RUIN_DETAIL_INLINE typename Row::bit_row bits(const Row& x) {
  return x.template as<typename Row::bit_row>();
}

template <class Bits>
requires row_type<typename Bits::real_row> RUIN_DETAIL_INLINE typename Bits::real_row from_bits(const Bits& b) {
  return b.template as<typename Bits::real_row>();
}

/// x = 2^exponent (1 + fraction), with 1 + fraction between the square roots of 1/2 and 2.
template <lane_value Value>
struct split_number {
  Value exponent;
  Value fraction;
};

template <lane_value Value>
RUIN_DETAIL_INLINE split_number<Value> split(const Value& x) {
  constexpr std::uint64_t root_half = 0x3fe6a09e667f3bcd;
  auto shifted = bits(x) + (bits(1.0) - root_half);
  return {from_bits((shifted >> 52) | bits(0x1p52)) - (0x1p52 + 1023),
          from_bits((shifted & 0x000fffffffffffff) + root_half) - 1};
}

/// log(1 + f) = 2 atanh(s) with s = f / (2 + f); the polynomial is a Chebyshev fit of what follows 2 s.
template <lane_value Value>
RUIN_DETAIL_INLINE Value log_of_split(const Value& exponent, const Value& f) {
  constexpr std::array series{0x1.2b58f4c8d5f63p-3, 0x1.39fe52a20dc69p-3, 0x1.7462b5152e8a6p-3, 0x1.c71c62e40b94ep-3,
                              0x1.2492492df26cep-2, 0x1.99999999952d8p-2, 0x1.5555555555558p-1};
  Value s = f / (f + 2), z = s * s;
  return exponent * 0x1.62e42fefa39efp-1 + (s * (z * polynomial(series, z) - f) + f);
}

/// For positive, finite, normal x only.
template <lane_value Value>
RUIN_DETAIL_INLINE Value log_normal_range(const Value& x) {
  split_number<Value> parts = split(x);
  return log_of_split(parts.exponent, parts.fraction);
}

template <lane_value Value>
RUIN_DETAIL_INLINE Value log(const Value& x) {
  split_number<Value> parts = split(x * if_less(x, 0x1p-1022, 0x1p54, 1));
  Value finite = log_of_split(parts.exponent - if_less(x, 0x1p-1022, 54, 0), parts.fraction);
  return if_less(0, x, if_less(x, infinity(), finite, x), if_less(x, 0, missing(), x - infinity()));
}

/// log(1 + max(x, 0)).
template <lane_value Value>
RUIN_DETAIL_INLINE Value log1p_positive(const Value& any) {
  Value x = greater(0, any);
  split_number<Value> parts = split(x + 1);
  return if_less(x, infinity(), log_of_split(parts.exponent, if_less(parts.exponent, 1, x, parts.fraction)), x);
}

/// e^x = 2^k (1 + excess), with the integer k in the low bits of the first member.
template <lane_value Value>
RUIN_DETAIL_INLINE exponential_parts<Value> reduce(const Value& x) {
  constexpr std::array even{0x1.2891834686c7ep-22, 0x1.a019b90eefe8ep-16, 0x1.6c16c1788b646p-10, 0x1.5555555553d64p-5,
                            0x1.0000000000001p-1};
  constexpr std::array odd{0x1.af38a71a18cb9p-26, 0x1.71de0daf7a6ccp-19, 0x1.a01a01a7c3d59p-13, 0x1.11111111109b4p-7,
                           0x1.5555555555556p-3};
  Value rounded = x * 0x1.71547652b82fep0 + 0x1.8p52, k = rounded - 0x1.8p52;
  // The high part of log 2 has 32 bits, so its product with k is exact.
  Value r = (x - k * 0x1.62e42fee00000p-1) - k * 0x1.a39ef35793c76p-33, r2 = r * r;
  return {rounded, (polynomial(odd, r2) * r + polynomial(even, r2)) * r2 + r};
}

/// For |x| up to 700.
template <lane_value Value>
RUIN_DETAIL_INLINE exponential_parts<Value> split_exp(const Value& x) {
  exponential_parts<Value> parts = reduce(x);
  return {from_bits((bits(parts.power) + 1023) << 52), parts.excess};
}

template <lane_value Value>
RUIN_DETAIL_INLINE Value exp(const Value& x) {
  exponential_parts<Value> parts = reduce<Value>(lesser(710, greater(-746, x)));
  // 2^k in two factors, so that the result can overflow and be subnormal.
  auto k = bits(parts.power), half = k >> 1;
  Value first = from_bits((half + 1023) << 52);
  return (first * parts.excess + first) * from_bits((k - half + 1023) << 52);
}

template <lane_value Value>
RUIN_DETAIL_INLINE Value expm1(const Value& x) {
  exponential_parts<Value> parts = reduce<Value>(lesser(710, greater(-40, x)));
  Value half_power = from_bits((bits(parts.power) + 1022) << 52);
  return (half_power * parts.excess + (half_power - 0.5)) * 2;
}

}  // namespace kernel

template <on_demand = void>
void vector_log(std::span<double> values, affine in = {}, affine out = {}) {
  row_map(values, [=](const auto& x)
                      RUIN_DETAIL_INLINED { return kernel::log(x * in.scale + in.shift) * out.scale + out.shift; });
}

/// log(1 + max(x, 0)): a hazard is 0 below the support.
template <on_demand = void>
void vector_log1p_positive(std::span<double> values, affine in = {}, affine out = {}) {
  row_map(values, [=](const auto& x) RUIN_DETAIL_INLINED {
    return kernel::log1p_positive(x * in.scale + in.shift) * out.scale + out.shift;
  });
}

template <on_demand = void>
void vector_exp(std::span<double> values, affine in = {}, affine out = {}) {
  row_map(values, [=](const auto& x)
                      RUIN_DETAIL_INLINED { return kernel::exp(x * in.scale + in.shift) * out.scale + out.shift; });
}

template <on_demand = void>
void vector_expm1(std::span<double> values, affine in = {}, affine out = {}) {
  row_map(values, [=](const auto& x)
                      RUIN_DETAIL_INLINED { return kernel::expm1(x * in.scale + in.shift) * out.scale + out.shift; });
}

template <on_demand = void>
void vector_affine(std::span<double> values, affine map) {
  row_map(values, [=](const auto& x) RUIN_DETAIL_INLINED { return x * map.scale + map.shift; });
}

RUIN_DETAIL_COMPILED_ELSEWHERE(vector_log<>);
RUIN_DETAIL_COMPILED_ELSEWHERE(vector_log1p_positive<>);
RUIN_DETAIL_COMPILED_ELSEWHERE(vector_exp<>);
RUIN_DETAIL_COMPILED_ELSEWHERE(vector_expm1<>);
RUIN_DETAIL_COMPILED_ELSEWHERE(vector_affine<>);

}  // namespace ruin::detail
