// Which character separates the cells.
#pragma once

#include <string_view>

#include "input/loss_file.hpp"

namespace ruin_capital::input {

/// Removes a first line such as Excel's "sep=;", all but its line end, and returns the character; or else 0.
char take_declared_delimiter(std::string_view& text);

/// From --delimiter, or else `declared`, or else the first rows.
char choose_delimiter(std::string_view text, char declared, const read_options& options);

}  // namespace ruin_capital::input
