// Main and delayed claims in the order of their payment. Times, counts and sizes are drawn in vector batches; only
// the merge is path by path, through a heap of the claims still to come.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <functional>
#include <limits>
#include <memory>
#include <optional>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/detail/schedules/clocks.hpp>
#include <ruin/detail/schedules/law_kernel.hpp>
#include <ruin/detail/schedules/schedule.hpp>
#include <span>
#include <utility>
#include <vector>

namespace ruin::detail {

/// Draws made a row at a time, for paths that use them up at different rates.
template <on_demand = void>
class lane_feed {
 public:
  struct draw {
    double hazard;
    double value;
  };

  explicit lane_feed(std::function<void(std::span<double>)> from_hazards) : from_hazards_(std::move(from_hazards)) {}

  void start(std::uint64_t seed, std::uint64_t batch) {
    random_.start(seed, batch);
    hazards_.clear();
    values_.clear();
    for (std::size_t lane = 0; lane < lanes; ++lane) next_[lane] = lane;
  }

  draw take(std::size_t lane) {
    if (next_[lane] >= values_.size()) refill();
    const std::size_t i = std::exchange(next_[lane], next_[lane] + lanes);
    return {hazards_[i], values_[i]};
  }

  /// The path will take no more, so its draws need not be kept.
  void release(std::size_t lane) { next_[lane] = std::numeric_limits<std::size_t>::max() / 2; }

 private:
  void refill() {
    const std::size_t used = std::ranges::min(next_) / lanes * lanes;
    for (std::size_t& next : next_) next -= used;
    for (std::vector<double>* kept : {&hazards_, &values_}) {
      kept->erase(kept->begin(), kept->begin() + static_cast<std::ptrdiff_t>(used));
      kept->resize(kept->size() + clock_step * lanes);
    }
    const std::span<double> hazards = std::span(hazards_).last(clock_step * lanes);
    const std::span<double> values = std::span(values_).last(clock_step * lanes);
    random_.exponentials(hazards);
    std::ranges::copy(hazards, values.begin());
    from_hazards_(values);
  }

  random_lanes<> random_;
  std::function<void(std::span<double>)> from_hazards_;
  std::vector<double> hazards_, values_;
  per_lane<std::size_t> next_{};
};

/// One kind of claim. The functions work in place, given each claim's uniform number of time; independence has none.
struct claim_kind {
  using conditional = std::function<void(std::span<double>, std::span<const double>)>;

  law_kernel claims;
  conditional survivals{};
  conditional inverse_survivals{};
};

struct delayed_kernels {
  law_kernel waits;
  law_kernel delays;
  std::shared_ptr<const std::vector<double>> count_hazards;  ///< -log P(count > k), ending with infinity.
  claim_kind main;
  claim_kind delayed;
  std::optional<function_table<>> lag_cdf;  ///< Of a wait plus a delay, if delayed claims depend on it.
};

template <on_demand = void>
class delayed_schedule final : public schedule {
 public:
  delayed_schedule(delayed_kernels kernels, double premium, double interest)
      : waits_([waits = kernels.waits](std::span<double> h) mutable { waits.inverse_hazards(h); }),
        delays_([delays = kernels.delays](std::span<double> h) mutable { delays.inverse_hazards(h); }),
        counts_([limits = kernels.count_hazards](std::span<double> h) { to_counts(*limits, h); }),
        kernels_(std::move(kernels)),
        premium_(premium),
        interest_(interest),
        coupled_(kernels_.main.survivals || kernels_.delayed.survivals) {}

  void start(const batch_key& key) override {
    waits_.start(derive_seed(key.seed, 1), key.number);
    delays_.start(derive_seed(key.seed, 7), key.number);
    counts_.start(derive_seed(key.seed, 8), key.number);
    cut_ = std::min(inclusive(key.cut), std::numeric_limits<double>::max());
    for (std::size_t lane = 0; lane < lanes; ++lane) {
      path& p = paths_[lane];
      p.wait = waits_.take(lane);
      p.accident = p.wait.value;
      p.pending.clear();
    }
  }

  bool next(claim_block& block, claim_hazards<>& hazards) override {
    std::size_t rows = 0;
    for (std::size_t lane = 0; lane < lanes; ++lane) rows = std::max(rows, merge(block, lane));
    block.rows = rows;
    settle_times(block, cut_, premium_, interest_);
    const std::span<double> draws = block.amount.rows(rows);
    hazards.draw(draws, block.discount);
    if (coupled_) {
      find_levels(block);
      vector_exp(draws, {.scale = -1});
      by_kind(block, block.amount, [&](claim_kind& kind, std::span<double> q) {
        if (kind.inverse_survivals) kind.inverse_survivals(q, block.context.rows(rows));
      });
      tails_to_hazards(draws);
    }
    by_kind(block, block.amount, [](claim_kind& kind, std::span<double> h) { kind.claims.inverse_hazards(h); });
    discount_amounts(block);
    return rows > 0;
  }

  void conditional_tails(const claim_block& block, column& thresholds) override {
    by_kind(block, thresholds, [](claim_kind& kind, std::span<double> x) { kind.claims.hazards(x); });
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
  struct later_claim {
    double time;
    double lag;  ///< Its accident's wait plus its own delay.
    bool operator<(const later_claim& other) const { return time > other.time; }
  };

  struct path {
    double accident;  ///< The time of the next one.
    lane_feed<>::draw wait;
    std::vector<later_claim> pending;
  };

  /// Small counts by comparing whole rows with the first limits; the rare others by search.
  static void to_counts(const std::vector<double>& limits, std::span<double> hazards) {
    const std::span<const double> first = std::span(limits).first(std::min<std::size_t>(limits.size(), 8));
    row_map(hazards, [first](const auto& h) RUIN_DETAIL_INLINED {
      auto count = h * 0;
      for (const double limit : first) count = if_less(limit, h, count + 1, count);
      return if_less(first.back(), h, -h, count);
    });
    for (double& h : hazards) {
      if (h < 0) h = static_cast<double>(std::ranges::lower_bound(limits, -h) - limits.begin());
    }
  }

  /// Fills one lane with times, kinds and, as context, a main claim's wait hazard or a delayed claim's lag. Returns
  /// the number of claims.
  std::size_t merge(claim_block& block, std::size_t lane) {
    path& p = paths_[lane];
    std::size_t row = 0;
    for (; row < block_rows; ++row) {
      const std::size_t i = row * lanes + lane;
      if (!p.pending.empty() && p.pending.front().time < p.accident) {
        std::pop_heap(p.pending.begin(), p.pending.end());
        block.income[i] = p.pending.back().time, block.context[i] = p.pending.back().lag, block.stream[i] = 1;
        p.pending.pop_back();
      } else if (p.accident <= cut_) {
        block.income[i] = p.accident, block.context[i] = p.wait.hazard, block.stream[i] = 0;
        pass_accident(p, lane);
      } else {
        for (lane_feed<>* feed : {&waits_, &delays_, &counts_}) feed->release(lane);
        break;
      }
    }
    for (std::size_t i = row * lanes + lane; i < block_rows * lanes; i += lanes) {
      block.income[i] = infinity(), block.context[i] = 1, block.stream[i] = 0;
    }
    return row;
  }

  void pass_accident(path& p, std::size_t lane) {
    for (double count = counts_.take(lane).value; count > 0; --count) {
      const double delay = delays_.take(lane).value;
      if (!(p.accident + delay <= cut_)) continue;
      p.pending.push_back({p.accident + delay, p.wait.value + delay});
      std::push_heap(p.pending.begin(), p.pending.end());
    }
    p.wait = waits_.take(lane);
    p.accident += p.wait.value;
  }

  /// Turns each context into the uniform number that the claim's copula is given.
  void find_levels(claim_block& block) {
    std::ranges::copy(block.context.rows(block.rows), other_.begin());
    if (kernels_.lag_cdf) {
      const double typical = std::min(cut_, 1.0);
      for (std::size_t i = 0; i < block.rows * lanes; ++i) other_[i] = select(block.stream[i] > 0, other_[i], typical);
      kernels_.lag_cdf->apply(other_.rows(block.rows));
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
    by_kind(block, tails, [&](claim_kind& kind, std::span<double> s) {
      if (kind.survivals) kind.survivals(s, block.context.rows(block.rows));
    });
  }

  /// Kinds are mixed within a row, so both are computed for every claim and the right one is kept.
  template <std::invocable<claim_kind&, std::span<double>> Apply>
  void by_kind(const claim_block& block, column& values, const Apply& apply) {
    std::ranges::copy(values.rows(block.rows), other_.begin());
    apply(kernels_.main, values.rows(block.rows));
    apply(kernels_.delayed, other_.rows(block.rows));
    vectorised([b = &block, value = values.data(), delayed = other_.data()] {
      for_rows(b->rows,
               [&](std::size_t i, std::size_t /*lane*/) { value[i] = select(b->stream[i] > 0, delayed[i], value[i]); });
    });
  }

  column other_{}, weights_{};
  lane_feed<> waits_, delays_, counts_;
  delayed_kernels kernels_;
  per_lane<path> paths_{};
  double premium_;
  interest_rate interest_;
  bool coupled_;
  double cut_ = 0;
};

template <on_demand = void>
std::unique_ptr<schedule> make_delayed_schedule(const delayed_kernels& kernels, double premium, double interest) {
  return std::make_unique<delayed_schedule<>>(kernels, premium, interest);
}

}  // namespace ruin::detail
