#include "input/periods.hpp"

#include <algorithm>
#include <string>
#include <vector>

#include "input/text.hpp"

namespace ruin_capital::input {
namespace {

// A cell as its runs of digits and of letters. "Q1-2011" has the pattern "wnn", the word "q", and 1 and 2011.
struct period_parts {
  struct number {
    int value = 0;
    std::size_t digits = 0;

    [[nodiscard]] std::optional<int> year() const { return full_year(value, digits); }
  };

  std::string pattern;
  std::vector<std::string> words;
  std::vector<number> numbers;
};

period_parts split_period(std::string_view cell) {
  period_parts parts;
  if (cell.size() > 24) return parts;
  char run = ' ';
  for (const char c : folded(cell)) {
    const char kind = is_digit(c) ? 'n' : c >= 'a' && c <= 'z' ? 'w' : ' ';
    if (kind == ' ' && is_ascii(c) && std::string_view(" -/._'").find(c) == std::string_view::npos) return {};
    if (kind != run && kind != ' ') parts.pattern += kind;
    if (kind == 'n') {
      if (kind != run) parts.numbers.emplace_back();
      auto& [value, digits] = parts.numbers.back();
      if (++digits > 5) return {};
      value = 10 * value + (c - '0');
    } else if (kind == 'w') {
      if (kind != run) parts.words.emplace_back();
      parts.words.back() += c;
    }
    run = kind;
  }
  return parts;
}

std::optional<date> whole_year(std::optional<int> year) {
  return year ? std::optional(date{*year, 0, 0}) : std::nullopt;
}

std::optional<date> first_of_two_years(period_parts::number first, period_parts::number second) {
  const auto year = first.year();
  const bool follows = year && (second.digits == 4 ? second.value == *year + 1
                                                   : second.digits == 2 && second.value == (*year + 1) % 100);
  return follows ? whole_year(year) : std::nullopt;
}

std::optional<date> part_of_year(period_parts::number year, int ordinal, int months) {
  const auto full = year.year();
  if (!full || months == 0 || ordinal < 1 || ordinal * months > 12) return std::nullopt;
  return date{*full, (ordinal - 1) * months + 1, 0, months};
}

int months_in(const std::string& word) {
  if (is_one_of(word, "q|qtr|quarter|quartal|kv|k|trim")) return 3;
  if (is_one_of(word, "h|hy|hj|s|sem")) return 6;
  return word == "m" ? 1 : 0;
}

}  // namespace

std::optional<date> read_period(std::string_view cell) {
  auto [pattern, words, numbers] = split_period(cell);
  const auto names_year = [](const std::string& word) { return is_one_of(word, "fy|ay|uy|uwy|py|cy|gj"); };
  if (const auto named = std::ranges::find_if(words, names_year); named != words.end()) {
    if (pattern == "wn" || pattern == "nw") return whole_year(numbers[0].year());
    if (pattern == "wnn") return first_of_two_years(numbers[0], numbers[1]);
    words.erase(named);
  }
  if (words.size() != 1 || numbers.size() != 2) return std::nullopt;
  const int months = months_in(words[0]);
  // Two digits alone are too like a code, as in "S1-23", unless the letter is that of a quarter.
  if (numbers[0].digits < 4 && numbers[1].digits < 4 && words[0] != "q") return std::nullopt;
  const bool year_first = numbers[0].digits == 4 || numbers[1].digits == 1;
  return part_of_year(numbers[year_first ? 0 : 1], numbers[year_first ? 1 : 0].value, months);
}

std::optional<date> read_split_year(std::string_view cell) {
  if (cell.find('.') != std::string_view::npos) return std::nullopt;
  const period_parts parts = split_period(cell);
  return parts.pattern == "nn" ? first_of_two_years(parts.numbers[0], parts.numbers[1]) : std::nullopt;
}

std::optional<date> read_short_year(std::string_view cell) {
  if (cell.starts_with('-')) return std::nullopt;
  const period_parts parts = split_period(cell);
  if (parts.pattern != "n") return read_split_year(cell);
  return parts.numbers[0].digits <= 2 ? whole_year(full_year(parts.numbers[0].value, 2)) : std::nullopt;
}

std::optional<date> read_numbered_quarter(std::string_view cell) {
  const auto [pattern, words, numbers] = split_period(cell);
  if (pattern == "n" && numbers[0].digits == 5)
    return part_of_year({numbers[0].value / 10, 4}, numbers[0].value % 10, 3);
  if (pattern != "nn" || numbers[0].digits != 4 || numbers[1].digits != 1) return std::nullopt;
  return part_of_year(numbers[0], numbers[1].value, 3);
}

std::optional<date> read_joined_years(std::string_view cell) {
  if (cell.size() != 6) return std::nullopt;
  return read_split_year(std::string(cell).insert(4, "/"));
}

std::optional<date> read_joined_quarter(std::string_view cell) {
  if (cell.size() != 6 || cell[4] != '0') return std::nullopt;
  return read_numbered_quarter(std::string(cell).erase(4, 1));
}

int read_part_of_year(std::string_view cell, int months) {
  if (cell.starts_with('Q') || cell.starts_with('q')) cell.remove_prefix(1);
  const auto part =
      months == 1 ? read_date(std::string(cell) + "/2000", false).under[0] : read_period("2000Q" + std::string(cell));
  return part && part->day == 0 ? part->month : 0;
}

}  // namespace ruin_capital::input
