#include "input/numbers.hpp"

#include <algorithm>
#include <array>

#include "input/decimal.hpp"
#include "input/text.hpp"

namespace ruin_capital::input {
namespace {

constexpr std::size_t longest_number = 100;

bool take_minus(std::string_view& text) { return take(text, "-") || take(text, "−") || take(text, "–"); }

// What stands before and after the digits.
struct affixes {
  int minus_signs = 0;
  int opened = 0;
  int closed = 0;
  std::string currency;
};

bool take_currency(std::string_view& text, std::string& currency) {
  std::size_t size = 0;
  while (size < text.size() && (is_letter(text[size]) || text[size] == '$')) {
    std::string_view rest = text.substr(size);
    if (leading_blank(rest) > 0 || take_minus(rest)) break;
    ++size;
  }
  if (!currency.empty()) return false;
  currency = folded(text.substr(0, size));
  text.remove_prefix(size);
  if (currency == "€" || currency == "euro") currency = "eur";
  if (currency == "£") currency = "gbp";
  if (currency == "$" || currency == "us$") currency = "usd";
  if (is_one_of(currency, "kr|dkr|nkr|skr|fr|sfr|rs")) take(text, ".");
  return is_currency(currency);
}

bool read_affix(std::string_view text, bool leading, affixes& found) {
  while (!(text = trimmed(text)).empty()) {
    if (take_minus(text)) {
      ++found.minus_signs;
    } else if (take(text, leading ? "(" : ")")) {
      ++(leading ? found.opened : found.closed);
    } else if (!(leading && (take(text, "+") || take(text, "'"))) && !take_currency(text, found.currency)) {
      return false;
    }
  }
  return true;
}

// Takes a thousands separator and returns its kind, or 0.
char take_separator(std::string_view& text, char decimal) {
  const char other = decimal == '.' ? ',' : '.';
  if (take(text, {&other, 1})) return other;
  if (take(text, "'") || take(text, "’")) return '\'';
  const std::size_t blank = text.starts_with('\t') || text.starts_with('\n') ? 0 : leading_blank(text);
  text.remove_prefix(blank);
  return blank > 0 ? ' ' : '\0';
}

// Rewrites the digits for read_decimal, and checks on the way that any groups are thousands.
std::optional<double> value_under(std::string_view text, char decimal) {
  std::array<char, longest_number> plain;
  char* end = plain.data();
  const auto copy_digits = [&] {
    std::size_t size = 0;
    for (; size < text.size() && is_digit(text[size]); ++size) *end++ = text[size];
    text.remove_prefix(size);
    return size;
  };

  const std::size_t first_group = copy_digits();
  char separator = '\0';
  std::size_t group = 3;
  while (!text.empty() && text[0] != decimal) {
    const char next = take_separator(text, decimal);
    if (next == '\0') break;
    if (first_group == 0 || first_group > 3 || plain[0] == '0') return std::nullopt;
    const std::size_t previous = group;
    group = copy_digits();
    // India writes 12,34,567.
    const bool lakh = group == 2 && next == ',' && first_group < 3 && (separator == '\0' || previous == 2);
    if ((group != 3 && !lakh) || (separator != '\0' && next != separator)) return std::nullopt;
    separator = next;
  }
  if (group != 3) return std::nullopt;
  if (take(text, {&decimal, 1})) {
    *end++ = '.';
    copy_digits();
  }
  if (!text.empty() && (separator != '\0' || (text[0] != 'e' && text[0] != 'E'))) return std::nullopt;
  end = std::ranges::copy(text, end).out;
  return read_decimal({plain.data(), end});
}

// Accounting formats show zero as a dash, perhaps beside the currency.
number_readings read_dash(std::string_view cell) {
  affixes found;
  if (!read_affix(cell, false, found) || found.minus_signs != 1 || found.closed != 0) return {};
  return {0.0, 0.0, found.currency};
}

}  // namespace

number_readings read_number(std::string_view cell) {
  if (cell.size() > longest_number) return {};
  std::size_t begin = 0, end = cell.size();
  while (begin < end && !is_digit(cell[begin])) ++begin;
  if (begin == end) return read_dash(cell);
  while (!is_digit(cell[end - 1])) --end;

  const auto is_mark = [&](std::size_t i) { return i < cell.size() && (cell[i] == '.' || cell[i] == ','); };
  // The point in "kr.5" belongs to the currency, that in ".5" to the number.
  if (begin > 0 && is_mark(begin - 1) && !(begin > 1 && is_letter(cell[begin - 2]) && is_ascii(cell[begin - 2]))) {
    --begin;
  }
  std::string_view suffix = cell.substr(end);
  if (is_mark(end)) {
    suffix = cell.substr(++end);
    take_minus(suffix);  // "100,-" is a whole amount, not a negative one.
  }

  affixes found;
  if (!read_affix(cell.substr(0, begin), true, found) || !read_affix(suffix, false, found)) return {};
  if (found.opened != found.closed || found.opened + found.minus_signs > 1) return {};

  const std::string_view digits = cell.substr(begin, end - begin);
  number_readings result{value_under(digits, '.'), value_under(digits, ','), std::move(found.currency)};
  if (found.opened + found.minus_signs == 1) {
    if (result.point) *result.point *= -1;
    if (result.comma) *result.comma *= -1;
  }
  return result;
}

// A list, not any three letters: "5 mio" and "5 bln" must not pass for 5.
bool is_currency(std::string_view name) {
  constexpr std::string_view codes =
      "eur|usd|gbp|dkk|chf|sek|nok|isk|jpy|cny|rmb|cad|aud|nzd|hkd|sgd|inr|krw|twd|thb|myr|idr|php|vnd|pkr|pln|czk|"
      "huf|ron|bgn|hrk|rsd|rub|uah|try|ils|aed|sar|qar|kwd|egp|mad|ngn|kes|zar|brl|mxn|ars|clp|cop|pen|bmd|dem|frf";
  constexpr std::string_view short_forms = "kr|dkr|nkr|skr|fr|sfr|rs|r|zł|kč|ft|lei|r$|c$|ca$|a$|au$|nz$|hk$|s$";
  constexpr std::string_view signs = "€|£|$|¥|￥|₹|₩|₽|₺|₪|₴|₦|₱|₫|฿";
  return is_one_of(name, codes) || is_one_of(name, short_forms) || is_one_of(name, signs);
}

bool is_missing(std::string_view cell) {
  if (cell.empty()) return true;
  return !is_digit(cell[0]) && cell.size() <= 6 &&
         is_one_of(folded(cell), "na|n/a|n.a.|#n/a|#na|#nv|nan|null|none|nil|\\n|.|?|--|—");
}

}  // namespace ruin_capital::input
