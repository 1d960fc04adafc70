// What the types of a book's claims and horizon tell the solver. A file compiles only the routes that they leave open.
#pragma once

#include <ruin/core/detail/on_demand.hpp>
#include <ruin/core/horizons.hpp>
#include <ruin/core/real.hpp>

namespace ruin {

// These are only declared, so that a file does not compile the laws that it does not use.
// clang-format off
template <real Real> struct exponential;
template <real Real> struct heavy_weibull;
template <real Real> struct lomax;
// clang-format on

namespace detail {

enum class claims_type {
  smooth,  ///< Whatever its parameters, the law has no atom, no kink and no narrow peak.
  any
};

/// The laws below have a smooth density that falls from 0 on, for all parameters. At most a sixth of such a law lies
/// between x and 1.2 x, so it has no narrow peak. A law that is wrongly left out costs compile time. One that is
/// wrongly listed finds no route that covers it, and throws.
// clang-format off
template <class Law> inline constexpr claims_type claims_type_of = claims_type::any;
template <real Real> inline constexpr claims_type claims_type_of<exponential<Real>> = claims_type::smooth;
template <real Real> inline constexpr claims_type claims_type_of<heavy_weibull<Real>> = claims_type::smooth;
template <real Real> inline constexpr claims_type claims_type_of<lomax<Real>> = claims_type::smooth;
// clang-format on

/// `counted` stands for both first_claims and periods.
enum class horizon_type { ever, counted, within, at };

template <horizon Horizon>
inline constexpr horizon_type horizon_type_of = ever_horizon<Horizon>    ? horizon_type::ever
                                                : at_horizon<Horizon>    ? horizon_type::at
                                                : timed_horizon<Horizon> ? horizon_type::within
                                                                         : horizon_type::counted;

constexpr bool ends_at_a_time(horizon_type until) { return until == horizon_type::within || until == horizon_type::at; }

}  // namespace detail
}  // namespace ruin

// For a unit that compiles an entry point. The instances differ only in their table of routes, so they are small.
// NOLINTBEGIN(bugprone-macro-parentheses): the argument names a function template.
#define RUIN_DETAIL_COMPILE_FOR_ALL_BOOK_TYPES(entry)                     \
  RUIN_DETAIL_COMPILE(entry<claims_type::smooth, horizon_type::ever>);    \
  RUIN_DETAIL_COMPILE(entry<claims_type::smooth, horizon_type::counted>); \
  RUIN_DETAIL_COMPILE(entry<claims_type::smooth, horizon_type::within>);  \
  RUIN_DETAIL_COMPILE(entry<claims_type::smooth, horizon_type::at>);      \
  RUIN_DETAIL_COMPILE(entry<claims_type::any, horizon_type::ever>);       \
  RUIN_DETAIL_COMPILE(entry<claims_type::any, horizon_type::counted>);    \
  RUIN_DETAIL_COMPILE(entry<claims_type::any, horizon_type::within>);     \
  RUIN_DETAIL_COMPILE(entry<claims_type::any, horizon_type::at>)
// NOLINTEND(bugprone-macro-parentheses)
