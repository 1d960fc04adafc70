// The tables of compound laws.
#pragma once

#include <ruin/laws/detail/compound/total_routes.hpp>

namespace ruin::detail {

RUIN_DETAIL_COMPILE(tabulate_total<>);

}  // namespace ruin::detail
