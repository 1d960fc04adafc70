#pragma once

#include <ruin/core/detail/on_demand.hpp>
#include <ruin/detail/numerics/estimate.hpp>
#include <ruin/detail/numerics/markov_chain.hpp>
#include <ruin/laws/any_law.hpp>

namespace ruin::detail {

/// The bound of xu_wu_zhu_lower_bound.hpp. It is defined in first_claim_equation.hpp.
template <on_demand = void>
estimate<double> first_claim_bound(const any_law<>& claims, const modulated_book<double>& book, double interest,
                                   double capital);

}  // namespace ruin::detail
