// An option's value as a number.
#pragma once

#include <charconv>
#include <concepts>
#include <optional>
#include <string_view>

#include "input/decimal.hpp"

namespace ruin_capital {

/// The finite number that the whole of `text` spells, in any locale; empty if it spells none that fits the type.
template <class Number>
std::optional<Number> parse_number(std::string_view text) {
  if constexpr (std::same_as<Number, double>) {
    return input::read_decimal(text);
  } else {
    Number value{};
    const char* const last = text.data() + text.size();
    const auto result = std::from_chars(text.data(), last, value);
    if (result.ec != std::errc{} || result.ptr != last) return std::nullopt;
    return value;
  }
}

}  // namespace ruin_capital
