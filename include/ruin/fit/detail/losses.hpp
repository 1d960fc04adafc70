// What every estimator takes.
#pragma once

#include <cstddef>
#include <ranges>
#include <ruin/core/detail/checks.hpp>
#include <string_view>
#include <vector>

namespace ruin::detail {

/// Any container or view of real numbers, in any order.
template <class Losses>
concept loss_sample = std::ranges::input_range<Losses> && real<std::ranges::range_value_t<Losses>>;

template <loss_sample Losses>
using loss_of = std::ranges::range_value_t<Losses>;

/// No law is fitted to fewer losses than this.
inline constexpr std::size_t fewest_losses = 10;

template <loss_sample Losses>
std::vector<loss_of<Losses>> checked_losses(std::string_view who, Losses&& losses) {
  std::vector<loss_of<Losses>> all;
  for (const loss_of<Losses>& loss : losses) {
    if (!(loss >= 0 && is_finite(loss))) check_non_negative(who, "the loss at index " + text(all.size()), loss);
    all.push_back(loss);
  }
  return all;
}

}  // namespace ruin::detail
