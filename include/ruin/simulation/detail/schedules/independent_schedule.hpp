// Independent claims of one law, on any clock.
#pragma once

#include <ruin/laws/detail/batch.hpp>
#include <ruin/simulation/detail/schedules/clocks.hpp>
#include <ruin/simulation/detail/schedules/schedule.hpp>
#include <span>
#include <utility>

namespace ruin::detail {

template <claim_clock Clock>
class independent_schedule final : public schedule {
 public:
  independent_schedule(const Clock& clock, any_law<> claims) : clock_(clock), claims_(std::move(claims)) {}

  void start(const batch_key& key) override { clock_.start(key); }

  bool next(claim_block& block, claim_hazards<>& hazards) override {
    clock_.next(block);
    hazards.draw(block.amount.rows(block.rows), block.discount, block.slots.data());
    to_draws(claims_, block.amount.rows(block.rows));
    discount_amounts(block);
    return block.rows > 0;
  }

  void conditional_tails(const claim_block& block, column& thresholds) override {
    survivals(claims_, thresholds.rows(block.rows));
  }

  void add_to_streams(const claim_block& block, column& values, std::span<per_lane<double>> sums) override {
    add_rows(values.rows(block.rows), sums[0]);
  }

  void add_closing_income([[maybe_unused]] per_lane<double>& capitals) const override {
    if constexpr (requires { clock_.add_closing_income(capitals); }) clock_.add_closing_income(capitals);
  }

 private:
  Clock clock_;
  any_law<> claims_;
};

}  // namespace ruin::detail
