// The law and the rate of the claims, fitted to the losses.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "model/assessment.hpp"

namespace ruin_capital {

/// Poisson claims, empirical up to the threshold and generalized Pareto above it.
struct loss_model {
  std::vector<double> body;
  double threshold;
  std::size_t exceedances;
  double tail_probability;
  double shape;
  double scale;
  double rate;
};

// All of these take the losses in increasing order.

/// Above the threshold given, or else the default one. Throws unless the tail is heavy and has a mean.
tail_fit fit_tail(std::span<const double> losses, std::optional<double> threshold, double significance);
/// A very large body is coarsened.
loss_model model_of(std::span<const double> losses, const tail_fit& fit, double years);
/// For a resample, which has its model however light or heavy it looks. The body is coarsened.
loss_model refit(std::span<const double> losses, double threshold, double years);

}  // namespace ruin_capital
