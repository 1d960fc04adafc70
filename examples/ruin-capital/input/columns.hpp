// Which column holds what.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "input/loss_file.hpp"
#include "input/table.hpp"

namespace ruin_capital::input {

struct chosen_columns {
  std::size_t amount = 0;
  std::optional<std::size_t> date;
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
