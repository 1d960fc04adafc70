// Claim times and income under a Markov chain. A row of claims is one vector step; only the paths whose chain switches
// before their claim take the scalar code.
#pragma once

#include <algorithm>
#include <bit>
#include <cmath>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/detail/numerics/markov_chain.hpp>
#include <ruin/simulation/detail/schedules/clocks.hpp>
#include <utility>
#include <vector>

namespace ruin::detail {

/// A choice among states, by inversion.
template <on_demand = void>
class state_choice {
 public:
  void add(std::size_t state, double weight) {
    if (!(weight > 0)) return;
    total_ += weight;
    states_.push_back(state);
    weights_.push_back(weight);
    ends_.push_back(total_);
  }

  [[nodiscard]] double total() const { return total_; }

  [[nodiscard]] std::size_t pick(random_lanes<>& random, std::size_t lane) const {
    if (states_.size() == 1) return states_[0];
    const auto end = std::upper_bound(ends_.begin(), ends_.end() - 1, random.uniform(lane) * total_);
    return states_[static_cast<std::size_t>(end - ends_.begin())];
  }

  /// With each state's weight multiplied by a factor.
  template <std::invocable<std::size_t> Factor>
  [[nodiscard]] std::size_t pick(double uniform, const Factor& factor) const {
    double total = 0;
    for (std::size_t k = 0; k < states_.size(); ++k) total += weights_[k] * factor(states_[k]);
    double left = uniform * total;
    std::size_t k = 0;
    while (k + 1 < states_.size() && (left -= weights_[k] * factor(states_[k])) > 0) ++k;
    return states_[k];
  }

 private:
  std::vector<std::size_t> states_;
  std::vector<double> weights_, ends_;
  double total_ = 0;
};

template <on_demand = void>
struct chain_tables {
  struct state {
    double intensity, mean_wait, premium, mean_stay;
    state_choice<> next;
  };

  chain_tables(const modulated_book<double>& book, bool at_end) : deferred(at_end) {
    for (std::size_t i = 0; i < book.states(); ++i) {
      state_choice<> next;
      for (std::size_t j = 0; j < book.states(); ++j) next.add(j, book.generator(i, j));
      states.push_back({book.intensities[i], 1 / book.intensities[i], book.premiums[i], 1 / next.total(), next});
      initial.add(i, book.initial[i]);
    }
  }

  std::vector<state> states;
  state_choice<> initial;
  bool deferred;  ///< Whether income counts only at the end.
};

/// As settle_times, with each claim's premium rate in the `context` column. Its income is that times the annuity, plus
/// what the `stream` column has banked.
template <on_demand = void>
void settle_state_times(claim_block& block, double cut, const interest_rate& interest, bool deferred) {
  settle_times(block, cut, deferred ? 0 : 1, interest);
  if (deferred) return;
  vectorised([b = &block] {
    for_rows(b->rows, [&](std::size_t i, std::size_t /*lane*/) {
      b->income[i] = select(b->discount[i] > 0, greater(b->stream[i] + b->context[i] * b->income[i], 0), infinity());
    });
  });
}

template <on_demand = void>
class modulated_clock {
 public:
  modulated_clock(const chain_tables<>& chain, double interest, std::int64_t most_claims)
      : chain_(chain), interest_(interest), most_claims_(most_claims) {}

  void start(const batch_key& key) {
    random_.start(derive_seed(key.seed, 1), key.number);
    switches_.start(derive_seed(key.seed, 6), key.number);
    cut_ = std::min(key.cut, std::numeric_limits<double>::max());
    left_ = most_claims_;
    now_.fill(0);
    banked_.fill(0);
    stays_left_.fill(0);
    for (std::size_t lane = 0; lane < lanes; ++lane) enter(lane, chain_.initial.pick(switches_, lane), 0);
  }

  void next(claim_block& block) {
    std::size_t rows = 0;
    for (; rows < block_rows && left_ > 0; ++rows) {
      if (rows % clock_step == 0) random_.exponentials(block.income.rows(clock_step, rows));
      step(&block.income[rows * lanes], &block.context[rows * lanes], &block.stream[rows * lanes]);
      left_ = any_within(now_.data(), cut_) ? left_ - 1 : 0;
    }
    block.rows = rows;
    settle_state_times(block, cut_, interest_, chain_.deferred);
  }

  void add_closing_income(per_lane<double>& capitals) const {
    for (std::size_t lane = 0; lane < lanes && chain_.deferred; ++lane)
      capitals[lane] += banked_[lane] + premium_[lane] * interest_.annuity(cut_);
  }

 private:
  void enter(std::size_t lane, std::size_t state, double time) {
    const chain_tables<>::state& entered = chain_.states[state];
    state_[lane] = state;
    mean_wait_[lane] = entered.mean_wait;
    premium_[lane] = entered.premium;
    if (stays_left_[lane] == 0) {
      for (double& stay : stays_[lane]) stay = switches_.uniform(lane);
      uniforms_to_hazards(stays_[lane]);
      stays_left_[lane] = lanes;
    }
    switch_at_[lane] = time + stays_[lane][--stays_left_[lane]] * entered.mean_stay;
  }

  /// `time` comes in as unit exponential numbers: the integrated intensity until each path's next claim.
  void step(double* time, double* premium, double* banked) {
    std::uint32_t switching = 0;
    for (std::size_t lane = 0; lane < lanes; ++lane) {
      const double claim = now_[lane] + time[lane] * mean_wait_[lane];
      const bool switches = claim > switch_at_[lane];
      switching |= static_cast<std::uint32_t>(switches) << lane;
      now_[lane] = select(switches, now_[lane], claim);
    }
    for (; switching != 0; switching &= switching - 1) {
      const auto lane = static_cast<std::size_t>(std::countr_zero(switching));
      now_[lane] = claim_after_switches(lane, time[lane]);
    }
    std::ranges::copy(now_, time);
    std::ranges::copy(premium_, premium);
    std::ranges::copy(banked_, banked);
  }

  double claim_after_switches(std::size_t lane, double hazard) {
    for (double time = now_[lane];;) {
      const double at = switch_at_[lane];
      if (at > cut_) return switch_at_[lane] = infinity();
      const chain_tables<>::state& left = chain_.states[state_[lane]];
      hazard = std::max(hazard - left.intensity * (at - time), std::numeric_limits<double>::min());
      time = at;
      enter(lane, left.next.pick(switches_, lane), time);
      banked_[lane] += (left.premium - premium_[lane]) * interest_.annuity(time);
      if (const double claim = time + hazard * mean_wait_[lane]; claim <= switch_at_[lane]) return claim;
    }
  }

  random_lanes<> random_;
  random_lanes<> switches_;
  per_lane<double> now_{}, switch_at_{}, mean_wait_{}, premium_{};
  per_lane<double> banked_{};           ///< The income so far is this plus the premium rate times the annuity.
  per_lane<per_lane<double>> stays_{};  ///< Unit exponential numbers, drawn ahead for each path.
  per_lane<std::size_t> state_{}, stays_left_{};
  const chain_tables<>& chain_;
  interest_rate interest_;
  std::int64_t most_claims_;
  std::int64_t left_ = 0;
  double cut_ = 0;
};

}  // namespace ruin::detail
