// What a cell holds, in the words that the reader of tables knows.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>

#include "input/workbook/formats.hpp"
#include "input/workbook/sheet.hpp"

namespace ruin_capital::input::workbook {

/// Longer than any amount, date or heading. The rest of a claim's story cannot change the result.
inline constexpr std::size_t longest_text = 200;

/// Any bytes as trimmed, valid UTF-8 on one line, cut after `longest_text` bytes.
std::string cell_text(std::string_view bytes);

/// A stored number, as its format means it. The rounding and scaling that a format shows are not applied.
cell_value number_value(std::string_view stored, const number_format& format, bool from_1904 = false);

/// A stored date such as 1990-12-31T12:00:00, without its time.
cell_value iso_date_value(std::string_view stored);

}  // namespace ruin_capital::input::workbook
