// The tail of a total at any amount, at a cost that hardly depends on the number of claims.
//
// The other claims are all but surely above some floor. So a claim that passes the distance from there to an amount may
// as well be capped at it, and then even a heavy tail has a saddle point. The terms are still larger than the answer,
// by the tail's fall over a band and its clearance, so both are narrowed where the tail is very small.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <map>
#include <memory>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/detail/numerics/ties.hpp>
#include <ruin/laws/detail/totals/total_band.hpp>
#include <utility>

namespace ruin::detail {

/// Bands are inverted when first needed, and no value depends on which were needed before. For one thread at a time.
template <on_demand = void>
class total_tail {
 public:
  /// If `integrated`, it gives the stop loss, and the source must have no lattice.
  total_tail(std::shared_ptr<total_source> given, double most_nodes, bool integrated = false)
      : source(std::move(given)), most_nodes_(most_nodes), integrated_(integrated) {
    find_floors();
  }

  /// On a lattice the tail has steps. A `smoothed` one is right midway between them.
  total_value at(double x, allowed_error allowed, bool smoothed = false) {
    constexpr int most_levels = 7;
    constexpr std::size_t most_kept = 512;
    constexpr double least_gain = 1.5;
    const bool lattice = source->step > 0 && !smoothed;
    if (lattice) x = source->step * (std::floor(x / source->step * (1 + same_amount)) + 0.5);
    if (integrated_ && (source->mass == 0 || x <= start))
      return {source->excess_over(0) - x * source->mass, 0, capped_claim<>::noise * source->excess_over(0)};
    if (source->mass == 0 || x <= start)
      return {source->mass, 0, start > 0 ? std::min(source->mass, std::exp(-start_depth)) : 0, false, true};
    if (bands_.size() > most_kept) bands_.clear();
    total_value best{0, source->mass, infinity()};
    for (int level = 0; level < most_levels; ++level) {
      capped_band& each = band_of(x, level);
      total_value found = each.band.at(x, allowed, lattice, most_nodes_, work);
      found.error += each.error;
      const bool gains = found.error * least_gain < best.error;
      if (found.error < best.error) best = found;
      if (best.error <= allowed(best.above) || !found.rounded || !gains) break;
    }
    return best;
  }

  /// The total is below it with a chance of e^-45. Bands widen with their distance from it.
  [[nodiscard]] double floor() const { return deep_.amount; }

  const std::shared_ptr<total_source> source;
  double start = 0;  ///< Up to here the tail is taken as the whole mass.
  double work = 0;   ///< So far, in nodes.

 private:
  static constexpr double deep_depth = 45, start_depth = 38, shallow_depth = 25;

  struct total_floor {
    double amount = 0;
    double least_cap = 0;  ///< It holds for the claims with any cap from this on.
  };

  struct capped_band {
    total_band<> band;
    double error;  ///< Of the cap.
  };

  /// By Chernoff's bound, at the best of a ladder of slopes.
  void find_floors() {
    constexpr double ratio = 1.4, steepest = 64, cap_phase = 8, past_best = 0.7;
    for (double slope = steepest / source->typical_claim; slope > 1e-270; slope /= ratio) {
      const double cap = power_of_two_below(cap_phase / slope);
      const double depth = -source->of_others(cap, 2 * cap_phase).log_at(-slope);
      const auto raise = [&](total_floor& low, double wanted) {
        const double amount = (depth - wanted) / slope;
        if (!(amount > low.amount)) return false;
        low = {amount, cap};
        return true;
      };
      raise(shallow_, shallow_depth);
      if (raise(deep_, deep_depth)) start = deep_.amount + (deep_depth - start_depth) / slope;
      if (depth - shallow_depth < past_best * slope * shallow_.amount || depth < shallow_depth) return;
    }
  }

  capped_band& band_of(double x, int level) {
    constexpr double bands_an_octave = 4, margin = 0.25, usual_depth = 128;
    const double narrowing = std::ldexp(1.0, level), bands = bands_an_octave * narrowing;
    const double index = std::floor(bands * std::log2(x - floor()));
    if (const auto known = bands_.find({level, index}); known != bands_.end()) return known->second;
    const double span = std::exp2((index + 1) / bands), clearance = margin * span / narrowing;
    band_limits limits{
        floor() + std::exp2(index / bands), floor() + span, 0, clearance, span, usual_depth * narrowing, integrated_};
    const auto cap_for = [&](const total_floor& low) {
      limits.cap = std::max(limits.to + clearance - low.amount, low.least_cap);
      return source->on_axis(limits.cap, limits.depth);
    };
    const auto band_on = [&](double side, const total_floor& low, double depth) -> capped_band {
      const real_transform transform = cap_for(low);
      return {{*source, limits, transform, side},
              low.amount > 0 ? std::exp(-depth) * source->claims_above(limits.cap) * (integrated_ ? span : 1) : 0};
    };
    if (cap_for(deep_).mean < (limits.from + limits.to) / 2) {
      capped_band upper =
          shallow_.amount < limits.from ? band_on(1, shallow_, shallow_depth) : band_on(1, deep_, deep_depth);
      if (!upper.band.is_long()) return bands_.try_emplace({level, index}, std::move(upper)).first->second;
    }
    return bands_.try_emplace({level, index}, band_on(-1, deep_, deep_depth)).first->second;
  }

  double most_nodes_;
  bool integrated_;
  total_floor deep_, shallow_;
  std::map<std::pair<int, double>, capped_band> bands_;
};

}  // namespace ruin::detail
