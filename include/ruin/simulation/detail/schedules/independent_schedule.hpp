// Independent claims of one law, on any clock.
#pragma once

#include <memory>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/simulation/detail/schedules/clocks.hpp>
#include <ruin/simulation/detail/schedules/law_kernel.hpp>
#include <ruin/simulation/detail/schedules/schedule.hpp>
#include <span>
#include <utility>

namespace ruin::detail {

template <claim_clock Clock>
class independent_schedule final : public schedule {
 public:
  independent_schedule(const Clock& clock, law_kernel claims) : clock_(clock), claims_(std::move(claims)) {}

  void start(const batch_key& key) override { clock_.start(key); }

  bool next(claim_block& block, claim_hazards<>& hazards) override {
    clock_.next(block);
    hazards.draw(block.amount.rows(block.rows), block.discount, block.slots.data());
    claims_.inverse_hazards(block.amount.rows(block.rows));
    discount_amounts(block);
    return block.rows > 0;
  }

  void conditional_tails(const claim_block& block, column& thresholds) override {
    claims_.survivals(thresholds.rows(block.rows));
  }

  void add_to_streams(const claim_block& block, column& values, std::span<per_lane<double>> sums) override {
    add_rows(values.rows(block.rows), sums[0]);
  }

  void add_closing_income([[maybe_unused]] per_lane<double>& capitals) const override {
    if constexpr (requires { clock_.add_closing_income(capitals); }) clock_.add_closing_income(capitals);
  }

 private:
  Clock clock_;
  law_kernel claims_;
};

template <claim_clock Clock>
std::unique_ptr<schedule> make_independent_schedule(const Clock& clock, law_kernel claims) {
  return std::make_unique<independent_schedule<Clock>>(clock, std::move(claims));
}

RUIN_DETAIL_COMPILED_ELSEWHERE(make_independent_schedule<renewal_clock<>>);

}  // namespace ruin::detail
