// One cell as an amount of money.
#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace ruin_capital::input {

/// What a cell means under each decimal sign. Only the whole column can tell which applies.
struct number_readings {
  std::optional<double> point;
  std::optional<double> comma;
  std::string currency;  ///< Folded, with a code for the common signs; empty if the cell names none.

  explicit operator bool() const { return point || comma; }
};

number_readings read_number(std::string_view cell);

/// Whether folded text is a currency's sign or code.
bool is_currency(std::string_view name);

/// Whether the cell is empty or says that it is, as NA does.
bool is_missing(std::string_view cell);

}  // namespace ruin_capital::input
