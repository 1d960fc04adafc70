// The four forms of the report, each with a source file of its own.
#pragma once

#include <ostream>

#include "command_line/settings.hpp"
#include "model/assessment.hpp"

namespace ruin_capital {

void write_text(std::ostream& out, const settings& asked, const assessment& found);
void write_json(std::ostream& out, const settings& asked, const assessment& found);
void write_csv(std::ostream& out, const assessment& found);
void write_html(std::ostream& out, const settings& asked, const assessment& found);

}  // namespace ruin_capital
