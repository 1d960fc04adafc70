// The solver's routes for Markovian arrivals, and its totals.
#pragma once

#include <ruin/solver/detail/panels/mean_solver.hpp>
#include <ruin/solver/detail/routes/gauged_curve.hpp>
#include <ruin/solver/detail/routes/pose_markov.hpp>
#include <ruin/solver/detail/totals/accident_book.hpp>
#include <ruin/solver/detail/totals/kept_total.hpp>

namespace ruin::detail {

RUIN_DETAIL_COMPILE_FOR_ALL_BOOK_TYPES(pose_markov);
RUIN_DETAIL_COMPILE_FOR_ALL_BOOK_TYPES(pose_mixture);
RUIN_DETAIL_COMPILE(pose_clusters<>);
RUIN_DETAIL_COMPILE(solve_worst_loss_means<>);
RUIN_DETAIL_COMPILE(routing::gauged<>);

// The routes for totals.
RUIN_DETAIL_COMPILE(add_shortcuts<>);
RUIN_DETAIL_COMPILE(by_total<>);
RUIN_DETAIL_COMPILE(by_smooth_total<>);
RUIN_DETAIL_COMPILE(poisson_total<>);
RUIN_DETAIL_COMPILE(clusters_of<>);
RUIN_DETAIL_COMPILE(total_of_clusters<>);

}  // namespace ruin::detail
