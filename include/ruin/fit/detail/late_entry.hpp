// Seen from an origin, a loss is at risk from its entry, the higher of the origin and its threshold, up to its amount.
#pragma once

#include <algorithm>
#include <cstddef>
#include <ruin/fit/detail/likelihood.hpp>
#include <ruin/fit/sample.hpp>
#include <vector>

namespace ruin::detail {

/// What becomes of a loss that equals its entry.
enum class ties { kept, left_out };

/// The losses from the origin on, and an entry for each whose threshold is above it. Increasing; among equals the
/// entries come first, so that a loss is at risk at its own threshold.
template <real Real>
std::vector<observation<Real>> points_from(const observed_sample<Real>& sample, const Real& origin, ties at_entry) {
  const auto first = std::ranges::lower_bound(sample.losses, origin, {}, &observed_loss<Real>::amount);
  std::vector<observation<Real>> points;
  std::vector<observation<Real>> entries;
  points.reserve(static_cast<std::size_t>(sample.losses.end() - first));
  for (auto loss = first; loss != sample.losses.end(); ++loss) {
    if (at_entry == ties::left_out && loss->amount == std::max(origin, loss->threshold)) continue;
    points.push_back({loss->amount, 1, loss->censored});
    if (loss->threshold > origin) entries.push_back({loss->threshold, -1, true});
  }
  if (entries.empty()) return points;
  const auto lower = [](const observation<Real>& a, const observation<Real>& b) { return a.value < b.value; };
  std::sort(entries.begin(), entries.end(), lower);
  std::vector<observation<Real>> all(entries.size() + points.size());
  std::merge(entries.begin(), entries.end(), points.begin(), points.end(), all.begin(), lower);
  return all;
}

}  // namespace ruin::detail
