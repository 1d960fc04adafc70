// The incomplete beta integral B(u; a, b) without its leading powers, which a law takes on the log scale. Boost's
// function underflows with those powers, refuses b <= 0 and takes seconds to compile.
#pragma once

#include <ruin/detail/special/continued_fraction.hpp>

namespace ruin::detail {

/// u and v = 1 - u are both given, since either may be tiny.
template <real Real>
struct beta_point {
  Real a, b, u, v;

  [[nodiscard]] beta_point mirrored() const { return {b, a, v, u}; }

  /// Whether the fraction is short. If it is not, that of the mirrored point is.
  [[nodiscard]] bool is_low() const { return u * (b + 1) < v * (a + 1); }

  /// B(u; a, b) / (u^a v^b), by the continued fraction of DiDonato and Morris.
  [[nodiscard]] Real fraction(const char* who) const {
    const Real gap = a * v - b * u + 1;
    const auto term = [&](const Real& n) {
      const Real width = a + (2 * n - 1);
      const Real shared = n * (b - n) * u / width;
      return fraction_term<Real>{(a + (n - 1)) / width * (a + b + (n - 1)) * u * shared,
                                 n + shared + (a + n) / (width + 2) * (gap + n * (1 + v))};
    };
    return 1 / continued_fraction(who, Real(a / (a + 1) * gap), term);
  }
};

}  // namespace ruin::detail
