#include "input/workbook/formulas.hpp"

#include <algorithm>
#include <string>

#include "input/text.hpp"
#include "input/workbook/sheet.hpp"

namespace ruin_capital::input::workbook {
namespace {

bool take_index(std::string_view& text) {
  const std::size_t digits = std::min(text.find_first_not_of("0123456789"), text.size());
  text.remove_prefix(digits);
  return digits > 0;
}

}  // namespace

bool sums_own_column(std::string_view formula, std::size_t column) {
  if (!formula.ends_with(')') || formula.size() > 60) return false;
  take(formula, "of:");
  take(formula, "=");
  const std::size_t open = formula.find('(');
  if (!is_one_of(folded(formula.substr(0, open)), "sum|subtotal|average|median|max|min|count")) return false;

  // The point in [.C2] says that it is on this sheet. Any other stays, so that a range of another sheet does not match.
  std::string range;
  for (std::size_t i = open + 1; i < formula.size(); ++i) {
    const bool own_sheet = formula[i] == '.' && (formula[i - 1] == '[' || formula[i - 1] == ':');
    if (!own_sheet && std::string_view("$[] ").find(formula[i]) == std::string_view::npos) range += formula[i];
  }
  std::string_view rest = range;
  if (take_index(rest) && !take(rest, ",") && !take(rest, ";")) return false;  // SUBTOTAL's choice of function.
  const std::string letters = column_name(column);
  return take(rest, letters) && take_index(rest) && take(rest, ":") && take(rest, letters) && take_index(rest) &&
         rest == ")";
}

}  // namespace ruin_capital::input::workbook
