// The whole calculation, from a book to its assessment.
#pragma once

#include "model/assessment.hpp"
#include "model/scenario.hpp"

namespace ruin_capital {

/// Finds the capital for each horizon and target, and checks the model against the record. The notices of the record
/// and of the model come first.
assessment assess(const scenario& subject);

}  // namespace ruin_capital
