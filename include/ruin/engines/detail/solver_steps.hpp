// The solver's routes that go one step at a time, and its questions.
#pragma once

#include <ruin/solver/detail/questions/answers.hpp>
#include <ruin/solver/detail/questions/capitals.hpp>
#include <ruin/solver/detail/questions/curve_area.hpp>
#include <ruin/solver/detail/questions/kept_curve.hpp>
#include <ruin/solver/detail/questions/shortfall.hpp>
#include <ruin/solver/detail/routes/pose_steps.hpp>
#include <ruin/solver/detail/steps/period_means.hpp>

namespace ruin::detail {

RUIN_DETAIL_COMPILE_FOR_ALL_BOOK_TYPES(pose_periods);
RUIN_DETAIL_COMPILE_FOR_ALL_BOOK_TYPES(pose_waits);
RUIN_DETAIL_COMPILE(steps::solve_period_means<>);
RUIN_DETAIL_COMPILE(check_solver_options<>);
RUIN_DETAIL_COMPILE(solve_at<>);
RUIN_DETAIL_COMPILE(solve_capital<>);
RUIN_DETAIL_COMPILE(solve_area<>);
RUIN_DETAIL_COMPILE(solve_shortfall<>);
RUIN_DETAIL_COMPILE(keep_solution<>);

}  // namespace ruin::detail
