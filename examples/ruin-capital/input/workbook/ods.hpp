// OpenDocument's workbooks: ods and ots.
#pragma once

#include <memory>

#include "input/workbook/archive.hpp"
#include "input/workbook/sheet.hpp"

namespace ruin_capital::input::workbook {

/// Null if the archive holds something else. It must outlive the book.
std::unique_ptr<book> open_ods(archive& source);

}  // namespace ruin_capital::input::workbook
