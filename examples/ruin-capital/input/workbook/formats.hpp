// Number formats. In a workbook, only its format tells a date from an amount, or dollars from euros.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>

namespace ruin_capital::input::workbook {

enum class shown_as { number, percentage, date, time };

struct number_format {
  shown_as shows = shown_as::number;
  std::string currency{};  ///< Empty unless the reader of amounts knows it.
};

/// One of the formats that a workbook names by number alone (ECMA-376, part 1, 18.8.30).
number_format built_in_format(std::size_t id);

/// From a code such as `#,##0.00 [$€-407];[Red]-#,##0.00` or `d\-mmm\-yy`.
number_format coded_format(std::string_view code);

/// `text` if it is a currency's sign or code, and otherwise nothing.
std::string known_currency(std::string_view text);

}  // namespace ruin_capital::input::workbook
