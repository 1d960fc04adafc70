// A number for each of several lanes, held in a few registers. The hottest kernels are written once for any row type,
// and so keep their state out of memory and run several vectors abreast, which the auto-vectoriser does not manage.
//
// A row is more than one register, so every ABI passes it alike, whatever the instruction sets on the two sides of a
// call. Only comparisons and broadcasts need code for each: g++ fixes their form where they are written, not where they
// end up. Rows in kernels are not declared const: g++ 12 then keeps a copy of them in memory.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <ruin/detail/vector/dispatch.hpp>
#include <ruin/detail/vector/x86.hpp>
#include <span>
#include <utility>

namespace ruin::detail {

/// In standard C++ a register holds one number.
template <class Element, std::size_t Width>
struct vector_register {
  using type = Element;
};

template <class Element>
void broadcast(Element& part, Element x) {
  part = x;
}

#if defined(RUIN_DETAIL_GNU)
inline constexpr std::size_t portable_width = 2;

template <class Element, std::size_t Width>
requires(Width > 1) struct vector_register<Element, Width> {
  typedef Element type __attribute__((vector_size(8 * Width)));  // NOLINT(modernize-use-using): g++ needs it
};

template <class Part, class Element>
requires(sizeof(Part) == 16) inline void broadcast(Part& part, Element x) { part = Part{x, x}; }
#else
inline constexpr std::size_t portable_width = 1;
#endif

#if defined(RUIN_DETAIL_X86)
template <class Part, class Element>
requires(sizeof(Part) == 32) inline __attribute__((target("avx2"))) void broadcast(Part& part, Element x) {
  part = Part{x, x, x, x};
}

template <class Part, class Element>
requires(sizeof(Part) == 64) inline __attribute__((target("avx512f"))) void broadcast(Part& part, Element x) {
  part = Part{x, x, x, x, x, x, x, x};
}
#endif

/// How many run abreast, as far as the lanes go. Two leave an older core waiting, and a Zen 1 then simulates 6 to 19 %
/// slower. Eight are no faster than four, and take longer to compile.
template <std::size_t Width>
inline constexpr std::size_t row_registers = std::min<std::size_t>(4, lanes / Width);

template <class Element, std::size_t Width, class Parts = std::make_index_sequence<row_registers<Width>>>
struct basic_row;

template <class Element, std::size_t Width, std::size_t... I>
struct basic_row<Element, Width, std::index_sequence<I...>> {
  using part_type = typename vector_register<Element, Width>::type;
  using bit_row = basic_row<std::uint64_t, Width>;
  using real_row = basic_row<double, Width>;

  static constexpr std::size_t size = Width * sizeof...(I);

  alignas(8 * Width) part_type part[sizeof...(I)];

  RUIN_DETAIL_INLINE basic_row(Element x) { (broadcast(part[I], x), ...); }

  template <class... Part>
  RUIN_DETAIL_INLINE basic_row(std::in_place_t /*tag*/, const Part&... parts) : part{parts...} {}

  RUIN_DETAIL_INLINE static basic_row load(const Element* from) {
    basic_row loaded = 0;
    (std::memcpy(&loaded.part[I], from + I * Width, 8 * Width), ...);
    return loaded;
  }

  RUIN_DETAIL_INLINE void store(Element* to) const { (std::memcpy(to + I * Width, &part[I], 8 * Width), ...); }

  /// The same bits.
  template <class Other>
  [[nodiscard]] RUIN_DETAIL_INLINE Other as() const {
    if constexpr (Width == 1) {
      return {std::in_place, std::bit_cast<typename Other::part_type>(part[I])...};
    } else {  // std::bit_cast would return a wide vector by value, which g++ gets wrong where it is not inlined.
      return {std::in_place, reinterpret_cast<typename Other::part_type>(part[I])...};
    }
  }

#define RUIN_DETAIL_ROW_OPERATOR(op)                                                                \
  friend RUIN_DETAIL_INLINED inline basic_row operator op(const basic_row& a, const basic_row& b) { \
    return {std::in_place, (a.part[I] op b.part[I])...};                                            \
  }
  RUIN_DETAIL_ROW_OPERATOR(+)
  RUIN_DETAIL_ROW_OPERATOR(-)
  RUIN_DETAIL_ROW_OPERATOR(*)
  RUIN_DETAIL_ROW_OPERATOR(/)
  RUIN_DETAIL_ROW_OPERATOR(&)
  RUIN_DETAIL_ROW_OPERATOR(|)
  RUIN_DETAIL_ROW_OPERATOR(^)
#undef RUIN_DETAIL_ROW_OPERATOR

  RUIN_DETAIL_INLINE basic_row operator-() const { return {std::in_place, -part[I]...}; }
  RUIN_DETAIL_INLINE basic_row operator<<(int n) const { return {std::in_place, (part[I] << n)...}; }
  RUIN_DETAIL_INLINE basic_row operator>>(int n) const { return {std::in_place, (part[I] >> n)...}; }
};

/// `a < b ? yes : no`, lane by lane.
RUIN_DETAIL_INLINE double if_less(double a, double b, double yes, double no) { return select(a < b, yes, no); }

using portable_row = basic_row<double, portable_width>;

RUIN_DETAIL_INLINE portable_row if_less(const portable_row& a, const portable_row& b, const portable_row& yes,
                                        const portable_row& no) {
  return [&]<std::size_t... I>(std::index_sequence<I...>) RUIN_DETAIL_INLINED {
    return portable_row(std::in_place, (a.part[I] < b.part[I] ? yes.part[I] : no.part[I])...);
  }
  (std::make_index_sequence<row_registers<portable_width>>());
}

RUIN_DETAIL_INLINE portable_row lesser(const portable_row& a, const portable_row& b) { return if_less(a, b, a, b); }
RUIN_DETAIL_INLINE portable_row greater(const portable_row& a, const portable_row& b) { return if_less(b, a, a, b); }

#if defined(RUIN_DETAIL_X86)
using avx2_row = basic_row<double, 4>;

[[RUIN_DETAIL_AVX2]] inline avx2_row if_less(const avx2_row& a, const avx2_row& b, const avx2_row& yes,
                                             const avx2_row& no) {
  return {std::in_place, a.part[0] < b.part[0] ? yes.part[0] : no.part[0],
          a.part[1] < b.part[1] ? yes.part[1] : no.part[1], a.part[2] < b.part[2] ? yes.part[2] : no.part[2],
          a.part[3] < b.part[3] ? yes.part[3] : no.part[3]};
}

[[RUIN_DETAIL_AVX2]] inline avx2_row lesser(const avx2_row& a, const avx2_row& b) {
  return {std::in_place, x86::least(a.part[0], b.part[0]), x86::least(a.part[1], b.part[1]),
          x86::least(a.part[2], b.part[2]), x86::least(a.part[3], b.part[3])};
}

[[RUIN_DETAIL_AVX2]] inline avx2_row greater(const avx2_row& a, const avx2_row& b) {
  return {std::in_place, x86::most(a.part[0], b.part[0]), x86::most(a.part[1], b.part[1]),
          x86::most(a.part[2], b.part[2]), x86::most(a.part[3], b.part[3])};
}

using avx512_row = basic_row<double, 8>;

[[RUIN_DETAIL_AVX512]] inline avx512_row if_less(const avx512_row& a, const avx512_row& b, const avx512_row& yes,
                                                 const avx512_row& no) {
  return {std::in_place, a.part[0] < b.part[0] ? yes.part[0] : no.part[0],
          a.part[1] < b.part[1] ? yes.part[1] : no.part[1]};
}

[[RUIN_DETAIL_AVX512]] inline avx512_row lesser(const avx512_row& a, const avx512_row& b) {
  return {std::in_place, x86::least(a.part[0], b.part[0]), x86::least(a.part[1], b.part[1])};
}

[[RUIN_DETAIL_AVX512]] inline avx512_row greater(const avx512_row& a, const avx512_row& b) {
  return {std::in_place, x86::most(a.part[0], b.part[0]), x86::most(a.part[1], b.part[1])};
}
#endif

template <class T>
concept row_type = std::same_as<T, typename T::real_row>;

/// What a kernel computes on: one number, or a row.
template <class T>
concept lane_value = std::same_as<T, double> || row_type<T>;

/// A lambda of the form `[...]<row_type Row>(std::size_t lane) RUIN_DETAIL_INLINED {...}`, which does the work of the
/// Row::size lanes from `lane` on.
template <class Kernel>
concept row_kernel = std::copy_constructible<Kernel>;

template <row_type Row, row_kernel Kernel>
struct on_row_type {
  Kernel kernel;
  RUIN_DETAIL_INLINE void operator()() const {
    RUIN_DETAIL_ROLLED
    for (std::size_t lane = 0; lane < lanes; lane += Row::size) kernel.template operator()<Row>(lane);
  }
};

template <row_kernel Kernel>
void on_rows(const Kernel& kernel, [[maybe_unused]] instruction_set chosen = widest_instruction_set()) {
#if defined(RUIN_DETAIL_X86)
  if (chosen == instruction_set::avx512) return run_avx512(on_row_type<avx512_row, Kernel>{kernel});
  if (chosen == instruction_set::avx2) return run_avx2(on_row_type<avx2_row, Kernel>{kernel});
#endif
  run_portable(on_row_type<portable_row, Kernel>{kernel});
}

/// Replaces each value by f(value), where f takes any row.
template <row_kernel Function>
void row_map(std::span<double> values, const Function& f, instruction_set chosen = widest_instruction_set()) {
  per_lane<double> rest;
  const std::size_t whole = values.size() / lanes * lanes, left = values.size() - whole;
  // Half a row is common enough, from the quadrature, to deserve a copy of fixed length.
  if (left == lanes / 2) {
    std::copy_n(&values[whole], lanes / 2, rest.begin());
    std::copy_n(&values[whole], lanes / 2, rest.begin() + lanes / 2);
  } else if (left > 0) {
    rest.fill(values.back());
    std::copy_n(&values[whole], left, rest.begin());
  }
  on_rows(
      [f, data = values.data(), whole, size = values.size(), rest = rest.data()]<row_type Row>(std::size_t lane)
          RUIN_DETAIL_INLINED {
            for (std::size_t i = lane; i < size; i += lanes) {
              double* at = i < whole ? data + i : rest + lane;
              f(Row::load(at)).store(at);
            }
          },
      chosen);
  if (left > 0) std::copy_n(rest.begin(), left, &values[whole]);
}

}  // namespace ruin::detail
