#include "input/decimal.hpp"

#include <algorithm>
#include <array>
#include <cfloat>
#include <cmath>
#include <cstdint>
#include <cstdlib>
#include <string>

#include "input/text.hpp"

namespace ruin_capital::input {
namespace {

std::string_view take_digits(std::string_view& text) {
  std::size_t size = 0;
  while (size < text.size() && is_digit(text[size])) ++size;
  const std::string_view digits = text.substr(0, size);
  text.remove_prefix(size);
  return digits;
}

// Stops growing far beyond any exponent that the digits of a text could make up for.
std::int64_t with_digits(std::int64_t value, std::string_view digits) {
  constexpr std::int64_t ceiling = 100'000'000'000'000'000;
  for (const char c : digits) value = std::min(10 * value + (c - '0'), ceiling);
  return value;
}

// Zero if the text has no exponent, and empty if it has only the start of one.
std::optional<std::int64_t> take_exponent(std::string_view& text) {
  if (!take(text, "e") && !take(text, "E")) return 0;
  const bool negative = !take(text, "+") && take(text, "-");
  const std::string_view digits = take_digits(text);
  if (digits.empty()) return std::nullopt;
  return (negative ? -1 : 1) * with_digits(0, digits);
}

// The digits of both parts as one whole number, times ten to the `exponent`.
double nearest_double(std::string_view whole, std::string_view fraction, std::int64_t exponent) {
  // Most amounts: both operands are exact, so one operation rounds correctly, unless it is done in a wider type.
  static constexpr std::array powers{1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14};
  if (FLT_EVAL_METHOD == 0 && whole.size() + fraction.size() <= 15 && std::abs(exponent) < std::ssize(powers)) {
    const auto digits = static_cast<double>(with_digits(with_digits(0, whole), fraction));
    const double power = powers[static_cast<std::size_t>(std::abs(exponent))];
    return exponent < 0 ? digits / power : digits * power;
  }

  // Written with no decimal sign, the one thing that strtod takes from the locale.
  std::string plain(whole);
  plain += fraction;
  // Past these it overflows or underflows whatever the digits, and not every strtod takes an exponent of any length.
  exponent = std::clamp<std::int64_t>(exponent, -400 - std::ssize(plain), 400);
  plain += 'e';
  plain += std::to_string(exponent);
  return std::strtod(plain.c_str(), nullptr);
}

bool all_zeros(std::string_view digits) { return digits.find_first_not_of('0') == std::string_view::npos; }

}  // namespace

std::optional<double> read_decimal(std::string_view text) {
  const bool negative = take(text, "-");
  const std::string_view whole = take_digits(text);
  const std::string_view fraction = take(text, ".") ? take_digits(text) : std::string_view();
  const auto exponent = take_exponent(text);
  if ((whole.empty() && fraction.empty()) || !exponent || !text.empty()) return std::nullopt;

  const double value = nearest_double(whole, fraction, *exponent - std::ssize(fraction));
  // Not by errno, which subnormal numbers may set too.
  if (std::isinf(value) || (value == 0 && !(all_zeros(whole) && all_zeros(fraction)))) return std::nullopt;
  return negative ? -value : value;
}

}  // namespace ruin_capital::input
