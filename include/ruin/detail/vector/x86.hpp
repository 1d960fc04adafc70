// The few instructions that the compilers' vector types cannot spell. <immintrin.h> has them too, but takes as long to
// parse as all of Eigen/Core: 0.7 s in every file that includes the library.
#pragma once

#include <ruin/detail/vector/compiler.hpp>

#if defined(RUIN_DETAIL_X86)

// Each instruction is given in both syntaxes, {AT&T|Intel}, since a user may compile with either.
#define RUIN_DETAIL_BINARY(name) name " {%2, %1, %0|%0, %1, %2}"
#define RUIN_DETAIL_AVX2_STEP [[RUIN_DETAIL_AVX2]] RUIN_DETAIL_INLINE
#define RUIN_DETAIL_AVX512_STEP [[RUIN_DETAIL_AVX512]] RUIN_DETAIL_INLINE

namespace ruin::detail::x86 {

using four = double __attribute__((vector_size(32)));
using eight = double __attribute__((vector_size(64)));

/// `a < b ? a : b`.
RUIN_DETAIL_AVX2_STEP four least(four a, four b) {
  four result;
  __asm__(RUIN_DETAIL_BINARY("vminpd") : "=x"(result) : "x"(a), "x"(b));
  return result;
}

RUIN_DETAIL_AVX512_STEP eight least(eight a, eight b) {
  eight result;
  __asm__(RUIN_DETAIL_BINARY("vminpd") : "=v"(result) : "v"(a), "v"(b));
  return result;
}

/// `a > b ? a : b`.
RUIN_DETAIL_AVX2_STEP four most(four a, four b) {
  four result;
  __asm__(RUIN_DETAIL_BINARY("vmaxpd") : "=x"(result) : "x"(a), "x"(b));
  return result;
}

RUIN_DETAIL_AVX512_STEP eight most(eight a, eight b) {
  eight result;
  __asm__(RUIN_DETAIL_BINARY("vmaxpd") : "=v"(result) : "v"(a), "v"(b));
  return result;
}

/// x 2^floor(exponent).
RUIN_DETAIL_AVX512_STEP eight scaled(eight x, eight exponent) {
  eight result;
  __asm__(RUIN_DETAIL_BINARY("vscalefpd") : "=v"(result) : "v"(x), "v"(exponent));
  return result;
}

/// floor(log2(x)).
RUIN_DETAIL_AVX512_STEP eight exponent_of(eight x) {
  eight result;
  __asm__("vgetexppd {%1, %0|%0, %1}" : "=v"(result) : "v"(x));
  return result;
}

/// In [3/4, 3/2), and NaN for a negative number: the modes 3 and 8.
RUIN_DETAIL_AVX512_STEP eight mantissa_of(eight x) {
  eight result;
  __asm__("vgetmantpd {%2, %1, %0|%0, %1, %2}" : "=v"(result) : "v"(x), "i"(3 + 8));
  return result;
}

/// The entries of the table (low, high) that the low four bits of each index select.
RUIN_DETAIL_AVX512_STEP eight look_up(eight index, eight low, eight high) {
  __asm__(RUIN_DETAIL_BINARY("vpermi2pd") : "+v"(index) : "v"(low), "v"(high));
  return index;
}

/// a b + c with one rounding, whatever the compiler's setting for contraction.
RUIN_DETAIL_AVX512_STEP eight fused(eight a, eight b, eight c) {
  __asm__(RUIN_DETAIL_BINARY("vfmadd213pd") : "+v"(a) : "v"(b), "v"(c));
  return a;
}

}  // namespace ruin::detail::x86

#undef RUIN_DETAIL_BINARY
#undef RUIN_DETAIL_AVX2_STEP
#undef RUIN_DETAIL_AVX512_STEP

#endif
