// Quicker ways to a capital, for the many that an interval, the checks and a varying rate need.
#pragma once

#include <cmath>
#include <optional>
#include <vector>

#include "model/varying_rate.hpp"

namespace ruin_capital {

/// Within about a third, in microseconds. It serves to rank books that are alike, and as a first guess.
double rough_capital(const insurer& company, double target, double horizon);

/// By how much `smooth_claims` move the capital at a fixed rate; empty if by more than 0.1 %, or by more than 1 % for a
/// book whose rate varies.
std::optional<double> smoothing_gap(const loss_model& model, const business_terms& terms, double target, double horizon,
                                    int threads);

/// The solver, for one horizon. A rate that varies costs a hundred solves, so then it takes `smooth_claims` if their
/// gap is small and the capital far above them, and adds the gap to its errors.
class book_solver {
 public:
  book_solver(const loss_model& model, const business_terms& terms, double target, double horizon, solver_effort how);

  [[nodiscard]] solved capital() const;
  /// The capitals increase.
  [[nodiscard]] std::vector<solved> curve(const std::vector<double>& capitals) const;

 private:
  [[nodiscard]] varying_rate mixture(bool smooth) const;

  insurer company_;
  std::optional<insurer> smooth_;
  double target_, horizon_;
  solver_effort how_;
  double gap_ = 0;
  double smooth_from_ = HUGE_VAL;
};

/// The loss at the horizon's end is slow to solve where it sums many atoms, and just there they do not matter.
/// `capital` is about where it is asked for.
insurer for_totals(const loss_model& model, const business_terms& terms, double target, double horizon, double capital);

/// To about 0.1 %.
double quick_capital(const loss_model& model, const business_terms& terms, double target, double horizon, int threads,
                     body_form body = body_form::recorded);

}  // namespace ruin_capital
