// The solver's routes that go one step at a time.
#pragma once

#include <ruin/solver/detail/routes/step_routes.hpp>

namespace ruin::detail {

RUIN_DETAIL_COMPILE(steps::pose_periods<>);
RUIN_DETAIL_COMPILE(steps::pose_waits<>);
RUIN_DETAIL_COMPILE(steps::solve_period_means<>);

}  // namespace ruin::detail
