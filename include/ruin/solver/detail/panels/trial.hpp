// One solve on one grid, with its error. The error comes from a second, coarse solve that has fewer terms on each panel
// and ends a panel sooner, and for a finite horizon also from the inversion in time.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <complex>
#include <cstddef>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/detail/numerics/parallel.hpp>
#include <ruin/solver/detail/panels/claim_recursion.hpp>
#include <ruin/solver/detail/panels/grid.hpp>
#include <ruin/solver/detail/panels/reduced_model.hpp>
#include <ruin/solver/detail/panels/sweep.hpp>
#include <ruin/solver/detail/shared/grid_function.hpp>
#include <ruin/solver/detail/shared/laplace_inversion.hpp>
#include <ruin/solver/detail/shared/refine.hpp>
#include <utility>
#include <vector>

namespace ruin::detail {

struct trial {
  grid_function<double> psi;
  std::vector<error_causes> errors;             ///< For each state of all but the last panel.
  std::vector<double> transforms_last_terms{};  ///< By panel, with their weights in the inversion.
};

template <on_demand = void>
trial compare(const solver_problem& problem, grid_function<double> fine, const grid_function<double>& coarse) {
  std::vector<error_causes> errors(coarse.size());
  for (std::size_t s = 0; s < coarse.size(); ++s) {
    if (problem.silent[s % problem.states]) continue;
    // Where psi has a kink, four more terms gain little, and the difference alone would be too hopeful.
    errors[s].grid = 2 * distance(fine[s], coarse[s]);
    errors[s].rounding = 256 * epsilon() * std::max(sup_norm(fine[s]), sup_norm(fine[s - s % problem.states]));
  }
  return {std::move(fine), std::move(errors)};
}

inline resolution fine_size(const grid_operator& grid) { return fine_size(grid.edges); }
inline resolution coarse_size(const grid_operator& grid) { return coarse_size(grid.edges); }

template <on_demand = void>
trial try_without_time(const solver_problem& problem, const grid_operator& grid, tail_rules<>& rules) {
  const auto solve = [&](resolution size) {
    if (problem.claims >= 0) return claim_recursion<>(problem, grid, size).solution();
    const sweep<double> swept(problem, grid, size, 0);
    return swept.solution(problem.interest == 0 ? swept.far_value(rules) : 0);
  };
  trial result = compare(problem, solve(fine_size(grid)), solve(coarse_size(grid)));
  if (problem.ultimate() && problem.interest > 0 && grid.edges.back() >= last_edge) {
    const double factor = far_end_factor(problem.tail, grid.edges);
    for (error_causes& error : result.errors) error.grid *= factor;
  }
  return result;
}

template <on_demand = void>
void add_real_part(grid_function<double>& sum, const std::complex<double>& weight,
                   const grid_function<std::complex<double>>& f) {
  for (std::size_t s = 0; s < sum.size(); ++s) {
    for (std::size_t n = 0; n < panel_terms; ++n) sum[s].plane[0][n] += times(weight, f[s][n]).real();
  }
}

template <on_demand = void>
trial try_finite_time(const solver_problem& problem, const grid_operator& grid, const laplace_inversion& inversion,
                      std::size_t threads) {
  using complex = std::complex<double>;
  const std::size_t count = grid.panels.size() * problem.states;
  grid_function<double> fine(count), coarse(count - problem.states);
  std::vector<double> sizes(count), last_terms(grid.panels.size());
  const std::vector<complex> weights = inversion.weights(inversion.summed);
  // Near a kink the change from any one shorter sum passes through 0 as the horizon moves.
  const std::array<std::vector<complex>, 2> shorter_weights{inversion.weights(inversion.summed * 3 / 4),
                                                            inversion.weights(inversion.summed * 7 / 8)};
  std::vector<grid_function<double>> shorter(shorter_weights.size(), fine);
  // A few nodes at a time bound the memory, and adding them in order keeps the bits the same on any threads.
  constexpr std::size_t group = 32;
  for (std::size_t first = 0; first < inversion.nodes(); first += group) {
    std::vector<grid_function<complex>> solved(2 * std::min(group, inversion.nodes() - first));
    share_out(solved.size(), threads, [&](std::size_t /*worker*/, std::size_t item) {
      const complex killing = inversion.killing(first + item / 2) / problem.time;
      solved[item] =
          sweep<complex>(problem, grid, item % 2 == 0 ? fine_size(grid) : coarse_size(grid), killing).solution();
      return true;
    });
    for (std::size_t item = 0; item < solved.size(); item += 2) {
      const std::size_t j = first + item / 2;
      const complex weight = weights[j];
      add_real_part(fine, weight, solved[item]);
      add_real_part(coarse, weight, solved[item + 1]);
      for (std::size_t k = 0; k < shorter.size(); ++k) add_real_part(shorter[k], shorter_weights[k][j], solved[item]);
      for (std::size_t s = 0; s < count && inversion.window > 0; ++s) {
        last_terms[s / problem.states] += magnitude(weight) * magnitude(solved[item][s][coarse_terms]);
      }
      for (std::size_t s = 0; s < count; ++s) sizes[s] += magnitude(weight) * sup_norm(solved[item][s]);
    }
  }
  const grid_function<double> later =
      sweep<double>(problem, grid, coarse_size(grid), 1 / (inversion.alias_time() * problem.time)).solution();
  trial result = compare(problem, fine, coarse);
  for (std::size_t s = 0; s < result.errors.size(); ++s) {
    result.errors[s].rounding += 4 * epsilon() * sizes[s];
    for (const grid_function<double>& each : shorter) {
      result.errors[s].truncation = std::max(result.errors[s].truncation, distance(fine[s], each[s]));
    }
    result.errors[s].aliasing = inversion.alias_weight() * sup_norm(later[s]);
  }
  result.transforms_last_terms = std::move(last_terms);
  return result;
}

/// A finite horizon by reduced_model.hpp.
template <on_demand = void>
trial try_reduced(const solver_problem& problem, const grid_operator& grid, accuracy_goal goal, std::size_t threads) {
  // A crude psi at a random time, a third of the horizon on average, has about the levels of the answer.
  constexpr std::size_t crude_terms = 8;
  const std::vector<double> levels =
      panel_levels(sweep<double>(problem, grid, {crude_terms, grid.panels.size()}, 3 / problem.time).solution(),
                   problem.states, goal);
  std::array<reduced_solution, 2> solved;
  share_out(solved.size(), threads, [&](std::size_t /*worker*/, std::size_t item) {
    solved[item] = reduced_model<>(problem, grid, item == 0 ? fine_size(grid) : coarse_size(grid), levels).solve(goal);
    return true;
  });
  auto& [fine, coarse] = solved;
  trial result = compare(problem, std::move(fine.psi), coarse.psi);
  for (std::size_t s = 0; s < result.errors.size(); ++s) {
    result.errors[s].rounding += fine.rounding[s];
    result.errors[s].truncation = fine.truncation[s];
  }
  return result;
}

}  // namespace ruin::detail
