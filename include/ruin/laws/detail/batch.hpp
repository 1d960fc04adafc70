// A law's tail at many points at once.
//
// Formulas join the vector path with two members that work in place on doubles:
//   hazards(span)          x to -log S(x), for every x >= 0: below the support and at infinity too
//   inverse_hazards(span)  a finite hazard >= 0 to the value that has it
#pragma once

#include <algorithm>
#include <array>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <ruin/detail/vector/vector_math.hpp>
#include <ruin/laws/checked_law.hpp>
#include <ruin/laws/detail/given_members.hpp>
#include <span>

namespace ruin::detail {

/// Replaces each x >= 0 by S(x).
template <complete_law Law>
void survivals(const Law& x, std::span<real_of<Law>> values) {
  if constexpr (has_vector_tail<Law>) {
    if (members_of(x).vector_tail) {
      formulas_of(x).hazards(values);
      return vector_exp(values, {.scale = -1});
    }
  }
  for (auto& value : values) value = x.survival(value);
}

/// Runs `usual` on all values, and `rare` on a packed copy of the few that need it instead.
template <std::predicate<double> IsRare, std::invocable<std::span<double>> Usual,
          std::invocable<std::span<double>> Rare>
void map_in_two_parts(std::span<double> values, const IsRare is_rare, const Usual& usual, const Rare& rare) {
  constexpr std::size_t capacity = 512;
  std::array<std::uint32_t, capacity> places;
  std::array<double, capacity> packed;
  for (std::size_t start = 0; start < values.size(); start += capacity) {
    const std::span<double> chunk = values.subspan(start, std::min(capacity, values.size() - start));
    std::size_t count = 0;
    for (std::size_t i = 0; i < chunk.size(); ++i) {
      places[count] = static_cast<std::uint32_t>(i);
      count += static_cast<std::size_t>(is_rare(chunk[i]));
    }
    for (std::size_t i = 0; i < count; ++i) packed[i] = chunk[places[i]];
    usual(chunk);
    if (count > 0) rare(std::span<double>(packed.data(), count));
    for (std::size_t i = 0; i < count; ++i) chunk[places[i]] = packed[i];
  }
}

}  // namespace ruin::detail
