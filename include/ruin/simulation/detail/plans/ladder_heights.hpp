// With Poisson arrivals and no interest, ruin ever is the tail of a geometric sum of ladder heights
// (Pollaczek-Khinchine). That sum is a schedule with no discount and no income.
#pragma once

#include <algorithm>
#include <cmath>
#include <memory>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/detail/numerics/matrix.hpp>
#include <ruin/detail/vector/compiler.hpp>
#include <ruin/laws/any_law.hpp>
#include <ruin/simulation/detail/entries.hpp>
#include <ruin/simulation/detail/path_source.hpp>
#include <ruin/simulation/detail/schedules/independent_schedule.hpp>
#include <ruin/simulation/detail/schedules/tabulated_law.hpp>
#include <ruin/simulation/detail/tilts/renewal_tilts.hpp>
#include <span>

namespace ruin::detail {

/// The integrated tail of a law with a finite mean.
template <on_demand = void>
struct ladder_height_formulas {
  using tail_class = tail::unclassified;

  [[nodiscard]] bounds<double> support() const { return {0, claims.support().upper}; }
  [[nodiscard]] double survival(double x) const { return std::min(1.0, claims.stop_loss(x) / claim_mean); }

  [[nodiscard]] double log_survival(double x) const {
    const double tail = survival(x);
    return tail < 0.9 ? std::log(tail) : std::log1p(-claims.limited_mean(x) / claim_mean);
  }

  any_law<> claims;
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
    block.rows = static_cast<std::size_t>(std::clamp<double>(largest_of(left_), 0, block_rows));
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
template <on_demand = void>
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

template <plan_needs Needs>
class ladder_source final : public path_source {
 public:
  ladder_source(const any_law<>& heights, double load) : terms_{heights, ladder_wait_formulas<>{load}}, load_(load) {}

  [[nodiscard]] double claims_until(double /*time*/) const override { return load_ / (1 - load_); }

  [[nodiscard]] RUIN_DETAIL_COLD std::unique_ptr<schedule> make_schedule(const schedule_tuning& tuning) const override {
    const any_law<> heights = tabulated(terms_.claims);
    if (tuning.tilted == nullptr) {
      return new_schedule<independent_schedule<geometric_clock<>>>(geometric_clock<>(load_), heights);
    }
    const renewal_times<Needs.mixed> times(terms_.waits, horizon_terms::uncounted, tuning.tilted);
    return new_schedule<independent_schedule<renewal_clock<Needs.mixed>>>(renewal_clock<Needs.mixed>(times, 0, 0),
                                                                          heights);
  }

  [[nodiscard]] std::unique_ptr<tilt_family> make_tilts(const tilt_scope& scope) const override {
    return make_renewal_tilts<Needs>(terms_, scope);
  }

 private:
  renewal_terms terms_;
  double load_;  ///< Expected claims over premiums, below 1.
};

template <plan_needs Needs>
RUIN_DETAIL_COLD path_plan plan_ladder_heights(const any_law<>& claims, double income) {
  const double mean = claims.mean(), load = mean > 0 ? mean / income : 0;
  if (load == 0) return {.known_probability = 0};
  const any_law<> heights = ladder_height_formulas<>{claims, mean};
  const auto moments = [load](double /*power*/) { return estimate<double>{load / (1 - load), 0}; };
  return {.source = std::make_shared<const ladder_source<Needs>>(heights, load),
          .streams = {{heights, moments}},
          .end = ladder_wait_formulas<>::horizon,
          .typical_claim = mean};
}

}  // namespace ruin::detail
