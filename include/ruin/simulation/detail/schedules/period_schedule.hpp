// The discrete model's claims: a row for each line in each period, with ruin checked after a period's last line.
//
// A line's periods form a Markov chain of FGM links, whose density is the product of 1 + theta x x' over neighbours, x
// being twice the claim's uniform number less 1. Given both neighbours a claim's density is proportional to
// (1 + before x)(1 + after x); the block's `context` and `stream` columns hold those two coefficients.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/dependence/detail/batch.hpp>
#include <ruin/dependence/fgm.hpp>
#include <ruin/simulation/detail/plans/terms.hpp>
#include <ruin/simulation/detail/schedules/schedule.hpp>
#include <ruin/simulation/detail/tilts/period_spans.hpp>
#include <span>
#include <utility>
#include <vector>

namespace ruin::detail {

template <on_demand = void>
class period_schedule final : public schedule {
 public:
  period_schedule(const discrete_terms& terms, tilted_draws<>* tilted)
      : factor_(terms.factor), lines_(terms.lines), horizon_(terms.periods), tilted_(tilted) {
    for (const discrete_terms::line& each : lines_) {
      premium_ += each.premium;
      linked_ = linked_ || each.link.parameter() != 0;
    }
    if (tilted != nullptr) {
      spans_ = {static_cast<std::size_t>(*tilted->tables().numbers(0)), *tilted->tables().numbers(1) > 0};
    }
    chains_ = std::vector<chain>(linked_ ? lines_.size() : 0);
    for (std::size_t line = 0, input = lines_.size() + 1; line < chains_.size(); ++line) {
      chains_[line].given_input =
          lines_[line].link.parameter() != 0 ? std::exchange(input, input + partner_groups) : line;
    }
  }

  void start(const batch_key& key) override {
    random_.start(derive_seed(key.seed, 1), key.number);
    row_ = span_ = 0;
    drawn_ = {};
    periods_ = static_cast<std::size_t>(std::min({horizon_, std::ceil(key.cut), 1e15}));
  }

  bool next(claim_block& block, claim_hazards<>& hazards) override {
    block.rows = std::min(tilted_ != nullptr ? tilted_->step() : block_rows, periods_ * lines_.size() - row_);
    block.first_row = row_;
    if (block.rows == 0) return false;
    fill_periods(block);
    if (linked_) {
      draw_linked(block, hazards);
    } else {
      hazards.draw(block.amount.rows(block.rows), block.discount, block.slots.data());
    }
    by_line(block, block.amount, to_draws);
    discount_amounts(block);
    row_ += block.rows;
    return true;
  }

  void conditional_tails(const claim_block& block, column& thresholds) override {
    by_line(block, thresholds, to_hazards);
    vector_exp(thresholds.rows(block.rows), {.scale = -1});
    if (!linked_) return;
    vectorised([b = &block, tail = thresholds.data()] {
      for_rows(b->rows, [&](std::size_t i, std::size_t /*lane*/) { tail[i] *= edge_weight(*b, i, tail[i]); });
    });
  }

  void add_to_streams(const claim_block& block, column& values, std::span<per_lane<double>> sums) override {
    vectorised([b = &block, value = values.data(), sums, linked = linked_] {
      if (linked) for_rows(b->rows, [&](std::size_t i, std::size_t /*lane*/) { value[i] *= edge_weight(*b, i, 0); });
      for (std::size_t row = 0, line = b->first_row % sums.size(); row < b->rows; ++row) {
        double* sum = sums[line].data();
        for_lanes([&](std::size_t lane) { sum[lane] += value[row * lanes + lane]; });
        line = line + 1 == sums.size() ? 0 : line + 1;
      }
    });
  }

 private:
  /// A line's chain runs one period ahead, since a claim's law depends on the next one too.
  struct chain {
    per_lane<double> previous;  ///< x of the last period.
    per_lane<double> tail;      ///< One less the uniform number of this period.
    std::size_t
        given_input;  ///< Among the tilts' inputs: the first of those for a linked claim, or else the line's own.
  };

  /// The mean conditional density over the top s of the claim's range.
  RUIN_DETAIL_INLINE static double edge_weight(const claim_block& block, std::size_t i, double s) {
    const double both = block.context[i] * block.stream[i];
    const double mean = 1 + (block.context[i] + block.stream[i]) * (1 - s) + both * (1 - 2 * s + s * s * (4.0 / 3));
    return greater(mean, 0) / (1 + both * (1.0 / 3));
  }

  /// The discounts and incomes of the periods from `first` on, some at a time.
  void advance_periods(std::size_t first) {
    const bool tilting = tilted_ != nullptr && first < spans_.periods;
    const std::size_t rows = std::min(tilting ? 1 : block_rows, periods_ - first);
    drawn_ = {first, first + rows};
    const std::span<double> steps = log_discounts_.rows(rows);
    if (tilting && static_cast<double>(first + 1) < horizon_) {
      const tilt_tables<>& tables = tilted_->tables();
      per_lane<tilt_slot> slots{};
      span_ = spans_.context(first, tables.context_ends.size(), span_);
      slots.fill(tables.slot_of(lines_.size(), span_));
      random_.uniforms(steps);
      tilted_->draw(steps, slots.data());
    } else {
      random_.exponentials(steps);
    }
    to_draws(factor_, steps);
    vector_log(steps);
    if (first == 0) log_discount_ = income_ = {};
    vectorised([this, rows, premium = premium_] {
      for_rows(rows, [&](std::size_t i, std::size_t lane) {
        const double now = lesser(greater(log_discount_[lane], -700), 650);
        log_discount_[lane] += log_discounts_[i];
        log_discounts_[i] = now;
        discounts_[i] = kernel::exp(now);
        incomes_[i] = income_[lane] += premium * discounts_[i];
      });
    });
  }

  void fill_periods(claim_block& block) {
    std::size_t period = row_ / lines_.size(), line = row_ % lines_.size();
    for (std::size_t row = 0; row < block.rows; ++row) {
      if (period == drawn_[1]) advance_periods(period);
      const std::size_t from = (period - drawn_[0]) * lanes, to = row * lanes;
      std::copy_n(&discounts_[from], lanes, &block.discount[to]);
      std::copy_n(&log_discounts_[from], lanes, &block.log_discount[to]);
      for (std::size_t lane = 0; tilted_ != nullptr && lane < lanes; ++lane) {
        block.slots[to + lane] =
            period < spans_.periods ? tilted_->slot_at(line, lane, log_discounts_[from + lane]) : 0;
      }
      if (++line < lines_.size()) {
        std::fill_n(&block.income[to], lanes, infinity());
      } else {
        std::copy_n(&incomes_[from], lanes, &block.income[to]);
        line = 0;
        ++period;
      }
    }
  }

  void draw_linked(claim_block& block, claim_hazards<>& hazards) {
    for (std::size_t line = 0; row_ == 0 && line < lines_.size(); ++line) {
      per_lane<tilt_slot> slots{};
      if (tilted_ != nullptr) slots.fill(tilted_->slot_at(line, 0, 0));
      hazards.draw(chains_[line].tail, block.discount, slots.data());
      vector_exp(chains_[line].tail, {.scale = -1});
      chains_[line].previous = {};
    }
    const std::size_t followed = (periods_ - 1) * lines_.size();
    const std::size_t ahead = std::min(block.rows, followed - std::min(followed, row_));
    if (tilted_ == nullptr) {
      hazards.draw(block.amount.rows(ahead), block.discount, nullptr);
      vector_exp(block.amount.rows(ahead), {.scale = -1});
    }
    for (std::size_t row = 0; row < block.rows; ++row) {
      const std::size_t line = (row_ + row) % lines_.size();
      chain& state = chains_[line];
      per_lane<double> level{}, following{};
      following.fill(0.5);  // After the last period: x = 0, which says nothing.
      for_lanes([&](std::size_t lane) { level[lane] = 1 - state.tail[lane]; });
      if (row < ahead) {
        if (tilted_ != nullptr) draw_beside(block, row, hazards, state.given_input - line, state.tail.data(), *tilted_);
        std::copy_n(&block.amount[row * lanes], lanes, following.begin());
        inverse_conditional_survivals(lines_[line].link, following, level);
      }
      const double theta = lines_[line].link.parameter();
      for_lanes([&](std::size_t lane) {
        const std::size_t i = row * lanes + lane;
        block.context[i] = theta * state.previous[lane];
        block.stream[i] = theta * (1 - 2 * following[lane]);
        block.amount[i] = state.tail[lane];
        state.previous[lane] = 1 - 2 * state.tail[lane];
        state.tail[lane] = following[lane];
      });
    }
    tails_to_hazards(block.amount.rows(block.rows));
  }

  /// Applies each line's law to its own rows, gathered so that it sees them at once.
  void by_line(const claim_block& block, column& values, void (&apply)(const any_law<>&, std::span<double>)) {
    const std::size_t count = lines_.size();
    for (std::size_t first = 0; first < std::min(count, block.rows); ++first) {
      const any_law<>& claims = lines_[(block.first_row + first) % count].claims;
      if (count == 1 || first + count >= block.rows) {
        apply(claims, values.rows(count == 1 ? block.rows : 1, first));
        continue;
      }
      std::size_t rows = 0;
      for (std::size_t row = first; row < block.rows; row += count) {
        std::copy_n(&values[row * lanes], lanes, &gathered_[rows++ * lanes]);
      }
      apply(claims, gathered_.rows(rows));
      for (std::size_t k = 0; k < rows; ++k)
        std::copy_n(&gathered_[k * lanes], lanes, &values[(first + k * count) * lanes]);
    }
  }

  column log_discounts_{}, discounts_{}, incomes_{}, gathered_{};
  random_lanes<> random_;
  per_lane<double> log_discount_{}, income_{};
  any_law<> factor_;
  std::vector<discrete_terms::line> lines_;
  double premium_ = 0;
  double horizon_;           ///< In periods; it may be infinite.
  std::size_t periods_ = 0;  ///< Of this batch, which may be cut short.
  bool linked_ = false;
  std::vector<chain> chains_;
  tilted_draws<>* tilted_;
  period_spans spans_{};                ///< Of the tilts.
  std::array<std::size_t, 2> drawn_{};  ///< The periods whose factors are at hand: from the first, up to the second.
  std::size_t row_ = 0, span_ = 0;
};

}  // namespace ruin::detail
