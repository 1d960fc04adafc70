#pragma once

#include "assessment.hpp"
#include "book.hpp"
#include "settings.hpp"

namespace ruin_capital {

/// Fits the model to the book and finds the capital for each horizon and target. The book's notices come first.
assessment assess(const book& record, const settings& asked);

}  // namespace ruin_capital
