// No formula is calculated, but its text can show that a cell is a total.
#pragma once

#include <cstddef>
#include <string_view>

namespace ruin_capital::input::workbook {

/// Whether all that the formula does is to sum up other rows of its own column, as SUM(C2:C40) does in column C.
/// It may be spelt as in xlsx or as in ods.
bool sums_own_column(std::string_view formula, std::size_t column);

}  // namespace ruin_capital::input::workbook
