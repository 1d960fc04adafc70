// The library's methods behind plain types, so that they are compiled once.
#pragma once

#include <cmath>
#include <optional>
#include <ruin/laws/any_law.hpp>
#include <ruin/simulation/options.hpp>
#include <vector>

#include "model/assessment.hpp"
#include "model/loss_model.hpp"

namespace ruin_capital {

struct solver_effort {
  double tolerance;
  int threads;
};

struct simulated_probability {
  double value;
  double standard_error;
};

enum class formula_order { first, second };

/// A surplus process. Its methods throw what the library's do.
struct insurer {
  using amounts = std::vector<double>;

  ruin::any_law<> claims;
  std::optional<double> tail_index;  ///< Of the claims, if their tail is heavy.
  double rate;
  double rate_variation;
  ruin::bounds<double> rate_range{0, HUGE_VAL};  ///< A rate that varies is moved into it.
  double premium;
  double interest;

  [[nodiscard]] insurer at_fixed_rate(double fixed) const;

  /// Both need `tail_index`, and take the rate as fixed.
  [[nodiscard]] double formula_capital(formula_order order, double target, double horizon) const;
  [[nodiscard]] amounts formula_curve(formula_order order, const amounts& capitals, double horizon) const;

  /// A guess saves two solves of three, if the capital is not far above it.
  [[nodiscard]] solved solve_capital(double target, double horizon, solver_effort how, double guess = 0) const;
  [[nodiscard]] std::vector<solved> solve_curve(const amounts& capitals, double horizon, solver_effort how) const;
  /// Of the discounted claims less premiums at the horizon's end.
  [[nodiscard]] std::vector<solved> solve_end_curve(const amounts& capitals, double horizon, solver_effort how) const;
  [[nodiscard]] double value_at_risk(double target, double horizon, solver_effort how) const;
  [[nodiscard]] double expected_shortfall(double target, double horizon, solver_effort how) const;

  [[nodiscard]] simulated_capital simulate_capital(double target, double horizon, const ruin::simulation& how) const;
  [[nodiscard]] std::vector<simulated_probability> simulate_curve(const amounts& capitals, double horizon,
                                                                  const ruin::simulation& how) const;
};

/// A body that has no smooth form stays as it is recorded.
insurer insurer_of(const loss_model& model, const business_terms& terms, body_form body = body_form::recorded);

}  // namespace ruin_capital
