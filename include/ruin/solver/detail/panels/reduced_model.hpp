// A finite horizon for many states, from one real sweep in place of a complex one for each node of the inversion.
//
// The killing rate only shifts the equation. So with v the solution killed at a rate s, and R the resolvent there,
//
//   psi killed at k = (I + (k - s) R)^-1 v.
//
// Arnoldi's method gives a basis V of the span of v, R v, R^2 v, ..., in which R is a small Hessenberg matrix H. Then
//
//   psi killed at k = V (I + (k - s) H)^-1 e_0 |v|,   (5)
//
// nearly, and only the coefficients are inverted in time. That is the shift-and-invert Krylov method for a matrix
// exponential. The inversion never sees the rounding of the sweep, which it would magnify: that only perturbs H.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <complex>
#include <cstddef>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/detail/numerics/estimate.hpp>
#include <ruin/solver/detail/panels/resolvent.hpp>
#include <ruin/solver/detail/shared/grid_function.hpp>
#include <ruin/solver/detail/shared/laplace_inversion.hpp>
#include <utility>
#include <vector>

namespace ruin::detail {

/// What a solve is held to: a relative tolerance on the panels up to `last_panel`, for a psi of at least `floor`.
struct accuracy_goal {
  double tolerance;
  double floor;
  std::size_t last_panel;
};

/// psi at the horizon, and for each of its series the errors that the reduction adds.
struct reduced_solution {
  grid_function<double> psi;
  std::vector<double> truncation;
  std::vector<double> rounding;
};

/// What the errors on each panel are measured against: the highest state's psi at its right end. Past the last panel
/// that matters, they count only by their effect inside it.
template <on_demand = void>
std::vector<double> panel_levels(const grid_function<double>& psi, std::size_t states, accuracy_goal goal) {
  constexpr double steepest_fall = 1e-2, outside_discount = 1e3;
  std::vector<double> levels(psi.size() / states, goal.floor);
  for (std::size_t s = 0; s < psi.size(); ++s) {
    const std::size_t p = s / states;
    levels[p] = p > goal.last_panel ? outside_discount * levels[goal.last_panel]
                                    : std::max({levels[p], psi[s].end(1), steepest_fall * sup_norm(psi[s])});
  }
  return levels;
}

template <on_demand = void>
class reduced_model {
 public:
  /// `levels` is a guess at those of the answer. The inner product divides by them, which makes the accuracy relative.
  reduced_model(const solver_problem& problem, const grid_operator& grid, resolution size,
                const std::vector<double>& levels)
      : problem_(problem), resolvent_(problem, grid, size, shift / problem.time) {
    for (std::size_t s = 0; s < size.panels * problem.states; ++s) weights_.push_back(1 / levels[s / problem.states]);
    length_ = append(resolvent_.killed());
  }

  /// Grows the basis until psi settles, or stops doing so.
  reduced_solution solve(accuracy_goal goal) {
    reduced_solution best;
    double least = infinity();
    grid_function<double> earlier(weights_.size());
    std::size_t size = first_size;
    for (std::size_t check = 0, stalls = 0; size <= most_size && stalls < most_stalls; ++check) {
      while (columns_.size() < size && !exhausted_) grow();
      reduced_solution found = combine(coefficients(check));
      for (std::size_t s = 0; s < earlier.size(); ++s)
        found.truncation.push_back(2 * distance(found.psi[s], earlier[s]));
      earlier = found.psi;
      const double error = relative_truncation(found, goal);
      stalls = error < least / 2 || error > noise_ceiling ? 0 : stalls + 1;
      if (check == 0 || error < least) {
        best = std::move(found);
        least = error;
      }
      if (check > 0 && least <= share_of_tolerance * goal.tolerance) break;
      size += std::max(least_step, size / 4);
    }
    return best;
  }

 private:
  /// s times the horizon. A half of it converges faster on some books, and much slower on others.
  static constexpr double shift = 30;
  static constexpr std::size_t first_size = 20, least_step = 8, most_size = 240, most_stalls = 4;
  static constexpr double noise_ceiling = 1e-6;  ///< A larger error that does not fall is a front still to be resolved.
  static constexpr double share_of_tolerance = 0.1;

  [[nodiscard]] double relative_truncation(const reduced_solution& found, accuracy_goal goal) const {
    const std::vector<double> levels = panel_levels(found.psi, problem_.states, goal);
    double worst = 0;
    for (std::size_t s = 0; s < (goal.last_panel + 1) * problem_.states; ++s) {
      if (is_nan(found.truncation[s])) return infinity();
      worst = std::max(worst, found.truncation[s] / levels[s / problem_.states]);
    }
    return worst;
  }

  [[nodiscard]] double inner(const grid_function<double>& f, const grid_function<double>& g) const {
    per_lane<double> sums{};
    vectorised([&sums, a = f.data(), b = g.data(), weights = weights_.data(), count = f.size()] {
      per_lane<double> sum{};
      for (std::size_t s = 0; s < count; ++s) {
        for_lanes([&](std::size_t n) { sum[n] += (weights[s] * a[s].plane[0][n]) * (weights[s] * b[s].plane[0][n]); });
      }
      sums = sum;
    });
    double total = 0;
    for (std::size_t n = 0; n < panel_terms; ++n) total += sums[n] / inverse_norm(n);
    return total;
  }

  /// Adds f to the basis at length 1, and returns the length that it had.
  double append(grid_function<double> f) {
    const double length = std::sqrt(inner(f, f));
    exhausted_ = !(length > 0);
    add_multiple(basis_.emplace_back(f.size()), exhausted_ ? 0 : 1 / length, f);
    return length;
  }

  /// One step of Arnoldi's method, with time in units of the horizon. Gram and Schmidt's process is run twice.
  void grow() {
    grid_function<double> next(weights_.size());
    add_multiple(next, 1 / problem_.time, resolvent_(basis_.back()));
    std::vector<double>& column = columns_.emplace_back(basis_.size());
    for (int pass = 0; pass < 2; ++pass) {
      for (std::size_t i = 0; i < basis_.size(); ++i) {
        const double part = inner(basis_[i], next);
        add_multiple(next, -part, basis_[i]);
        column[i] += part;
      }
    }
    column.push_back(append(std::move(next)));
  }

  /// (I + z H)^-1 e_0. Column operations, from the last on, make the matrix triangular; e_0 then needs only its corner.
  [[nodiscard]] std::vector<std::complex<double>> shifted_solution(std::complex<double> z) const {
    using complex = std::complex<double>;
    const std::size_t size = columns_.size();
    std::vector<complex> carried(size), fresh(size), multipliers(size);
    std::vector<bool> swapped(size);
    const auto load = [&](std::vector<complex>& to, std::size_t j) {
      for (std::size_t i = 0; i < std::min(j + 2, size); ++i) to[i] = z * columns_[j][i];
      to[j] += 1;
    };
    load(carried, size - 1);
    for (std::size_t j = size - 1; j > 0; --j) {
      load(fresh, j - 1);
      swapped[j] = magnitude(fresh[j]) > magnitude(carried[j]);
      if (!swapped[j]) std::swap(fresh, carried);
      const complex multiplier = multipliers[j] = carried[j] / fresh[j];
      for (std::size_t i = 0; i < j; ++i) carried[i] -= times(multiplier, fresh[i]);
    }
    std::vector<complex> x(size);
    x[0] = 1.0 / carried[0];
    for (std::size_t j = 1; j < size; ++j) {
      x[j] = -times(multipliers[j], x[j - 1]);
      if (swapped[j]) std::swap(x[j], x[j - 1]);
    }
    return x;
  }

  /// Of psi at the horizon. Each check inverts with other nodes, so that the difference between two shows the errors of
  /// the inversion too.
  [[nodiscard]] std::vector<estimate<double>> coefficients(std::size_t check) const {
    constexpr std::array dampings{6.0, 6.5};
    constexpr std::size_t stride = 4;  // Later times alias in with a weight below 1e-20.
    const laplace_inversion inversion(dampings[check % 2], stride, first_size / 2 + columns_.size() / 2);
    const std::vector<std::complex<double>> weights = inversion.weights(inversion.summed);
    std::vector<estimate<double>> sums(columns_.size());
    for (std::size_t j = 0; j < inversion.nodes() && !sums.empty(); ++j) {
      const std::complex<double> weight = length_ * weights[j];
      const std::vector<std::complex<double>> x = shifted_solution(inversion.killing(j) - shift);
      for (std::size_t i = 0; i < x.size(); ++i) {
        sums[i].value += times(weight, x[i]).real();
        sums[i].error += epsilon() * magnitude(weight) * magnitude(x[i]);
      }
    }
    return sums;
  }

  [[nodiscard]] reduced_solution combine(const std::vector<estimate<double>>& coefficients) const {
    reduced_solution sum{grid_function<double>(weights_.size()), {}, std::vector<double>(weights_.size())};
    for (std::size_t i = 0; i < coefficients.size(); ++i) {
      add_multiple(sum.psi, coefficients[i].value, basis_[i]);
      for (std::size_t s = 0; s < weights_.size(); ++s)
        sum.rounding[s] += coefficients[i].error * sup_norm(basis_[i][s]);
    }
    return sum;
  }

  const solver_problem& problem_;
  resolvent<> resolvent_;
  std::vector<double> weights_;  ///< Of each series in the inner product.
  std::vector<grid_function<double>> basis_;
  std::vector<std::vector<double>> columns_;  ///< Of H.
  double length_ = 0;                         ///< |v|.
  bool exhausted_ = false;                    ///< The basis spans all that R can reach.
};

}  // namespace ruin::detail
