#pragma once

#include "book.hpp"

namespace ruin_capital {

/// Made-up losses, for a first run without a file.
book example_book();

}  // namespace ruin_capital
