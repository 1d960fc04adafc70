// From a sheet to delimited text whose lines are its rows.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "input/columns.hpp"
#include "input/loss_file.hpp"
#include "input/table.hpp"
#include "input/workbook/sheet.hpp"

namespace ruin_capital::input::workbook {

inline constexpr char sheet_delimiter = '\t';

/// What the reader of tables will make of a sheet, as far as it gets. Formulas without a value count as numbers.
struct preview {
  std::optional<table> layout;  ///< Without its sample.
  std::optional<chosen_columns> chosen;
};

preview preview_of(const sheet& cells, const read_options& options);

std::string sheet_text(const sheet& cells, const read_options& options, std::vector<std::string>& notices);

}  // namespace ruin_capital::input::workbook
