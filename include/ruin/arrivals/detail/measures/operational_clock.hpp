// A process whose waits run on a clock of its own, as seasonal arrivals do.
#pragma once

#include <algorithm>
#include <functional>
#include <ruin/core/detail/checks.hpp>
#include <ruin/detail/numerics/roots.hpp>

namespace ruin::detail {

template <class Process>
concept has_operational_time = requires(Process process) {
  process.operational_time(1.0);
};

/// The process's clock on [0, end], and its inverse.
class operational_clock {
 public:
  template <has_operational_time Process>
  operational_clock(const Process& process, double end)
      : clock_([process](double t) { return static_cast<double>(process.operational_time(t)); }), end_(end) {
    check(clock_(0) == 0, "operational_time", "the value at 0", clock_(0), "be 0");
    for (int step = 1; step <= 256; ++step) {
      const double time = end * (step / 256.0), now = clock_(time);
      if (!(now >= total_ * (1 - 1e-12) && is_finite(now))) {
        reject("operational_time", "the value at " + text(time), now, "be finite, and no less than at earlier times");
      }
      total_ = now;
    }
  }

  [[nodiscard]] double end() const { return end_; }
  [[nodiscard]] double total() const { return total_; }
  [[nodiscard]] double operational(double time) const { return clock_(std::clamp(time, 0.0, end_)); }

  /// The first time at which the clock shows the reading, or the end.
  [[nodiscard]] double time_of(double reading) const {
    if (reading <= 0) return 0;
    reading = std::min(reading, total_);
    return narrow_crossing([&](double t) { return clock_(t) - reading; }, 0.0, -reading, end_, total_ - reading,
                           epsilon());
  }

 private:
  std::function<double(double)> clock_;
  double end_;
  double total_ = 0;
};

}  // namespace ruin::detail
