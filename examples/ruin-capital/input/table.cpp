#include "input/table.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <optional>
#include <span>

#include "input/text.hpp"

namespace ruin_capital::input {
namespace {

using column_kinds = std::vector<cell_kind>;

// A tie goes to the earlier kind, so that a heading does not outvote the only number below it.
column_kinds usual_kinds(std::span<const row> rows, std::size_t width) {
  std::vector<std::array<std::size_t, 5>> counts(width);
  for (const row& r : rows) {
    if (std::ranges::none_of(r.text, is_digit)) continue;
    for (std::size_t i = 0; i < std::min(width, r.cells.size()); ++i) {
      const cell_kind kind = kind_of(r.cells[i]);
      if (kind != cell_kind::missing) ++counts[i][static_cast<std::size_t>(kind)];
    }
  }
  column_kinds kinds;
  for (const auto& count : counts) {
    kinds.push_back(static_cast<cell_kind>(std::ranges::max_element(count) - count.begin()));
  }
  return kinds;
}

std::size_t first_in_use(const column_kinds& kinds) {
  const auto first = std::ranges::find_if(kinds, [](cell_kind kind) { return kind != cell_kind::missing; });
  return first == kinds.end() ? 0 : static_cast<std::size_t>(first - kinds.begin());
}

bool is_note(const row& r, const column_kinds& kinds) {
  return starts_note(r.cells[0]) || starts_note(r.cell(first_in_use(kinds)));
}

// How a row compares with the columns of numbers and dates.
struct row_fit {
  std::size_t values = 0;
  std::size_t texts = 0;
  bool has_number = false;

  bool is_data() const { return has_number && texts == 0; }
};

row_fit fit_of(const row& r, const column_kinds& kinds) {
  row_fit fit;
  if (is_note(r, kinds)) return {.texts = 1};
  for (std::size_t i = 0; i < std::min(kinds.size(), r.cells.size()); ++i) {
    if (kinds[i] == cell_kind::missing || kinds[i] == cell_kind::text) continue;
    const cell_kind kind = kind_of(r.cells[i]);
    if (kind != cell_kind::missing) ++(kind == cell_kind::text ? fit.texts : fit.values);
    fit.has_number |= kind == kinds[i] && kind != cell_kind::date;
  }
  return fit;
}

bool may_be_header(const row& r, const column_kinds& kinds) {
  const row_fit fit = fit_of(r, kinds);
  const bool lone_title = kinds.size() > 1 && r.filled_cells() == 1 &&
                          !(r.cells[0].empty() && r.cell(first_in_use(kinds)).empty()) &&
                          std::ranges::count(kinds, cell_kind::missing) + 1 < std::ssize(kinds);
  return fit.values == 0 && fit.texts > 0 && !lone_title;
}

std::size_t known_headings(const row& r, const read_options& options) {
  const std::string wanted = folded(options.column);
  return static_cast<std::size_t>(std::ranges::count_if(r.cells, [&](std::string_view cell) {
    return !cell.empty() &&
           (folded(cell) == wanted || (cell.size() < 30 && kind_of_heading(cell) != heading_kind::other));
  }));
}

// Of the rows of text above the data, the fullest, then the one with the most familiar words, then the last.
const row* find_header(std::span<const row> rows, const column_kinds& kinds, const read_options& options) {
  const row* best = nullptr;
  std::array<std::size_t, 3> best_rank{};
  std::size_t data_rows = 0;
  for (const row& r : rows) {
    // A title such as "Year,2024" can look like data, but not if familiar headings follow it.
    if (fit_of(r, kinds).is_data() && (++data_rows > 3 || best_rank[2] > 0)) break;
    if (!may_be_header(r, kinds)) continue;
    const std::array<std::size_t, 3> rank{!is_note(r, kinds), std::min(r.filled_cells(), kinds.size()),
                                          known_headings(r, options)};
    if (data_rows == 0 ? rank >= best_rank : rank[2] > 0 && rank > best_rank) {
      best = &r;
      best_rank = rank;
    }
  }
  return best;
}

const row* given_header(std::span<const row> rows, std::string_view option) {
  std::size_t line = 0;
  const auto [stop, error] = std::from_chars(option.data(), option.data() + option.size(), line);
  const auto found = std::ranges::find(rows, line, &row::line);
  if (error != std::errc() || stop != option.data() + option.size() || (line != 0 && found == rows.end())) {
    fail_option("--header-line", option, "0 or the line of one of the first rows that are not empty");
  }
  return line == 0 ? nullptr : &*found;
}

std::string unescaped(std::string_view cell) {
  std::string text;
  while (!cell.empty()) {
    text += cell[0];
    cell.remove_prefix(cell.starts_with("\"\"") ? 2 : 1);
  }
  return text;
}

// R's write.table puts no heading over its row names. A decimal comma also makes a cell too many, but no quotes.
bool lacks_first_heading(const row& header, std::span<const row> rows, char delimiter) {
  std::size_t number = 0;
  return rows.size() >= 3 && std::ranges::all_of(rows, [&](const row& r) {
           const bool named = r.text.starts_with('"') && header.text.starts_with('"');
           return r.cells.size() == header.cells.size() + 1 && !r.cells.back().empty() &&
                  std::ranges::all_of(r.cells[0], is_digit) &&
                  (named || (delimiter != ',' && r.cells[0] == std::to_string(++number)));
         });
}

}  // namespace

std::string table::flag_value(std::size_t column) const {
  const std::string& heading = columns[column].heading;
  const auto same = [&](const table_column& other) { return folded(other.heading) == folded(heading); };
  const bool plain = !heading.empty() && heading == printable(heading) && !heading.starts_with('-');
  return plain && std::ranges::count_if(columns, same) == 1 ? heading : std::to_string(column + 1);
}

std::string table::name_of(std::size_t column) const {
  const std::string& heading = columns[column].heading;
  return heading.empty() ? "column " + std::to_string(column + 1) : printable(heading);
}

table find_table(std::string_view text, char delimiter, const read_options& options) {
  std::vector<row> rows = sample_rows(text, delimiter);
  if (rows.empty()) fail("the file is empty");
  const column_kinds kinds = usual_kinds(rows, usual_width(rows));
  const row* header =
      options.header_line.empty() ? find_header(rows, kinds, options) : given_header(rows, options.header_line);

  table result;
  if (header) {
    result.header_line = header->line;
    for (const std::string_view cell : header->cells)
      result.columns.push_back({unescaped(cell), kind_of_heading(cell)});
  }
  const auto first = std::ranges::find_if(rows, [&](const row& r) {
    return r.line > result.header_line && (fit_of(r, kinds).values > 0 || (header && !may_be_header(r, kinds)));
  });
  if (first == rows.end()) {
    fail("the file holds no losses: no row up to line " + std::to_string(rows.back().line) +
         " has a number where one is expected; check --delimiter and --header-line");
  }
  result.first_line = first->line;
  if (header && lacks_first_heading(*header, {first, rows.end()}, delimiter))
    result.columns.emplace(result.columns.begin());
  rows.erase(rows.begin(), first);

  if (result.columns.empty()) result.columns.resize(usual_width(rows));
  const column_kinds below = usual_kinds(rows, result.columns.size());
  for (std::size_t i = 0; i < below.size(); ++i) result.columns[i].holds = below[i];
  result.first_column = first_in_use(below);
  result.sample = std::move(rows);
  return result;
}

}  // namespace ruin_capital::input
