// For each claim of a path, the size above which it is the largest and the path is ruined, given all other claims
// (Asmussen and Kroese 2006, widened to a rising barrier and unequal claims). One pass forward and one backward find
// it for every capital. No pass subtracts a claim from a sum that holds it, since one claim can dwarf all the rest.
#pragma once

#include <cstddef>
#include <limits>
#include <ruin/detail/dispatch.hpp>
#include <ruin/models/schedule.hpp>

namespace ruin::detail {

/// Amounts closer than this count as equal: a tie for the largest goes to the earlier claim, and a surplus of exactly
/// 0 is no ruin. Laws with atoms need that, whatever rounding has done to them.
inline constexpr double tie_margin = 1e-11;

constexpr per_lane<double> all_lanes(double value) {
  per_lane<double> filled{};
  for (double& lane : filled) lane = value;
  return filled;
}

/// What a run of consecutive claims does to the claims around it.
struct alignas(64) claim_run {
  per_lane<double> total = all_lanes(0);
  per_lane<double> deficit = all_lanes(-infinity());  ///< The most by which claims so far have passed the income.
  per_lane<double> largest = all_lanes(0);

  /// Makes this the run that has `earlier` before it.
  void prepend(const claim_run& earlier) {
    for_lanes([&](std::size_t lane) {
      deficit[lane] = greater(earlier.total[lane] + deficit[lane], earlier.deficit[lane]);
      total[lane] += earlier.total[lane];
      largest[lane] = greater(earlier.largest[lane], largest[lane]);
    });
  }
};

inline claim_run summarise(const claim_block& block) {
  claim_run run;
  vectorised([b = &block, r = &run] {
    for_rows(b->rows, [&](std::size_t i, std::size_t lane) {
      r->total[lane] += b->amount[i];
      r->deficit[lane] = greater(r->total[lane] - b->income[i], r->deficit[lane]);
      r->largest[lane] = greater(b->amount[i], r->largest[lane]);
    });
  });
  return run;
}

class barrier {
 public:
  /// Advances `before` past the block.
  void find(const claim_block& block, claim_run& before, const claim_run& later) {
    claim_run after = later;
    vectorised([this, b = &block, r = &after] {
      for (std::size_t row = b->rows; row-- > 0;) {
        for_lanes([&](std::size_t lane) {
          const std::size_t i = row * lanes + lane;
          const double deficit = greater(r->deficit[lane], -b->income[i]);
          slack_[i] = -deficit;
          rival_[i] = r->largest[lane] * (1 - tie_margin);
          r->deficit[lane] = deficit + b->amount[i];
          r->largest[lane] = greater(b->amount[i], r->largest[lane]);
        });
      }
    });
    vectorised([this, b = &block, r = &before] {
      for_rows(b->rows, [&](std::size_t i, std::size_t lane) {
        slack_[i] -= r->total[lane];
        // The floor keeps the product with an infinite growth, where a path has ended, from being NaN.
        rival_[i] = greater(rival_[i], r->largest[lane] * (1 + tie_margin) + std::numeric_limits<double>::min());
        deficit_[i] = r->deficit[lane];
        growth_[i] = 1 / b->discount[i];
        r->total[lane] += b->amount[i];
        r->deficit[lane] = greater(r->total[lane] - b->income[i], r->deficit[lane]);
        r->largest[lane] = greater(b->amount[i], r->largest[lane]);
      });
    });
  }

  /// The undiscounted thresholds at one capital.
  void thresholds(std::size_t rows, double capital, column& out) const {
    vectorised([this, rows, u = capital * (1 + tie_margin), threshold = out.data()] {
      for_rows(rows, [&](std::size_t i, std::size_t /*lane*/) {
        threshold[i] = greater(select(deficit_[i] > u, 0, u + slack_[i]), rival_[i]) * growth_[i];
      });
    });
  }

 private:
  column slack_{};    ///< The claim ruins the path if it passes the capital plus this.
  column deficit_{};  ///< The path is ruined before the claim if this passes the capital.
  column rival_{};    ///< The largest other claim.
  column growth_{};
};

}  // namespace ruin::detail
