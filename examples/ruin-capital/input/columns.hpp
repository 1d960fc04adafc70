// Which column holds what.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "input/loss_file.hpp"
#include "input/table.hpp"

namespace ruin_capital::input {

struct several_columns : input_error {
  several_columns(const std::string& message, std::size_t first) : input_error(message), likeliest(first) {}

  std::size_t likeliest;
};

struct column_of_periods {
  std::size_t column;
  int months;
};

struct chosen_columns {
  std::size_t amount = 0;
  std::optional<std::size_t> date;
  std::optional<column_of_periods> part_of_year;  ///< Completes a `date` that is a year.
  std::vector<std::size_t> other_dates;
  std::optional<std::size_t> currency;
  std::optional<std::size_t> claim;      ///< The number of the claim.
  std::optional<std::size_t> valuation;  ///< When the amount was estimated or paid.
  std::optional<std::size_t> limit;      ///< Named by its flag, or else only by its heading.
};

chosen_columns choose_columns(const table& layout, const read_options& options, std::vector<std::string>& notices);

/// As in `2 "Loss", 3 "Paid"`.
std::string listed(const table& layout, const std::vector<std::size_t>& columns);

}  // namespace ruin_capital::input
