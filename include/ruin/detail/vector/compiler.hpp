// All that the library asks of a compiler beyond standard C++. Without these extensions it is slower, and still right.
#pragma once

#if defined(__GNUC__) || defined(__clang__)
#define RUIN_DETAIL_GNU
#endif

// g++ for Windows keeps AVX registers in stack slots that it has not aligned (GCC bug 54412), so it gets no AVX.
#if defined(__GNUC__) && defined(__x86_64__) && (defined(__clang__) || !(defined(_WIN32) || defined(__CYGWIN__)))
#define RUIN_DETAIL_X86
#endif

// Lets the benchmarks and tests run the narrower instruction sets on a machine that has the wider ones.
#ifndef RUIN_DETAIL_MAX_VECTOR_BITS
#define RUIN_DETAIL_MAX_VECTOR_BITS 512
#endif

#if defined(RUIN_DETAIL_GNU)
#define RUIN_DETAIL_INLINE [[gnu::always_inline]] inline
#define RUIN_DETAIL_INLINED __attribute__((always_inline))  // For lambdas.
#define RUIN_DETAIL_NOT_INLINED [[gnu::noinline]]
// For set-up code, in which no profile shows time. It is compiled for size, and so sooner.
#define RUIN_DETAIL_COLD [[gnu::cold, gnu::noinline]]
#define RUIN_DETAIL_SELF_CONTAINED [[gnu::flatten, gnu::noinline]]  // All that it calls is compiled into it.
#define RUIN_DETAIL_UNROLLED _Pragma("GCC unroll 32")
#define RUIN_DETAIL_ROLLED _Pragma("GCC unroll 1")
#define RUIN_DETAIL_AVX2 gnu::target("avx2,fma")
#else
#define RUIN_DETAIL_INLINE inline
#define RUIN_DETAIL_INLINED
#define RUIN_DETAIL_NOT_INLINED
#define RUIN_DETAIL_COLD
#define RUIN_DETAIL_SELF_CONTAINED
#define RUIN_DETAIL_UNROLLED
#define RUIN_DETAIL_ROLLED
#endif

// clang flattens only direct calls; g++ flattens all but those inside a function that is always inlined.
#if defined(__clang__)
#define RUIN_DETAIL_FLATTENED [[gnu::always_inline, gnu::flatten]] inline
#define RUIN_DETAIL_LANEWISE _Pragma("clang loop vectorize(assume_safety) unroll(disable)")
#define RUIN_DETAIL_AVX512 gnu::target("avx512f,avx512dq,avx512vl,fma"), clang::min_vector_width(512)
#elif defined(__GNUC__)
#define RUIN_DETAIL_FLATTENED inline
#define RUIN_DETAIL_LANEWISE _Pragma("GCC ivdep")
#define RUIN_DETAIL_AVX512 gnu::target("avx512f,avx512dq,avx512vl,fma,prefer-vector-width=512")
#else
#define RUIN_DETAIL_FLATTENED inline
#define RUIN_DETAIL_LANEWISE
#endif
