// Numbers and text as the reports print them.
#pragma once

#include <string>
#include <string_view>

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

/// Safe between tags and inside quoted attributes.
std::string escaped(std::string_view text);

}  // namespace ruin_capital
