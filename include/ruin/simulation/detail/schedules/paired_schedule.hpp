// Claims of one law, coupled in pairs by an exchangeable copula. A claim's context is its partner's uniform number.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <ruin/dependence/detail/any_copula.hpp>
#include <ruin/laws/detail/batch.hpp>
#include <ruin/simulation/detail/schedules/clocks.hpp>
#include <ruin/simulation/detail/schedules/schedule.hpp>
#include <span>
#include <utility>

namespace ruin::detail {

/// The clock must make an even number of rows.
template <claim_clock Clock>
class paired_schedule final : public schedule {
 public:
  paired_schedule(const Clock& clock, any_law<> claims, const conditional_law& pairs, const schedule_tuning& tuning)
      : clock_(clock),
        claims_(std::move(claims)),
        pairs_(pairs),
        edge_(std::clamp(claims_.survival(tuning.capital), 1e-200, 1.0)),
        steered_share_(1 / (tuning.claims + 2)),
        tilted_(tuning.tilted) {
    if (!pairs.bounded_at_edge() && edge_ < 0.01) {
      steered_rows_ = static_cast<std::size_t>(tuning.claims + 4 * std::sqrt(tuning.claims)) + 2;
    }
  }

  void start(const batch_key& key) override {
    clock_.start(key);
    if (steered_rows_ > 0) random_.start(derive_seed(key.seed, 5), key.number);
    row_ = 0;
  }

  bool next(claim_block& block, claim_hazards<>& hazards) override {
    clock_.next(block);
    const std::span<double> draws = block.amount.rows(block.rows);
    // A claim is conditioned on its partner even if that comes after the horizon, so both draws carry weight.
    for (std::size_t row = 0; row < block.rows; ++row) {
      std::copy_n(&block.discount[row / 2 * 2 * lanes], lanes, &weights_[row * lanes]);
    }
    if (tilted_ != nullptr) {
      for (std::size_t row = 0; row < block.rows; row += 2) {
        draw_beside(block, row, hazards, 0, nullptr, *tilted_);
        draw_beside(block, row + 1, hazards, renewal_input::second_claims, &block.amount[row * lanes], *tilted_);
      }
    } else {
      hazards.draw(draws, weights_, nullptr);
      vector_exp(draws, {.scale = -1});
    }
    for (std::size_t row = 0; row < block.rows; row += 2, row_ += 2) {
      share_with_partner(block, row, row + 1);
      pairs_.inverse_survivals(block.amount.rows(1, row + 1), block.context.rows(1, row + 1));
      share_with_partner(block, row + 1, row);
      if (row_ < steered_rows_) steer(block, row, hazards.log_likelihood_ratio());
    }
    tails_to_hazards(draws);
    to_draws(claims_, draws);
    discount_amounts(block);
    return block.rows > 0;
  }

  void conditional_tails(const claim_block& block, column& thresholds) override {
    survivals(claims_, thresholds.rows(block.rows));
    pairs_.survivals(thresholds.rows(block.rows), block.context.rows(block.rows));
  }

  /// A claim's weight is its conditional chance of passing the edge over the plain one, which has mean 1.
  void add_to_streams(const claim_block& block, column& values, std::span<per_lane<double>> sums) override {
    std::ranges::fill(weights_.rows(block.rows), edge_);
    pairs_.survivals(weights_.rows(block.rows), block.context.rows(block.rows));
    vectorised(
        [rows = block.rows, value = values.data(), weight = weights_.data(), scale = 1 / edge_, sum = sums[0].data()] {
          for_rows(rows, [&](std::size_t i, std::size_t lane) { sum[lane] += value[i] * (weight[i] * scale); });
        });
  }

 private:
  static void share_with_partner(claim_block& block, std::size_t row, std::size_t partner) {
    for_lanes([&](std::size_t lane) { block.context[partner * lanes + lane] = 1 - block.amount[row * lanes + lane]; });
  }

  /// Under a Gaussian copula a claim is huge only beside a tiny partner, which plain draws never show. So now and then
  /// a pair is redrawn with one claim as the partner of a huge one, and the path is weighted for the mixture.
  void steer(claim_block& block, std::size_t row, per_lane<double>& log_ratio) {
    std::array<double, 4 * lanes> u{};
    random_.uniforms(u);
    for (std::size_t lane = 0; lane < lanes; ++lane) {
      const std::size_t first = row * lanes + lane;
      if (block.discount[first] == 0) continue;
      if (u[lane] < steered_share_) {
        const bool swap = u[lane] < steered_share_ / 2;
        const std::size_t small = swap ? first : first + lanes, other = swap ? first + lanes : first;
        // Reflecting both numbers leaves this copula as it is, and keeps the digits near the edge.
        const double level = pairs_.inverse_survival(u[lanes + lane], edge_ * u[2 * lanes + lane]);
        block.context[other] = level;
        block.amount[small] = 1 - level;
        block.amount[other] = pairs_.inverse_survival(u[3 * lanes + lane], level);
        block.context[small] = 1 - block.amount[other];
      }
      const double weight =
          (pairs_.survival(edge_, block.context[first]) + pairs_.survival(edge_, block.context[first + lanes])) /
          (2 * edge_);
      log_ratio[lane] -= std::log1p(steered_share_ * (weight - 1));
    }
  }

  column weights_{};
  random_lanes<> random_;
  Clock clock_;
  any_law<> claims_;
  const conditional_law& pairs_;
  double edge_;  ///< The chance that a claim passes the capital.
  double steered_share_;
  std::size_t steered_rows_ = 0;
  tilted_draws<>* tilted_;
  std::size_t row_ = 0;
};

}  // namespace ruin::detail
