// For each claim of a path, the size above which it is the largest and the path is ruined, given all other claims
// (Asmussen and Kroese 2006, widened to a rising barrier and unequal claims). One pass forward and one backward find
// it for every capital. No pass subtracts a claim from a sum that holds it, since one claim can dwarf all the rest.
//
// Any ranking of the claims is unbiased. They are ranked by their discounted amounts, unless interest is negative: the
// last claims would then outrank an earlier one that ruins, so they are ranked as they are paid.
//
// Amounts within `same_sum` of each other are ties: a tie for the largest goes to the earlier claim, and a surplus of
// exactly 0 is no ruin.
#pragma once

#include <cstddef>
#include <limits>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/detail/numerics/ties.hpp>
#include <ruin/detail/vector/row.hpp>
#include <ruin/simulation/detail/schedules/schedule.hpp>

namespace ruin::detail {

/// All amounts past this count as equal too. Otherwise of two that overflow neither would be the largest, and with a
/// tail index near 0, as ladder heights can have, most paths hold two.
inline constexpr double largest_ranked_amount = 1e280;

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
};

/// A run in registers.
template <row_type Row>
struct running {
  Row total, deficit, largest;

  RUIN_DETAIL_INLINE running(const claim_run& run, std::size_t lane)
      : total(Row::load(&run.total[lane])),
        deficit(Row::load(&run.deficit[lane])),
        largest(Row::load(&run.largest[lane])) {}

  RUIN_DETAIL_INLINE void append(const claim_block& block, const column& ranks, std::size_t i) {
    Row amount = Row::load(&block.amount[i]);
    total = total + amount;
    deficit = greater(total - Row::load(&block.income[i]), deficit);
    largest = greater(Row::load(&ranks[i]), largest);
  }

  RUIN_DETAIL_INLINE void store(claim_run& run, std::size_t lane) const {
    total.store(&run.total[lane]);
    deficit.store(&run.deficit[lane]);
    largest.store(&run.largest[lane]);
  }
};

/// Makes `run` the one that starts with it and goes on with `later`.
template <on_demand = void>
void append(claim_run& run, const claim_run& later) {
  on_rows([&run, &later]<row_type Row>(std::size_t lane) RUIN_DETAIL_INLINED {
    running<Row> joined(run, lane);
    running<Row> rest(later, lane);
    joined.deficit = greater(joined.total + rest.deficit, joined.deficit);
    joined.total = joined.total + rest.total;
    joined.largest = greater(joined.largest, rest.largest);
    joined.store(run, lane);
  });
}

/// The claims before discounting.
template <on_demand = void>
void find_paid_amounts(const claim_block& block, column& paid) {
  on_rows([&block, &paid, size = block.rows * lanes]<row_type Row>(std::size_t lane) RUIN_DETAIL_INLINED {
    for (std::size_t i = lane; i < size; i += lanes) {
      Row discount = Row::load(&block.discount[i]);
      if_less(0, discount, Row::load(&block.amount[i]) / discount, 0).store(&paid[i]);
    }
  });
}

template <on_demand = void>
claim_run summarise(const claim_block& block, const column& ranks) {
  claim_run run;
  on_rows([&block, &ranks, &run, size = block.rows * lanes]<row_type Row>(std::size_t lane) RUIN_DETAIL_INLINED {
    running<Row> so_far(run, lane);
    for (std::size_t i = lane; i < size; i += lanes) so_far.append(block, ranks, i);
    so_far.store(run, lane);
  });
  return run;
}

template <on_demand = void>
class barrier {
 public:
  /// Advances `before` past the block.
  void find(const claim_block& block, const column& ranks, claim_run& before, const claim_run& after) {
    on_rows([this, &block, &ranks, &before, &after,
             size = block.rows * lanes]<row_type Row>(std::size_t lane) RUIN_DETAIL_INLINED {
      running<Row> later(after, lane);
      for (std::size_t i = size + lane; i >= lanes;) {
        i -= lanes;
        Row amount = Row::load(&block.amount[i]), deficit = greater(later.deficit, -Row::load(&block.income[i]));
        deficit.store(&others_[i]);
        lesser(later.largest * (1 - same_sum), largest_ranked_amount).store(&rival_[i]);
        later.deficit = deficit + amount;
        later.largest = greater(Row::load(&ranks[i]), later.largest);
      }
      running<Row> earlier(before, lane);
      for (std::size_t i = lane; i < size; i += lanes) {
        (Row::load(&others_[i]) + earlier.total).store(&others_[i]);
        // The floor keeps the product with an infinite growth, where a path has ended, from being NaN.
        Row rival = earlier.largest * (1 + same_sum) + std::numeric_limits<double>::min();
        if_less(largest_ranked_amount, rival, infinity(), greater(Row::load(&rival_[i]), rival)).store(&rival_[i]);
        earlier.deficit.store(&deficit_[i]);
        (1 / Row::load(&block.discount[i])).store(&growth_[i]);
        earlier.append(block, ranks, i);
      }
      earlier.store(before, lane);
    });
  }

  /// The undiscounted thresholds at each path's capital, for a claim that must also be above `least`.
  void thresholds(std::size_t rows, const per_lane<double>& capitals, double least, column& out) const {
    on_rows([this, rows, &capitals, least, &out]<row_type Row>(std::size_t lane) RUIN_DETAIL_INLINED {
      Row u = Row::load(&capitals[lane]) * (1 + same_sum);
      for (std::size_t i = lane; i < rows * lanes; i += lanes) {
        Row need = if_less(u, Row::load(&deficit_[i]), least, greater(u - Row::load(&others_[i]), least));
        (greater(need, Row::load(&rival_[i])) * Row::load(&growth_[i])).store(&out[i]);
      }
    });
  }

  /// The same where the ranks, and `least`, are amounts as paid.
  void paid_thresholds(std::size_t rows, const per_lane<double>& capitals, double least, column& out) const {
    on_rows([this, rows, &capitals, least, &out]<row_type Row>(std::size_t lane) RUIN_DETAIL_INLINED {
      Row u = Row::load(&capitals[lane]) * (1 + same_sum);
      for (std::size_t i = lane; i < rows * lanes; i += lanes) {
        Row growth = Row::load(&growth_[i]);
        Row need = if_less(u, Row::load(&deficit_[i]), least, greater((u - Row::load(&others_[i])) * growth, least));
        if_less(growth, infinity(), greater(need, Row::load(&rival_[i])), infinity()).store(&out[i]);
      }
    });
  }

 private:
  column others_{};   ///< The others' part of the worst deficit: the claim ruins if it passes the capital less this.
  column deficit_{};  ///< The path is ruined before the claim if this passes the capital.
  column rival_{};    ///< The largest other claim.
  column growth_{};
};

}  // namespace ruin::detail
