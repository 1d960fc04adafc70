// Chooses the instruction set at run time, because users compile with plain -O2.
//
// Most vector code is scalar, branch-free code in loops of fixed length, which the compiler vectorises once for each
// instruction set inside the wrappers below. The hottest kernels use row.hpp instead.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <ruin/detail/vector/compiler.hpp>
#include <span>

#if defined(__clang__)
#pragma clang diagnostic push
#pragma clang diagnostic ignored "-Wpass-failed"  // A loop that stays scalar is slower, and still right.
#endif

namespace ruin::detail {

/// Paths simulated side by side. Part of what a seed means, so it never depends on the machine.
inline constexpr std::size_t lanes = 16;

template <class T>
using per_lane = std::array<T, lanes>;

enum class instruction_set { portable, avx2, avx512 };

template <std::invocable Kernel>
RUIN_DETAIL_SELF_CONTAINED void run_portable(const Kernel& kernel) {
  Kernel{kernel}();
}

#if defined(RUIN_DETAIL_X86)

inline instruction_set widest_instruction_set() {
  if (RUIN_DETAIL_MAX_VECTOR_BITS >= 512 && __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512vl")) {
    return instruction_set::avx512;
  }
  if (RUIN_DETAIL_MAX_VECTOR_BITS >= 256 && __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) {
    return instruction_set::avx2;
  }
  return instruction_set::portable;
}

// The kernel is copied so that the compiler knows that no store can change what it captured.
template <std::invocable Kernel>
[[RUIN_DETAIL_AVX512]] RUIN_DETAIL_SELF_CONTAINED void run_avx512(const Kernel& kernel) {
  Kernel{kernel}();
}

template <std::invocable Kernel>
[[RUIN_DETAIL_AVX2]] RUIN_DETAIL_SELF_CONTAINED void run_avx2(const Kernel& kernel) {
  Kernel{kernel}();
}

template <std::invocable Kernel>
void vectorised(const Kernel& kernel, instruction_set chosen = widest_instruction_set()) {
  switch (chosen) {
    case instruction_set::avx512:
      return run_avx512(kernel);
    case instruction_set::avx2:
      return run_avx2(kernel);
    case instruction_set::portable:
      return run_portable(kernel);
  }
}

#else

inline instruction_set widest_instruction_set() { return instruction_set::portable; }

template <std::invocable Kernel>
void vectorised(const Kernel& kernel, instruction_set /*chosen*/ = widest_instruction_set()) {
  run_portable(kernel);
}

#endif

/// Calls body(0), ..., body(Count - 1), which must not depend on each other.
template <std::size_t Count = lanes, std::invocable<std::size_t> Body>
RUIN_DETAIL_FLATTENED void for_lanes(const Body& body) {
  RUIN_DETAIL_LANEWISE
  for (std::size_t lane = 0; lane < Count; ++lane) body(lane);
}

/// Calls body(i, lane) for each element i of `rows` rows of lanes, row by row.
template <std::invocable<std::size_t, std::size_t> Body>
RUIN_DETAIL_FLATTENED void for_rows(std::size_t rows, const Body& body) {
  for (std::size_t row = 0; row < rows; ++row) {
    for_lanes([&](std::size_t lane) { body(row * lanes + lane, lane); });
  }
}

RUIN_DETAIL_INLINE double total_of(const per_lane<double>& x) {
  std::array<double, 4> part{};
  for_lanes<4>([&](std::size_t i) { part[i] = (x[i] + x[i + 4]) + (x[i + 8] + x[i + 12]); });
  return (part[0] + part[1]) + (part[2] + part[3]);
}

/// `condition ? a : b` as a bit mask: g++ does not vectorise the operator below AVX-512.
RUIN_DETAIL_INLINE double select(bool condition, double a, double b) {
  const std::uint64_t mask = condition ? ~std::uint64_t{0} : 0;
  return std::bit_cast<double>((std::bit_cast<std::uint64_t>(a) & mask) | (std::bit_cast<std::uint64_t>(b) & ~mask));
}

/// Where `a` is NaN the answer is `b`.
RUIN_DETAIL_INLINE double lesser(double a, double b) { return select(a < b, a, b); }
RUIN_DETAIL_INLINE double greater(double a, double b) { return select(a > b, a, b); }

/// Calls body(0), ..., body(count - 1), which must not depend on each other, on the vector path.
template <std::invocable<std::size_t> Body>
void for_each_term(std::size_t count, const Body& body) {
  constexpr std::size_t width = 8;
  vectorised([count, body] {
    std::size_t start = 0;
    for (; start + width <= count; start += width) for_lanes<width>([&](std::size_t lane) { body(start + lane); });
    for (; start < count; ++start) body(start);
  });
}

/// Replaces each value by f(value). `f` must be free of branches and calls to be vectorised.
template <std::invocable<double> Function>
void vector_map(std::span<double> values, const Function& f) {
  constexpr std::size_t width = 8;
  const auto run = [&f](double* data, std::size_t size) {
    vectorised([=] {
      for (std::size_t start = 0; start < size; start += width) {
        for_lanes<width>([&](std::size_t lane) { data[start + lane] = f(data[start + lane]); });
      }
    });
  };
  const std::size_t whole = values.size() / width * width;
  run(values.data(), whole);
  if (const auto rest = values.subspan(whole); !rest.empty()) {
    std::array<double, width> padded{};
    std::copy(rest.begin(), rest.end(), padded.begin());
    run(padded.data(), width);
    std::copy_n(padded.begin(), rest.size(), rest.begin());
  }
}

}  // namespace ruin::detail

#if defined(__clang__)
#pragma clang diagnostic pop
#endif
