// Claim times and income under a tilted Markov chain, path by path. Over a time t in one state the logarithm of the
// likelihood ratio falls by t times the excess of the tilted rates, and at an event it rises by the logarithm of the
// factor on that event's rate.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/simulation/detail/schedules/modulated_clock.hpp>
#include <ruin/simulation/detail/tilts/chain_tilts.hpp>
#include <utility>

namespace ruin::detail {

template <on_demand = void>
class tilted_chain_clock {
 public:
  tilted_chain_clock(const chain_tables<>& chain, double interest, std::int64_t most_claims, tilted_draws<>& tilted)
      : chain_(chain),
        place_{chain_.states.size()},
        interest_(interest),
        most_claims_(most_claims),
        tilted_(tilted),
        tables_(tilted.tables()) {}

  void start(const batch_key& key) {
    random_.start(derive_seed(key.seed, 1), key.number);
    switches_.start(derive_seed(key.seed, 6), key.number);
    cut_ = std::min(key.cut, std::numeric_limits<double>::max());
    left_ = most_claims_;
    for (std::size_t lane = 0; lane < lanes; ++lane) {
      const std::size_t state = chain_.initial.pick(
          switches_.uniform(lane), [&](std::size_t i) { return std::exp(own(lane, chain_numbers::log_start(i))); });
      paths_[lane] = {.state = state, .stay = -std::log(switches_.uniform(lane))};
      tilted_.weigh(lane, tables_.numbers(chain_numbers::log_start(state)));
    }
  }

  void next(claim_block& block) {
    block.rows = static_cast<std::size_t>(std::min(left_, static_cast<std::int64_t>(tilted_.step())));
    random_.exponentials(block.amount.rows(block.rows));  // That column is free until the claims are drawn.
    std::ranges::fill(block.income.rows(block.rows), infinity());
    std::fill_n(block.slots.begin(), block.rows * lanes, 0);
    bool any = false;
    for (std::size_t lane = 0; lane < lanes; ++lane) {
      path& p = paths_[lane];
      for (std::size_t i = lane; i < block.rows * lanes && advance(p, lane, block.amount[i]); i += lanes) {
        block.income[i] = p.now;
        block.context[i] = chain_.states[p.state].premium;
        block.stream[i] = p.banked;
        block.slots[i] = tables_.slot_of(0, p.context);
        any = true;
      }
      if (p.now <= cut_) account(p, lane);
    }
    left_ = any ? left_ - static_cast<std::int64_t>(block.rows) : 0;
    if (!any) block.rows = 0;
    settle_state_times(block, cut_, interest_, chain_.deferred);
  }

  void add_closing_income(per_lane<double>& capitals) const {
    for (std::size_t lane = 0; lane < lanes && chain_.deferred; ++lane)
      capitals[lane] += paths_[lane].banked + chain_.states[paths_[lane].state].premium * interest_.annuity(cut_);
  }

 private:
  struct path {
    std::size_t state = 0, context = 0;
    double now = 0, banked = 0;
    double stay = 0;              ///< The integrated rate of leaving that is still to pass.
    double time = 0, claims = 0;  ///< In this state and context, and not yet in the likelihood ratio.
  };

  [[nodiscard]] double own(std::size_t lane, std::size_t place) const {
    return tables_.numbers(place)[tilted_.tilt_of(lane)];
  }

  void account(path& p, std::size_t lane) {
    tilted_.weigh(lane, tables_.numbers(place_.excess(p.context, p.state)), -std::exchange(p.time, 0));
    tilted_.weigh(lane, tables_.numbers(place_.log_claims(p.context)), std::exchange(p.claims, 0));
  }

  /// To the claim that comes once the integrated intensity is `hazard`. False if the horizon comes first.
  bool advance(path& p, std::size_t lane, double hazard) {
    const std::vector<double>& ends = tables_.context_ends;
    while (p.now <= cut_) {
      const double intensity = chain_.states[p.state].intensity * own(lane, place_.claims(p.context));
      const double leaving = own(lane, place_.leaving(p.context, p.state));
      const double end = std::min(cut_, p.context < ends.size() ? ends[p.context] : cut_);
      const double to_claim = hazard / intensity;
      if (to_claim * leaving < p.stay && p.now + to_claim <= end) [[likely]] {
        p.now += to_claim;
        p.time += to_claim;
        p.stay -= to_claim * leaving;
        ++p.claims;
        return true;
      }
      const bool switches = p.now + p.stay / leaving <= end;
      const double passed = switches ? p.stay / leaving : end - p.now;
      hazard = greater(hazard - passed * intensity, std::numeric_limits<double>::min());
      p.time += passed;
      account(p, lane);
      if (switches) {
        p.now += passed;
        switch_state(p, lane);
      } else if (end < cut_) {
        p.now = end;
        ++p.context;
        p.stay = greater(p.stay - passed * leaving, std::numeric_limits<double>::min());
      } else {
        p.now = infinity();
      }
    }
    return false;
  }

  void switch_state(path& p, std::size_t lane) {
    const chain_tables<>::state& left = chain_.states[p.state];
    const std::size_t entered =
        left.next.pick(switches_.uniform(lane), [&](std::size_t i) { return own(lane, place_.h(p.context, i)); });
    tilted_.weigh(lane, tables_.numbers(place_.log_h(p.context, entered)));
    tilted_.weigh(lane, tables_.numbers(place_.log_h(p.context, p.state)), -1);
    p.banked += (left.premium - chain_.states[entered].premium) * interest_.annuity(p.now);
    p.state = entered;
    p.stay = -std::log(switches_.uniform(lane));
  }

  random_lanes<> random_;
  random_lanes<> switches_;
  per_lane<path> paths_{};
  const chain_tables<>& chain_;
  chain_numbers place_;
  interest_rate interest_;
  std::int64_t most_claims_;
  tilted_draws<>& tilted_;
  const tilt_tables<>& tables_;
  std::int64_t left_ = 0;
  double cut_ = 0;
};

}  // namespace ruin::detail
