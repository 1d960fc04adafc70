// The first-order formulas: the measures of claims in time, the random walk of discounts, and the integrals and
// searches over them.
#pragma once

#include <ruin/arrivals/detail/measures/convolved_arrivals.hpp>
#include <ruin/arrivals/detail/measures/first_arrivals.hpp>
#include <ruin/arrivals/detail/measures/modulated_measure.hpp>
#include <ruin/arrivals/detail/measures/renewal_gamma.hpp>
#include <ruin/arrivals/detail/measures/renewal_numeric.hpp>
#include <ruin/arrivals/detail/measures/single_jump.hpp>
#include <ruin/arrivals/detail/measures/time_laws.hpp>
#include <ruin/arrivals/detail/walk/random_walk.hpp>
#include <ruin/asymptotics/detail/first_claim_equation.hpp>
#include <ruin/asymptotics/detail/formula_capital.hpp>
#include <ruin/asymptotics/detail/interpolated_formula.hpp>

namespace ruin::detail {

RUIN_DETAIL_COMPILE(as_time<>);
RUIN_DETAIL_COMPILE(solve_renewal<>);
RUIN_DETAIL_COMPILE(measure_of<>);
RUIN_DETAIL_COMPILE(sum_of_times<>);
RUIN_DETAIL_COMPILE(distorted<>);
RUIN_DETAIL_COMPILE(reweighted<>);
RUIN_DETAIL_COMPILE(gamma_renewal_measure<double>);
RUIN_DETAIL_COMPILE(first_gamma_arrivals<double>);
RUIN_DETAIL_COMPILE(convolved_arrivals<>);
RUIN_DETAIL_COMPILE(modulated_measure<double>);
RUIN_DETAIL_COMPILE(discounted_arrivals<double>);
RUIN_DETAIL_COMPILE(discounted_first_arrivals<double>);
RUIN_DETAIL_COMPILE(walk::walk_of<>);
RUIN_DETAIL_COMPILE(first_claim_bound<>);
RUIN_DETAIL_COMPILE(interpolated<>);
RUIN_DETAIL_COMPILE(capital_by<double>);
RUIN_DETAIL_COMPILE(add_excess<double>);

template class discounted_claims<uniform_measure<double>>;
template class discounted_claims<panel_measure<double>>;

}  // namespace ruin::detail
