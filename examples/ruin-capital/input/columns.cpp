#include "input/columns.hpp"

#include <algorithm>
#include <charconv>

#include "input/dates.hpp"
#include "input/numbers.hpp"
#include "input/text.hpp"

namespace ruin_capital::input {
namespace {

using positions = std::vector<std::size_t>;

positions columns_where(const table& layout, auto&& test) {
  positions found;
  for (std::size_t i = 0; i < layout.columns.size(); ++i) {
    if (test(i)) found.push_back(i);
  }
  return found;
}

positions columns_named(const table& layout, heading_kind kind) {
  return columns_where(layout, [&](std::size_t i) { return layout.columns[i].named == kind; });
}

std::string listed(const table& layout, const positions& columns) {
  constexpr std::size_t most = 20;
  std::string text;
  for (std::size_t k = 0; k < std::min(columns.size(), most); ++k) {
    const std::size_t i = columns[k];
    const std::string& heading = layout.columns[i].heading;
    text += (k == 0 ? "" : ", ") + std::to_string(i + 1) + ' ' +
            (heading.empty() ? "(such as " + in_quotes(layout.sample[0].cell(i)) + ')' : in_quotes(heading));
  }
  return columns.size() > most ? text + ", ..." : text;
}

std::string all_listed(const table& layout) {
  return listed(layout, columns_where(layout, [](std::size_t) { return true; }));
}

std::size_t given_column(const table& layout, const std::string& flag, std::string_view option) {
  const std::string wanted = folded(option);
  const auto found = columns_where(layout, [&](std::size_t i) { return folded(layout.columns[i].heading) == wanted; });
  if (found.size() == 1) return found[0];
  if (found.size() > 1) {
    fail(layout.header_line,
         "several columns have that heading: " + listed(layout, found) + "; give " + flag + " the number of one");
  }
  std::size_t position = 0;
  const char* const end = wanted.data() + wanted.size();
  if (std::from_chars(wanted.data(), end, position).ptr != end || position < 1 || position > layout.columns.size()) {
    fail_option(flag, option, "the heading or number of a column: " + all_listed(layout));
  }
  return position - 1;
}

// Nine cells in ten, to allow for a totals row.
bool mostly(const table& layout, std::size_t column, auto&& test) {
  const auto count = std::ranges::count_if(layout.sample, [&](const row& r) { return test(r.cell(column)); });
  return count >= 3 && 10 * (count + 1) >= 9 * std::ssize(layout.sample);
}

bool counts_rows(const table& layout, std::size_t column) {
  std::optional<double> previous;
  return mostly(layout, column, [&](std::string_view cell) {
    const auto value = read_number(cell).point;
    const bool follows = value && (!previous || *value == *previous + 1);
    previous = value;
    return follows;
  });
}

bool holds_dates(const table& layout, std::size_t i) {
  const table_column& column = layout.columns[i];
  if (column.holds == cell_kind::date) return true;
  if (column.named == heading_kind::loss_date || column.named == heading_kind::date) return true;
  return column.named == heading_kind::other && column.holds == cell_kind::number &&
         mostly(layout, i, [](std::string_view cell) {
           return cell.size() == 8 && std::ranges::all_of(cell, is_digit) && read_date(cell, true);
         });
}

// A column of garbled numbers counts, lest a column of postcodes be taken because the losses read "1.5m".
bool may_hold_amounts(const table& layout, std::size_t i) {
  const table_column& column = layout.columns[i];
  if (column.named == heading_kind::loss || column.named == heading_kind::amount) return true;
  if (column.named != heading_kind::other || holds_dates(layout, i)) return false;
  return column.holds == cell_kind::number || column.holds == cell_kind::garbled;
}

std::size_t find_amounts(const table& layout, std::optional<std::size_t> date) {
  if (layout.columns.size() == 1 && layout.columns[0].holds != cell_kind::date) return 0;
  auto found = columns_where(layout, [&](std::size_t i) { return i != date && may_hold_amounts(layout, i); });
  if (found.size() > 1 && found[0] == 0 && layout.columns[0].named == heading_kind::other && counts_rows(layout, 0)) {
    found.erase(found.begin());
  }
  if (found.empty()) {
    fail(layout.first_line,
         "no column looks like amounts; check --delimiter, or give --column one of: " + all_listed(layout));
  }
  const auto losses = columns_named(layout, heading_kind::loss);
  if (found.size() > 1 && (losses.size() != 1 || losses[0] == date)) {
    fail(layout.header_line != 0 ? layout.header_line : layout.first_line,
         "several columns may hold the losses: " + listed(layout, found) + "; choose one with --column");
  }
  return found.size() == 1 ? found[0] : losses[0];
}

void report_other_numbers(const table& layout, const chosen_columns& chosen, std::vector<std::string>& notices) {
  const auto others = columns_where(layout, [&](std::size_t i) {
    return i != chosen.amount && i != chosen.date && layout.columns[i].holds == cell_kind::number;
  });
  if (others.empty()) return;
  notices.push_back("the losses are taken from column " + listed(layout, {chosen.amount}) + ", not from " +
                    listed(layout, others) + " (--column)");
}

void find_dates(const table& layout, chosen_columns& chosen) {
  auto found = columns_where(layout, [&](std::size_t i) { return i != chosen.amount && holds_dates(layout, i); });
  if (found.empty()) found = columns_named(layout, heading_kind::year);
  std::erase(found, chosen.amount);
  if (found.empty()) {
    chosen.date_doubt = "no column of dates was found (--date-column)";
    return;
  }
  auto preferred = columns_named(layout, heading_kind::loss_date);
  std::erase(preferred, chosen.amount);
  chosen.date = preferred.empty() ? found[0] : preferred[0];
  if (found.size() > 1 && preferred.size() != 1) {
    chosen.date_doubt = "several columns hold dates: " + listed(layout, found) + "; choose one with --date-column";
  }
}

}  // namespace

chosen_columns choose_columns(const table& layout, const read_options& options, std::vector<std::string>& notices) {
  chosen_columns chosen;
  if (!options.date_column.empty()) chosen.date = given_column(layout, "--date-column", options.date_column);
  chosen.amount =
      options.column.empty() ? find_amounts(layout, chosen.date) : given_column(layout, "--column", options.column);
  if (chosen.date == chosen.amount) fail_option("--date-column", options.date_column, "another column than the losses");
  if (!chosen.date) find_dates(layout, chosen);
  if (options.column.empty()) report_other_numbers(layout, chosen, notices);
  const auto currencies = columns_named(layout, heading_kind::currency);
  if (currencies.size() == 1 && layout.columns[currencies[0]].holds == cell_kind::text) chosen.currency = currencies[0];
  return chosen;
}

}  // namespace ruin_capital::input
