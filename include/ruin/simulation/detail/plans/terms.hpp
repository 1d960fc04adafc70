// The models as plain data and any_laws: what their plans, schedules and tilts are made from.
#pragma once

#include <cstdint>
#include <limits>
#include <optional>
#include <ruin/arrivals/detail/measures/operational_clock.hpp>
#include <ruin/dependence/detail/any_copula.hpp>
#include <ruin/dependence/fgm.hpp>
#include <ruin/detail/numerics/markov_chain.hpp>
#include <ruin/laws/any_law.hpp>
#include <vector>

namespace ruin::detail {

/// What the types of a model and a horizon can call for. A plan compiles no code for the rest.
struct plan_needs {
  bool tables = false;  ///< Some law may lack vector formulas.
  bool counted = false;
  bool copulas = false;
  bool retimed = false;
  bool mixed = false;
};

inline constexpr plan_needs every_need{true, true, true, true, true};

/// A horizon in continuous time. The defaults are those of `ever`.
struct horizon_terms {
  static constexpr std::int64_t uncounted = std::numeric_limits<std::int64_t>::max();

  double end = infinity();
  std::int64_t most_claims = uncounted;
  bool at_end = false;  ///< Whether ruin is checked only then.

  [[nodiscard]] bool counted() const { return most_claims != uncounted; }
  [[nodiscard]] double claims_bound() const { return counted() ? static_cast<double>(most_claims) : infinity(); }
};

struct renewal_terms {
  any_law<> claims, waits;
  double premium = 0, interest = 0;
  horizon_terms until{};
  any_copula pairs{};
  std::optional<operational_clock> clock{};  ///< If the waits run on one.
  /// For mixed Poisson arrivals: each path draws a factor, of mean 1, on its rate of claims.
  std::optional<any_law<>> rate_factors{};

  /// What the waits' clock shows at a time.
  [[nodiscard]] double reading(double time) const { return clock ? clock->operational(time) : time; }
};

struct modulated_terms {
  any_law<> claims;
  modulated_book<double> book;
  double interest;
  horizon_terms until;
};

struct delayed_terms {
  /// Main or delayed claims.
  struct kind {
    any_law<> claims;
    any_copula given_time;  ///< Couples a main claim to its wait, and a delayed one to the wait plus its delay.
  };

  kind main, delayed;
  any_law<> waits, delays;
  double mean_count;  ///< Of an accident's delayed claims.
  double premium, interest;
  horizon_terms until;
};

struct discrete_terms {
  struct line {
    any_law<> claims;
    double premium;
    fgm<double> link;
  };

  any_law<> factor;
  double periods;  ///< Infinite on the horizon `ever`.
  std::vector<line> lines{};
};

}  // namespace ruin::detail
