#include "support/wording.hpp"

#include <algorithm>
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
