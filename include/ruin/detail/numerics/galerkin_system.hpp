// The equations of one panel in a discontinuous Galerkin method: several unknown functions, one for each state, each a
// Legendre series, and one equation for each state and each polynomial P_n that it is tested against.
#pragma once

#include <concepts>
#include <cstddef>
#include <ruin/detail/numerics/dense_lu.hpp>
#include <ruin/detail/vector/compiler.hpp>
#include <span>

namespace ruin::detail {

/// The Galerkin form of -d(x) h'(x) on a panel, in Legendre terms, for a linear speed d. The value of h just right of
/// the panel flows in, which for d >= 0 damps whatever is too fast for the polynomials.
class drift_block {
 public:
  drift_block(double speed_at_left, double rise) : middle_(speed_at_left + rise / 2), slope_(rise / 2) {}

  /// The weight of that value, on the right-hand side of every row.
  [[nodiscard]] double inflow() const { return middle_ + slope_; }

  /// Term k of h, tested against P_n.
  [[nodiscard]] double operator()(std::size_t n, std::size_t k) const {
    if (k < n) return inflow();
    if (k == n) return middle_ + slope_ / static_cast<double>(2 * n + 1);
    return (k - n) % 2 == 1 ? slope_ - middle_ : middle_ - slope_;
  }

 private:
  double middle_;
  double slope_;
};

/// Names an unknown, the coefficient of P_degree in one state's series, or the equation tested against it.
struct galerkin_term {
  std::size_t state;
  std::size_t degree;
};

/// The mean of P_n^2 over a panel is one over this.
inline double inverse_norm(std::size_t n) { return static_cast<double>(2 * n + 1); }

/// P_n at the left end of a panel. At the right end it is 1.
inline double at_left_end(std::size_t n) { return n % 2 == 0 ? 1 : -1; }

template <solver_scalar Scalar>
class galerkin_system {
 public:
  /// With several right-hand sides, all solved at once.
  galerkin_system(std::size_t states, std::size_t terms, std::size_t sides)
      : terms_(terms), unknowns_(states * terms), system_(unknowns_, sides) {}

  [[nodiscard]] std::size_t terms() const { return terms_; }

  void clear() { system_.clear(); }

  RUIN_DETAIL_INLINE void add(galerkin_term equation, galerkin_term unknown, const Scalar& value) {
    system_.add(place(equation), place(unknown), value);
  }

  RUIN_DETAIL_INLINE void add_to_side(galerkin_term equation, std::size_t side, const Scalar& value) {
    system_.add(place(equation), unknowns_ + side, value);
  }

  void solve() { system_.solve(); }

  /// After solve(): replaces one more right-hand side, given state by state, by its solution.
  void solve_again(std::span<double> side) const requires std::same_as<Scalar, double> { system_.solve_again(side); }

  [[nodiscard]] RUIN_DETAIL_INLINE Scalar solution(galerkin_term unknown, std::size_t side) const {
    return system_(place(unknown), unknowns_ + side);
  }

 private:
  [[nodiscard]] std::size_t place(galerkin_term term) const { return term.state * terms_ + term.degree; }

  std::size_t terms_;
  std::size_t unknowns_;
  dense_system<Scalar> system_;
};

}  // namespace ruin::detail
