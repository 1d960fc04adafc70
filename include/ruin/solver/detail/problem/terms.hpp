// The books as the solver takes them: plain data in the user's units, with the types of their laws erased.
#pragma once

#include <cstdint>
#include <optional>
#include <ruin/core/detail/checks.hpp>
#include <ruin/detail/numerics/matrix.hpp>
#include <ruin/laws/any_law.hpp>
#include <ruin/laws/detail/claim_number.hpp>
#include <vector>

namespace ruin::detail {

/// The most claims of first_claims, and the most periods. The work grows in proportion to them.
inline constexpr std::int64_t most_solver_steps = 100'000;

/// A book in continuous time and its horizon, but for the arrivals.
struct continuous_terms {
  any_law<> claims;
  double premium = 0;         ///< The rate, or the greatest of the states' rates. On the horizon `at` it is 0.
  double closing_income = 0;  ///< On the horizon `at`: the discounted premiums, which count as capital.
  double interest = 0;
  double time = infinity();
  std::int64_t count = -1;  ///< The horizon first_claims, if not negative.
  bool certain = false;     ///< Whether ruin is.

  /// The probability, if it needs no solve. Refuses too many claims.
  [[nodiscard]] std::optional<double> known_probability(bool claims_arrive) const {
    check(count <= most_solver_steps, "solver", "the number of claims", count,
          "be at most " + text(most_solver_steps) + ": use ruin::ever");
    if (count == 0 || time == 0 || !claims_arrive || claims.survival(0) == 0) return 0;
    return certain ? std::optional(1.0) : std::nullopt;
  }
};

/// Arrivals as a Markov chain in which some moves bring a claim.
struct markov_form {
  matrix<double> quiet_moves;  ///< D0; its diagonal is not read.
  matrix<double> claim_moves;  ///< D1.
  std::vector<double> premiums;
  std::vector<double> initial;
};

struct markov_terms {
  continuous_terms book;
  markov_form form;
};

struct multi_risk_terms {
  any_law<> discount;
  std::vector<any_law<>> lines{};
  double premium = 0;  ///< Of all lines.
  std::int64_t periods = 0;
  bool endless = false;  ///< The horizon `ever`. Then `periods` is about how many it takes for psi to settle.
};

/// Delayed claims after Poisson accidents, on the horizon `at`.
struct accident_terms {
  any_law<> main, delayed, delay;
  claim_number count;  ///< From erase_count.
  double rate, interest, time, closing_income;
};

}  // namespace ruin::detail
