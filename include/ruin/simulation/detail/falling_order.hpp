#pragma once

#include <cstddef>
#include <ruin/core/detail/on_demand.hpp>
#include <vector>

namespace ruin::detail {

/// The places of the keys, from the largest down; equal keys keep their order. The lists are short, so they are sorted
/// by insertion, which compiles far faster than std::stable_sort.
template <on_demand = void>
std::vector<std::size_t> falling_order(const std::vector<double>& keys) {
  std::vector<std::size_t> order(keys.size());
  for (std::size_t next = 0; next < keys.size(); ++next) {
    std::size_t place = next;
    for (; place > 0 && keys[order[place - 1]] < keys[next]; --place) order[place] = order[place - 1];
    order[place] = next;
  }
  return order;
}

}  // namespace ruin::detail
