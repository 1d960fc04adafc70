// From text to rows of cells.
#pragma once

#include <cstddef>
#include <string_view>
#include <vector>

namespace ruin_capital::input {

/// Decoded text holds no zero byte, so this one never splits a row.
inline constexpr char no_delimiter = '\0';

/// Views into the text of the file.
struct row {
  std::size_t line = 0;  ///< Where the row starts, from 1.
  std::size_t last_line = 0;
  std::string_view text;
  std::vector<std::string_view> cells;  ///< Trimmed and without their outer quotes; inner quotes stay doubled.

  std::string_view cell(std::size_t column) const { return column < cells.size() ? cells[column] : ""; }
  std::size_t filled_cells() const;
};

/// Splits as RFC 4180 does. A quote that does not enclose a whole cell is an ordinary character.
class row_reader {
 public:
  /// A space for `delimiter` stands for any run of spaces.
  row_reader(std::string_view text, char delimiter) : rest_(text), delimiter_(delimiter) {}

  /// Passes over empty rows. False at the end of the text.
  bool next(row& result);

 private:
  void split(row& result);
  bool take_quoted(row& result);
  void skip_padding(std::string_view& text) const;

  std::string_view rest_;
  char delimiter_;
  std::size_t line_ = 1;
};

/// The first rows, from which the layout is judged.
std::vector<row> sample_rows(std::string_view text, char delimiter);
/// The most common number of cells among the rows that hold a digit.
std::size_t usual_width(const std::vector<row>& rows);

[[noreturn]] void fail_long_row(std::size_t line);
[[noreturn]] void fail_many_rows();

}  // namespace ruin_capital::input
