// With Poisson arrivals and no interest, ruin ever is the tail of a geometric sum of ladder heights
// (Pollaczek-Khinchine). That sum is a schedule with no discount and no income.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <limits>
#include <memory>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/laws/checked_law.hpp>
#include <ruin/laws/exponential.hpp>
#include <ruin/simulation/detail/schedules/independent_schedule.hpp>
#include <span>
#include <vector>

namespace ruin::detail {

/// The integrated tail of a law with a finite mean.
template <complete_law Law>
struct ladder_height_formulas {
  using tail_class = tail::unclassified;

  [[nodiscard]] bounds<double> support() const { return {0, claims.support().upper}; }
  [[nodiscard]] double survival(double x) const { return std::min(1.0, claims.stop_loss(x) / claim_mean); }

  [[nodiscard]] double log_survival(double x) const {
    const double tail = survival(x);
    return tail < 0.9 ? std::log(tail) : std::log1p(-claims.limited_mean(x) / claim_mean);
  }

  Law claims;
  double claim_mean;
};

/// Each further height comes with probability `load`.
template <on_demand = void>
class geometric_clock {
 public:
  explicit geometric_clock(double load) : hazard_(-std::log(load)) {}

  void start(const batch_key& key) {
    random_.start(derive_seed(key.seed, 1), key.number);
    random_.exponentials(left_);
    for (double& count : left_) count = std::floor(count / hazard_);
  }

  void next(claim_block& block) {
    block.rows = static_cast<std::size_t>(std::clamp<double>(std::ranges::max(left_), 0, block_rows));
    vectorised([b = &block, rows = block.rows, left = left_.data()] {
      for_rows(rows, [&](std::size_t i, std::size_t lane) {
        b->discount[i] = select(left[lane] > 0, 1, 0);
        b->income[i] = select(left[lane] > 0, 0, infinity());
        b->log_discount[i] = 0;
        left[lane] -= 1;
      });
    });
  }

 private:
  random_lanes<> random_;
  per_lane<double> left_{};
  double hazard_;
};

/// The same count, claim by claim, as tilts need it: a wait is 0 with probability `load`, or else outlasts the horizon.
struct ladder_wait_formulas {
  using tail_class = tail::unclassified;

  static constexpr double horizon = 0.999;

  [[nodiscard]] static bounds<double> support() { return {0, 1}; }
  [[nodiscard]] double survival(double x) const { return x < 1 ? 1 - load : 0; }
  [[nodiscard]] double inverse_hazard(double hazard) const { return hazard > -std::log1p(-load) ? 1 : 0; }

  void inverse_hazards(std::span<double> hazards) const {
    const double least = -std::log1p(-load);
    for (double& each : hazards) each = select(each > least, 1, 0);
  }

  double load;
};

/// `load` is expected claims over premiums, below 1.
template <complete_law Law>
path_plan ladder_plan(const Law& claims, double load) {
  if (load == 0) return {.known_probability = 0};
  const auto heights = completed(ladder_height_formulas<Law>{claims, claims.mean()});
  const auto waits = completed(ladder_wait_formulas{load});
  const double count = load / (1 - load);
  return {.streams = {{.log_survival = [heights](double x) { return heights.log_survival(x); },
                       .moment =
                           [count](double /*power*/) {
                             return estimate<double>{count, 0};
                           }}},
          .end = ladder_wait_formulas::horizon,
          .typical_claim = claims.mean(),
          .claims_until = [count](double /*time*/) { return count; },
          .make_schedule =
              [heights, waits, load](const schedule_tuning& tuning) {
                if (tuning.tilted == nullptr)
                  return make_independent_schedule(geometric_clock<>(load), law_kernel(heights));
                const renewal_times<> times(law_kernel(waits), std::numeric_limits<std::int64_t>::max(), tuning.tilted);
                return make_independent_schedule(renewal_clock<>(times, 0, 0), law_kernel(heights));
              },
          .make_tilts =
              [heights, waits](const tilt_scope& scope) {
                return make_renewal_tilts({outline_of(heights), outline_of(waits)}, scope);
              }};
}

RUIN_DETAIL_COMPILED_ELSEWHERE(make_independent_schedule<geometric_clock<>>);

}  // namespace ruin::detail
