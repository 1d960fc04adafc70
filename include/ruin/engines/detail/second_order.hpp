// The second-order shifts, and the search for a formula's threshold.
#pragma once

#include <ruin/analysis/detail/threshold_search.hpp>
#include <ruin/second_order/detail/accident_shift.hpp>
#include <ruin/second_order/detail/chain_integral.hpp>
#include <ruin/second_order/detail/period_sums.hpp>

namespace ruin::detail {

RUIN_DETAIL_COMPILE(shift_by_chain<>);
RUIN_DETAIL_COMPILE(chain_level_shift<>);
RUIN_DETAIL_COMPILE(accident_shift<>);
RUIN_DETAIL_COMPILE(shift_by_period<periods>);
RUIN_DETAIL_COMPILE(shift_by_period<ever_t>);
RUIN_DETAIL_COMPILE(find_threshold<>);

}  // namespace ruin::detail
