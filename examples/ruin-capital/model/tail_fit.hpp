// The generalized Pareto tail of the losses, which are in increasing order.
#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "model/assessment.hpp"
#include "model/book.hpp"

namespace ruin_capital {

/// A fit needs this many losses above the threshold that are below their limits.
inline constexpr std::size_t fewest_in_tail = 10;

std::span<const loss> losses_above(std::span<const loss> losses, double threshold);
/// The threshold that the rule of Loretan and Phillips gives; empty if it gives none.
std::optional<double> threshold_by_rule(std::span<const loss> losses);
/// The highest threshold up to `from` that leaves enough to fit. Throws if there is none.
double workable_threshold(std::span<const loss> losses, double from);

/// However light or heavy the tail looks. Throws std::domain_error if the threshold leaves too little.
tail_fit fit_above(std::span<const loss> losses, double threshold);

/// Above the threshold given, or else a chosen one. With a significance, throws unless the tail is heavy at that level.
tail_fit fit_tail(std::span<const loss> losses, std::optional<double> threshold, std::optional<double> significance,
                  std::vector<std::string>& notices);

}  // namespace ruin_capital
