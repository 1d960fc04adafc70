#pragma once

#include <string>
#include <vector>

namespace ruin_capital {

struct book {
  std::string source;  ///< Where the losses came from, in words for the report.
  std::vector<double> losses;
};

}  // namespace ruin_capital
