// The solver's questions, and its routes for Markovian arrivals.
#pragma once

#include <ruin/solver/detail/mixed_rate/rate_mixture.hpp>
#include <ruin/solver/detail/panels/worst_loss_means.hpp>
#include <ruin/solver/detail/problem/problem.hpp>
#include <ruin/solver/detail/questions/answers.hpp>
#include <ruin/solver/detail/questions/capitals.hpp>
#include <ruin/solver/detail/questions/kept_curve.hpp>
#include <ruin/solver/detail/questions/shortfall.hpp>
#include <ruin/solver/detail/routes/markov_routes.hpp>
#include <ruin/solver/detail/totals/cluster_route.hpp>

namespace ruin::detail {

RUIN_DETAIL_COMPILE(set_chain<>);
RUIN_DETAIL_COMPILE(pose_markov<>);
RUIN_DETAIL_COMPILE(solve_worst_loss_means<>);
RUIN_DETAIL_COMPILE(pose_mixture<>);
RUIN_DETAIL_COMPILE(pose_clusters<>);
RUIN_DETAIL_COMPILE(solve_at<>);
RUIN_DETAIL_COMPILE(solve_capital<>);
RUIN_DETAIL_COMPILE(solve_shortfall<>);
RUIN_DETAIL_COMPILE(keep_solution<>);

}  // namespace ruin::detail
