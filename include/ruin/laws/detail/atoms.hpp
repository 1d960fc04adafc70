#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <limits>
#include <ruin/core/real.hpp>
#include <ruin/detail/numerics/atom.hpp>
#include <ruin/laws/checked_law.hpp>
#include <vector>

namespace ruin::detail {

/// The jumps of a law, in increasing order. Only breakpoints are looked at.
template <complete_law Law>
std::vector<atom<real_of<Law>>> atoms_of(const Law& x) {
  using std::abs;
  using value = real_of<Law>;
  std::vector<atom<value>> found;
  value previous = -infinity<value>();
  for (const value& point : x.breakpoints()) {
    const value step = abs(point) * epsilon<value>() + std::numeric_limits<double>::denorm_min();
    // Never looks past the last breakpoint: data can hold values that differ by rounding alone.
    const auto steps_back = [&](int count) { return x.survival(std::max<value>(point - count * step, previous)); };
    const value before = steps_back(1);
    const value jump = before - x.survival(point);
    // A continuous law falls over the last step too, but falls more over the thousand before it.
    if (jump > 8 * epsilon<value>() * before && jump > steps_back(1024) - before) {
      found.push_back({point, jump});
    }
    previous = point;
  }
  return found;
}

}  // namespace ruin::detail
