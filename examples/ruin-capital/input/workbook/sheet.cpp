#include "input/workbook/sheet.hpp"

#include <algorithm>
#include <utility>

#include "input/loss_file.hpp"
#include "input/rows.hpp"
#include "input/text.hpp"
#include "input/workbook/archive.hpp"

namespace ruin_capital::input::workbook {

std::string column_name(std::size_t column) {
  std::string letters;
  for (std::size_t n = column + 1; n > 0; n = (n - 1) / 26) letters += static_cast<char>('A' + (n - 1) % 26);
  std::ranges::reverse(letters);
  return letters;
}

std::string cell_name(std::size_t row, std::size_t column) { return column_name(column) + std::to_string(row); }

void count_cell(std::size_t& count) {
  if (++count <= max_cells) return;
  fail("the workbook has more than the limit of " + std::to_string(max_cells) +
       " filled cells; name one sheet with --sheet, or save the losses as CSV");
}

void fail_much_text() {
  fail("the text of the cells is larger than the limit of " + std::to_string(max_file_bytes >> 20) +
       " MiB; copy the dates and the losses to a workbook of their own");
}

void sheet::add(std::size_t row, std::size_t column, const cell_value& value, std::size_t& held) {
  if (value.empty()) return;
  if (row > max_rows) fail_many_rows();
  if (column >= max_columns) fail(row, "the row has more than the limit of " + std::to_string(max_columns) + " cells");
  if (texts_.size() > max_file_bytes) fail_much_text();
  count_cell(held);
  cells.push_back({static_cast<std::uint32_t>(row), static_cast<std::uint16_t>(column), value.kind, value.is_total,
                   static_cast<std::uint8_t>(value.text.size()), static_cast<std::uint32_t>(texts_.size())});
  texts_ += value.text;
}

void sheet::finish() {
  const auto place = [](const auto& c) { return std::pair(c.row, c.column); };
  if (!std::ranges::is_sorted(cells, {}, place)) std::ranges::sort(cells, {}, place);
  const auto twice = std::ranges::adjacent_find(cells, {}, place);
  if (twice != cells.end()) fail_damaged("cell " + cell_name(twice->row, twice->column) + " is there twice");
  std::ranges::sort(merged, {}, place);
  std::ranges::sort(hidden_rows, {}, &index_range::first);
}

void book::add_tab(sheet_tab tab) {
  if (tabs_.size() == max_sheets) {
    fail("the workbook has more than the limit of " + std::to_string(max_sheets) + " sheets");
  }
  tabs_.push_back(std::move(tab));
}

}  // namespace ruin_capital::input::workbook
