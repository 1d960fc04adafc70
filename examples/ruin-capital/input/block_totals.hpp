// Totals that nothing marks but their sums: they have a date, or a label that is not known.
#pragma once

#include <cmath>
#include <vector>

namespace ruin_capital::input {

/// Loose enough for a total of rounded amounts, and too tight for a loss to meet by chance.
inline bool equals_sum(double value, double sum) { return value > 0 && std::abs(value - sum) <= 1e-4 * value; }

/// Marks more of the values as totals.
void find_block_totals(const std::vector<double>& values, std::vector<bool>& is_total);

}  // namespace ruin_capital::input
