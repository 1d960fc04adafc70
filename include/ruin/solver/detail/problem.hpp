// The equation that the solver works on. With Q = D0 + D1, a killing rate k, and psi = 1 below 0, state by state:
//
//   (c + r u) psi'(u) + (Q - k) psi(u) = D1 * integral over v <= u of S(u - v) dpsi(v)
//
// The jump of psi at 0 is part of dpsi. Amounts are in units of a typical claim, so the grid is the same in any
// currency.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <ruin/laws/detail/batch.hpp>
#include <ruin/models/book.hpp>
#include <ruin/solver/detail/markov_form.hpp>
#include <span>
#include <vector>

namespace ruin::detail {

struct claim_tail {
  double unit = 1;
  std::function<void(std::span<double>)> survivals;
  std::function<double(double)> survival;
  std::function<double(double)> stop_loss;
  std::vector<double> kinks{};  ///< Positive, in increasing order.
  bool heavy = false;
};

template <complete_law Law>
claim_tail erase_tail(const Law& claims) {
  double unit = typical_amount(claims);
  const std::vector<double> points = claims.breakpoints();
  // With a kink as the unit, the grid's powers of two fall on it and on its echoes.
  const auto kink = std::ranges::lower_bound(points, unit / 8);
  if (kink != points.end() && *kink <= unit * 1024) unit = std::ldexp(*kink, std::ilogb(unit / *kink));
  claim_tail tail{unit,
                  [claims, unit](std::span<double> x) {
                    for (double& each : x) each *= unit;
                    survivals(claims, x);
                  },
                  [claims, unit](double x) { return claims.survival(x * unit); },
                  [claims, unit](double x) { return claims.stop_loss(x * unit) / unit; }};
  for (const double point : points) {
    if (point > 0) tail.kinks.push_back(point / unit);
  }
  tail.heavy = long_tailed<Law> || dominatedly_varying<Law>;
  return tail;
}

/// The unknowns are phi, with psi = basis * phi: psi in state 0, and its differences along the fastest moves. Then
/// Q psi is formed with no cancellation. Otherwise its rounding would swamp psi' far out, and in stiff chains.
template <real Real>
matrix<Real> difference_basis(const matrix<Real>& rates) {
  const state_index m = rates.rows();
  matrix<Real> basis = matrix<Real>::Zero(m, m);
  basis(0, 0) = 1;
  for (state_index joined = 1; joined < m; ++joined) {
    state_index parent = 0, child = 0;
    Real fastest = -1;
    for (state_index i = 0; i < m; ++i) {
      for (state_index j = 0; j < m; ++j) {
        const Real rate = rates(i, j) + rates(j, i);
        if (basis(i, i) == 1 && basis(j, j) == 0 && rate > fastest) parent = i, child = j, fastest = rate;
      }
    }
    basis.row(child) = basis.row(parent);
    basis(child, child) = 1;
  }
  return basis;
}

/// Small row-major matrices, so that the solver's loops need no expression templates.
class state_matrix {
 public:
  explicit state_matrix(std::size_t states = 0) : states_(states), entries_(states * states) {}
  double& operator()(std::size_t i, std::size_t j) { return entries_[i * states_ + j]; }
  double operator()(std::size_t i, std::size_t j) const { return entries_[i * states_ + j]; }

 private:
  std::size_t states_;
  std::vector<double> entries_;
};

struct solver_problem {
  claim_tail tail;
  double interest = 0;
  double time = infinity();
  std::int64_t claims = -1;  ///< The horizon first_claims, if not negative.
  std::optional<double> known_probability{};

  std::size_t states = 0;
  state_matrix basis{};
  state_matrix leaving{};   ///< -Q basis; for first_claims, -D0 basis.
  state_matrix claiming{};  ///< D1 basis.
  std::vector<double> premiums{};
  std::vector<double> initial{};
  std::vector<double> stationary{};  ///< Only for `ever` with no interest.
  double mixing_time = 0;            ///< Likewise.
  std::vector<bool> silent{};        ///< States from which no claim can come.
  double busiest = 0;

  [[nodiscard]] bool ultimate() const { return claims < 0 && !is_finite(time); }
};

template <real Real = double>
void set_chain(solver_problem& problem, const markov_form& form) {
  const state_index m = form.initial.size();
  const column_vector<Real> intensities = form.claim_moves.rowwise().sum();
  const matrix<Real> all_moves = form.quiet_moves + form.claim_moves;
  const matrix<Real>& moves = problem.claims < 0 ? all_moves : form.quiet_moves;
  const matrix<Real> basis = difference_basis<Real>(all_moves);
  const state_set active = states_reaching<Real>(all_moves, intensities.array() > 0);
  problem.states = static_cast<std::size_t>(m);
  problem.basis = problem.leaving = problem.claiming = state_matrix(problem.states);
  problem.busiest = intensities.maxCoeff();
  for (state_index i = 0; i < m; ++i) {
    const auto row = static_cast<std::size_t>(i);
    // Where no claim can come psi is 0, and a killing rate says so to an equation that might be singular.
    const double killing = !active[i] ? problem.busiest : problem.claims < 0 ? 0 : intensities[i];
    for (state_index l = 0; l < m; ++l) {
      const auto at = static_cast<std::size_t>(l);
      problem.basis(row, at) = basis(i, l);
      problem.leaving(row, at) = killing * basis(i, l);
      for (state_index j = 0; j < m; ++j) {
        problem.leaving(row, at) += moves(i, j) * (basis(i, l) - basis(j, l));
        problem.claiming(row, at) += form.claim_moves(i, j) * basis(j, l);
      }
    }
    problem.premiums.push_back(form.premiums[i] / problem.tail.unit);
    problem.initial.push_back(form.initial[i]);
    problem.silent.push_back(!active[i]);
  }
  if (problem.ultimate() && problem.interest == 0) {
    const column_vector<Real> stationary = stationary_law<Real>(all_moves).value();
    problem.stationary.assign(stationary.data(), stationary.data() + m);
    state_index centre = 0;
    stationary.maxCoeff(&centre);
    problem.mixing_time = longest_wait_for<Real>(all_moves, column_vector<Real>::Unit(m, centre));
  }
}

template <surplus_model Model, continuous_horizon Horizon>
solver_problem pose_problem(const Model& model, const Horizon& until) {
  const markov_form form = model_traits<Model>::markov(model);
  solver_problem problem{erase_tail(model.claims()), model.interest(), end_time<double>(until)};
  if constexpr (first_claims_horizon<Horizon>) {
    problem.claims = until.count();
    check(problem.claims <= 100'000, "solver", "the number of claims", problem.claims,
          "be at most 100000: use ruin::ever");
  }
  if (problem.claims == 0 || problem.time == 0 || form.claim_moves.maxCoeff() == 0 || model.claims().survival(0) == 0) {
    problem.known_probability = 0;
  } else if (problem.ultimate() && model_traits<Model>::ruin_is_certain(model)) {
    problem.known_probability = 1;
  }
  problem.states = static_cast<std::size_t>(form.initial.size());
  if (!problem.known_probability) set_chain(problem, form);
  return problem;
}

}  // namespace ruin::detail
