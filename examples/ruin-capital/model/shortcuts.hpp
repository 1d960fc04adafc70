// Quicker ways to a capital, for the many that an interval, the checks and a varying rate need.
#pragma once

#include <optional>

#include "model/methods.hpp"

namespace ruin_capital {

/// The solver's errors are far below its bound, as a rule under a hundredth of this one.
inline constexpr double quick_tolerance = 1e-2;

/// Within about a third, in microseconds. It serves to rank books that are alike, and as a first guess.
double rough_capital(const insurer& company, double target, double horizon);

/// With the rate fixed at its mean, to about 0.1 %.
double capital_at_mean_rate(const insurer& company, double target, double horizon, int threads);

/// From here on, an amount sums enough of the body's claims to hide all but their moments.
double past_the_body(const loss_model& model, const business_terms& terms);

/// By how much `smooth_claims` move the capital at a fixed rate. It is empty if the book has none, or if they move it
/// by more than 0.1 %, or by more than 1 % for a book whose rate varies.
std::optional<double> smoothing_gap(const loss_model& model, const business_terms& terms, double target, double horizon,
                                    int threads);

/// The loss at the horizon's end is slow to solve where it sums many atoms, and just there they do not matter.
/// `capital` is about where it is asked for.
insurer for_totals(const loss_model& model, const business_terms& terms, double target, double horizon, double capital);

}  // namespace ruin_capital
