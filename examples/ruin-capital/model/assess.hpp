// The whole calculation, from a book to its assessment.
#pragma once

#include "model/assessment.hpp"
#include "model/scenario.hpp"

namespace ruin_capital {

struct study;

/// Finds the capital for each horizon and target, and checks the model against the record. The notices of the record
/// and of the model come first.
assessment assess(const scenario& subject);

// The steps of `assess` that need no simulation.

/// The record, the fit and the price, with their notices.
assessment outline_of(const scenario& subject);
/// Sets the answer's `solver` and `capital`. Throws what the solver does.
void solve_capital(const study& work, requirement& answer);
/// Sets `year_end`, and needs the capital.
void find_year_end(const study& work, requirement& answer);

}  // namespace ruin_capital
