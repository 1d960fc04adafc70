#pragma once

#include <ruin/asymptotics/detail/formula_ref.hpp>
#include <ruin/core/detail/function_ref.hpp>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/detail/numerics/estimate.hpp>
#include <span>
#include <vector>

namespace ruin::detail {

/// The true probabilities at some capitals, each with a bound on its error.
using bounded_curve = function_ref<std::vector<estimate<double>>(std::span<const double>)>;

struct found_threshold {
  estimate<double> capital;
  double reach;  ///< The largest capital compared.
};

/// The last capital at which the formula misses the truth by more than the part `allowed`. The scan takes `density`
/// capitals for each doubling. It is defined in threshold_search.hpp.
template <on_demand = void>
found_threshold find_threshold(formula_ref<double> formula, bounded_curve truth, double allowed, int density);

}  // namespace ruin::detail
