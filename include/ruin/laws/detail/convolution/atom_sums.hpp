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

/// The sum of two measures. Atoms within `margin` times (their size + `scale`) of each other are one, which lies at the
/// lowest of them: an amount that a user has added up in another order is then not below it.
template <on_demand = void>
atom_list merge_atoms(const atom_list& first, const atom_list& second, double scale, double margin) {
  atom_list all;
  all.reserve(first.size() + second.size());
  for (std::size_t i = 0, j = 0; i + j < first.size() + second.size();) {
    const bool from_first = j == second.size() || (i < first.size() && first[i].position <= second[j].position);
    const atom<double>& next = from_first ? first[i++] : second[j++];
    if (!all.empty() && next.position - all.back().position <= margin * (std::abs(next.position) + scale)) {
      all.back().mass += next.mass;
    } else {
      all.push_back(next);
    }
  }
  return all;
}

/// The law of x + y, or of x y, for y from `by`. `scale` is the size of the amounts that have been added. Ties are
/// joined at each level of a merge sort, so a lattice never holds all its pairs at once.
template <on_demand = void>
atom_list combined(const atom_list& law, std::span<const atom<double>> by, bool multiply, double scale,
                   double margin = same_sum) {
  if (by.empty()) return {};
  if (by.size() > 1) {
    return merge_atoms(combined(law, by.first(by.size() / 2), multiply, scale, margin),
                       combined(law, by.subspan(by.size() / 2), multiply, scale, margin), scale, margin);
  }
  atom_list moved = law;
  for (auto& [position, mass] : moved) {
    position = multiply ? position * by[0].position : position + by[0].position;
    mass *= by[0].mass;
  }
  return moved;
}

}  // namespace ruin::detail
