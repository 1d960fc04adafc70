// The solver for one book, target and horizon, whether its rate is fixed or varies.
#pragma once

#include <optional>
#include <vector>

#include "model/loss_model.hpp"

namespace ruin_capital {

class varying_rate;

/// A rate that varies costs a hundred solves. So then it takes `smooth_claims` if their gap is small and the capital
/// far above them, and adds the gap to its errors. The constructor measures the gap, by two solves.
class book_solver {
 public:
  book_solver(loss_model model, const business_terms& terms, double target, double horizon, int threads);

  /// For the `coarsened` model, with the gap that is already measured.
  [[nodiscard]] book_solver coarse() const;

  [[nodiscard]] solved capital(double tolerance) const;
  /// The capitals increase.
  [[nodiscard]] std::vector<solved> curve(const std::vector<double>& capitals, double tolerance) const;
  /// To about 0.1 %, on the `coarsened` model.
  [[nodiscard]] double quick_capital() const;

 private:
  /// The capital above which the smooth claims serve.
  [[nodiscard]] double smooth_from() const;
  [[nodiscard]] varying_rate mixture(body_form body, double tolerance) const;

  loss_model model_;
  business_terms terms_;
  double target_, horizon_;
  int threads_;
  std::optional<double> gap_;  ///< Empty if the smooth claims never serve.
};

}  // namespace ruin_capital
