// What renewal waits and delayed claims share: the conditions of accident_shift.hpp, and the index that it is given.
#pragma once

#include <cmath>
#include <optional>
#include <ruin/core/conditions.hpp>
#include <ruin/core/horizons.hpp>
#include <ruin/laws/checked_law.hpp>
#include <ruin/second_order/detail/shifts.hpp>

#if !defined(RUIN_DETAIL_COMPILED)
#include <ruin/second_order/detail/accident_shift.hpp>
#endif

namespace ruin::detail {

/// The shift for one stream of claims, by capital. Unless they vary regularly the index is that at the capital.
template <complete_law Law>
auto shift_by_capital(const accident_book& terms, large_claim kind, const Law& claims) {
  using value = real_of<Law>;
  const auto in_real = [](const estimate<double>& shift) {
    return estimate<value>{value(shift.value), value(shift.error)};
  };
  std::optional<estimate<value>> constant;
  if constexpr (regularly_varying<Law>) {
    constant = in_real(accident_shift(terms, kind, static_cast<double>(claims.tail_index())));
  } else if (terms.interest == 0) {
    constant = in_real(accident_shift(terms, kind, 0));
  }
  return [&claims, terms, kind, constant, in_real, mean = claims.mean()](const value& capital) {
    constexpr double ratio = 1.25, steepest = 1e4;
    if (constant) return *constant;
    const value x = capital + mean;
    const auto fall = static_cast<double>(value(claims.log_survival(x) - claims.log_survival(x * ratio)));
    return in_real(accident_shift(terms, kind, fall < steepest ? fall / std::log(ratio) : steepest));
  };
}

/// Its local index has a limit, so that one weight serves. Only a tail in D can have one that swings for ever.
template <class Law>
concept steady_tailed = regularly_varying<Law> || !dominatedly_varying<Law>;

template <horizon Horizon, bool Steady, bool Explain>
constexpr bool covers_accidents() {
  RUIN_DETAIL_REQUIRES(
      "unless arrivals are Poisson or Cox and no claim is delayed, second_order takes only ruin::at(T): the worst loss "
      "after a large claim has no mean that we can compute; use ruin::asymptotic, ruin::solver or ruin::simulation",
      at_horizon<Horizon>)
  RUIN_DETAIL_REQUIRES(
      "with renewal waits or delayed claims, second_order needs a tail whose local index has a limit; use "
      "ruin::asymptotic",
      Steady)
  return true;
}

}  // namespace ruin::detail
