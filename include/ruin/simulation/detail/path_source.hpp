// What each model gives the simulation: a schedule that draws its claims, and the tilts that make its paths worse.
#pragma once

#include <memory>
#include <ruin/detail/numerics/roots.hpp>
#include <ruin/simulation/detail/schedules/schedule.hpp>
#include <ruin/simulation/detail/tilts/tilt_family.hpp>

namespace ruin::detail {

/// It outlives all that it makes, so those may refer to it.
class path_source {
 public:
  virtual ~path_source() = default;

  /// The mean number of claims in a path up to a time, within a small factor.
  [[nodiscard]] virtual double claims_until(double time) const = 0;
  /// Each thread has its own.
  [[nodiscard]] virtual std::unique_ptr<schedule> make_schedule(const schedule_tuning& tuning) const = 0;
  [[nodiscard]] virtual std::unique_ptr<tilt_family> make_tilts(const tilt_scope& scope) const = 0;

  /// The time by which nearly all the claims of a counted horizon have come.
  [[nodiscard]] virtual double usual_end() const {
    const double wanted = nearly_all * claims_until(infinity());
    return positive_crossing([&](double t) { return claims_until(t) - wanted; }, 1.0, 0.05);
  }

 protected:
  static constexpr double nearly_all = 0.9;
};

}  // namespace ruin::detail
