// The reader of workbooks: all that the rest of the input needs of it. The folder is compiled, and
// RUIN_CAPITAL_WORKBOOKS defined, only where libzip and pugixml are found.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "input/decoding.hpp"
#include "input/loss_file.hpp"

namespace ruin_capital::input::workbook {

/// The sheet with the losses, from the bytes of a zip archive. Its line numbers are the sheet's row numbers.
decoded_text read_workbook(std::string_view bytes, const read_options& options, std::vector<std::string>& notices);

}  // namespace ruin_capital::input::workbook
