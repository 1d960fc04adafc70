#pragma once

#include <string>

#include "book.hpp"

namespace ruin_capital {

/// Reads the column headed `column`; if that is empty, the one headed "loss", or else the last.
/// Throws std::runtime_error, naming the line, rather than skip a row that it cannot read.
book read_csv(const std::string& path, const std::string& column);

}  // namespace ruin_capital
