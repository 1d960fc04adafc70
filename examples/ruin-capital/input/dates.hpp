// One cell as a date.
#pragma once

#include <array>
#include <compare>
#include <optional>
#include <string>
#include <string_view>

namespace ruin_capital::input {

inline constexpr int first_year = 1800;
inline constexpr int last_year = 2199;

/// A day of 0 stands for a whole month, and a month of 0 for a whole year.
struct date {
  int year = 0;
  int month = 0;
  int day = 0;

  bool operator==(const date&) const = default;
};

inline constexpr std::array<std::string_view, 3> date_orders = {"dmy", "mdy", "ymd"};

/// What a cell means under each of `date_orders`. A spelling that shows its order means the same under all.
struct date_readings {
  std::array<std::optional<date>, date_orders.size()> under;

  explicit operator bool() const { return under[0] || under[1] || under[2]; }
};

/// With `bare_numbers`, 1980, 19800103 and a spreadsheet's day count such as 29223 are dates too.
date_readings read_date(std::string_view cell, bool bare_numbers);

int days_in_month(int year, int month);
/// Days since the start of `first_year`; a month or a year counts from its first day.
int day_number(const date& d);
date date_of_day(int number);
/// As in 1980-01-03.
std::string iso_text(const date& d);

}  // namespace ruin_capital::input
