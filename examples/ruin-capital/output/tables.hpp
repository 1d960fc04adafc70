// The tables and sentences that the text and the page share.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "command_line/settings.hpp"
#include "model/assessment.hpp"

namespace ruin_capital {

using table = std::vector<std::vector<std::string>>;

/// Rows of a label and a value.
struct fact_sheet {
  std::string title;
  table rows;
};

std::vector<fact_sheet> model_sheets(const settings& asked, const assessment& found);
table method_rows(const requirement& answer);
/// The first row holds the headings.
table probability_table(const requirement& answer);

/// Of ruin from the capital that --capital gives.
std::string chance_in_words(const probability_row& given);
/// As "With --rate 438 the capital is 512,000."
std::string remedy_in_words(const remedy& answer);
/// As "The model fails 2 of the 8 checks against the record".
std::string verdict_in_words(const check_report& checked);
/// Whether the flags of all the checks together say more than the one failure does.
bool adds_up_to_more(const check_report& checked);

}  // namespace ruin_capital
