// From bytes to text, or to the text of a workbook's sheet.
#pragma once

#include <iosfwd>
#include <string>
#include <vector>

#include "input/loss_file.hpp"

namespace ruin_capital::input {

struct decoded_text {
  std::string text;       ///< Valid UTF-8, with no byte-order mark and with \n for every line end.
  std::string sheet{};    ///< Empty unless the text is that of a workbook's sheet.
  char delimiter = '\0';  ///< Set if the form of the file fixes it.
};

/// Reads all of `in`.
decoded_text read_text(std::istream& in, const read_options& options, std::vector<std::string>& notices);

}  // namespace ruin_capital::input
