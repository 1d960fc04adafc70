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

/// Six digits that are a month unless the whole column says otherwise: 200304 as 2003/04, and 201102 as a quarter.
std::optional<date> read_joined_years(std::string_view cell);
std::optional<date> read_joined_quarter(std::string_view cell);

/// The first month of a part of the year that is this many months long, from "3", "Q3" or "March"; or else 0.
int read_part_of_year(std::string_view cell, int months);

}  // namespace ruin_capital::input
