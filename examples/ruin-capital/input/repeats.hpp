// Rows that belong to one claim: its valuations or payments, and payments that were taken back.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "input/loss_file.hpp"

namespace ruin_capital::input {

struct claim_row {
  double amount;  ///< Of any sign.
  std::size_t line;
  std::string_view claim;  ///< Its number; empty if it has none.
  double valued;           ///< Orders the rows of a claim. Among equals, the later line is the later one.
  double time;
  double limit;
};

/// Leaves `column` and `rule` to the caller.
repeats_seen count_repeats(const std::vector<claim_row>& rows);

/// One row for each number, with the sum or the last of its amounts and the earliest of its times. Then each negative
/// amount cancels an equal loss.
std::vector<claim_row> merge_repeats(const std::vector<claim_row>& rows, bool sum);

}  // namespace ruin_capital::input
