#include "input/date_column.hpp"

#include <algorithm>

#include "input/headings.hpp"
#include "input/periods.hpp"
#include "input/text.hpp"

namespace ruin_capital::input {

date_style style_of(std::string_view heading) {
  if (mentions(heading, "quarter|qtr|quartal")) return date_style::quarters;
  const bool of_years = kind_of_heading(heading) == heading_kind::year && !names_valuation(heading);
  return of_years || heading.empty() ? date_style::years : date_style::dates;
}

date_readings read_date_as(std::string_view cell, date_style style) {
  // A column with a gap comes out of pandas as 2011.0.
  if (cell.ends_with(".0") && std::ranges::all_of(cell.substr(0, cell.size() - 2), is_digit)) cell.remove_suffix(2);
  if (const auto quarter = style == date_style::quarters ? read_numbered_quarter(cell) : std::nullopt) {
    return {{quarter, quarter, quarter}};
  }
  date_readings readings = read_date(cell, true);
  if (style != date_style::dates && !readings.under[as_fiscal_year]) {
    readings.under[as_fiscal_year] = style == date_style::years ? read_joined_years(cell) : read_joined_quarter(cell);
  }
  if (readings || style != date_style::years) return readings;
  const auto year = read_short_year(cell);
  return {{year, year, year}};
}

date_readings narrowed(date_readings year, std::string_view part, int months) {
  const int month = part.empty() ? 0 : read_part_of_year(part, months);
  for (std::optional<date>& reading : year.under) {
    if (reading && reading->month == 0 && month > 0) reading->month = month, reading->months = months;
  }
  return year;
}

std::optional<std::size_t> named_order(std::string_view option) {
  if (option.empty()) return std::nullopt;
  const auto found = std::ranges::find(date_orders, folded(option));
  if (found == date_orders.end()) fail_option("--date-order", option, "dmy, mdy or ymd");
  return static_cast<std::size_t>(found - date_orders.begin());
}

void date_column::add(std::size_t line, std::string_view cell, const date_readings& readings) {
  if (!readings && !broken_) broken_ = {line, cell};
  std::optional<date> previous;
  int day = 0;
  for (std::size_t order = 0; order < calendars_.size(); ++order) {
    calendar& under = calendars_[order];
    const std::optional<date>& reading = readings.under[order];
    if (!reading && !under.misfit) under.misfit = {line, cell};
    if (under.misfit) continue;
    if (reading != previous) {
      if (previous && !ambiguous_) ambiguous_ = {line, cell};
      day = day_number(*reading);
    }
    previous = reading;
    under.dates.add(*reading, day, line);
  }
}

std::size_t date_column::order() const {
  if (broken_) fail(broken_->line, quoted_cell(broken_->cell) + " is not a date");
  const calendar& fiscal = calendars_[as_fiscal_year];
  if (!fiscal.misfit && (fiscal.dates.line_of_day.size() > 1 || calendars_[0].misfit || style_ == date_style::years)) {
    return as_fiscal_year;
  }
  if (given_) {
    const auto& misfit = calendars_[*given_].misfit;
    if (!misfit) return *given_;
    fail(misfit->line,
         in_quotes(misfit->cell) + " is not a date under --date-order " + std::string(date_orders[*given_]));
  }

  std::vector<std::size_t> possible;
  std::string orders, misfits;
  for (std::size_t order = 0; order < date_orders.size(); ++order) {
    const std::string name(date_orders[order]);
    if (const auto& misfit = calendars_[order].misfit) {
      misfits += (misfits.empty() ? "" : ", ") + in_quotes(misfit->cell) + " on line " + std::to_string(misfit->line) +
                 " is not " + name;
    } else {
      possible.push_back(order);
      orders += (orders.empty() ? "" : " or ") + name;
    }
  }
  if (possible.empty()) fail("the dates follow no single order: " + misfits);
  const auto& days = calendars_[possible[0]].dates.line_of_day;
  if (std::ranges::all_of(possible, [&](std::size_t order) { return calendars_[order].dates.line_of_day == days; })) {
    return possible[0];
  }
  fail(ambiguous_->line, "the order of day, month and year in " + in_quotes(ambiguous_->cell) +
                             " is ambiguous, and no other date settles it; give --date-order " + orders);
}

}  // namespace ruin_capital::input
