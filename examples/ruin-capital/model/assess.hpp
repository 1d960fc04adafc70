// The whole calculation, from a book to its assessment.
#pragma once

#include "command_line/settings.hpp"
#include "model/assessment.hpp"
#include "model/book.hpp"

namespace ruin_capital {

/// Fits the model to the book and finds the capital for each horizon and target. The book's notices come first.
assessment assess(const book& record, const settings& asked);

}  // namespace ruin_capital
