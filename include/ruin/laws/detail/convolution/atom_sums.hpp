// Sums and products of laws that are all atoms.
#pragma once

#include <cmath>
#include <cstddef>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/detail/numerics/atom.hpp>
#include <ruin/detail/numerics/ties.hpp>
#include <span>
#include <vector>

namespace ruin::detail {

/// In increasing order.
using atom_list = std::vector<atom<double>>;

/// The law of x + y, or of x y, for y from `by`. `scale` is the size of the amounts that have been added.
template <on_demand = void>
atom_list combined(const atom_list& law, std::span<const atom<double>> by, bool multiply, double scale) {
  atom_list joined;
  if (by.size() == 1) {
    joined = law;
    for (auto& [position, mass] : joined) {
      position = multiply ? position * by[0].position : position + by[0].position;
      mass *= by[0].mass;
    }
    return joined;
  }
  const atom_list first = combined(law, by.first(by.size() / 2), multiply, scale);
  const atom_list second = combined(law, by.subspan(by.size() / 2), multiply, scale);
  joined.reserve(first.size() + second.size());
  for (std::size_t i = 0, j = 0; i + j < first.size() + second.size();) {
    const bool from_first = j == second.size() || (i < first.size() && first[i].position <= second[j].position);
    const atom<double>& next = from_first ? first[i++] : second[j++];
    if (!joined.empty() && next.position - joined.back().position <= same_sum * (std::abs(next.position) + scale)) {
      joined.back().mass += next.mass;
    } else {
      joined.push_back(next);
    }
  }
  return joined;
}

}  // namespace ruin::detail
