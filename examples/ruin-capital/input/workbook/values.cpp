#include "input/workbook/values.hpp"

#include <array>
#include <charconv>
#include <cmath>
#include <cstdint>
#include <optional>

#include "input/dates.hpp"
#include "input/decimal.hpp"
#include "input/numbers.hpp"
#include "input/text.hpp"

namespace ruin_capital::input::workbook {
namespace {

constexpr double seconds_a_day = 86'400;
constexpr double last_serial = 2'958'465;  // 9999-12-31

std::string on_one_line(std::string_view bytes, char32_t line_break) {
  std::string text;
  while (!bytes.empty() && text.size() < longest_text) {
    const auto [c, size] = first_code_point(bytes);
    bytes.remove_prefix(size == 0 ? 1 : size);
    if (c == '\r' && bytes.starts_with('\n')) continue;
    append_utf8(text, c == '\n' || c == '\r' || c == '\t' ? line_break : c == 0 ? U'\uFFFD' : c);
  }
  return bytes.empty() ? text : text + "...";
}

// The fewest digits that give the same double back.
std::string shortest_text(double value) {
  const double size = std::abs(value);
  if (size == 0) return "0";
  const auto style = size > 1e-15 && size < 1e21 ? std::chars_format::fixed : std::chars_format::scientific;
  std::array<char, 64> text;
  return {text.data(), std::to_chars(text.data(), text.data() + text.size(), value, style).ptr};
}

std::optional<std::string> serial_date(double serial, bool from_1904) {
  // Arithmetic on times leaves midnight a hair short.
  const double day = std::floor(serial + 0.0005 / seconds_a_day);
  if (std::abs(day) > last_serial) return std::nullopt;
  // Excel has a 29 February 1900, and shows a date that refers to an empty cell as day 0.
  if (!from_1904 && day == 0) return "1900-01-00";
  const date origin = from_1904 ? date{1904, 1, 1} : day > 0 && day < 60 ? date{1899, 12, 31} : date{1899, 12, 30};
  const int number = day_number(origin) + static_cast<int>(day);
  if (number < 0) return std::nullopt;
  return iso_text(date_of_day(number));
}

std::string clock_time(double days) {
  const auto seconds = static_cast<std::int64_t>(std::round(std::abs(days) * seconds_a_day));
  std::string text = std::to_string(seconds / 3600);
  for (const std::int64_t part : {seconds / 60 % 60, seconds % 60}) {
    text += part < 10 ? ":0" : ":";
    text += std::to_string(part);
  }
  return text;
}

}  // namespace

std::string cell_text(std::string_view bytes) {
  bytes = trimmed(bytes);
  const std::string text(trimmed(on_one_line(bytes, ' ')));
  // With a space for the break, 100 above 200 would be read as 100 200.
  const std::size_t first = bytes.find_first_of("0123456789"), last = bytes.find_last_of("0123456789");
  const bool splits_digits = first < last && bytes.find_first_of("\n\r\t", first) < last;
  return splits_digits && read_number(text) ? on_one_line(bytes, U'¶') : text;
}

cell_value number_value(std::string_view stored, const number_format& format, bool from_1904) {
  stored = trimmed(stored);
  take(stored, "+");
  const auto value = read_decimal(stored);
  if (!value) return {content::text, cell_text(stored)};
  if (format.shows == shown_as::date) {
    if (auto text = serial_date(*value, from_1904)) return {content::text, std::move(*text)};
  }
  if (format.shows == shown_as::time && std::abs(*value) <= last_serial) return {content::text, clock_time(*value)};
  if (format.shows == shown_as::percentage) return {content::text, shortest_text(std::round(*value * 1e8) / 1e6) + '%'};
  cell_value number{content::number, shortest_text(*value)};
  if (!format.currency.empty()) number.text += ' ' + format.currency;
  return number;
}

cell_value iso_date_value(std::string_view stored) {
  stored = trimmed(stored);
  const bool has_time = stored.size() > 10 && stored[4] == '-' && stored[7] == '-' && !is_digit(stored[10]);
  return {content::text, cell_text(has_time ? stored.substr(0, 10) : stored)};
}

}  // namespace ruin_capital::input::workbook
