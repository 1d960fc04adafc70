#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <ruin/laws/checked_law.hpp>
#include <ruin/laws/detail/given_members.hpp>

namespace ruin::detail {

/// Whether a difference has lost fewer than three digits of its greatest term.
template <real Real>
bool keeps_digits(const Real& difference, const Real& term) {
  using std::abs;
  return is_finite(difference) && abs(difference) >= abs(term) / 1000;
}

/// Keeps an overflow from passing for the upper end of a law.
template <real Real>
Real at_most_finite(const Real& x) {
  return std::min<Real>(x, std::numeric_limits<Real>::max());
}

/// The integral of the tail over [from, to], with relative accuracy however thin or far out the layer is.
template <complete_law Law, real Real>
Real tail_area(const Law& x, const Real& from, const Real& to) {
  if (!(from < std::min<Real>(to, x.support().upper))) return 0;
  const Real below = x.limited_mean(to);
  if (const Real area = below - x.limited_mean(from); keeps_digits(area, below)) return area;
  // A derived stop loss integrates the whole tail, and can fail where the layer alone does not.
  if (members_of(x).stop_loss) {
    const Real above = x.stop_loss(from);
    if (const Real area = above - x.stop_loss(to); keeps_digits(area, above)) return area;
  }
  return integrate_survival(x, "the mean of a layer", from, to);
}

/// E min(max(X - from, 0), width), also for a width that is lost in the rounding of from + width.
template <complete_law Law, real Real>
Real layer_mean(const Law& x, const Real& from, const Real& width) {
  const Real to = at_most_finite<Real>(from + width);
  return tail_area(x, from, to) + (width - (to - from)) * x.survival(to);
}

}  // namespace ruin::detail
