// A column of dates as a whole, which settles the order of day, month and year.
#pragma once

#include <array>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "input/dates.hpp"
#include "input/exposure.hpp"

namespace ruin_capital::input {

/// What a heading lets bare numbers mean.
enum class date_style { dates, years, quarters };

/// The place in `date_orders` of a value of --date-order; empty if that is.
std::optional<std::size_t> named_order(std::string_view option);

date_style style_of(std::string_view heading);
date_readings read_date_as(std::string_view cell, date_style style);

/// A year, narrowed to the month or quarter in another cell if that holds one.
date_readings narrowed(date_readings year, std::string_view part, int months);

class date_column {
 public:
  date_column(std::string_view order_option, date_style style) : style_(style), given_(named_order(order_option)) {}

  [[nodiscard]] date_readings read(std::string_view cell) const { return read_date_as(cell, style_); }
  /// `cell` must outlive the column. It may be no date at all: only `order` objects to that.
  void add(std::size_t line, std::string_view cell, const date_readings& readings);

  /// Which of a cell's readings holds. Throws if the dates are broken or ambiguous.
  [[nodiscard]] std::size_t order() const;
  /// Throws as `order` and `timeline_of` do.
  timeline exposure(std::vector<std::string>& notices) const { return timeline_of(calendars_[order()].dates, notices); }

 private:
  struct dated_cell {
    std::size_t line = 0;
    std::string_view cell;
  };

  // The column under one reading.
  struct calendar {
    date_set dates;
    std::optional<dated_cell> misfit;
  };

  date_style style_;
  std::optional<std::size_t> given_;
  std::array<calendar, as_fiscal_year + 1> calendars_;
  std::optional<dated_cell> broken_, ambiguous_;
};

}  // namespace ruin_capital::input
