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

/// A day of 0 stands for whole months from this one on, and a month of 0 for a whole year.
struct date {
  int year = 0;
  int month = 0;
  int day = 0;
  int months = 1;  ///< 3 for a quarter.

  bool operator==(const date&) const = default;
};

inline constexpr std::array<std::string_view, 3> date_orders = {"dmy", "mdy", "ymd"};

/// As "2010/11", which is November 2010 unless the whole column is of such years.
inline constexpr std::size_t as_fiscal_year = date_orders.size();

/// What a cell means under each of `date_orders`. A spelling that shows its order means the same under all.
struct date_readings {
  std::array<std::optional<date>, date_orders.size() + 1> under;  ///< And last, `as_fiscal_year`.

  explicit operator bool() const { return under[0] || under[1] || under[2] || under[as_fiscal_year]; }
};

/// With `bare_numbers`, 1980, 198001, 19800103 and a spreadsheet's day count such as 29223 are dates too.
date_readings read_date(std::string_view cell, bool bare_numbers);

/// Two digits stand for 1950 to 2049. Empty if the year is out of range.
std::optional<int> full_year(int value, std::size_t digits);
int days_in_month(int year, int month);
/// Days since the start of `first_year`; a month or a year counts from its first day.
int day_number(const date& d);
date date_of_day(int number);
/// As in 1980-01-03.
std::string iso_text(const date& d);

}  // namespace ruin_capital::input
