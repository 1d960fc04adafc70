// What the FGM and Ali-Mikhail-Haq copulas share, written as sums of positive terms.
#pragma once

#include <ruin/core/detail/checks.hpp>
#include <ruin/dependence/detail/arithmetic.hpp>

namespace ruin::detail {

template <real Real>
struct linear_edge {
  static constexpr bool has_edge_density = true;
  static constexpr bool branch_free = true;

  linear_edge(const char* who, const Real& theta) : parameter(theta), strength(theta < 0 ? Real(-theta) : theta) {
    check(strength <= 1, who, "theta", theta, "lie in [-1, 1]");
  }

  /// 1 + theta (2 v - 1).
  template <arithmetic Math>
  [[nodiscard]] RUIN_DETAIL_INLINE Real edge_density(Math /*math*/, const Real& v) const {
    return (1 - strength) + 2 * strength * Math::choose(parameter < 0, 1 - v, v);
  }

  /// 1 - c (1 - u) (1 - v), for c = theta or -theta.
  static Real corner(const Real& c, const Real& u, const Real& v) {
    return c > 0 ? Real((1 - c) + c * (u + v * (1 - u))) : Real(1 - c * (1 - u) * (1 - v));
  }

  /// The square root of k^2 + 4 (1 - k) q, which both inverses need.
  template <arithmetic Math>
  RUIN_DETAIL_INLINE static Real discriminant_root(Math /*math*/, const Real& k, const Real& q) {
    return Math::root(k * k * (1 - q) + q * (2 - k) * (2 - k));
  }

  Real parameter;
  Real strength;
};

}  // namespace ruin::detail
