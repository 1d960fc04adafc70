// The entry to the random walk of discounts, and what it takes and gives. random_walk.hpp defines it.
#pragma once

#include <cstddef>
#include <functional>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/detail/numerics/estimate.hpp>
#include <ruin/laws/any_law.hpp>
#include <span>
#include <vector>

namespace ruin::detail::walk {

/// Replaces each point by a function's value there.
using batch_function = std::function<void(std::span<double>)>;
using estimates = std::vector<estimate<double>>;

/// Of so many steps, the first are skipped: their expectations are left at 0.
struct wanted_steps {
  std::size_t skipped, steps;
};

/// E f(L_1), ..., E f(L_steps), given f, its kinks and f(0).
using expectation_source =
    std::function<estimates(const batch_function&, const std::vector<double>&, double, wanted_steps)>;

/// For a factor that is positive, bounded and not constant.
template <on_demand = void>
expectation_source walk_of(const any_law<>& factor);

}  // namespace ruin::detail::walk
