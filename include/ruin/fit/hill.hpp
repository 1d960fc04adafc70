// Hill's estimator of the tail index. It presumes a power tail, and gives a number for any other tail too.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <ruin/core/detail/checks.hpp>
#include <ruin/detail/special/log_scale.hpp>
#include <ruin/fit/detail/losses.hpp>
#include <string_view>
#include <vector>

namespace ruin {

template <real Real = double>
struct hill_estimate {
  /// The alpha of S(x) ~ x^-alpha: one over the generalized Pareto shape.
  Real tail_index;
  /// tail_index / sqrt(k). It leaves out the bias of a tail that is not yet a power.
  Real standard_error;
  /// The loss next below the k largest.
  Real threshold;
  std::size_t k;
};

namespace detail {

/// The estimates for k up to `last`, where they exist. Summing spacings keeps every term positive.
template <real Real>
std::vector<hill_estimate<Real>> hill_estimates(const std::vector<Real>& decreasing, std::size_t last) {
  using std::sqrt;
  std::vector<hill_estimate<Real>> estimates;
  estimates.reserve(last);
  Real sum = 0;
  for (std::size_t k = 1; k <= last; ++k) {
    const auto count = static_cast<Real>(k);
    sum += count * log_ratio(decreasing[k - 1], decreasing[k]);
    if (sum > 0) estimates.push_back({count / sum, sqrt(count) / sum, decreasing[k], k});
  }
  return estimates;
}

}  // namespace detail

/// From the k largest losses, over the next one.
template <detail::loss_sample Losses>
[[nodiscard]] hill_estimate<detail::loss_of<Losses>> hill(Losses&& losses, std::size_t k) {
  constexpr std::string_view who = "hill";
  auto all = detail::checked_losses(who, losses);
  detail::check(k >= 1 && k < all.size(), who, "k", k,
                "be at least 1 and below the number of losses, " + detail::text(all.size()));
  const auto next = all.begin() + static_cast<std::ptrdiff_t>(k);
  std::nth_element(all.begin(), next, all.end(), std::greater());
  std::sort(all.begin(), next, std::greater());
  detail::check_positive(who, "the loss next below the k largest", *next);
  detail::check(all.front() > *next, who, "each of the k + 1 largest losses", *next, "not be constant");
  return detail::hill_estimates(all, k).back();
}

/// `hill` for k = 1, 2, ..., from one sort. A k that `hill` refuses, for ties at the top or a zero loss, is left out.
template <detail::loss_sample Losses>
[[nodiscard]] std::vector<hill_estimate<detail::loss_of<Losses>>> hill_plot(Losses&& losses) {
  constexpr std::string_view who = "hill_plot";
  auto all = detail::checked_losses(who, losses);
  std::erase(all, 0);
  detail::check(all.size() >= 2, who, "the number of positive losses", all.size(), "be at least 2");
  std::sort(all.begin(), all.end(), std::greater());
  detail::check(all.front() > all.back(), who, "each of the positive losses", all.front(), "not be constant");
  return detail::hill_estimates(all, all.size() - 1);
}

}  // namespace ruin
