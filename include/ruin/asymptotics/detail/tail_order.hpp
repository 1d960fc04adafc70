#pragma once

#include <algorithm>
#include <ruin/laws/detail/far_tail.hpp>

namespace ruin::detail {

enum class tail_order { lighter, same, heavier };

/// The second tail against the first: by their indices if those differ, else by the trend of their ratio far out.
template <complete_law First, complete_law Second>
tail_order compare_tails(const First& first, const Second& second) {
  using value = real_of<First>;
  const far_tail<value> one = far_tail_of(first), other = far_tail_of(second);
  if (one.indices && other.indices) {
    const bounds<value> a = one.indices(), b = other.indices();
    if (b.lower > a.upper * (1 + 1e-9)) return tail_order::lighter;
    if (b.upper < a.lower * (1 - 1e-9)) return tail_order::heavier;
  }
  // A class that leaves out D does not deny it, so only a tail known to fall rapidly is lighter for its type.
  if (one.dominated && other.pace != decay::unknown) return tail_order::lighter;
  if (other.dominated && one.pace != decay::unknown) return tail_order::heavier;
  const auto log_ratios = [&](double hazard, double most) {
    bounds<value> range{infinity<value>(), -infinity<value>()};
    value x = std::min<value>(first.inverse_hazard(hazard), most);
    for (int step = 0; step < 32; ++step, x *= one.dominated ? 1.3 : 1.001) {
      const value gap = second.log_survival(x) - first.log_survival(x);
      range = {std::min(range.lower, gap), std::max(range.upper, gap)};
    }
    return range;
  };
  const bounds<value> near = log_ratios(100, 1e50), far = log_ratios(500, 1e290);
  if (far.lower > near.upper + 0.05 || far.lower == infinity<value>()) return tail_order::heavier;
  return far.upper < near.lower - 0.05 || far.upper == -infinity<value>() ? tail_order::lighter : tail_order::same;
}

}  // namespace ruin::detail
