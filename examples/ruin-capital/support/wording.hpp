// Numbers and text as the reports print them.
#pragma once

#include <cstddef>
#include <exception>
#include <string>
#include <string_view>
#include <vector>

namespace ruin_capital {

/// A number that the user gave, with no more digits than it needs.
std::string plain(double value);
std::string exponential(double value, int places);
std::string decimals(double value, int places);
std::string significant(double value, int digits);
std::string with_error(double value, double standard_error, int digits);

/// Puts commas between the thousands of a printed number.
std::string grouped(std::string number);
std::string percent(double share);
std::string years_in_words(double years);

/// "1988" for 1988.0, and "1988-07" for 1988.5.
std::string month_in_words(double time);
/// To three digits, as "1,290,000".
std::string rough(double value);
/// As "3 years" or "1 year".
std::string counted(std::size_t count, const std::string& noun);
double rounded(double value, int digits);

/// A message of the library without what only its caller in C++ could use.
std::string cause_of(const std::exception& error);
/// As one would type them in a shell.
std::string command_words(const std::vector<std::string>& arguments);

/// Safe between tags and inside quoted attributes.
std::string escaped(std::string_view text);

}  // namespace ruin_capital
