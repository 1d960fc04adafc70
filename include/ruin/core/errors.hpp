#pragma once

#include <stdexcept>
#include <string>

namespace ruin {

/// A tolerance could not be met. Carries what was reached.
class convergence_error : public std::runtime_error {
 public:
  convergence_error(const std::string& message, double best_estimate, double error)
      : std::runtime_error(message), best_estimate_(best_estimate), error_(error) {}

  [[nodiscard]] double best_estimate() const noexcept { return best_estimate_; }
  /// The estimated absolute error of the best estimate.
  [[nodiscard]] double error() const noexcept { return error_; }

 private:
  double best_estimate_;
  double error_;
};

}  // namespace ruin
