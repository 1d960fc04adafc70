// The law and the rate of the claims, and the terms of the business, as plain numbers.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "model/assessment.hpp"
#include "model/book.hpp"

namespace ruin_capital {

struct limit_share {
  double limit;
  double above;  ///< The share of the policies with a higher one.
};

/// Claims that are empirical up to the threshold, and above it generalized Pareto and capped by a random limit.
struct loss_model {
  std::vector<double> body;  ///< Increasing; may be empty.
  double threshold;
  double tail_probability;
  double shape;
  double scale;
  std::vector<limit_share> limits{};  ///< The finite ones, among the policies with a limit above the threshold.
  double rate = 0;
  double rate_variation = 0;  ///< Of a gamma rate; 0 for a fixed one.
};

/// The body as it is, or as `smooth_claims` has it.
enum class body_form { recorded, smooth };

struct business_terms {
  double premium = 0;  ///< After reinsurance.
  double interest = 0;
  std::optional<double> max_loss{};
  std::optional<double> retention{};
  std::optional<double> limit{};

  /// What is paid of a loss, and what the insurer keeps of it.
  [[nodiscard]] double gross(double amount) const;
  [[nodiscard]] double net(double amount) const;
  /// What a premium of 1 a year up to this time is worth at time 0.
  [[nodiscard]] double annuity(double time) const;
};

/// Without limits and rate. The losses are in increasing order.
loss_model model_of(std::span<const loss> losses, const tail_fit& fit);
/// With fewer values in the body, of the same mean and the same mean square to 0.01 %.
loss_model coarsened(loss_model model);

/// Of increasing limits. Many different ones are grouped, each group at its mean, since each is an atom for the solver.
std::vector<limit_share> mix_of(std::span<const double> limits, double threshold);
inline constexpr std::size_t most_limits = 48;

}  // namespace ruin_capital
