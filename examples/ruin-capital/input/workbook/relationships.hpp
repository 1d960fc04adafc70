// How the parts of an xlsx workbook point to each other. No part but the first has a fixed name.
#pragma once

#include <map>
#include <string>
#include <string_view>

#include "input/workbook/archive.hpp"

namespace ruin_capital::input::workbook {

struct relationship {
  std::string type;  ///< The last word of its address, such as "worksheet", which strict workbooks share.
  std::string part;
};

/// By their ids.
using relationships = std::map<std::string, relationship>;

/// Those of a part, or of the whole package for "".
relationships relationships_of(archive& source, std::string_view part);

/// Empty if there is none.
std::string part_of_type(const relationships& related, std::string_view type);

}  // namespace ruin_capital::input::workbook
