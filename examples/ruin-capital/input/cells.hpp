// What a cell looks like, and what the words of a label say.
#pragma once

#include <string_view>

namespace ruin_capital::input {

/// `garbled` has digits and no word, as in "1.5m" or "31/02/1980": more likely broken data than a heading.
enum class cell_kind { missing, number, date, garbled, text };

cell_kind kind_of(std::string_view cell);

/// "Total:" is `certain`. "Total loss" is `possible`, since it may describe a claim.
enum class total_label { none, possible, certain };

total_label label_of(std::string_view cell);

/// Whether a row that starts with this cell is a comment, such as "# checked" or "Source: ...".
bool starts_note(std::string_view cell);

}  // namespace ruin_capital::input
