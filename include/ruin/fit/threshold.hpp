// Where the tail begins.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <ruin/core/detail/checks.hpp>
#include <ruin/fit/detail/losses.hpp>
#include <string_view>

namespace ruin {

/// The mean of loss - threshold over the losses strictly above the threshold.
template <detail::loss_sample Losses>
[[nodiscard]] detail::loss_of<Losses> mean_excess(Losses&& losses, const detail::loss_of<Losses>& threshold) {
  using value_type = detail::loss_of<Losses>;
  constexpr std::string_view who = "mean_excess";
  detail::check_non_negative(who, "threshold", threshold);
  value_type mean = 0;
  std::size_t count = 0;
  for (const value_type& loss : detail::checked_losses(who, losses)) {
    // A running mean cannot overflow.
    if (loss > threshold) mean += (loss - threshold - mean) / static_cast<value_type>(++count);
  }
  detail::check(count > 0, who, "threshold", threshold, "be below the largest loss");
  return mean;
}

/// The largest loss that has at least k of the n losses strictly above it, with k = n^(2/3) / log(log(n)) rounded
/// down: the rule ascribed to Loretan and Phillips (1994). k is never below the ten that a fit needs.
template <detail::loss_sample Losses>
[[nodiscard]] detail::loss_of<Losses> default_threshold(Losses&& losses) {
  constexpr std::string_view who = "default_threshold";
  auto all = detail::checked_losses(who, losses);
  detail::check(all.size() > detail::fewest_losses, who, "the number of losses", all.size(),
                "be at least " + detail::text(detail::fewest_losses + 1));
  const auto n = static_cast<double>(all.size());
  const auto k = std::max(detail::fewest_losses, static_cast<std::size_t>(std::cbrt(n * n) / std::log(std::log(n))));
  const auto kth = all.begin() + static_cast<std::ptrdiff_t>(k - 1);
  std::nth_element(all.begin(), kth, all.end(), std::greater());
  const auto lower_end = std::remove(kth + 1, all.end(), *kth);
  detail::check(lower_end != kth + 1, who, "each loss outside the " + detail::text(k - 1) + " largest", *kth,
                "not be constant");
  return *std::max_element(kth + 1, lower_end);
}

}  // namespace ruin
