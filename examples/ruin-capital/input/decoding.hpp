// From bytes to text.
#pragma once

#include <iosfwd>
#include <string>
#include <string_view>
#include <vector>

namespace ruin_capital::input {

/// All of `in` as valid UTF-8, with no byte-order mark and with \n for every line end.
std::string read_text(std::istream& in, std::string_view encoding_option, std::vector<std::string>& notices);

}  // namespace ruin_capital::input
