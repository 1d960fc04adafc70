// The tables of compound laws.
#pragma once

#include <ruin/laws/detail/compound/total_routes.hpp>

namespace ruin::detail {

RUIN_DETAIL_COMPILE(tabulate_total<>);

template class hazard_table<>;
template struct far_total<>;
template class tabulated_total<>;

}  // namespace ruin::detail
