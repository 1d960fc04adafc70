// From decimal digits to a double. It stands in for std::from_chars, which libc++ has for double only from version 20.
#pragma once

#include <optional>
#include <string_view>

namespace ruin_capital::input {

/// The double nearest to the whole of `text`, such as "12", "-.5" or "1.E+3", in any locale.
/// Empty for other text (a leading + or blank, hexadecimal, inf, nan), and if it overflows or underflows to zero.
std::optional<double> read_decimal(std::string_view text);

}  // namespace ruin_capital::input
