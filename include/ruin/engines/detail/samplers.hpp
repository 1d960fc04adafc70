// The simulation's plans, with their schedules and tilts.
#pragma once

#include <ruin/simulation/detail/plans/cox.hpp>
#include <ruin/simulation/detail/plans/delayed.hpp>
#include <ruin/simulation/detail/plans/ladder_heights.hpp>
#include <ruin/simulation/detail/plans/multi_risk.hpp>
#include <ruin/simulation/detail/plans/renewal.hpp>

namespace ruin::detail {

RUIN_DETAIL_COMPILE(plan_renewals<every_need>);
RUIN_DETAIL_COMPILE(plan_chain<every_need>);
RUIN_DETAIL_COMPILE(plan_ladder_heights<every_need>);
RUIN_DETAIL_COMPILE(plan_delayed_claims<every_need>);
RUIN_DETAIL_COMPILE(plan_periods<every_need>);

}  // namespace ruin::detail
