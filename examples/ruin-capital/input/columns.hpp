// Which columns hold the amounts and the dates.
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
  std::optional<std::size_t> currency;
  std::string date_doubt;  ///< Why `date` is missing or a mere guess; empty if it is sound.
};

chosen_columns choose_columns(const table& layout, const read_options& options, std::vector<std::string>& notices);

}  // namespace ruin_capital::input
