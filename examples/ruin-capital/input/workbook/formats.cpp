#include "input/workbook/formats.hpp"

#include <algorithm>

#include "input/numbers.hpp"
#include "input/text.hpp"

namespace ruin_capital::input::workbook {
namespace {

// A code, taken apart into what stands for the value and what is shown as it is.
struct format_section {
  std::string symbols;
  std::string literals;
};

std::string_view take_until(std::string_view& code, char closing) {
  const std::string_view inside = code.substr(0, code.find(closing));
  code.remove_prefix(std::min(inside.size() + 1, code.size()));
  return inside;
}

std::string_view take_character(std::string_view& code) {
  const std::string_view character = code.substr(0, std::max<std::size_t>(first_code_point(code).bytes, 1));
  code.remove_prefix(character.size());
  return character;
}

// The section for positive numbers.
format_section first_section(std::string_view code) {
  format_section section;
  while (!code.empty() && code[0] != ';') {
    if (take(code, "\"")) {
      section.literals += take_until(code, '"');
    } else if (take(code, "\\")) {
      section.literals += take_character(code);
    } else if (take(code, "_") || take(code, "*")) {
      take_character(code);  // Padding, as wide as this character or made of it.
    } else if (take(code, "[$")) {
      std::string_view currency_and_locale = take_until(code, ']');
      section.literals += take_until(currency_and_locale, '-');
    } else if (take(code, "[")) {
      // Elapsed time; anything else is a colour or a condition.
      if (is_one_of(folded(take_until(code, ']')), "h|hh|m|mm|s|ss")) section.symbols += 's';
    } else if (folded(code.substr(0, 7)) == "general") {
      code.remove_prefix(7);
      section.symbols += '#';
    } else {
      const std::string_view character = take_character(code);
      section.symbols += character;
      if (is_letter(character[0]) || character == "$") section.literals += character;
    }
  }
  section.symbols = folded(section.symbols);
  return section;
}

}  // namespace

// Those from 27 on are East Asian and Thai.
number_format built_in_format(std::size_t id) {
  const auto within = [&](std::size_t first, std::size_t last) { return id >= first && id <= last; };
  if (within(9, 10) || within(67, 68)) return {shown_as::percentage};
  if (within(18, 21) || within(32, 33) || within(45, 47) || within(75, 76) || within(78, 80)) return {shown_as::time};
  if (within(14, 22) || within(27, 36) || within(50, 58) || within(71, 81)) return {shown_as::date};
  return {};
}

number_format coded_format(std::string_view code) {
  const auto [symbols, literals] = first_section(code);
  const auto has = [&all = symbols](std::string_view any) { return all.find_first_of(any) != std::string::npos; };
  // Libraries write 0.00 DKK without quotes. The zeros of a time are fractions of its seconds.
  const bool has_digits = has("#?") || (has("0") && symbols.find("s.0") == std::string::npos);
  if (has_digits) return {has("%") ? shown_as::percentage : shown_as::number, known_currency(literals)};
  if (has("yd")) return {shown_as::date};
  if (has("hs")) return {shown_as::time};
  return {has("m") ? shown_as::date : shown_as::number};
}

std::string known_currency(std::string_view text) {
  text = trimmed(text);
  if (text.ends_with('.')) text.remove_suffix(1);
  return text.size() < 8 && is_currency(folded(text)) ? std::string(text) : std::string();
}

}  // namespace ruin_capital::input::workbook
