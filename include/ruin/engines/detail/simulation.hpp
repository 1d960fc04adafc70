// The simulation's runs.
#pragma once

#include <ruin/simulation/detail/capital_search.hpp>
#include <ruin/simulation/detail/run.hpp>
#include <ruin/simulation/detail/shortfall_run.hpp>
#include <ruin/simulation/detail/tally_paths.hpp>

namespace ruin::detail {

RUIN_DETAIL_COMPILE(simulate_curve<>);
RUIN_DETAIL_COMPILE(simulate_capital<>);
RUIN_DETAIL_COMPILE(simulate_shortfall<>);
RUIN_DETAIL_COMPILE(tally_paths<>);

}  // namespace ruin::detail
