// The column of dates as a whole: the order of day and month, and the time that it covers.
#pragma once

#include <array>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <unordered_map>

#include "input/dates.hpp"
#include "input/loss_file.hpp"

namespace ruin_capital::input {

class date_column {
 public:
  explicit date_column(std::string_view order_option);

  /// `cell` must outlive the column. It may be no date at all: only `exposure` objects to that.
  void add(std::size_t line, std::string_view cell, const date_readings& readings);

  /// Throws if the dates are broken or ambiguous, or cover no time.
  exposure_period exposure() const;

 private:
  struct dated_cell {
    std::size_t line = 0;
    std::string_view cell;
  };

  // The column under one order.
  struct calendar {
    std::unordered_map<int, std::size_t> line_of_day;
    std::size_t count = 0;
    bool has_days = false;
    bool has_months = false;
    std::optional<dated_cell> misfit;
  };

  static exposure_period period_of(const calendar& dates);

  std::optional<std::size_t> given_;
  std::array<calendar, date_orders.size()> calendars_;
  std::optional<dated_cell> broken_, ambiguous_;
};

}  // namespace ruin_capital::input
