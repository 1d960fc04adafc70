#include "input/workbook/sheet_text.hpp"

#include <algorithm>
#include <span>

#include "input/amounts.hpp"
#include "input/cells.hpp"
#include "input/dates.hpp"
#include "input/numbers.hpp"
#include "input/text.hpp"

namespace ruin_capital::input::workbook {
namespace {

using cell_row = std::span<const cell>;

cell_row take_row(cell_row& rest) {
  const auto end = std::ranges::find_if(rest, [&](const cell& c) { return c.row != rest[0].row; });
  const cell_row first = rest.first(static_cast<std::size_t>(end - rest.begin()));
  rest = rest.subspan(first.size());
  return first;
}

total_label label_in(const sheet& source, cell_row cells) {
  total_label label = total_label::none;
  for (const cell& c : cells) label = std::max(label, label_of(source.text(c)));
  return label;
}

// The sheet's column for each of the text. Empty ones stay, so that --column 3 is C, but not the thousands before a
// stray cell at the far right.
std::vector<std::size_t> kept_columns(const sheet& source) {
  constexpr std::size_t most_empty = 100;
  std::vector<bool> filled;
  for (const cell& c : source.cells) {
    if (c.column >= filled.size()) filled.resize(c.column + 1U);
    filled[c.column] = true;
  }
  std::vector<std::size_t> kept;
  for (std::size_t i = 0, empty = 0; i < filled.size(); ++i) {
    if (filled[i] || ++empty <= most_empty) kept.push_back(i);
  }
  return kept;
}

void append_quoted(std::string& text, std::string_view value) {
  if (value.find('"') == std::string_view::npos) {
    text += value;
    return;
  }
  text += '"';
  for (const char c : value) text.append(c == '"' ? 2 : 1, c);
  text += '"';
}

// 1.234 as 1234e-3, which is the same under either decimal sign and so is evidence for neither.
std::string without_mark(std::string_view number) {
  const std::size_t mark = number.find('.'), end = std::min(number.find_first_of("e "), number.size());
  std::string digits = std::string(number.substr(0, mark)).append(number.substr(mark + 1, end - mark - 1));
  int exponent = -static_cast<int>(end - mark - 1);
  std::string_view rest = number.substr(end);
  if (take(rest, "e")) {
    std::size_t length = 0;
    exponent += std::stoi(std::string(rest), &length);
    rest.remove_prefix(length);
  }
  return digits + 'e' + std::to_string(exponent) + std::string(rest);
}

class text_writer {
 public:
  text_writer(const sheet& source, const read_options& options)
      : source_(source), columns_(kept_columns(source)), decimal_(named_decimal(options.decimal)) {
    states_.resize(columns_.empty() ? 0 : columns_.back() + 1);
  }

  std::size_t sheet_column(std::size_t column) const {
    return column < columns_.size() ? columns_[column] : max_columns;
  }

  // As many rows as the layout is judged from.
  std::string sample() { return write(1000, 5 * max_row_bytes, "1"); }

  // Settles what the choice of columns bears on.
  void choose(const chosen_columns& chosen) {
    amount_column_ = sheet_column(chosen.amount);
    if (chosen.date) date_column_ = sheet_column(*chosen.date);
  }

  // Unlike the reader of tables, the formula knows a total that has a date or no label.
  bool sums_losses(cell_row cells) const {
    return std::ranges::any_of(cells, [&](const cell& c) { return c.is_total && c.column == amount_column_; });
  }

  std::string whole(std::vector<std::string>& notices) {
    for (const cell& c : source_.cells) {
      if (c.kind != content::text || decimal_ != '\0' || states_[c.column].has_marked_text) continue;
      const std::string_view text = source_.text(c);
      if (text.find_first_of(".,") == std::string_view::npos) continue;
      const number_readings number = read_number(text);
      states_[c.column].has_marked_text = number.point != number.comma;
    }
    std::string text = write(max_rows, max_file_bytes, "");
    merged_dates_.report("dated by a merged cell above", notices);
    return text;
  }

 private:
  struct column_state {
    bool has_marked_text = false;  // Numbers stored as text, which must settle their decimal sign by themselves.
    const cell* merged = nullptr;
    std::size_t merged_until = 0;
  };

  std::string write(std::size_t most_rows, std::size_t most_bytes, std::string_view for_formula) {
    for (column_state& state : states_) state.merged_until = 0;
    std::span<const merged_cell> merges = source_.merged;
    std::string text;
    std::size_t line = 1, bytes = 0;
    for (cell_row rest = source_.cells; !rest.empty() && most_rows-- > 0 && bytes <= most_bytes; ++line) {
      const cell_row cells = take_row(rest);
      text.append(cells[0].row - line, '\n');
      line = cells[0].row;
      const std::size_t start = text.size();
      if (sums_losses(cells)) {
        text += '\n';
      } else {
        write_row(text, cells, for_formula);
      }
      bytes += text.size() - start;
      for (; !merges.empty() && merges[0].row <= line; merges = merges.subspan(1)) start_merge(merges[0], cells);
      if (text.size() > max_file_bytes) fail_much_text();
    }
    return text;
  }

  // A merged year or name holds for each of its rows, but a merged amount is one loss.
  void start_merge(const merged_cell& merge, cell_row cells) {
    const auto top =
        std::ranges::lower_bound(cells, merge.column, {}, [](const cell& c) -> std::size_t { return c.column; });
    if (top == cells.end() || top->row != merge.row || top->column != merge.column) return;
    const bool may_be_amount = top->kind != content::text || read_number(source_.text(*top));
    if (may_be_amount && merge.column != date_column_) return;
    states_[merge.column].merged = &*top;
    states_[merge.column].merged_until = merge.last_row;
  }

  void write_row(std::string& text, cell_row cells, std::string_view for_formula) {
    std::optional<bool> is_total;
    auto next = cells.begin();
    for (const std::size_t column : columns_) {
      const cell* c = next != cells.end() && next->column == column ? &*next++ : nullptr;
      if (!c && cells[0].row <= states_[column].merged_until) {
        // With a date, the total of a year would pass for a loss.
        if (!is_total) is_total = label_in(source_, cells) != total_label::none;
        if (!*is_total) c = states_[column].merged;
        if (c && column == date_column_) merged_dates_.add(cells[0].row);
      }
      if (c && c->kind == content::number) append_number(text, source_.text(*c), column);
      if (c && c->kind != content::number)
        append_quoted(text, c->kind == content::text ? source_.text(*c) : for_formula);
      text += sheet_delimiter;
    }
    text.back() = '\n';
  }

  void append_number(std::string& text, std::string_view number, std::size_t column) const {
    // A count of days, whose time of day has more digits than a date may.
    if (column == date_column_ && number.find('.') == 5) number = number.substr(0, 5);
    const std::size_t mark = number.find('.'), start = text.size();
    if (mark != std::string_view::npos && states_[column].has_marked_text) {
      text += without_mark(number);
      return;
    }
    text += number;
    if (mark == std::string_view::npos) return;
    if (decimal_ == ',') text[start + mark] = ',';
    // Three decimals might be thousands, and four cannot.
    const std::size_t end = std::min(number.find_first_of("e "), number.size());
    if (end - mark == 4) text.insert(start + end, 1, '0');
  }

  const sheet& source_;
  std::vector<std::size_t> columns_;
  std::vector<column_state> states_;  // By the sheet's column.
  char decimal_;
  std::size_t amount_column_ = max_columns, date_column_ = max_columns;
  row_tally merged_dates_;
};

preview preview_with(text_writer& writer, const read_options& options) {
  const std::string text = writer.sample();
  preview seen;
  try {
    std::vector<std::string> notices;
    seen.layout = find_table(text, sheet_delimiter, options);
    seen.chosen = choose_columns(*seen.layout, options, notices);
  } catch (const input_error&) {
    // If this sheet is taken, the reader of tables gives the reason.
  }
  if (seen.layout) seen.layout->sample.clear();
  return seen;
}

// A formula without a value is an empty cell, unless that could lose a loss or its date.
void check_formulas(const sheet& source, const preview& seen, const text_writer& writer, const read_options& options,
                    std::vector<std::string>& notices) {
  const auto is_needed = [&](const cell& c) {
    if (!seen.chosen) return true;
    const bool is_date =
        options.need_exposure && seen.chosen->date && c.column == writer.sheet_column(*seen.chosen->date);
    return c.row >= seen.layout->first_line && (is_date || c.column == writer.sheet_column(seen.chosen->amount));
  };
  const auto is_formula = [](const cell& c) { return c.kind == content::formula; };
  const auto is_dated = [&](const cell& c) { return static_cast<bool>(read_date(source.text(c), false)); };
  row_tally unused, totals;
  for (cell_row rest = source.cells; !rest.empty();) {
    const cell_row cells = take_row(rest);
    if (writer.sums_losses(cells)) {
      totals.add(cells[0].row);
      continue;
    }
    if (std::ranges::none_of(cells, is_formula)) continue;
    const auto needed = std::ranges::find_if(cells, [&](const cell& c) { return is_formula(c) && is_needed(c); });
    if (needed != cells.end() &&
        (label_in(source, cells) != total_label::certain || std::ranges::any_of(cells, is_dated))) {
      fail(needed->row, "cell " + cell_name(needed->row, needed->column) +
                            " has a formula, but its value was not saved; open the workbook in a spreadsheet, "
                            "recalculate and save it, or choose another column with --column or --date-column");
    }
    unused.add(cells[0].row);
  }
  totals.report("not used, a total or other summary, by its formula", notices);
  unused.report("read as empty, a formula whose value was not saved", notices);
}

void report_hidden(const sheet& source, const preview& seen, const text_writer& writer,
                   std::vector<std::string>& notices) {
  row_tally hidden;
  std::size_t next = 1;
  for (const auto& [first, last] : source.hidden_rows) {
    for (next = std::max(next, first); next <= last; ++next) hidden.add(next);
  }
  hidden.report("hidden or filtered out in the sheet, but read like the rest", notices);
  if (!seen.chosen) return;
  const std::size_t column = writer.sheet_column(seen.chosen->amount);
  if (std::ranges::any_of(source.hidden_columns,
                          [&](index_range r) { return r.first <= column && column <= r.last; })) {
    notices.push_back("the losses are taken from " + in_quotes(seen.layout->name_of(seen.chosen->amount)) +
                      ", a column that is hidden in the sheet (--column)");
  }
}

}  // namespace

preview preview_of(const sheet& cells, const read_options& options) {
  text_writer writer(cells, options);
  return preview_with(writer, options);
}

std::string sheet_text(const sheet& cells, const read_options& options, std::vector<std::string>& notices) {
  text_writer writer(cells, options);
  const preview seen = preview_with(writer, options);
  if (seen.chosen) writer.choose(*seen.chosen);
  check_formulas(cells, seen, writer, options, notices);
  report_hidden(cells, seen, writer, notices);
  return writer.whole(notices);
}

}  // namespace ruin_capital::input::workbook
