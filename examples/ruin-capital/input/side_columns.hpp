// The cells beside the amounts, as numbers: when each loss happened, when it was valued, and its limit.
#pragma once

#include <string>
#include <vector>

#include "input/repeats.hpp"
#include "input/row_sorter.hpp"

namespace ruin_capital::input {

/// A table, and what has been made of its rows.
struct read_table {
  const table& layout;
  const chosen_columns& chosen;
  const read_options& options;
  const sorted_rows& rows;
};

// `claims` has one row for each amount, totals included.

/// Sets the exposure, or else throws or sets the reason, as the options ask.
void add_times(const read_table& from, std::vector<claim_row>& claims, loss_file& file);
/// After `add_times`: without a column of valuations, the dates order the rows of a claim.
void add_valuations(const read_table& from, std::vector<claim_row>& claims);
void add_limits(const read_table& from, std::vector<claim_row>& claims, std::vector<std::string>& notices);

}  // namespace ruin_capital::input
