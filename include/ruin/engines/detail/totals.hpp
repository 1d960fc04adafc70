// The tables of compound laws.
#pragma once

#include <ruin/laws/detail/compound/total_routes.hpp>
#include <ruin/solver/detail/totals/accident_book.hpp>
#include <ruin/solver/detail/totals/kept_total.hpp>

namespace ruin::detail {

RUIN_DETAIL_COMPILE(tabulate_total<>);

template class hazard_table<>;
template struct far_total<>;
template class tabulated_total<>;

// The solver's routes for totals.
RUIN_DETAIL_COMPILE(add_shortcuts<>);
RUIN_DETAIL_COMPILE(by_total<>);
RUIN_DETAIL_COMPILE(by_smooth_total<>);
RUIN_DETAIL_COMPILE(poisson_total<>);
RUIN_DETAIL_COMPILE(clusters_of<>);
RUIN_DETAIL_COMPILE(total_of_clusters<>);

}  // namespace ruin::detail
