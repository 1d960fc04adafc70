// The solver's routes for Markovian arrivals.
#pragma once

#include <ruin/solver/detail/panels/mean_solver.hpp>
#include <ruin/solver/detail/routes/pose_markov.hpp>
#include <ruin/solver/detail/routes/rippled_curve.hpp>

namespace ruin::detail {

RUIN_DETAIL_COMPILE_FOR_ALL_BOOK_TYPES(pose_markov);
RUIN_DETAIL_COMPILE_FOR_ALL_BOOK_TYPES(pose_mixture);
RUIN_DETAIL_COMPILE(pose_clusters<>);
RUIN_DETAIL_COMPILE(solve_worst_loss_means<>);
RUIN_DETAIL_COMPILE(routing::with_ripple_bound<>);

}  // namespace ruin::detail
