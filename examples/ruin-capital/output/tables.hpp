// The tables that the text and the page share.
#pragma once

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

}  // namespace ruin_capital
