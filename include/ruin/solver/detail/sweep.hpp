// Discontinuous Galerkin for one killing rate. The drift takes its boundary value from the right and the convolution
// its history from the left, which is stable whether the book gains or loses on average.
//
// One pass outwards keeps everything as an affine function of phi at the current edge; the condition at the far end
// then fixes it, and one pass back gives the panels.
#pragma once

#include <cstddef>
#include <ruin/detail/numerics/dense_lu.hpp>
#include <ruin/detail/panels/drift_block.hpp>
#include <ruin/solver/detail/convolution.hpp>
#include <ruin/solver/detail/problem.hpp>
#include <span>
#include <vector>

namespace ruin::detail {

/// The size of a discrete problem: the terms on each panel, and how many of the grid's panels are used.
struct resolution {
  std::size_t terms;
  std::size_t panels;
};

/// A series for each state of each panel.
template <solver_scalar Scalar>
using grid_function = std::vector<series<Scalar>>;

/// Adds -(c + r u) psi' + (k - Q) psi on a panel, and in the first right-hand sides the inflow from the right edge.
template <solver_scalar Scalar>
void add_local_terms(dense_system<Scalar>& system, const solver_problem& problem, legendre::interval panel,
                     std::size_t terms, const Scalar& killing) {
  const std::size_t m = problem.states;
  const double width = panel.to - panel.from;
  for (std::size_t i = 0; i < m; ++i) {
    const drift_block drift(problem.premiums[i] + problem.interest * panel.from, problem.interest * width);
    for (std::size_t l = 0; l < m; ++l) {
      const Scalar rate = width * (problem.leaving(i, l) + killing * problem.basis(i, l));
      for (std::size_t n = 0; n < terms; ++n) {
        system.add(i * terms + n, l * terms + n, rate / static_cast<double>(2 * n + 1));
        if (problem.basis(i, l) == 0) continue;
        for (std::size_t k = 0; k < terms; ++k) system.add(i * terms + n, l * terms + k, drift(n, k));
        system.add(i * terms + n, m * terms + l, drift.inflow());
      }
    }
  }
}

/// From phi to psi.
template <solver_scalar Scalar>
grid_function<Scalar> by_state(const solver_problem& problem, const grid_function<Scalar>& phi) {
  const std::size_t m = problem.states;
  grid_function<Scalar> psi(phi.size());
  for (std::size_t start = 0; start < phi.size(); start += m) {
    for (std::size_t i = 0; i < m; ++i) {
      for (std::size_t l = 0; l < m; ++l) {
        if (problem.basis(i, l) != 0 && !problem.silent[i]) psi[start + i].add(1, phi[start + l]);
      }
    }
  }
  return psi;
}

template <solver_scalar Scalar>
class sweep {
 public:
  sweep(const solver_problem& problem, const grid_operator& grid, resolution size, Scalar killing)
      : problem_(problem),
        grid_(grid),
        size_(size),
        m_(problem.states),
        columns_(m_ + 1),
        killing_(killing),
        history_(m_ * columns_),
        system_(m_ * size.terms, columns_),
        edge_(m_ * columns_),
        left_(edge_),
        scratch_(columns_),
        panels_(size.panels * m_ * columns_) {
    edge_[m_] = 1;  // psi is 1 below 0.
    for (std::size_t p = 0; p < size.panels; ++p) step(p);
  }

  /// psi, given its value in every state at the far end.
  [[nodiscard]] grid_function<Scalar> solution(const Scalar& far_value = 0) const {
    grid_function<Scalar> phi(size_.panels * m_);
    std::vector<Scalar> right(m_);
    right[0] = far_value;
    for (std::size_t p = size_.panels; p-- > 0;) {
      for (std::size_t l = 0; l < m_; ++l) {
        const series<Scalar>* affine = &panels_[(p * m_ + l) * columns_];
        phi[p * m_ + l] = affine[m_];
        for (std::size_t j = 0; j < m_; ++j) phi[p * m_ + l].add(right[j], affine[j]);
      }
      for (std::size_t l = 0; l < m_; ++l) right[l] = phi[p * m_ + l].end(-1);
    }
    return by_state(problem_, phi);
  }

  /// With no interest and no killing psi can fall too slowly to be cut off. But the equation's integral from the far
  /// end on, under the stationary law, involves only psi before it, and gives the value there.
  [[nodiscard]] Scalar far_value(tail_rules& rules) const {
    const std::size_t merged = grid_.panels[size_.panels - 1].merged;
    const double mean = problem_.tail.stop_loss(0);
    std::vector<Scalar> beyond(edge_.size());
    for (std::size_t s = 0; s < beyond.size(); ++s) beyond[s] = -mean * edge_[s];
    for (std::size_t q = merged > 0 ? 0 : 1; q + merged <= size_.panels; ++q) {
      const legendre::block weights = stop_loss_weights(
          rules, q == 0 ? legendre::interval{0, grid_.edges[merged]} : grid_.span_of(merged + q - 1), q > 0);
      for (std::size_t s = 0; s < beyond.size(); ++s) {
        for (std::size_t n = 0; n < panel_terms; ++n) beyond[s] += weights[n] * history_.source(q)[s][n];
      }
    }
    Scalar slope = 0, constant = 0;
    for (std::size_t i = 0; i < m_; ++i) {
      slope += problem_.stationary[i] * problem_.premiums[i];
      for (std::size_t l = 0; l < m_; ++l) {
        slope += problem_.stationary[i] * problem_.claiming(i, l) * beyond[l * columns_];
        constant += problem_.stationary[i] * problem_.claiming(i, l) * beyond[l * columns_ + m_];
      }
    }
    return -constant / slope;
  }

 private:
  /// The stop loss from the far end back to v, integrated against each term of dpsi(v).
  [[nodiscard]] legendre::block stop_loss_weights(tail_rules& rules, legendre::interval source, bool with_jump) const {
    const double end = grid_.edges[size_.panels], width = source.to - source.from;
    const rule_values rule = rules.rule(end - source.to, end - source.from);
    const auto& basis = long_gauss::get().basis;
    legendre::block weights{problem_.tail.stop_loss(end - source.from)};
    const double jump = weights[0];
    for (std::size_t n = 0; n < panel_terms; ++n) {
      for (std::size_t q = 0; q < rule_size; ++q) {
        const std::size_t mirror = rule_size - 1 - q;
        weights[n] += width * rule[q] * (basis[n > 0 ? n - 1 : 0][mirror] - basis[n + 1][mirror]) /
                      static_cast<double>(4 * n + 2);
      }
    }
    if (with_jump) weights[jump_term] = jump;
    return weights;
  }

  void assemble(std::size_t p) {
    const series_map& self = *grid_.panels[p].from_self;
    const std::size_t terms = size_.terms;
    // What the history and the jump at the left edge add, as an affine function of phi just right of that edge.
    const std::span<series<Scalar>> known = history_.convolve(grid_.panels[p]);
    for (std::size_t s = 0; s < known.size(); ++s) {
      known[s].add((s / columns_ == s % columns_ ? 1.0 : 0.0) - edge_[s], series<Scalar>{{self[jump_term]}});
    }
    series_map own{};  // From each term of phi, through its derivative.
    for (std::size_t k = 1; k < terms; ++k) {
      for (std::size_t n = 0; n < panel_terms; ++n)
        own[k][n] = static_cast<double>(4 * k - 2) * self[k - 1][n] + own[k > 1 ? k - 2 : 0][n];
    }
    system_.clear();
    add_local_terms(system_, problem_, grid_.span_of(p), terms, killing_);
    add_relief(grid_.panels[p].relief, p + 1 < size_.panels ? grid_.panels[p + 1].relief : 0);
    for (std::size_t i = 0; i < m_; ++i) {
      if (problem_.claiming(i, 0) == 0) continue;
      for (std::size_t column = 0; column < columns_; ++column) {
        series<Scalar> mixed;
        for (std::size_t l = 0; l < m_; ++l) mixed.add(problem_.claiming(i, l), known[l * columns_ + column]);
        const double rate = column < m_ ? problem_.claiming(i, column) : 0;
        for (std::size_t n = 0; n < terms; ++n) {
          if (column == m_) system_.add(i * terms + n, m_ * terms + m_, -mixed[n]);
          for (std::size_t k = 0; k < terms && column < m_; ++k) {
            system_.add(i * terms + n, column * terms + k, (k % 2 == 0 ? mixed[n] : -mixed[n]) + rate * own[k][n]);
          }
        }
      }
    }
  }

  /// Takes a share of the premium out of the flow across the panel's two edges.
  void add_relief(double left, double right) {
    const std::size_t terms = size_.terms;
    const auto sign = [](std::size_t n) { return n % 2 == 0 ? 1.0 : -1.0; };
    for (std::size_t i = 0; i < m_ && left + right > 0; ++i) {
      for (std::size_t column = 0; column < columns_; ++column) {
        const double own = column < m_ ? problem_.premiums[i] * problem_.basis(i, column) : 0;
        Scalar jump = own;
        for (std::size_t l = 0; l < m_; ++l)
          jump -= problem_.premiums[i] * problem_.basis(i, l) * edge_[l * columns_ + column];
        for (std::size_t n = 0; n < terms; ++n) {
          system_.add(i * terms + n, m_ * terms + column, column < m_ ? Scalar(-right * own) : left * sign(n) * jump);
          for (std::size_t k = 0; k < terms && column < m_; ++k) {
            system_.add(i * terms + n, column * terms + k, -right * own - left * sign(n + k) * jump);
          }
        }
      }
    }
  }

  void step(std::size_t p) {
    assemble(p);
    system_.solve();
    const std::span<series<Scalar>> found = std::span(panels_).subspan(p * edge_.size(), edge_.size());
    const std::span<Scalar> left = left_;
    for (std::size_t s = 0; s < found.size(); ++s) {
      for (std::size_t n = 0; n < size_.terms; ++n) {
        found[s].set(n, system_(s / columns_ * size_.terms + n, m_ * size_.terms + s % columns_));
      }
      left[s] = found[s].end(-1);
    }
    substitute<Scalar>(history_.live(), left, scratch_);
    const std::span<series<Scalar>> increments = history_.push();
    for (std::size_t s = 0; s < found.size(); ++s) {
      const std::size_t row = s - s % columns_, column = s % columns_;
      Scalar before = column == m_ ? edge_[s] : 0.0;
      for (std::size_t j = 0; j < m_; ++j) before += times(edge_[row + j], left[j * columns_ + column]);
      increments[s] = found[s].derivative();
      increments[s].set(jump_term, left[s] - before);
    }
    for (std::size_t s = 0; s < found.size(); ++s) edge_[s] = found[s].end(1);
  }

  const solver_problem& problem_;
  const grid_operator& grid_;
  resolution size_;
  std::size_t m_;
  std::size_t columns_;
  Scalar killing_;
  increment_history<Scalar> history_;
  dense_system<Scalar> system_;
  std::vector<Scalar> edge_;  ///< phi just left of the current edge.
  std::vector<Scalar> left_;  ///< phi at the left end of the current panel.
  std::vector<series<Scalar>> scratch_;
  std::vector<series<Scalar>> panels_;  ///< Each as an affine function of phi just right of it.
};

}  // namespace ruin::detail
