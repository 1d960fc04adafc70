// Main and delayed claims in the order of their payment. Times, counts and sizes are drawn in vector batches; only
// the merge is path by path, through a heap of the claims still to come.
#pragma once

#include <algorithm>
#include <array>
#include <concepts>
#include <cstddef>
#include <limits>
#include <optional>
#include <ruin/detail/panels/function_table.hpp>
#include <ruin/simulation/detail/plans/terms.hpp>
#include <ruin/simulation/detail/schedules/accidents.hpp>
#include <ruin/simulation/detail/schedules/clocks.hpp>
#include <ruin/simulation/detail/schedules/schedule.hpp>
#include <span>
#include <utility>
#include <vector>

namespace ruin::detail {

template <accident_source Accidents>
class delayed_schedule final : public schedule {
 public:
  /// `counts` is -log P(count > k), ending with infinity. `lag_cdf` is of a wait plus a delay, if claims depend on it.
  delayed_schedule(const delayed_terms& terms, std::span<const double> counts, std::optional<function_table<>> lag_cdf,
                   tilted_draws<>* tilted)
      : accidents_(terms, counts, tilted),
        tilted_(tilted),
        main_(terms.main),
        delayed_(terms.delayed),
        lag_cdf_(std::move(lag_cdf)),
        premium_(terms.premium),
        interest_(terms.interest),
        coupled_(main_.given_time || delayed_.given_time) {}

  void start(const batch_key& key) override {
    accidents_.start(key);
    cut_ = std::min(inclusive(key.cut), std::numeric_limits<double>::max());
    for (std::size_t lane = 0; lane < lanes; ++lane) {
      path& p = paths_[lane];
      p.accident = 0;
      accidents_.begin_wait(lane, 0, p.wait);
      p.pending.clear();
    }
  }

  bool next(claim_block& block, claim_hazards<>& hazards) override {
    const std::size_t most = tilted_ != nullptr ? tilted_->step() : block_rows;
    std::size_t rows = 0;
    for (std::size_t lane = 0; lane < lanes; ++lane) rows = std::max(rows, merge(block, lane, most));
    block.rows = rows;
    for (std::size_t i = 0; tilted_ != nullptr && i < rows * lanes; ++i) {
      const std::size_t input = block.stream[i] > 0 ? delayed_input::delayed : delayed_input::main;
      block.slots[i] = block.income[i] <= cut_ ? tilted_->slot_at(input, i % lanes, block.income[i]) : 0;
    }
    settle_times(block, cut_, premium_, interest_);
    const std::span<double> draws = block.amount.rows(rows);
    hazards.draw(draws, block.discount, block.slots.data());
    if (coupled_) {
      find_levels(block);
      vector_exp(draws, {.scale = -1});
      by_kind(block, block.amount, [&](const claim_kind& kind, std::span<double> q) {
        if (kind.given_time) kind.given_time->inverse_survivals(q, block.context.rows(rows));
      });
      tails_to_hazards(draws);
    }
    by_kind(block, block.amount, [](const claim_kind& kind, std::span<double> h) { to_draws(kind.claims, h); });
    discount_amounts(block);
    return rows > 0;
  }

  void conditional_tails(const claim_block& block, column& thresholds) override {
    by_kind(block, thresholds, [](const claim_kind& kind, std::span<double> x) { to_hazards(kind.claims, x); });
    vector_exp(thresholds.rows(block.rows), {.scale = -1});
    if (coupled_) condition(block, thresholds);
  }

  void add_to_streams(const claim_block& block, column& values, std::span<per_lane<double>> sums) override {
    // So far out, a conditional tail over the plain one is the copula's density at the edge.
    constexpr double edge = 0x1p-200;
    std::ranges::fill(weights_.rows(block.rows), edge);
    if (coupled_) condition(block, weights_);
    vectorised(
        [b = &block, value = values.data(), weight = weights_.data(), main = sums[0].data(), delayed = sums[1].data()] {
          for_rows(b->rows, [&](std::size_t i, std::size_t lane) {
            const double weighted = value[i] * (weight[i] * (1 / edge));
            main[lane] += select(b->stream[i] > 0, 0, weighted);
            delayed[lane] += select(b->stream[i] > 0, weighted, 0);
          });
        });
  }

 private:
  using claim_kind = delayed_terms::kind;

  struct later_claim {
    double time;
    double lag;  ///< Its accident's wait plus its own delay.
    bool operator<(const later_claim& other) const { return time > other.time; }
  };

  struct path {
    double accident;  ///< The time of the last one.
    timed_draw wait;  ///< For the next.
    std::vector<later_claim> pending;
  };

  /// As std::pop_heap, but the choice between two children is no branch: it would be mispredicted half the time.
  static void drop_first(std::vector<later_claim>& heap) {
    const std::size_t last = heap.size() - 1;
    std::size_t hole = 0;
    for (std::size_t child = 1; child < last; child = 2 * hole + 1) {
      child += static_cast<std::size_t>(heap[child + 1].time < heap[child].time);
      heap[hole] = heap[child];
      hole = child;
    }
    heap[hole] = heap[last];
    if (hole < last) std::push_heap(heap.begin(), heap.begin() + static_cast<std::ptrdiff_t>(hole + 1));
    heap.pop_back();
  }

  /// Fills one lane with times, kinds and, as context, a main claim's wait hazard or a delayed claim's lag. Returns
  /// the number of claims.
  std::size_t merge(claim_block& block, std::size_t lane, std::size_t most) {
    path& p = paths_[lane];
    std::size_t row = 0;
    for (; row < most; ++row) {
      const std::size_t i = row * lanes + lane;
      accidents_.reveal(lane, (p.pending.empty() ? cut_ : p.pending.front().time) - p.accident, p.wait);
      const double next = p.accident + p.wait.value;
      if (!p.pending.empty() && p.pending.front().time < next) {
        block.income[i] = p.pending.front().time;
        block.context[i] = p.pending.front().lag;
        block.stream[i] = 1;
        drop_first(p.pending);
      } else if (next <= cut_) {
        block.income[i] = p.accident = next;
        block.context[i] = p.wait.hazard;
        block.stream[i] = 0;
        pass_accident(p, lane);
      } else {
        accidents_.release(lane);
        break;
      }
    }
    for (std::size_t i = row * lanes + lane; i < most * lanes; i += lanes) {
      block.income[i] = infinity();
      block.context[i] = 1;
      block.stream[i] = 0;
    }
    return row;
  }

  void pass_accident(path& p, std::size_t lane) {
    accidents_.each_delay(lane, p.accident, [&](double delay) {
      if (!(p.accident + delay <= cut_)) return;
      p.pending.push_back({p.accident + delay, p.wait.value + delay});
      std::push_heap(p.pending.begin(), p.pending.end());
    });
    accidents_.begin_wait(lane, p.accident, p.wait);
  }

  /// Turns each context into the uniform number that the claim's copula is given.
  void find_levels(claim_block& block) {
    std::ranges::copy(block.context.rows(block.rows), other_.begin());
    if (lag_cdf_) {
      const double typical = std::min(cut_, 1.0);
      for (std::size_t i = 0; i < block.rows * lanes; ++i) other_[i] = select(block.stream[i] > 0, other_[i], typical);
      lag_cdf_->apply(other_.rows(block.rows));
    }
    on_rows([&block, &lag = other_, size = block.rows * lanes]<row_type Row>(std::size_t lane) RUIN_DETAIL_INLINED {
      for (std::size_t i = lane; i < size; i += lanes) {
        Row level =
            if_less(0, Row::load(&block.stream[i]), Row::load(&lag[i]), -kernel::expm1(-Row::load(&block.context[i])));
        lesser(greater(level, 0), 1).store(&block.context[i]);
      }
    });
  }

  void condition(const claim_block& block, column& tails) {
    by_kind(block, tails, [&](const claim_kind& kind, std::span<double> s) {
      if (kind.given_time) kind.given_time->survivals(s, block.context.rows(block.rows));
    });
  }

  /// Kinds are mixed within a row, so both are computed for every claim and the right one is kept.
  template <std::invocable<const claim_kind&, std::span<double>> Apply>
  void by_kind(const claim_block& block, column& values, const Apply& apply) {
    std::ranges::copy(values.rows(block.rows), other_.begin());
    apply(main_, values.rows(block.rows));
    apply(delayed_, other_.rows(block.rows));
    vectorised([b = &block, value = values.data(), delayed = other_.data()] {
      for_rows(b->rows,
               [&](std::size_t i, std::size_t /*lane*/) { value[i] = select(b->stream[i] > 0, delayed[i], value[i]); });
    });
  }

  column other_{}, weights_{};
  Accidents accidents_;
  tilted_draws<>* tilted_;
  claim_kind main_, delayed_;
  std::optional<function_table<>> lag_cdf_;
  per_lane<path> paths_{};
  double premium_;
  interest_rate interest_;
  bool coupled_;
  double cut_ = 0;
};

}  // namespace ruin::detail
