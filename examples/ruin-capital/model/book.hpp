// The losses to assess, and the years that they cover.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "command_line/settings.hpp"

namespace ruin_capital {

struct book {
  std::string source;          ///< Where the losses came from, in words for the report.
  std::vector<double> losses;  ///< Increasing, so that no result depends on the order of the rows.
  double years;
  std::vector<std::string> notices;
  std::optional<double> threshold{};  ///< The example book brings its own.
};

/// From the file, from standard input or, with neither, made up.
book load_book(const settings& asked);

}  // namespace ruin_capital
