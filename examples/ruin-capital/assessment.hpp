#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "book.hpp"
#include "settings.hpp"

namespace ruin_capital {

struct tail_fit {
  std::size_t exceedances;
  double shape;
  double shape_standard_error;
  double scale;
  double scale_standard_error;
  double log_likelihood;
};

struct capital_estimates {
  double asymptotic;
  double simulation;
  double standard_error;
  double lower;  ///< With `upper`, the simulation's 95 % interval.
  double upper;
  std::int64_t paths;
  bool precision_reached;
};

/// What the solver gave, or why it gave nothing.
struct solver_estimate {
  std::optional<double> value{};
  std::optional<double> error{};
  std::string failure{};
};

struct probability_row {
  double capital;
  double asymptotic;
  double simulation;
  double standard_error;
  solver_estimate solver;

  [[nodiscard]] double ratio() const { return asymptotic / simulation; }
};

/// Plain numbers, so that the reports compile without the library.
struct assessment {
  std::string source;
  std::size_t claims;
  double rate;
  double mean_claim;
  double premium;
  tail_fit fit;
  capital_estimates capital;
  solver_estimate solver_capital;
  std::vector<probability_row> probabilities;
};

/// Fits the model to the book and finds the capital by formula, by simulation and by the solver.
assessment assess(const book& record, const settings& asked);

}  // namespace ruin_capital
