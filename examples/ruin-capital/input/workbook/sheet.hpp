// A workbook and the filled cells of its sheets, whatever the form of the file.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace ruin_capital::input::workbook {

inline constexpr std::size_t max_cells = 25'000'000;
inline constexpr std::size_t max_columns = 16'384;
inline constexpr std::size_t max_sheets = 10'000;

/// The text of a `number` has a decimal point if any, no thousands, and perhaps a currency after a space.
/// A `formula` is one whose value was not saved.
enum class content : std::uint8_t { text, number, formula };

struct cell_value {
  content kind = content::text;
  std::string text{};     ///< As `cell_text` leaves it. Empty for an empty cell and for a formula.
  bool is_total = false;  ///< Its formula sums up other rows of its column.

  bool empty() const { return text.empty() && kind != content::formula; }
};

/// Rows count from 1, as lines do, and columns from 0.
struct cell {
  std::uint32_t row;
  std::uint16_t column;
  content kind;
  bool is_total;
  std::uint8_t size;
  std::uint32_t offset;
};

/// A cell that is merged with those below it.
struct merged_cell {
  std::size_t row, column, last_row;
};

struct index_range {
  std::size_t first, last;
};

std::string column_name(std::size_t column);
/// As in "C5".
std::string cell_name(std::size_t row, std::size_t column);
/// Counts what is held in memory against `max_cells`.
void count_cell(std::size_t& count);

class sheet {
 public:
  /// `held` is the count for the whole workbook.
  void add(std::size_t row, std::size_t column, const cell_value& value, std::size_t& held);
  /// Puts the cells and the merged cells in the order of reading.
  void finish();
  std::string_view text(const cell& c) const { return std::string_view(texts_).substr(c.offset, c.size); }

  std::vector<cell> cells;
  std::vector<merged_cell> merged;
  std::vector<index_range> hidden_rows, hidden_columns;

 private:
  std::string texts_;
};

struct sheet_tab {
  std::string name;
  bool hidden = false;
  bool has_cells = true;  ///< A chart has none.
};

class book {
 public:
  virtual ~book() = default;

  const std::vector<sheet_tab>& tabs() const { return tabs_; }
  /// Sheets must be read in the order of their tabs, and each at most once.
  virtual sheet read(std::size_t tab) = 0;

 protected:
  void add_tab(sheet_tab tab);

 private:
  std::vector<sheet_tab> tabs_;
};

[[noreturn]] void fail_much_text();

}  // namespace ruin_capital::input::workbook
