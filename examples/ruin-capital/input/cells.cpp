#include "input/cells.hpp"

#include <algorithm>
#include <string>

#include "input/dates.hpp"
#include "input/numbers.hpp"
#include "input/text.hpp"

namespace ruin_capital::input {

cell_kind kind_of(std::string_view cell) {
  if (is_missing(cell)) return cell_kind::missing;
  if (read_number(cell)) return cell_kind::number;
  if (read_date(cell, false)) return cell_kind::date;
  if (std::ranges::none_of(cell, is_digit) || (is_letter(cell[0]) && is_ascii(cell[0]))) return cell_kind::text;
  const auto is_word = [](const std::string& word) { return word.size() > 3 && !word.starts_with("mill"); };
  return std::ranges::any_of(words_of(cell), is_word) ? cell_kind::text : cell_kind::garbled;
}

total_label label_of(std::string_view cell) {
  if (cell.size() > 60 || std::ranges::none_of(cell, is_letter)) return total_label::none;
  const auto words = words_of(cell);
  const auto is_total = [](const std::string& word) {
    return is_one_of(word,
                     "total|totals|subtotal|sum|summe|gesamt|gesamtsumme|gesamtergebnis|zwischensumme|insgesamt|alt|"
                     "ialt|totalt|summa|totaal|totale|somme|suma|average|mean|median|count|min|max|minimum|maximum");
  };
  const auto is_part = [&](const std::string& word) {
    return is_total(word) || is_one_of(word, "grand|sub|i|général");
  };
  if (std::ranges::none_of(words, is_total)) return total_label::none;
  return std::ranges::all_of(words, is_part) ? total_label::certain : total_label::possible;
}

bool starts_note(std::string_view cell) {
  if (cell.starts_with("# ")) return !read_number(cell.substr(2));  // "# 17" may number a claim.
  if (cell.empty() || !is_letter(cell[0])) return false;
  const std::size_t colon = cell.find(':');
  return colon < 10 && is_one_of(folded(cell.substr(0, colon)), "source|sources|note|notes|quelle|kilde");
}

}  // namespace ruin_capital::input
