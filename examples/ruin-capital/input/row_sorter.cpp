#include "input/row_sorter.hpp"

#include <algorithm>
#include <utility>

namespace ruin_capital::input {
namespace {

class row_sorter {
 public:
  row_sorter(const table& layout, const chosen_columns& chosen, char delimiter, const read_options& options)
      : layout_(layout), chosen_(chosen), delimiter_(delimiter), found_{amount_column(options.decimal)} {
    const auto add_dates = [&](std::size_t i) {
      found_.dates.emplace_back(options.date_order, style_of(layout.columns[i].heading));
    };
    if (chosen.date) add_dates(*chosen.date);
    std::ranges::for_each(chosen.other_dates, add_dates);
  }

  void add(const row& r) {
    if (r.line == layout_.header_line) return;
    if (r.line < layout_.first_line) return found_.titles.add(r.line);
    if (r.last_line > r.line) found_.spanning.add(r.line);

    date_readings when = chosen_.date ? found_.dates[0].read(r.cell(*chosen_.date)) : date_readings{};
    const std::string_view part = chosen_.part_of_year ? r.cell(chosen_.part_of_year->column) : "";
    if (chosen_.part_of_year) when = narrowed(when, part, chosen_.part_of_year->months);
    const std::string_view cell = r.cell(chosen_.amount);
    const number_readings number = read_number(cell);
    const row_context context = context_of(r, static_cast<bool>(when));
    if (!when && set_aside(r, static_cast<bool>(number), context.label)) return;

    if (footer_) fail_amount(*footer_);
    check_width(r, static_cast<bool>(number));
    if (number) {
      found_.amounts.add(cell, number, context);
      const auto side = [&](std::optional<std::size_t> column) {
        return column ? r.cell(*column) : std::string_view();
      };
      found_.beside.push_back({r.line, context.dated, side(chosen_.date), part, side(chosen_.claim),
                               side(chosen_.valuation), side(chosen_.limit)});
      if (chosen_.currency && !r.cell(*chosen_.currency).empty()) check_currency(r);
    } else if (is_missing(cell)) {
      found_.empty.add(r.line);
    } else {
      fail_amount(r);
    }
    if (chosen_.date && (when || number)) add_dates(r, when);
  }

  sorted_rows finish() { return std::move(found_); }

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
      found_.totals.add(r.line);
      return true;
    }
    const bool is_text = !has_number && kind_of(cell) == cell_kind::text;
    const bool repeats_heading = is_text && folded(cell) == folded(layout_.columns[chosen_.amount].heading);
    if (!repeats_heading && !starts_note(r.cells[0]) && !starts_note(r.cell(layout_.first_column))) {
      if (!has_number && is_missing(cell)) {
        found_.empty.add(r.line);
        return true;
      }
      // A spreadsheet's #REF! is a broken amount, and no footnote.
      if (!is_text || cell.starts_with('#') ||
          std::ranges::any_of(r.cells, [](auto c) { return kind_of(c) == cell_kind::number; }))
        return false;
      if (!footer_) footer_ = r;
    }
    found_.notes.add(r.line);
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
    fail(r.line, "the row has " + std::to_string(size) + " cells, but the table has " + std::to_string(width) +
                     " columns; put quotes around a cell that holds the delimiter, or check " +
                     "--delimiter and --header-line");
  }

  void check_currency(const row& r) { found_.amounts.note_currency(r.line, folded(r.cell(*chosen_.currency))); }

  void add_dates(const row& r, const date_readings& when) {
    const std::string_view cell = r.cell(*chosen_.date);
    // Split at commas, "1980-01-03;1,68" would pass for a loss of 68 with a broken date.
    if (!when && cell.find_first_of(";\t|") != std::string_view::npos) {
      fail(r.line, "the row has another delimiter than the table; correct it, or check --delimiter");
    }
    for (std::size_t k = 0; k < found_.dates.size(); ++k) {
      const std::string_view own = k == 0 ? cell : r.cell(chosen_.other_dates[k - 1]);
      if (!is_missing(own) && own != "-") found_.dates[k].add(r.line, own, k == 0 ? when : found_.dates[k].read(own));
    }
  }

  [[noreturn]] void fail_amount(const row& r) const {
    fail(r.line, "the amount is " + quoted_cell(r.cell(chosen_.amount)) + " in " +
                     in_quotes(layout_.name_of(chosen_.amount)) +
                     ", but must be a finite number; correct it, or check --column, --delimiter and --header-line");
  }

  const table& layout_;
  const chosen_columns& chosen_;
  char delimiter_;
  std::size_t usual_size_ = usual_width(layout_.sample);
  sorted_rows found_;
  std::optional<row> footer_;  // Text in place of an amount: a footnote if no data follow, or else a fault.
};

}  // namespace

sorted_rows sort_rows(std::string_view text, char delimiter, const table& layout, const chosen_columns& chosen,
                      const read_options& options) {
  row_sorter sorter(layout, chosen, delimiter, options);
  row_reader reader(text, delimiter);
  for (row next; reader.next(next);) sorter.add(next);
  return sorter.finish();
}

}  // namespace ruin_capital::input
