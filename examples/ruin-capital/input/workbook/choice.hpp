// Which sheet holds the losses.
#pragma once

#include <string>
#include <vector>

#include "input/loss_file.hpp"
#include "input/workbook/sheet.hpp"

namespace ruin_capital::input::workbook {

struct chosen_sheet {
  std::string name;
  sheet cells;
};

/// The one that --sheet names, or else the only one that may hold them.
chosen_sheet choose_sheet(book& source, const read_options& options, std::vector<std::string>& notices);

}  // namespace ruin_capital::input::workbook
