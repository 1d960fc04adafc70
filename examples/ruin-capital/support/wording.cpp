#include "support/wording.hpp"

#include <algorithm>
#include <cctype>
#include <cmath>
#include <iomanip>
#include <sstream>

namespace ruin_capital {
namespace {

// Losses come in any unit, so the decimal places follow the size of the number.
int places_for(double value, int digits) {
  if (value == 0 || !std::isfinite(value)) return 0;
  return std::max(0, digits - 1 - static_cast<int>(std::floor(std::log10(std::abs(value)))));
}

/// Drops the names of functions that open a message, as in "solver: ".
std::string without_names(std::string text) {
  for (;;) {
    const std::size_t end = text.find_first_not_of("abcdefghijklmnopqrstuvwxyz_");
    if (end == 0 || end == std::string::npos || text.compare(end, 2, ": ") != 0) return text;
    text.erase(0, end + 2);
  }
}

/// Drops each clause that says which method of the library to call.
std::string without_advice(std::string text) {
  constexpr std::string_view stops = ".:;,";
  for (const char* advice : {" use ruin::", " Use ruin::"}) {
    for (std::size_t at = text.find(advice, 1); at != std::string::npos; at = text.find(advice, at + 1)) {
      if (stops.find(text[at - 1]) == std::string_view::npos) continue;
      const std::size_t end = text.find_first_of(";)", at);
      --at;
      text.erase(at, end - at);
    }
  }
  return text;
}

std::string with_six_decimals(std::string text) {
  constexpr std::size_t kept = 6;
  for (std::size_t point = text.find('.'); point != std::string::npos; point = text.find('.', point + 1)) {
    const std::size_t digits = std::min(text.find_first_not_of("0123456789", point + 1), text.size()) - point - 1;
    if (digits > kept) text.erase(point + 1 + kept, digits - kept);
  }
  return text;
}

}  // namespace

std::string plain(double value) { return (std::ostringstream() << std::setprecision(12) << value).str(); }

std::string exponential(double value, int places) {
  return (std::ostringstream() << std::scientific << std::setprecision(places) << value).str();
}

// Falls back on an exponent where the digits would run out of their column.
std::string decimals(double value, int places) {
  if (std::abs(value) >= 1e14 || places > 12) return exponential(value, 4);
  return (std::ostringstream() << std::fixed << std::setprecision(places) << value).str();
}

std::string significant(double value, int digits) { return decimals(value, places_for(value, digits)); }

std::string with_error(double value, double standard_error, int digits) {
  const int places = places_for(value, digits);
  return decimals(value, places) + "  (standard error " +
         decimals(standard_error, std::max(places, places_for(standard_error, 1))) + ")";
}

std::string grouped(std::string number) {
  const std::size_t first = number.starts_with('-') ? 1 : 0;
  std::size_t end = std::min(number.find_first_not_of("0123456789", first), number.size());
  for (; end > first + 3; end -= 3) number.insert(end - 3, 1, ',');
  return number;
}

std::string percent(double share) { return plain(100 * share) + " %"; }

std::string years_in_words(double years) {
  return (std::ostringstream() << std::setprecision(5) << years << (years == 1 ? " year" : " years")).str();
}

std::string month_in_words(double time) {
  const auto months = static_cast<int>(std::floor(12 * time + 0.01)), month = months % 12 + 1;
  return std::to_string(months / 12) + (month == 1 ? "" : (month < 10 ? "-0" : "-") + std::to_string(month));
}

std::string rough(double value) { return grouped(significant(rounded(value, 3), 3)); }

std::string counted(std::size_t count, const std::string& noun) {
  return grouped(std::to_string(count)) + ' ' + noun + (count == 1 ? "" : noun.ends_with('s') ? "es" : "s");
}

double rounded(double value, int digits) {
  if (value == 0 || !std::isfinite(value)) return value;
  const double unit = std::pow(10.0, std::floor(std::log10(std::abs(value))) + 1 - digits);
  return std::round(value / unit) * unit;
}

std::string cause_of(const std::exception& error) {
  return with_six_decimals(without_advice(without_names(error.what())));
}

std::string command_words(const std::vector<std::string>& arguments) {
  const auto is_plain = [](unsigned char c) {
    return std::isalnum(c) != 0 || c == '-' || c == '.' || c == '_' || c == '+';
  };
  std::string line;
  for (const std::string& word : arguments) {
    if (!line.empty()) line += ' ';
    if (std::ranges::all_of(word, is_plain)) {
      line += word;
      continue;
    }
    line += '\'';
    for (const char c : word) line += c == '\'' ? std::string(R"('\'')") : std::string(1, c);
    line += '\'';
  }
  return line;
}

std::string escaped(std::string_view text) {
  constexpr std::string_view markup = "&<>\"'";
  std::string safe;
  for (const char c : text) {
    if (markup.find(c) != std::string_view::npos) {
      safe += "&#" + std::to_string(c) + ";";
    } else {
      safe += static_cast<unsigned char>(c) < ' ' ? ' ' : c;
    }
  }
  return safe;
}

}  // namespace ruin_capital
