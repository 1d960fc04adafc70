// When claims come, and so their discount and the income before them.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/detail/vector/random.hpp>
#include <ruin/simulation/detail/schedules/schedule.hpp>
#include <ruin/simulation/detail/tilts/renewal_tilts.hpp>
#include <span>
#include <utility>

namespace ruin::detail {

/// Rows that a clock makes between two looks at whether all paths have ended.
inline constexpr std::size_t clock_step = 8;

/// A claim at the horizon itself counts, also where rounding has moved it.
inline double inclusive(double cut) { return cut * (1 + 1e-11); }

template <lane_value Value>
struct discounting {
  Value log_discount;
  Value discount;
  Value annuity;  ///< The integral of the discount from 0.
};

/// Constant interest of either sign, in a form that serves 0 too and loses no digits near it.
class interest_rate {
 public:
  explicit interest_rate(double force)
      : force_(std::abs(force) > 1e-200 ? force : 0), inverse_(force_ != 0 ? 1 / force_ : 0) {}

  template <lane_value Value>
  [[nodiscard]] RUIN_DETAIL_INLINE discounting<Value> at(const Value& time) const {
    Value exponent = lesser(greater(time * -force_, -700), 700);
    auto parts = kernel::split_exp(exponent);
    Value rest = parts.power * parts.excess;
    return {exponent, parts.power + rest, force_ != 0 ? ((1 - parts.power) - rest) * inverse_ : time};
  }

  /// For one time, where branches cost less than masks.
  [[nodiscard]] double annuity(double time) const {
    return force_ != 0 ? -std::expm1(-force_ * time) * inverse_ : time;
  }

 private:
  double force_;
  double inverse_;
};

/// Fills in the block from the claim times in its `income` column, for a constant premium rate.
template <on_demand = void>
void settle_times(claim_block& block, double cut, double premium, const interest_rate& interest) {
  on_rows([b = &block, size = block.rows * lanes, cut, premium, interest]<row_type Row>(std::size_t lane)
              RUIN_DETAIL_INLINED {
                for (std::size_t i = lane; i < size; i += lanes) {
                  Row time = Row::load(&b->income[i]);
                  discounting<Row> now = interest.at(time);
                  now.log_discount.store(&b->log_discount[i]);
                  if_less(cut, time, 0, now.discount).store(&b->discount[i]);
                  if_less(cut, time, infinity(), now.annuity * premium).store(&b->income[i]);
                }
              });
}

/// Whether any of a row's times is within the cut.
inline bool any_within(const double* times, double cut) {
  for (std::size_t lane = 0; lane < lanes; ++lane) {
    if (times[lane] <= cut) return true;
  }
  return false;
}

/// The number of rows up to the last with a time within the cut, made even because claims may come in pairs.
template <on_demand = void>
std::size_t rows_within(const column& times, std::size_t rows, double cut) {
  while (rows > 0 && !any_within(&times[(rows - 2) * lanes], cut)) {
    rows -= 2;
  }
  return rows;
}

/// The times of a renewal process, up to a time and a number of claims. `Mixed` says whether `mix` may be called.
template <bool Mixed>
class renewal_times {
 public:
  renewal_times(any_law<> waits, std::int64_t most_claims, tilted_draws<>* tilted)
      : waits_(std::move(waits)), factors_(waits_), most_claims_(most_claims), tilted_(tilted) {}

  /// For mixed Poisson arrivals: each path draws a factor on its rate at its start, and divides its waits by it.
  void mix(const any_law<>& factors) {
    factors_ = factors;
    mixed_ = true;
  }

  void start(const batch_key& key) {
    random_.start(derive_seed(key.seed, 1), key.number);
    now_.fill(0);
    cut_ = std::min(inclusive(key.cut), std::numeric_limits<double>::max());
    left_ = most_claims_;
    factor_.fill(1);
    if constexpr (Mixed) {
      if (mixed_) draw_factors();
    }
  }

  [[nodiscard]] double cut() const { return cut_; }

  /// Returns the number of rows made.
  std::size_t next(column& times, std::span<tilt_slot> slots) {
    if (tilted_ != nullptr) return next_tilted(times, slots);
    std::size_t rows = 0;
    for (; rows < block_rows && left_ > 0; rows += clock_step) {
      const std::span<double> step = times.rows(clock_step, rows);
      random_.exponentials(step);
      draw_waits(step);
      on_rows([step, now = now_.data()]<row_type Row>(std::size_t lane) RUIN_DETAIL_INLINED {
        Row time = Row::load(now + lane);
        for (std::size_t i = lane; i < step.size(); i += lanes) (time = time + Row::load(&step[i])).store(&step[i]);
        time.store(now + lane);
      });
      const auto wanted = static_cast<std::size_t>(std::min<std::int64_t>(left_, clock_step));
      std::fill(step.data() + wanted * lanes, step.data() + step.size(), infinity());
      const bool any = any_within(now_.data(), cut_);
      left_ = any ? left_ - static_cast<std::int64_t>(wanted) : 0;
    }
    return rows_within(times, rows, cut_);
  }

 private:
  void draw_factors() {
    if (tilted_ != nullptr) {
      per_lane<tilt_slot> slots{};
      slots.fill(tilted_->tables().slot_of(renewal_input::factors(tilted_->tables().inputs()), 0));
      random_.uniforms(factor_);
      tilted_->draw(factor_, slots.data());
      tilted_->end_step();
    } else {
      random_.exponentials(factor_);
    }
    to_draws(factors_, factor_);
    // A factor of 0 then makes every wait outlast the horizon.
    for (double& factor : factor_) factor = std::max(factor, std::numeric_limits<double>::min());
  }

  void draw_waits(std::span<double> hazards) {
    to_draws(waits_, hazards);
    if constexpr (Mixed) {
      if (mixed_) divide_by_factors(hazards);
    }
  }

  void divide_by_factors(std::span<double> waits) const {
    on_rows([waits, factor = factor_.data()]<row_type Row>(std::size_t lane) RUIN_DETAIL_INLINED {
      for (std::size_t i = lane; i < waits.size(); i += lanes)
        (Row::load(&waits[i]) / Row::load(factor + lane)).store(&waits[i]);
    });
  }

  /// One step. Its waits all have the context in which it starts.
  std::size_t next_tilted(column& times, std::span<tilt_slot> slots) {
    if (left_ == 0) return 0;
    const std::size_t rows = tilted_->step();
    const std::span<double> step = times.rows(rows);
    const std::size_t wanted = static_cast<std::size_t>(std::min(left_, static_cast<std::int64_t>(rows))) * lanes;
    per_lane<tilt_slot> wait_slots{};
    for (std::size_t lane = 0; lane < lanes; ++lane) {
      wait_slots[lane] = now_[lane] <= cut_ ? tilted_->slot_at(renewal_input::waits, lane, now_[lane]) : 0;
    }
    for (std::size_t i = 0; i < step.size(); i += lanes) std::copy(wait_slots.begin(), wait_slots.end(), &slots[i]);
    std::array<const double*, block_rows * lanes> log_ratios;
    random_.uniforms(step);
    tilted_->propose(step, slots.data(), log_ratios.data());
    draw_waits(step);
    const double* unweighted = tilted_->tables().log_ratios(0, 0);
    bool any = false;
    for (std::size_t i = 0; i < step.size(); ++i) {
      const std::size_t lane = i % lanes;
      const double before = now_[lane];
      now_[lane] = step[i] = i < wanted ? before + step[i] : infinity();
      if (step[i] <= cut_) {
        slots[i] = tilted_->slot_at(renewal_input::claims, lane, step[i]);
        any = true;
      } else {
        log_ratios[i] = i < wanted && before <= cut_
                            ? tilted_->censored(slots[i], log_ratios[i], (cut_ - before) * factor_[lane])
                            : unweighted;
        slots[i] = 0;
      }
    }
    tilted_->weigh_rows(std::span(log_ratios).first(step.size()));
    left_ = any ? left_ - static_cast<std::int64_t>(wanted / lanes) : 0;
    return any ? rows : 0;
  }

  random_lanes<> random_;
  alignas(64) per_lane<double> now_{}, factor_{};
  any_law<> waits_;
  any_law<> factors_;  ///< It is used only if `mixed_`.
  bool mixed_ = false;
  std::int64_t most_claims_;
  tilted_draws<>* tilted_;
  std::int64_t left_ = 0;
  double cut_ = 0;
};

/// A clock fills in a block's rows, discounts and income.
template <class Clock>
concept claim_clock = requires(Clock& clock, const batch_key& key, claim_block& block) {
  clock.start(key);
  clock.next(block);
};

template <bool Mixed>
class renewal_clock {
 public:
  renewal_clock(const renewal_times<Mixed>& times, double premium, double interest)
      : times_(times), premium_(premium), interest_(interest) {}

  void start(const batch_key& key) { times_.start(key); }

  void next(claim_block& block) {
    block.rows = times_.next(block.income, block.slots);
    settle_times(block, times_.cut(), premium_, interest_);
  }

 private:
  renewal_times<Mixed> times_;
  double premium_;
  interest_rate interest_;
};

}  // namespace ruin::detail
