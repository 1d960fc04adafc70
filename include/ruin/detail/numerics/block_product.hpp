// The inner kernel of elimination and of the walk's steps: many rows of 16 numbers, times one block of 16 by 16.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/detail/vector/row.hpp>

namespace ruin::detail {

struct alignas(64) aligned_row : per_lane<double> {};
using square_block = std::array<aligned_row, lanes>;

/// sums[i] += the sum over k of rows[i][k] block[k], for i below `count`. Two rows go at a time, and their sums stay in
/// registers. An odd last row is its own partner.
template <on_demand = void>
void add_block_product(aligned_row* sums, const aligned_row* rows, const square_block& block, std::size_t count) {
  on_rows([sums, rows, by = block.data(), count]<row_type Row>(std::size_t lane) RUIN_DETAIL_INLINED {
    for (std::size_t i = 0; i < count; i += 2) {
      const std::size_t next = std::min(i + 1, count - 1);
      Row upper = Row::load(&sums[i][lane]), lower = Row::load(&sums[next][lane]);
      RUIN_DETAIL_UNROLLED
      for (std::size_t k = 0; k < lanes; ++k) {
        Row entries = Row::load(&by[k][lane]);
        upper = upper + entries * rows[i][k];
        lower = lower + entries * rows[next][k];
      }
      upper.store(&sums[i][lane]);
      lower.store(&sums[next][lane]);
    }
  });
}

RUIN_DETAIL_COMPILED_ELSEWHERE(add_block_product<>);

}  // namespace ruin::detail
