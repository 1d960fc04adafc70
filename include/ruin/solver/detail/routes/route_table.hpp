// The solver's routes. Each kind of book has a table, and route_walk.hpp goes down it: each route takes the capitals
// that those above it have missed. A route stands twice if it is cheap for some books and a last resort for others.
//
//   route           how it solves                                     its work grows with
//   poisson_total   inverts the transform of the discounted total     the sharpness of the total's law
//   atom_total      lists the sums of the atoms                       the claims, times the nodes of a grid
//   lattice         recurses exactly from point to point              the points that the premium line passes, squared
//   seal            Seal's formula, on the tails of sums of claims    the claims, times the kinks of their sums
//   panels          Galerkin's method, and an inversion in time       the panels squared, and the states cubed
//   finer_panels    the same, with narrower panels or more work       the same
//   fine_steps      steps in time on an even grid                     the nodes, times the steps
//   rate_mixture    takes the mean of Poisson books over the rate     the rates that it solves, up to 600
//   cluster_total   inverts the transform of the accidents' total     the kinks of the delay, and the interest
//   listed_periods  lists the atoms of the worst loss                 the periods, times the atoms
//   period_steps    maps psi on panels from period to period          the periods, times the panels squared
//   wait_steps      maps psi on panels from claim to claim            the steps, times the panels squared
//
// Each `if constexpr` leaves a row out of the program where the types of the claims and of the horizon rule it out.
#pragma once

#include <ruin/core/detail/on_demand.hpp>
#include <ruin/solver/detail/mixed_rate/rate_mixture.hpp>
#include <ruin/solver/detail/problem/book_types.hpp>
#include <ruin/solver/detail/routes/markov_conditions.hpp>
#include <ruin/solver/detail/routes/markov_routes.hpp>
#include <ruin/solver/detail/routes/route_walk.hpp>
#include <ruin/solver/detail/routes/stepwise_routes.hpp>
#include <ruin/solver/detail/totals/kept_total.hpp>

namespace ruin::detail::routing {

// clang-format off

/// For Poisson arrivals, Erlang and phase-type waits, and the Cox model. Any of them may have a single state, so the
/// type of the arrivals rules no row out. markov_conditions.hpp explains `covers` and `pays`.
template <claims_type Claims, horizon_type Horizon>
route_table<markov_book> markov_routes() {
  using enum route;
  constexpr bool rough = Claims == claims_type::any, timed = ends_at_a_time(Horizon);
  constexpr bool ends = Horizon != horizon_type::ever, earns = Horizon == horizon_type::within;
  route_table<markov_book> t;
  //                                    route          covers         pays              solves            unless
  if constexpr (timed)           t.add({poisson_total, is_total,      total_is_smooth,  by_poisson_total<>});
  if constexpr (rough && ends)   t.add({atom_total,    is_atom_total, rough_in_earnest, by_atom_total<>});
  if constexpr (rough && timed)  t.add({lattice,       is_straight,   rough_at_points,  by_quick_lattice<>});
  if constexpr (rough && earns)  t.add({seal,          is_seal_book,  seal_is_quick,    by_seal<>});
  if constexpr (true)            t.add({panels,        is_smooth,     always,           by_panels<>});
  if constexpr (rough)           t.add({panels,        is_rough,      always,           by_rough_panels<>});
  if constexpr (rough && !timed) t.add({finer_panels,  is_rough,      rough_in_earnest, by_narrow_panels<16>});
  if constexpr (rough && !timed) t.add({finer_panels,  is_rough,      rough_in_earnest, by_narrow_panels<64>});
  if constexpr (rough && timed)  t.add({lattice,       is_straight,   rough_in_earnest, by_slow_lattice<>});
  if constexpr (rough && earns)  t.add({seal,          is_seal_book,  seal_is_feasible, by_late_seal<>,   seal});
  if constexpr (rough && timed)  t.add({fine_steps,    always,        rough_in_earnest, by_fine_steps<>});
  if constexpr (rough && timed)  t.add({finer_panels,  is_rough,      panels_cut_short, by_full_panels<>, fine_steps});
  return t;
}

/// For the multi-risk model. On a book that is all atoms the steps take seconds and mostly miss, so they get it only if
/// its lists are too long to make.
template <claims_type Claims, horizon_type Horizon>
route_table<steps::period_book<>> period_routes() {
  using enum route;
  constexpr bool rough = Claims == claims_type::any, ends = Horizon != horizon_type::ever;
  route_table<steps::period_book<>> t;
  if constexpr (rough && ends) t.add({listed_periods, is_all_atoms<>, always, by_listed_periods<>});
  if constexpr (true)          t.add({period_steps,   always,         always, by_period_steps<>, listed_periods});
  return t;
}

/// For the renewal model with any other waits.
template <claims_type Claims>
route_table<steps::wait_book<>> wait_routes() {
  using enum route;
  constexpr bool rough = Claims == claims_type::any;
  route_table<steps::wait_book<>> t;
  if constexpr (true)  t.add({wait_steps, has_no_peak<>, always, by_wait_steps<>});
  if constexpr (rough) t.add({wait_steps, has_peak<>,    always, by_peaked_wait_steps<>});
  return t;
}

// clang-format on

/// For a mixed Poisson process. The book at each rate goes down the first table.
template <on_demand = void>
route_table<mixed_book> mixture_routes() {
  route_table<mixed_book> t;
  t.add({route::rate_mixture, always, always, by_rate_mixture<>});
  return t;
}

/// For delayed claims.
template <on_demand = void>
route_table<shared_kept_total> cluster_routes() {
  route_table<shared_kept_total> t;
  t.add({route::cluster_total, always, always, by_total<>});
  return t;
}

}  // namespace ruin::detail::routing
