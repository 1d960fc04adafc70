// When claims come, and so their discount and the income before them.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <ruin/detail/random.hpp>
#include <ruin/models/law_kernel.hpp>
#include <ruin/models/schedule.hpp>
#include <utility>

namespace ruin::detail {

/// Rows that a clock makes between two looks at whether all paths have ended.
inline constexpr std::size_t clock_step = 8;

/// A claim at the horizon itself counts, also where rounding has moved it.
inline double inclusive(double cut) { return cut * (1 + 1e-11); }

struct discounting {
  double discount;
  double annuity;  ///< The integral of the discount from 0.
};

/// Constant interest, in a form that serves 0 too and loses no digits near it.
class interest_rate {
 public:
  explicit interest_rate(double force) : force_(force > 1e-200 ? force : 0), inverse_(force_ > 0 ? 1 / force_ : 0) {}

  [[nodiscard]] RUIN_DETAIL_INLINE double log_discount(double time) const { return greater(-force_ * time, -700); }

  [[nodiscard]] RUIN_DETAIL_INLINE discounting at(double time) const {
    const kernel::split_exponential parts = kernel::split_exp(log_discount(time));
    const double power = kernel::from_bits((parts.rounded + 1023) << 52);
    return {power * parts.excess + power, select(force_ > 0, ((1 - power) - power * parts.excess) * inverse_, time)};
  }

 private:
  double force_;
  double inverse_;
};

/// Fills in the block from the claim times in its `income` column, for a constant premium rate.
inline void settle_times(claim_block& block, double cut, double premium, const interest_rate& interest) {
  vectorised([b = &block, rows = block.rows, cut, premium, interest] {
    for_rows(rows, [&](std::size_t i, std::size_t /*lane*/) {
      const double time = b->income[i];
      const discounting now = interest.at(time);
      b->log_discount[i] = interest.log_discount(time);
      b->discount[i] = select(time <= cut, now.discount, 0);
      b->income[i] = select(time <= cut, premium * now.annuity, infinity());
    });
  });
}

/// The number of rows up to the last with a time within the cut, made even because claims may come in pairs.
inline std::size_t rows_within(const column& times, std::size_t rows, double cut) {
  while (rows > 0 && std::ranges::none_of(times.rows(1, rows - 2), [cut](double time) { return time <= cut; })) {
    rows -= 2;
  }
  return rows;
}

/// The times of a renewal process, up to a time and a number of claims.
class renewal_times {
 public:
  renewal_times(law_kernel waits, std::int64_t most_claims) : waits_(std::move(waits)), most_claims_(most_claims) {}

  void start(const batch_key& key) {
    random_.start(derive_seed(key.seed, 1), key.number);
    now_.fill(0);
    cut_ = std::min(inclusive(key.cut), std::numeric_limits<double>::max());
    left_ = most_claims_;
  }

  [[nodiscard]] double cut() const { return cut_; }

  /// Returns the number of rows made.
  std::size_t next(column& times) {
    std::size_t rows = 0;
    for (; rows < block_rows && left_ > 0; rows += clock_step) {
      const std::span<double> step = times.rows(clock_step, rows);
      random_.exponentials(step);
      waits_.inverse_hazards(step);
      vectorised([data = step.data(), now = now_.data()] {
        for_rows(clock_step, [&](std::size_t i, std::size_t lane) { data[i] = now[lane] += data[i]; });
      });
      const auto wanted = static_cast<std::size_t>(std::min<std::int64_t>(left_, clock_step));
      std::ranges::fill(step.subspan(wanted * lanes), infinity());
      const bool any = std::ranges::any_of(now_, [this](double time) { return time <= cut_; });
      left_ = any ? left_ - static_cast<std::int64_t>(wanted) : 0;
    }
    return rows_within(times, rows, cut_);
  }

 private:
  random_lanes random_;
  alignas(64) per_lane<double> now_{};
  law_kernel waits_;
  std::int64_t most_claims_;
  std::int64_t left_ = 0;
  double cut_ = 0;
};

/// A clock fills in a block's rows, discounts and income.
template <class Clock>
concept claim_clock = requires(Clock& clock, const batch_key& key, claim_block& block) {
  clock.start(key);
  clock.next(block);
};

class renewal_clock {
 public:
  renewal_clock(const renewal_times& times, double premium, double interest)
      : times_(times), premium_(premium), interest_(interest) {}

  void start(const batch_key& key) { times_.start(key); }

  void next(claim_block& block) {
    block.rows = times_.next(block.income);
    settle_times(block, times_.cut(), premium_, interest_);
  }

 private:
  renewal_times times_;
  double premium_;
  interest_rate interest_;
};

}  // namespace ruin::detail
