// A model on one horizon, as the simulation sees it. Past this, nothing depends on the model's type.
#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <ruin/detail/numerics/estimate.hpp>
#include <ruin/laws/any_law.hpp>
#include <vector>

namespace ruin::detail {

class path_source;

/// Takes a power to the mean of the sum of discount^power over a stream's claims. It may throw convergence_error.
using discount_moments = std::function<estimate<double>(double power)>;

/// It may refer to the model that it was made from.
struct path_plan {
  /// Claims of one law.
  struct stream {
    any_law<> claims;
    discount_moments moment;
    double share = 1;    ///< Roughly, of all claims.
    double premium = 0;  ///< In discrete time, what each claim is net of.

    [[nodiscard]] double log_survival(double x) const { return claims.log_survival(x + premium); }
  };

  /// Negative interest. The defaults are for any other.
  struct growth_terms {
    double rate = 0;          ///< Minus the interest.
    double log_discount = 0;  ///< At the usual end of a path.
    double cut = infinity();  ///< A counted horizon ends here at the latest, before amounts overflow.
    double lost = 0;          ///< The most that the cut can take from a probability.
  };

  std::optional<double> known_probability{};  ///< Set where the answer is the same at every capital, and then alone.
  std::shared_ptr<const path_source> source{};
  std::vector<stream> streams{};
  double interest = 0;  ///< Positive if paths may be cut short at random, and else 0.
  growth_terms growth{};
  double end = infinity();  ///< The horizon, as a time.
  /// The usual income that counts only at the end. The runs take it as part of each capital.
  double closing_income = 0;
  double typical_claim = 1;
  double effort = 1;  ///< Events simulated for each claim.
  double bias = 0;    ///< The relative size of an approximation in the schedule, if it makes one.
};

}  // namespace ruin::detail
