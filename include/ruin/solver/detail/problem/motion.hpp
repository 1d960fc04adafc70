// The motion du/dt = c + r u of the surplus between claims.
#pragma once

#include <cmath>
#include <ruin/core/real.hpp>

namespace ruin::detail {

struct flow {
  double speed = 0;   ///< c.
  double growth = 0;  ///< r.

  /// Where a negative r holds the motion still. A grid must have an edge there.
  [[nodiscard]] double rest() const { return growth < 0 ? speed / -growth : infinity(); }

  [[nodiscard]] double velocity(double u) const {
    return is_finite(rest()) ? growth * (u - rest()) : speed + growth * u;
  }

  /// In a time t, of either sign, u moves by its velocity times this.
  [[nodiscard]] double span(double t) const { return growth == 0 ? t : std::expm1(growth * t) / growth; }

  [[nodiscard]] double after(double u, double t) const { return velocity(u) == 0 ? u : u + velocity(u) * span(t); }

  /// The time from u to v for a motion in the given direction: 0 if v is behind, and infinite if it is out of reach.
  [[nodiscard]] double time(double u, double v, double direction) const {
    if ((v - u) * direction <= 0) return 0;
    const double start = velocity(u), end = velocity(v);
    if (start * direction <= 0 || end * direction <= 0) return infinity();
    if (growth == 0) return (v - u) / start;
    const double rise = growth * ((v - u) / start);
    return (std::abs(rise) < 0.5 ? std::log1p(rise) : std::log(std::abs(end)) - std::log(std::abs(start))) / growth;
  }
};

}  // namespace ruin::detail
