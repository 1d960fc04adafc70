// An option's value as a number.
#pragma once

#include <charconv>
#include <optional>
#include <string_view>

namespace ruin_capital {

/// The number that the whole of `text` spells, in any locale; empty if it spells none that fits the type.
template <class Number>
std::optional<Number> parse_number(std::string_view text) {
  Number value{};
  const char* const last = text.data() + text.size();
  const auto result = std::from_chars(text.data(), last, value);
  if (result.ec != std::errc{} || result.ptr != last) return std::nullopt;
  return value;
}

}  // namespace ruin_capital
