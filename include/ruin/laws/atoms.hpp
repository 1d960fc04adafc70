#pragma once

#include <cmath>
#include <limits>
#include <ruin/core/real.hpp>
#include <ruin/laws/checked_law.hpp>
#include <vector>

namespace ruin::detail {

template <real Real>
struct atom {
  Real position;
  Real mass;
};

/// The jumps of a law, in increasing order. Only breakpoints are looked at.
template <complete_law Law>
std::vector<atom<real_of<Law>>> atoms_of(const Law& x) {
  using std::abs;
  using value = real_of<Law>;
  std::vector<atom<value>> found;
  for (const value& point : x.breakpoints()) {
    const value step = abs(point) * epsilon<value>() + std::numeric_limits<double>::denorm_min();
    const value before = x.survival(point - step);
    const value jump = before - x.survival(point);
    // A continuous law falls over the last step too, but falls more over the thousand before it.
    if (jump > 8 * epsilon<value>() * before && jump > x.survival(point - 1024 * step) - before) {
      found.push_back({point, jump});
    }
  }
  return found;
}

}  // namespace ruin::detail
