// One cell as a year, a half-year or a quarter.
#pragma once

#include <optional>
#include <string_view>

#include "input/dates.hpp"

namespace ruin_capital::input {

/// A period that says what it is: FY2010/11, AY 2011, 2011Q1, Q1-11, 1Q2011, 2011H2, 2011M07.
std::optional<date> read_period(std::string_view cell);

/// 2010/11 or 2010-2011, as the first of its two years.
std::optional<date> read_split_year(std::string_view cell);

/// What only its heading can make a period of: 72 and 99/00 as years, and 20111 and 2011.1 as quarters.
std::optional<date> read_short_year(std::string_view cell);
std::optional<date> read_numbered_quarter(std::string_view cell);

}  // namespace ruin_capital::input
