// The times of renewal claims whose waits run on an operational clock.
#pragma once

#include <algorithm>
#include <cstddef>
#include <ruin/arrivals/detail/measures/operational_clock.hpp>
#include <ruin/detail/panels/function_table.hpp>
#include <ruin/simulation/detail/schedules/clocks.hpp>
#include <span>

namespace ruin::detail {

template <bool Mixed>
class retimed_clock {
 public:
  retimed_clock(const renewal_times<Mixed>& readings, const operational_clock& clock, double premium, double interest)
      : readings_(readings),
        clock_(clock),
        fractions_([clock](double reading) { return clock.end() > 0 ? clock.time_of(reading) / clock.end() : 0; }),
        premium_(premium),
        interest_(interest) {}

  void start(const batch_key& key) { readings_.start({key.seed, key.number, clock_.operational(key.cut)}); }

  void next(claim_block& block) {
    block.rows = readings_.next(block.context, block.slots);
    const std::span<double> times = block.income.rows(block.rows);
    std::ranges::copy(block.context.rows(block.rows), times.begin());
    fractions_.apply(times);
    for (std::size_t i = 0; i < times.size(); ++i) {
      times[i] = block.context[i] <= readings_.cut() ? std::clamp(times[i], 0.0, 1.0) * clock_.end() : infinity();
    }
    settle_times(block, clock_.end(), premium_, interest_);
  }

 private:
  renewal_times<Mixed> readings_;
  operational_clock clock_;
  function_table<> fractions_;  ///< Of the horizon, so that the table's accuracy does not depend on the unit of time.
  double premium_;
  interest_rate interest_;
};

}  // namespace ruin::detail
