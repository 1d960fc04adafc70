#pragma once

#include <ruin/laws/checked_law.hpp>

namespace ruin::detail {

/// A positive amount on the scale of the claims.
template <complete_law Law>
real_of<Law> typical_amount(const Law& claims) {
  const real_of<Law> positive = claims.survival(0);
  return positive > 0 ? claims.inverse_survival(positive / 2) : real_of<Law>(1);
}

}  // namespace ruin::detail
