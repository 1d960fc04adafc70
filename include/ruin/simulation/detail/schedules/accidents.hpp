// The waits, counts and delays of the delayed-claims model, for one path at a time: plain or tilted.
#pragma once

#include <algorithm>
#include <array>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <limits>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/simulation/detail/plans/terms.hpp>
#include <ruin/simulation/detail/schedules/clocks.hpp>
#include <ruin/simulation/detail/tilts/delayed_tilts.hpp>
#include <span>
#include <utility>
#include <vector>

namespace ruin::detail {

struct timed_draw {
  double hazard;
  double value;
};

template <class Source>
concept accident_source = requires(Source& source, const batch_key& key, std::size_t lane, timed_draw& wait,
                                   void (&take)(double)) {
  source.start(key);
  source.begin_wait(lane, 0.0, wait);
  source.reveal(lane, 1.0, wait);      // From then on, `wait` rightly says whether it is longer than that.
  source.each_delay(lane, 0.0, take);  // Of an accident at a time.
  source.release(lane);
};

/// Draws made a row at a time, for paths that use them up at different rates.
template <on_demand = void>
class lane_feed {
 public:
  explicit lane_feed(std::function<void(std::span<double>)> from_hazards) : from_hazards_(std::move(from_hazards)) {}

  void start(std::uint64_t seed, std::uint64_t batch) {
    random_.start(seed, batch);
    hazards_.clear();
    values_.clear();
    for (std::size_t lane = 0; lane < lanes; ++lane) next_[lane] = lane;
  }

  timed_draw take(std::size_t lane) {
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

template <on_demand = void>
class plain_accidents {
 public:
  /// `counts` is -log P(count > k), ending with infinity.
  plain_accidents(const delayed_terms& terms, std::span<const double> counts, tilted_draws<>* /*tilted*/)
      : waits_([waits = terms.waits](std::span<double> h) { to_draws(waits, h); }),
        delays_([delays = terms.delays](std::span<double> h) { to_draws(delays, h); }),
        counts_([counts](std::span<double> h) { to_counts(counts, h); }) {}

  void start(const batch_key& key) {
    waits_.start(derive_seed(key.seed, 1), key.number);
    delays_.start(derive_seed(key.seed, 7), key.number);
    counts_.start(derive_seed(key.seed, 8), key.number);
  }

  void begin_wait(std::size_t lane, double /*now*/, timed_draw& wait) { wait = waits_.take(lane); }
  static void reveal(std::size_t /*lane*/, double /*elapsed*/, timed_draw& /*wait*/) {}

  template <std::invocable<double> Take>
  void each_delay(std::size_t lane, double /*now*/, const Take& take) {
    for (double count = counts_.take(lane).value; count > 0; --count) take(delays_.take(lane).value);
  }

  void release(std::size_t lane) {
    for (lane_feed<>* feed : {&waits_, &delays_, &counts_}) feed->release(lane);
  }

 private:
  /// Small counts by comparing whole rows with the first limits; the rare others by search.
  static void to_counts(std::span<const double> limits, std::span<double> hazards) {
    const std::span<const double> first = limits.first(std::min<std::size_t>(limits.size(), 8));
    row_map(hazards, [first](const auto& h) RUIN_DETAIL_INLINED {
      auto count = h * 0;
      for (const double limit : first) count = if_less(limit, h, count + 1, count);
      return if_less(first.back(), h, -h, count);
    });
    for (double& h : hazards) {
      if (h < 0) h = static_cast<double>(std::ranges::lower_bound(limits, -h) - limits.begin());
    }
  }

  lane_feed<> waits_, delays_, counts_;
};

/// A tilt depends on the path so far, so nothing can be drawn ahead.
template <on_demand = void>
class tilted_accidents {
 public:
  tilted_accidents(const delayed_terms& terms, std::span<const double> counts, tilted_draws<>* tilted)
      : waits_(terms.waits), delays_(terms.delays), counts_(counts), tilted_(*tilted) {}

  void start(const batch_key& key) { random_.start(derive_seed(key.seed, 1), key.number); }

  void begin_wait(std::size_t lane, double now, timed_draw& /*wait*/) {
    open_[lane] = {.from = tilted_.slot_at(delayed_input::waits, lane, now)};
  }

  /// A wait is weighed only as far as time has shown it, and if the tilt stops meanwhile the rest is drawn plainly.
  /// Otherwise only paths with a short wait after their ruin would ever pass a sampler's limit.
  void reveal(std::size_t lane, double elapsed, timed_draw& wait) {
    open_wait& open = open_[lane];
    if (open.shown != nullptr && open.shown == open.whole) return;
    if (open.shown == nullptr || open.tilt != tilted_.tilt_of(lane)) {
      const double tail = open.shown == nullptr ? 1 : tilted_.plain_tail(open.from, open.shown);
      const auto drawn = tilted_.invert(open.from, lane, tail * random_.uniform(lane));
      open.tilt = tilted_.tilt_of(lane);
      open.whole = drawn.log_ratios;
      wait.value = wait.hazard = -std::log(drawn.tail);
      to_draws(waits_, {&wait.value, 1});
    }
    const double* shown = wait.value > elapsed ? tilted_.censored(open.from, open.whole, elapsed) : open.whole;
    if (shown == open.shown) return;
    if (open.shown != nullptr) tilted_.weigh(lane, open.shown, -1);
    tilted_.weigh(lane, open.shown = shown);
  }

  template <std::invocable<double> Take>
  void each_delay(std::size_t lane, double now, const Take& take) {
    const auto drawn = tilted_.invert(tilted_.slot_at(delayed_input::counts, lane, now), lane, random_.uniform(lane));
    tilted_.weigh(lane, drawn.log_ratios);
    const double hazard = -std::log(drawn.tail);
    const tilt_slot from = tilted_.slot_at(delayed_input::delays, lane, now);
    for (auto left = static_cast<std::size_t>(std::ranges::lower_bound(counts_, hazard) - counts_.begin()); left > 0;) {
      const std::span<double> delays = std::span(drawn_).first(std::min(left, drawn_.size()));
      for (double& each : delays) each = random_.uniform(lane);
      tilted_.draw(delays, from, lane);
      to_draws(delays_, delays);
      for (const double delay : delays) take(delay);
      left -= delays.size();
    }
    tilted_.look_at(lane);
  }

  static void release(std::size_t /*lane*/) {}

 private:
  struct open_wait {
    tilt_slot from = 0;
    std::size_t tilt = 0;           ///< Under which it was drawn.
    const double* whole = nullptr;  ///< Its log ratios.
    const double* shown = nullptr;  ///< Those that have been weighed.
  };

  per_lane<open_wait> open_{};
  random_lanes<> random_;
  column drawn_{};
  any_law<> waits_, delays_;
  std::span<const double> counts_;
  tilted_draws<>& tilted_;
};

}  // namespace ruin::detail
