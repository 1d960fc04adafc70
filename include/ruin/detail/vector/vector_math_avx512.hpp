// The kernels of vector_math.hpp for AVX-512, which can take a number apart, look up a table of 16 and scale by a power
// of two in one instruction each. That halves their time.
#pragma once

#include <array>
#include <ruin/detail/vector/horner.hpp>
#include <ruin/detail/vector/row.hpp>

#if defined(RUIN_DETAIL_X86)

namespace ruin::detail::kernel {
namespace avx512 {

using table = per_lane<double>;

/// 2^(j / 16), and its relative rounding error.
inline constexpr table powers{0x1.0000000000000p0, 0x1.0b5586cf9890fp0, 0x1.172b83c7d517bp0, 0x1.2387a6e756238p0,
                              0x1.306fe0a31b715p0, 0x1.3dea64c123422p0, 0x1.4bfdad5362a27p0, 0x1.5ab07dd485429p0,
                              0x1.6a09e667f3bcdp0, 0x1.7a11473eb0187p0, 0x1.8ace5422aa0dbp0, 0x1.9c49182a3f090p0,
                              0x1.ae89f995ad3adp0, 0x1.c199bdd85529cp0, 0x1.d5818dcfba487p0, 0x1.ea4afa2a490dap0};
inline constexpr table power_errors{
    0.000000e+00,  8.189318e-17,  -2.793911e-17, 7.826573e-17, 3.348462e-17, 3.750854e-17, 1.957259e-17, 5.686481e-17,
    -6.835809e-17, -2.359109e-17, 5.154830e-17,  1.534141e-17, 4.875161e-17, 1.685487e-17, 1.790127e-17, -5.545066e-17};
/// Near 20 / j for j from 15 to 30, at j mod 16, moved to where the logarithm is all but a double (Gal's method).
inline constexpr table inverses{0x1.400000000018cp0,  0x1.2d2d2d2d2d45fp0,  0x1.1c71c71c71dfep0,  0x1.0d79435e50d7ap0,
                                0x1.0000000000000p0,  0x1.e79e79e79e7a1p-1, 0x1.d1745d1745d17p-1, 0x1.bd37a6f4deb49p-1,
                                0x1.aaaaaaaaaaaadp-1, 0x1.9999999999b29p-1, 0x1.89d89d89d89dcp-1, 0x1.7b425ed097cd0p-1,
                                0x1.6db6db6db6dbbp-1, 0x1.611a7b9611a84p-1, 0x1.55555555556e4p-1, 0x1.55555555556e4p0};
inline constexpr table logarithms{
    -0x1.c8ff7c79aa408p-3, -0x1.4cd6b97964bfep-3, -0x1.af8e8210a57a7p-4, -0x1.a431d5bcc194ep-5, 0x0.0p0,
    0x1.8fb063ef2c7bfp-5,  0x1.8663f793c46c9p-4,  0x1.1e3b825dcfecfp-3,  0x1.7565011e4966bp-3,  0x1.c8ff7c79a9255p-3,
    0x1.0ca937be1b9d3p-2,  0x1.334e9e47d03c3p-2,  0x1.588c2d9133484p-2,  0x1.7c7b282d0d453p-2,  0x1.9f323ecbf93a0p-2,
    -0x1.269621134e03ep-2};
/// Chebyshev fits of (log(1 + r) - r) / r^2 and (e^r - 1 - r) / r^2, highest power first.
inline constexpr std::array log_series{0x1.c7f1f9a2d43d5p-4,  -0x1.00757087615a5p-3, 0x1.249236070990bp-3,
                                       -0x1.5555404e95ba6p-3, 0x1.9999999ab1e5dp-3,  -0x1.000000009a28dp-2,
                                       0x1.5555555555541p-2,  -0x1.fffffffffffeap-2};
inline constexpr std::array exp_series{0x1.a01b0d25c0bd7p-13, 0x1.6c17ee6287708p-10, 0x1.11111110e0b16p-7,
                                       0x1.55555554e87dfp-5,  0x1.5555555555556p-3,  0x1.0000000000001p-1};

// The instructions of x86.hpp, on a whole row.

[[RUIN_DETAIL_AVX512]] inline avx512_row look_up(const table& entries, const avx512_row& index) {
  avx512_row all = avx512_row::load(entries.data());
  return {std::in_place, x86::look_up(index.part[0], all.part[0], all.part[1]),
          x86::look_up(index.part[1], all.part[0], all.part[1])};
}

[[RUIN_DETAIL_AVX512]] inline avx512_row scaled(const avx512_row& x, const avx512_row& exponent) {
  return {std::in_place, x86::scaled(x.part[0], exponent.part[0]), x86::scaled(x.part[1], exponent.part[1])};
}

[[RUIN_DETAIL_AVX512]] inline avx512_row exponent_of(const avx512_row& x) {
  return {std::in_place, x86::exponent_of(x.part[0]), x86::exponent_of(x.part[1])};
}

[[RUIN_DETAIL_AVX512]] inline avx512_row mantissa_of(const avx512_row& x) {
  return {std::in_place, x86::mantissa_of(x.part[0]), x86::mantissa_of(x.part[1])};
}

[[RUIN_DETAIL_AVX512]] inline avx512_row fused(const avx512_row& a, const avx512_row& b, const avx512_row& c) {
  return {std::in_place, x86::fused(a.part[0], b.part[0], c.part[0]), x86::fused(a.part[1], b.part[1], c.part[1])};
}

/// log(x), where `reduce(mantissa, inverse)` gives their product less 1.
template <std::invocable<avx512_row, avx512_row> Reduce>
RUIN_DETAIL_INLINE avx512_row logarithm(const avx512_row& x, const Reduce& reduce) {
  avx512_row mantissa = mantissa_of(x), power = exponent_of(x);
  avx512_row index = mantissa * 20 + 0x1.8p52, r = reduce(mantissa, look_up(inverses, index));
  return (if_less(mantissa, 1, power + 1, power) * 0x1.62e42fefa39efp-1 + look_up(logarithms, index)) +
         (polynomial(log_series, r) * (r * r) + r);
}

/// e^x = 2^floor(exponent) base (1 + excess).
struct reduction {
  avx512_row exponent, base, excess;
};

RUIN_DETAIL_INLINE reduction reduce(const avx512_row& x) {
  avx512_row index = x * 0x1.71547652b82fep0 + 0x1.8p48, k = index - 0x1.8p48;
  avx512_row r = (x - k * 0x1.62e42fee00000p-1) - k * 0x1.a39ef35793c76p-33;
  return {k, look_up(powers, index), (polynomial(exp_series, r) * (r * r) + look_up(power_errors, index)) + r};
}

}  // namespace avx512

RUIN_DETAIL_INLINE avx512_row log(const avx512_row& x) {
  return avx512::logarithm(x, [](const avx512_row& m, const avx512_row& inverse)
                                  RUIN_DETAIL_INLINED { return avx512::fused(m, inverse, -1); });
}

RUIN_DETAIL_INLINE avx512_row log_normal_range(const avx512_row& x) { return log(x); }

RUIN_DETAIL_INLINE avx512_row log1p_positive(const avx512_row& any) {
  avx512_row x = greater(0, any), sum = x + 1;
  return avx512::logarithm(sum, [&](const avx512_row& m, const avx512_row& inverse) RUIN_DETAIL_INLINED {
    return avx512::fused(if_less(sum, 1.5, x, m - 1), inverse, inverse - 1);
  });
}

RUIN_DETAIL_INLINE exponential_parts<avx512_row> split_exp(const avx512_row& x) {
  avx512::reduction parts = avx512::reduce(x);
  return {avx512::scaled(parts.base, parts.exponent), parts.excess};
}

RUIN_DETAIL_INLINE avx512_row exp(const avx512_row& x) {
  avx512::reduction parts = avx512::reduce(lesser(710, greater(-746, x)));
  return avx512::scaled(parts.base * parts.excess + parts.base, parts.exponent);
}

RUIN_DETAIL_INLINE avx512_row expm1(const avx512_row& x) {
  avx512::reduction parts = avx512::reduce(lesser(710, greater(-40, x)));
  avx512_row half_power = avx512::scaled(parts.base, parts.exponent - 1);
  return (half_power * parts.excess + (half_power - 0.5)) * 2;
}

}  // namespace ruin::detail::kernel
#endif
