// Sorts the rows of the table into losses and everything else.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "input/amounts.hpp"
#include "input/columns.hpp"
#include "input/date_column.hpp"

namespace ruin_capital::input {

/// The cells beside an amount. Those of columns that the table lacks are empty.
struct side_cells {
  std::size_t line;
  bool dated;
  std::string_view date, part_of_year, claim, valuation, limit;
};

struct sorted_rows {
  amount_column amounts;
  std::vector<side_cells> beside{};  ///< One for each amount.
  std::vector<date_column> dates{};  ///< The chosen column, if there is one, and then the others.
  row_tally titles{}, empty{}, totals{}, notes{}, spanning{};
};

sorted_rows sort_rows(std::string_view text, char delimiter, const table& layout, const chosen_columns& chosen,
                      const read_options& options);

}  // namespace ruin_capital::input
