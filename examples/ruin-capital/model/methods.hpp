// The library's three methods behind plain types, so that they are compiled once.
#pragma once

#include <memory>
#include <optional>
#include <ruin/simulation/options.hpp>
#include <span>
#include <vector>

#include "model/assessment.hpp"
#include "model/loss_model.hpp"

namespace ruin_capital {

struct business_terms {
  double premium = 0;
  double interest = 0;
  std::optional<double> retention{};
  std::optional<double> limit{};
};

struct solver_effort {
  double tolerance;
  int threads;
};

struct simulated_probability {
  double value;
  double standard_error;
  double lower;
  double upper;
};

/// An insurer that keeps each claim net of its layer, if it has one.
class insurer {
 public:
  using amounts = std::vector<double>;

  insurer() = default;
  insurer(const insurer&) = delete;
  insurer& operator=(const insurer&) = delete;
  virtual ~insurer() = default;

  [[nodiscard]] virtual double mean_claim() const = 0;
  /// Replaces standard exponential variates by claims.
  virtual void draw_claims(std::span<double> values) const = 0;

  /// Both are empty if no tail is left.
  [[nodiscard]] virtual std::optional<double> formula_capital(double target, double horizon) const = 0;
  [[nodiscard]] virtual amounts formula_curve(const amounts& capitals, double horizon) const = 0;

  /// Both throw ruin::convergence_error.
  [[nodiscard]] virtual solved solve_capital(double target, double horizon, solver_effort how) const = 0;
  [[nodiscard]] virtual std::vector<solved> solve_curve(const amounts& capitals, double horizon,
                                                        solver_effort how) const = 0;

  [[nodiscard]] virtual simulated_capital simulate_capital(double target, double horizon,
                                                           const ruin::simulation& how) const = 0;
  [[nodiscard]] virtual std::vector<simulated_probability> simulate_curve(const amounts& capitals, double horizon,
                                                                          const ruin::simulation& how) const = 0;
};

std::unique_ptr<const insurer> make_insurer(const loss_model& losses, const business_terms& terms);

}  // namespace ruin_capital
