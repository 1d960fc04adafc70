// The simulation's schedules and tilts.
#pragma once

#include <ruin/simulation/detail/plans/cox.hpp>
#include <ruin/simulation/detail/schedules/delayed_schedule.hpp>
#include <ruin/simulation/detail/schedules/independent_schedule.hpp>
#include <ruin/simulation/detail/schedules/ladder_heights.hpp>
#include <ruin/simulation/detail/schedules/law_kernel.hpp>
#include <ruin/simulation/detail/schedules/period_schedule.hpp>
#include <ruin/simulation/detail/tilts/delayed_tilts.hpp>
#include <ruin/simulation/detail/tilts/period_tilts.hpp>
#include <ruin/simulation/detail/tilts/renewal_tilts.hpp>

namespace ruin::detail {

RUIN_DETAIL_COMPILE(tabulate_hazards<>);
RUIN_DETAIL_COMPILE(tabulate_draws<>);
RUIN_DETAIL_COMPILE(make_independent_schedule<renewal_clock<>>);
RUIN_DETAIL_COMPILE(make_independent_schedule<geometric_clock<>>);
RUIN_DETAIL_COMPILE(make_period_schedule<>);
RUIN_DETAIL_COMPILE(make_delayed_schedule<>);
RUIN_DETAIL_COMPILE(make_renewal_tilts<>);
RUIN_DETAIL_COMPILE(make_period_tilts<>);
RUIN_DETAIL_COMPILE(make_delayed_tilts<>);
RUIN_DETAIL_COMPILE(plan_chain<>);

}  // namespace ruin::detail
