// The time that a set of dates covers.
#pragma once

#include <cstddef>
#include <string>
#include <unordered_map>
#include <vector>

#include "input/dates.hpp"
#include "input/loss_file.hpp"

namespace ruin_capital::input {

struct date_set {
  std::unordered_map<int, std::size_t> line_of_day;  ///< By `day_number`, the first line.
  std::unordered_map<int, std::size_t> rows_of_day;
  std::size_t count = 0;
  bool has_days = false;
  bool has_months = false;
  int months = 1;  ///< The longest part of a year that a date names.

  void add(const date& d, int day, std::size_t line);
};

/// The exposure, and the periods that its dates stand for.
struct timeline {
  exposure_period period;
  int months = 0;  ///< In each period; 0 if the dates are days.
  int lead = 0;    ///< The months from the start of a period to its date.

  /// The middle of the date's period, as 1980.5.
  [[nodiscard]] double time_of(const date& d) const;
};

/// Throws if the dates cover no time, or if one lies so far from the rest that it must be wrong.
timeline timeline_of(const date_set& dates, std::vector<std::string>& notices);

}  // namespace ruin_capital::input
