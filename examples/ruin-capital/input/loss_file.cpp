// Sorts the rows of the table into losses and everything else.
#include "input/loss_file.hpp"

#include <algorithm>

#include "input/amounts.hpp"
#include "input/columns.hpp"
#include "input/decoding.hpp"
#include "input/delimiter.hpp"
#include "input/exposure.hpp"
#include "input/table.hpp"

namespace ruin_capital {
namespace input {
namespace {

class row_sorter {
 public:
  row_sorter(const table& layout, const chosen_columns& chosen, char delimiter, const read_options& options)
      : layout_(layout),
        chosen_(chosen),
        delimiter_(delimiter),
        amounts_(options.decimal),
        dates_(options.date_order) {}

  void add(const row& r) {
    if (r.line == layout_.header_line) return;
    if (r.line < layout_.first_line) return titles_.add(r.line, r.text);
    if (r.last_line > r.line) spanning_.add(r.line);

    const date_readings when = chosen_.date ? read_date(r.cell(*chosen_.date), true) : date_readings{};
    const std::string_view cell = r.cell(chosen_.amount);
    const number_readings number = read_number(cell);
    const row_context context = context_of(r, static_cast<bool>(when));
    if (!when && set_aside(r, static_cast<bool>(number), context.label)) return;

    if (footer_) fail_amount(*footer_);
    check_width(r, static_cast<bool>(number));
    if (number) {
      amounts_.add(cell, number, context);
      if (chosen_.currency && !r.cell(*chosen_.currency).empty()) check_currency(r);
    } else if (is_missing(cell)) {
      empty_.add(r.line, when ? "" : r.text);
    } else {
      fail_amount(r);
    }
    if (chosen_.date && (when || number)) add_date(r, when, context);
  }

  void finish(bool need_exposure, loss_file& file) {
    titles_.report("not used, above the data", file.notices);
    file.amounts = amounts_.losses(totals_, file.notices);
    empty_.report("not used, the amount is empty", file.notices);
    totals_.report("not used, a total or other summary", file.notices);
    notes_.report("not used, a note or repeated headings", file.notices);
    spanning_.report("read as one row, with a line break inside quotes", file.notices);
    undated_.report("has an amount but no date", file.notices);
    if (file.amounts.empty()) {
      std::string message =
          "the file holds no losses: " + in_quotes(file.column) + " has no positive amount (--column)";
      for (const std::string& notice : file.notices) message += "; " + notice;
      fail(message);
    }
    try {
      if (!chosen_.date_doubt.empty()) fail(chosen_.date_doubt);
      file.exposure = dates_.exposure();
    } catch (const input_error& error) {
      if (need_exposure) fail(error.what() + std::string("; --years gives the exposure without dates"));
    }
  }

 private:
  row_context context_of(const row& r, bool dated) const {
    row_context context{.line = static_cast<std::uint32_t>(r.line), .dated = dated, .bare = !dated};
    if (dated) return context;
    for (std::size_t i = 0; i < r.cells.size(); ++i) {
      if (i == chosen_.amount || std::ranges::none_of(r.cells[i], is_letter)) continue;
      context.label = std::max(context.label, label_of(r.cells[i]));
      context.bare = false;
    }
    return context;
  }

  // For a row without a date: whether it is plainly no loss.
  bool set_aside(const row& r, bool has_number, total_label label) {
    const std::string_view cell = r.cell(chosen_.amount);
    const bool total = has_number ? chosen_.date && (label == total_label::certain ||
                                                     label_of(r.cell(*chosen_.date)) != total_label::none)
                                  : label == total_label::certain ||
                                        (label_of(cell) == total_label::certain && std::ranges::any_of(cell, is_digit));
    if (total) {
      totals_.add(r.line, r.text);
      return true;
    }
    const bool is_text = !has_number && kind_of(cell) == cell_kind::text;
    const bool repeats_heading = is_text && folded(cell) == folded(layout_.columns[chosen_.amount].heading);
    if (!repeats_heading && !starts_note(r.cells[0])) {
      if (!has_number && is_missing(cell)) {
        empty_.add(r.line, r.text);
        return true;
      }
      if (!is_text || std::ranges::any_of(r.cells, [](auto c) { return kind_of(c) == cell_kind::number; }))
        return false;
      if (!footer_) footer_ = r;
    }
    notes_.add(r.line, r.text);
    return true;
  }

  // A delimiter too many or too few puts another number in the place of the amount.
  void check_width(const row& r, bool has_number) const {
    const auto& columns = layout_.columns;
    const std::size_t width = columns.size(), size = r.cells.size();
    bool shifted = false;
    for (std::size_t i = width; i < size; ++i) shifted |= !r.cells[i].empty();
    for (std::size_t i = size; i < width; ++i) shifted |= has_number && columns[i].holds == cell_kind::number;
    if (size > width && delimiter_ == ',' && chosen_.amount + 1 < width) {
      const std::string_view next = r.cells[chosen_.amount + 1];
      shifted |= !next.empty() && is_digit(next[0]) && columns[chosen_.amount + 1].holds != cell_kind::date &&
                 size > usual_size_;
    }
    if (!shifted) return;
    fail(r.line, in_quotes(r.text) + " has " + std::to_string(size) + " cells, but the table has " +
                     std::to_string(width) + " columns; put quotes around a cell that holds the delimiter, or check " +
                     "--delimiter and --header-line");
  }

  void check_currency(const row& r) { amounts_.note_currency(r.line, folded(r.cell(*chosen_.currency))); }

  void add_date(const row& r, const date_readings& when, const row_context& context) {
    const std::string_view cell = r.cell(*chosen_.date);
    // Split at commas, "1980-01-03;1,68" would pass for a loss of 68 with a broken date.
    if (!when && cell.find_first_of(";\t|") != std::string_view::npos) {
      fail(r.line, in_quotes(r.text) + " has another delimiter than the table; correct it, or check --delimiter");
    }
    if (!when && context.label == total_label::none) undated_.add(r.line, r.text);
    if (when || !(is_missing(cell) || cell == "-")) dates_.add(r.line, cell, when);
  }

  [[noreturn]] void fail_amount(const row& r) const {
    fail(r.line, "the amount is " + in_quotes(r.cell(chosen_.amount)) + " in " +
                     in_quotes(layout_.name_of(chosen_.amount)) +
                     ", but must be a finite number; correct it, or check --column, --delimiter and --header-line");
  }

  const table& layout_;
  const chosen_columns& chosen_;
  char delimiter_;
  std::size_t usual_size_ = usual_width(layout_.sample);
  amount_column amounts_;
  date_column dates_;
  std::optional<row> footer_;  // Text in place of an amount: a footnote if no data follow, or else a fault.
  row_tally titles_, empty_, totals_, notes_, spanning_, undated_;
};

}  // namespace
}  // namespace input

loss_file read_losses(std::istream& in, const read_options& options) {
  using namespace input;
  loss_file file;
  const decoded_text decoded = read_text(in, options, file.notices);
  file.sheet = decoded.sheet;
  std::string_view text = decoded.text;
  const char declared = take_declared_delimiter(text);
  const char delimiter = decoded.delimiter != '\0' ? decoded.delimiter : choose_delimiter(text, declared, options);
  const table layout = find_table(text, delimiter, options);
  const chosen_columns chosen = choose_columns(layout, options, file.notices);
  file.column = layout.name_of(chosen.amount);

  row_sorter sorter(layout, chosen, delimiter, options);
  row_reader reader(text, delimiter);
  for (row next; reader.next(next);) sorter.add(next);
  sorter.finish(options.need_exposure, file);
  return file;
}

}  // namespace ruin_capital
