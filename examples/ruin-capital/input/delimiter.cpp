#include "input/delimiter.hpp"

#include <algorithm>
#include <optional>

#include "input/amounts.hpp"
#include "input/cells.hpp"
#include "input/numbers.hpp"
#include "input/rows.hpp"
#include "input/text.hpp"

namespace ruin_capital::input {
namespace {

bool can_delimit(char c) { return c == '\t' || (c >= ' ' && c < 0x7F && c != '"' && !is_digit(c) && !is_letter(c)); }

char named_delimiter(std::string_view option) {
  if (option.size() == 1 && can_delimit(option[0])) return option[0];
  const std::string name = folded(option);
  if (name == "comma") return ',';
  if (name == "semicolon") return ';';
  if (name == "tab" || name == "\\t") return '\t';
  if (name == "space") return ' ';
  if (name == "none") return no_delimiter;
  fail_option("--delimiter", option, "comma, semicolon, tab, space, none or one punctuation character");
}

bool is_value(std::string_view cell) {
  const cell_kind kind = kind_of(cell);
  return kind == cell_kind::number || kind == cell_kind::date;
}

// Empty if the quotes make no sense under this delimiter.
std::vector<row> trial_rows(std::string_view text, char delimiter) {
  try {
    return sample_rows(text, delimiter);
  } catch (const input_error&) {
    return {};
  }
}

// The right delimiter leaves the most text in whole numbers and dates: a comma finds only "68" in "1980-01-03;1,68".
std::size_t delimiter_score(std::string_view text, char delimiter) {
  const auto rows = trial_rows(text, delimiter);
  const std::size_t width = usual_width(rows);
  if (width == 1 && delimiter != no_delimiter) return 0;
  std::size_t score = 0;
  for (const row& r : rows) {
    // Spaces also stand between words, and "1.5 million" is not a loss of 1.5.
    if (delimiter == ' ' && !std::ranges::all_of(r.cells, is_value)) continue;
    for (const std::string_view cell : r.cells) score += is_value(cell) ? cell.size() : 0;
  }
  return score;
}

// "Year,Loss" heads two columns; "Loss, net", "Loss,EUR" and "Loss (EUR,net)" may head one.
bool heads_several_columns(const row& heading) {
  const auto is_whole = [](std::string_view cell) {
    return std::ranges::count(cell, '(') == std::ranges::count(cell, ')') && !is_currency(folded(cell));
  };
  return heading.text.find(", ") == std::string_view::npos && std::ranges::all_of(heading.cells, is_whole);
}

// Each row reads as one number, but "1980,5" may also be a year and a loss.
char comma_or_none(std::string_view text, const read_options& options) {
  const auto rows = trial_rows(text, ',');
  const auto holds_value = [](const row& r) { return is_value(r.cells[0]); };
  const auto first = std::ranges::find_if(rows, holds_value);
  const auto split =
      std::find_if(first, rows.end(), [&](const row& r) { return r.cells.size() > 1 && holds_value(r); });
  if (split == rows.end()) return no_delimiter;
  const bool even = std::all_of(first, rows.end(),
                                [&](const row& r) { return !holds_value(r) || r.cells.size() == split->cells.size(); });
  if (first != rows.begin()) {
    const row& heading = *(first - 1);
    if (heading.cells.size() == 1) return no_delimiter;
    if (even && heading.cells.size() == split->cells.size() && heads_several_columns(heading)) return ',';
  } else if (!even) {
    return no_delimiter;
  }
  if (named_decimal(options.decimal) == ',') return no_delimiter;
  fail(split->line,
       in_quotes(split->text) + " may be one number or several columns; give --delimiter none or --delimiter comma");
}

}  // namespace

char take_declared_delimiter(std::string_view& text) {
  const std::string_view line = text.substr(0, text.find('\n'));
  const std::string_view rest = line.substr(line.starts_with('"'));
  if (rest.size() < 5 || folded(rest.substr(0, 4)) != "sep=" || !can_delimit(rest[4])) return '\0';
  text.remove_prefix(line.size());
  return rest[4];
}

char choose_delimiter(std::string_view text, char declared, const read_options& options) {
  if (!options.delimiter.empty()) return named_delimiter(options.delimiter);
  if (declared != '\0') return declared;
  char best = ',';
  std::size_t best_score = 0;
  for (const char candidate : {'\t', ';', '|', ',', no_delimiter, ' '}) {
    const std::size_t score = delimiter_score(text, candidate);
    if (score > best_score) {
      best = candidate;
      best_score = score;
    }
  }
  return best == no_delimiter ? comma_or_none(text, options) : best;
}

}  // namespace ruin_capital::input
