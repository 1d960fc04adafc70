// Equation (1) of panel_equation.hpp with a source g on its right, for one real killing rate: the integral of P_n g_i.
//
// One sweep has inverted the panels and found all the slopes of its affine functions. Only their constants depend on
// the source, so each further solve costs the square of the states, and not their cube.
#pragma once

#include <cstddef>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/detail/numerics/table_view.hpp>
#include <ruin/solver/detail/panels/sweep.hpp>
#include <span>
#include <utility>
#include <vector>

namespace ruin::detail {

template <on_demand = void>
class resolvent {
 public:
  resolvent(const solver_problem& problem, const grid_operator& grid, resolution size, double killing)
      : problem_(problem),
        grid_(grid),
        size_(size),
        m_(problem.states),
        swept_(problem, grid, size, killing, &steps_) {}

  /// psi under the killing, with no source.
  [[nodiscard]] grid_function<double> killed() const { return swept_.solution(); }

  /// With psi = 0 below 0.
  [[nodiscard]] grid_function<double> operator()(const grid_function<double>& source) const {
    grid_function<double> phi(source.size());
    increment_history<double> history(m_);
    std::vector<double> before(m_), after(m_);
    for (std::size_t p = 0; p < size_.panels; ++p) {
      const std::span<series<double>> own = std::span(phi).subspan(p * m_, m_);
      solve_panel(p, std::span(source).subspan(p * m_, m_), history.convolve(grid_.panels[p]), before, own);
      for (std::size_t l = 0; l < m_; ++l) after[l] = own[l].end(-1);
      substitute_constants(p, after, history.live());
      const std::vector<double> moved = slopes_times(steps_[p].before, after);
      const std::span<series<double>> increments = history.push();
      for (std::size_t l = 0; l < m_; ++l) {
        increments[l] = own[l].derivative();
        increments[l].set(jump_term, after[l] - (before[l] + moved[l]));
        before[l] = own[l].end(1);
      }
    }
    return swept_.pass_back(std::move(phi), 0);
  }

 private:
  /// phi on panel p if nothing flowed in from its right, given the constants of (3) and (4).
  void solve_panel(std::size_t p, std::span<const series<double>> source, std::span<series<double>> bracket,
                   const std::vector<double>& before, std::span<series<double>> phi) const {
    const legendre::interval panel = grid_.span_of(p);
    const series<double> from_jump{{(*grid_.panels[p].from_self)[jump_term]}};
    for (std::size_t l = 0; l < m_; ++l) bracket[l].add(-before[l], from_jump);
    std::vector<double> side(m_ * size_.terms);
    const table_view<double> entries(side, size_.terms);
    for (std::size_t i = 0; i < m_; ++i) {
      series<double> claimed;
      for (std::size_t l = 0; l < m_; ++l) {
        if (problem_.claiming(i, l) != 0) claimed.add(problem_.claiming(i, l), bracket[l]);
      }
      const double inflow = -negative_flow(problem_, panel, i).left * dot(problem_.basis.row(i), before);
      for (std::size_t n = 0; n < size_.terms; ++n) {
        entries(i, n) = (panel.to - panel.from) / inverse_norm(n) * source[i][n] - claimed[n] + inflow * at_left_end(n);
      }
    }
    steps_[p].system.solve_again(side);
    for (std::size_t l = 0; l < m_; ++l) {
      for (std::size_t n = 0; n < size_.terms; ++n) phi[l].set(n, entries(l, n));
    }
  }

  /// Adds to the history what phi = x just right of panel p's left edge gives it. x is handed back panel by panel,
  /// since to keep the slopes of every pair would take memory by the square of the panels.
  void substitute_constants(std::size_t p, std::vector<double> x, std::span<series<double>> live) const {
    add_slopes<double>(steps_[p].merged, x, live.first(m_));
    for (std::size_t q = p, place = live.size(); q-- > grid_.panels[p].merged;) {
      add_slopes<double>(steps_[q].increments, x, live.subspan(place -= m_, m_));
      x = slopes_times(steps_[q].after, x);
    }
  }

  [[nodiscard]] std::vector<double> slopes_times(const std::vector<double>& affine,
                                                 const std::vector<double>& x) const {
    std::vector<double> sums(m_);
    for (std::size_t l = 0; l < m_; ++l) sums[l] = dot(x, table_view<const double>(affine, m_ + 1).row(l));
    return sums;
  }

  const solver_problem& problem_;
  const grid_operator& grid_;
  resolution size_;
  std::size_t m_;
  std::vector<sweep_step<double>> steps_;
  sweep<double> swept_;
};

}  // namespace ruin::detail
