// A formula without its type, so that the searches and integrals over capitals are compiled once for all models.
#pragma once

#include <concepts>
#include <functional>
#include <ruin/asymptotics/result.hpp>
#include <ruin/core/detail/function_ref.hpp>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/core/real.hpp>

namespace ruin::detail {

/// It refers to a function of the capital.
template <real Real>
using formula_ref = function_ref<asymptotic_result<Real>(const Real&)>;

/// Any formula with its terms joined into one, for a formula_ref. It refers to the formula.
template <real Real, std::invocable<Real> Formula>
auto total_of(const Formula& formula) {
  return [&formula](const Real& capital) {
    const auto found = formula(capital);
    return single_term<Real>({found.value, found.quadrature_error}, found.theorem);
  };
}

/// A cheap stand-in for a formula from a capital on, given a formula to which it tends. It refers to both, and is
/// defined in interpolated_formula.hpp.
template <on_demand = void>
std::function<asymptotic_result<>(double)> interpolated(formula_ref<double> formula, formula_ref<double> limit,
                                                        double capital);

}  // namespace ruin::detail
