// What the two families of kernels share.
#pragma once

#include <array>
#include <cstddef>
#include <ruin/detail/vector/row.hpp>
#include <utility>

namespace ruin::detail::kernel {

/// Horner's rule, highest power first.
template <lane_value Value, std::size_t Terms>
RUIN_DETAIL_INLINE Value polynomial(const std::array<double, Terms>& c, const Value& x) {
  return [&]<std::size_t... I>(std::index_sequence<I...>) RUIN_DETAIL_INLINED {
    Value sum = c[0];
    ((sum = sum * x + c[I + 1]), ...);
    return sum;
  }
  (std::make_index_sequence<Terms - 1>());
}

/// e^x = power (1 + excess), with a power of 1 for x near 0.
template <lane_value Value>
struct exponential_parts {
  Value power;
  Value excess;
};

}  // namespace ruin::detail::kernel
