#pragma once

#include <cstddef>
#include <memory>
#include <optional>
#include <ruin/core/detail/access.hpp>
#include <ruin/core/detail/checks.hpp>
#include <utility>

namespace ruin {

/// The true probability, from its integro-differential equation.
struct solver {
  /// Relative, down to a probability of 1e-12; below that, relative to 1e-12.
  double tolerance = 1e-8;
  /// For the Laplace nodes of a finite horizon; 0 means all available cores. The result does not depend on it.
  int threads = 0;
};

/// A probability or a capital.
struct solver_result {
  double value = 0;
  double error = 0;  ///< Absolute, estimated by refinement.
};

namespace detail {

/// What a solution asks of the solver. Virtual, so that only a file that solves compiles the solver.
class kept_answers {
 public:
  virtual ~kept_answers() = default;
  [[nodiscard]] virtual std::size_t states() const = 0;
  [[nodiscard]] virtual double largest_capital() const = 0;
  /// From the model's own start if no state is given.
  [[nodiscard]] virtual solver_result probability(double capital, std::optional<std::size_t> state) const = 0;
  [[nodiscard]] virtual solver_result required_capital(double target) const = 0;
};

}  // namespace detail

/// A solved curve, for every starting state. It is immutable, and cheap to copy. A question that it cannot answer to
/// its tolerance, as past its largest capital, gets a solve of its own.
class solution {
 public:
  /// The states of the chain, or the phases of a wait.
  [[nodiscard]] std::size_t states() const { return answers_->states(); }

  [[nodiscard]] double largest_capital() const { return answers_->largest_capital(); }

  /// From the model's own start.
  [[nodiscard]] solver_result probability(double capital) const { return answers_->probability(capital, std::nullopt); }

  [[nodiscard]] solver_result probability(double capital, std::size_t state) const {
    detail::check(state < states(), "solution", "state", state, "be below " + detail::text(states()));
    return answers_->probability(capital, state);
  }

  [[nodiscard]] solver_result required_capital(double target) const {
    detail::check_open_probability("required_capital", "target", target);
    return answers_->required_capital(target);
  }

 private:
  friend detail::access;
  explicit solution(std::shared_ptr<const detail::kept_answers> answers) : answers_(std::move(answers)) {}

  std::shared_ptr<const detail::kept_answers> answers_;
};

}  // namespace ruin
