#include "input/side_columns.hpp"

#include <algorithm>
#include <cmath>
#include <sstream>

namespace ruin_capital::input {
namespace {

// Settled claims of ten years may have happened over twenty, so the choice of column can halve the rate.
void compare_dates(const read_table& from, std::vector<std::string>& notices) {
  std::ostringstream others;
  others.precision(3);
  for (std::size_t k = 1; k < from.rows.dates.size(); ++k) {
    others << "; " << listed(from.layout, {from.chosen.other_dates[k - 1]});
    try {
      std::vector<std::string> unheard;
      const double years = from.rows.dates[k].exposure(unheard).period.years;
      others << " would give " << years << (years == 1 ? " year" : " years");
    } catch (const input_error&) {
      others << " gives no period";
    }
  }
  notices.push_back("the dates are taken from column " + listed(from.layout, {from.chosen.date.value()}) +
                    others.str() + " (--date-column)");
}

// Limits are round, so "500.000" is no 500 unless the losses say so.
double limit_in(std::string_view cell, const number_readings& number, char sign) {
  if (!number.point || !number.comma) return number.point ? *number.point : number.comma.value();
  if (sign == '\0' && cell.find("000") != std::string_view::npos) return std::max(*number.point, *number.comma);
  return sign == ',' ? *number.comma : *number.point;
}

}  // namespace

void add_times(const read_table& from, std::vector<claim_row>& claims, loss_file& file) {
  const bool several = from.rows.dates.size() > 1;
  try {
    if (from.rows.dates.empty()) fail("no column of dates was found (--date-column)");
    const date_column& dates = from.rows.dates[0];
    const timeline line = dates.exposure(file.notices);
    const std::size_t order = dates.order();
    const int months = from.chosen.part_of_year ? from.chosen.part_of_year->months : 12;
    for (std::size_t i = 0; i < claims.size(); ++i) {
      const side_cells& cells = from.rows.beside[i];
      if (!cells.dated) continue;
      const bool as_before = i > 0 && cells.date == from.rows.beside[i - 1].date && !from.chosen.part_of_year;
      claims[i].time =
          as_before ? claims[i - 1].time
                    : line.time_of(narrowed(dates.read(cells.date), cells.part_of_year, months).under[order].value());
    }
    file.exposure = line.period;
    if (several) compare_dates(from, file.notices);
  } catch (const input_error& error) {
    file.no_exposure = error.what();
    if (several) file.no_exposure += "; --date-column chooses among " + listed(from.layout, from.chosen.other_dates);
    if (from.options.need_exposure) fail(file.no_exposure + "; --years gives the exposure without dates");
  }
}

void add_valuations(const read_table& from, std::vector<claim_row>& claims) {
  if (!from.chosen.valuation) {
    for (claim_row& claim : claims) claim.valued = claim.time;
    return;
  }
  const table_column& column = from.layout.columns[*from.chosen.valuation];
  const bool counted = column.holds == cell_kind::number;
  date_column dates(from.options.date_order, style_of(column.heading));
  for (const side_cells& cells : from.rows.beside) {
    if (!counted && !is_missing(cells.valuation)) dates.add(cells.line, cells.valuation, dates.read(cells.valuation));
  }
  const std::size_t order = dates.order();
  for (std::size_t i = 0; i < claims.size(); ++i) {
    const std::string_view cell = from.rows.beside[i].valuation;
    if (is_missing(cell)) continue;
    claims[i].valued =
        counted ? read_number(cell).point.value_or(NAN) : day_number(dates.read(cell).under[order].value());
  }
}

void add_limits(const read_table& from, std::vector<claim_row>& claims, std::vector<std::string>& notices) {
  row_tally not_positive;
  const char sign = from.rows.amounts.proven_sign();
  for (std::size_t i = 0; i < claims.size(); ++i) {
    const std::string_view cell = from.rows.beside[i].limit;
    const number_readings number = read_number(cell);
    if (!number) {
      if (is_missing(cell) || is_one_of(folded(cell), "unlimited|none|no limit|inf|infinity|∞")) continue;
      fail(claims[i].line,
           "the limit is " + quoted_cell(cell) +
               ", but must be a number, empty or \"unlimited\"; correct it, or check --policy-limit-column");
    }
    if (const double limit = limit_in(cell, number, sign); limit > 0) {
      claims[i].limit = limit;
    } else {
      not_positive.add(claims[i].line, cell);
    }
  }
  not_positive.report("taken as unlimited, the limit is not positive", notices);
}

}  // namespace ruin_capital::input
