// The sizes on which several parts of the simulation must agree.
#pragma once

#include <cmath>

namespace ruin::detail {

/// Relative: what the tabulated laws and the vector kernels can put into any probability.
inline constexpr double kernel_error = 1e-10;

/// Amounts are kept below this, so that a modest factor cannot make them overflow.
inline constexpr double largest_probed_amount = 1e300;

/// A rarity is minus the logarithm of a chance. No double holds the weight of a path that is rarer than this.
inline constexpr double most_rarity = 660;

/// The upper bound that is given for a probability which is rarer than that.
inline const double least_upper_bound = std::exp(-most_rarity / 2);

/// A path with fewer claims is short: its claims do not average out, so it matters when each one comes.
inline constexpr double short_path_claims = 5;

}  // namespace ruin::detail
