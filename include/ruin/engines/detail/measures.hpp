// The measures of claims in time, and the random walk of discounts.
#pragma once

#include <ruin/arrivals/detail/measures/first_arrivals.hpp>
#include <ruin/arrivals/detail/measures/modulated_measure.hpp>
#include <ruin/arrivals/detail/measures/renewal_gamma.hpp>
#include <ruin/arrivals/detail/measures/renewal_numeric.hpp>
#include <ruin/arrivals/detail/measures/time_laws.hpp>
#include <ruin/arrivals/detail/walk/convolution.hpp>
#include <ruin/arrivals/detail/walk/random_walk.hpp>

namespace ruin::detail {

RUIN_DETAIL_COMPILE(solve_renewal<>);
RUIN_DETAIL_COMPILE(sum_of_times<>);
RUIN_DETAIL_COMPILE(distorted<>);
RUIN_DETAIL_COMPILE(reweighted<>);
RUIN_DETAIL_COMPILE(gamma_renewal_measure<double>);
RUIN_DETAIL_COMPILE(first_gamma_arrivals<double>);
RUIN_DETAIL_COMPILE(as_measure<double>);
RUIN_DETAIL_COMPILE(modulated_measure<double>);
RUIN_DETAIL_COMPILE(discounted_arrivals<double>);
RUIN_DETAIL_COMPILE(discounted_first_arrivals<double>);
RUIN_DETAIL_COMPILE(walk::first_claim_times<>);
RUIN_DETAIL_COMPILE(walk::walk_of<>);

}  // namespace ruin::detail
