// The horizon first_claims: Xu, Wu and Zhu's Theorem 3.1, with the state at the first claim taken jointly with its
// time. In differential form, from psi_0 = 0,
//
//   (c + r u) psi_n' + D0 psi_n + D1 [psi_{n-1} - S * dpsi_{n-1}] = 0.
//
// Each claim is one pass outwards for the convolution, and one pass back through panels that were inverted once.
// A negative drift carries psi outwards too. So, as in sweep.hpp, phi just left of an edge is an affine function of phi
// just right of it: the slopes are part of the inverted panels, and the constants follow the sources outwards.
#pragma once

#include <cstddef>
#include <cstdint>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/laws/detail/convolution/convolution.hpp>
#include <ruin/solver/detail/panels/panel_equation.hpp>
#include <ruin/solver/detail/problem/problem.hpp>
#include <span>
#include <vector>

namespace ruin::detail {

template <on_demand = void>
class claim_recursion {
 public:
  claim_recursion(const solver_problem& problem, const grid_operator& grid, resolution size)
      : problem_(problem), grid_(grid), size_(size), m_(problem.states), phi_(size.panels * m_), sources_(phi_.size()) {
    std::vector<double> before(m_ * (m_ + 1));
    for (std::size_t p = 0; p < size.panels; ++p) invert(p, before);
  }

  grid_function<double> solution() {
    for (std::int64_t claim = 0; claim < problem_.claims; ++claim) {
      find_sources();
      pass_out();
      pass_back();
    }
    return by_state(problem_, phi_);
  }

 private:
  /// Of one state's series on a panel: to the inflow of one phi, and to each term of one state's source.
  struct response {
    series<double> from_inflow;
    series_map from_source{};
  };

  /// Moves `before`, the slopes of phi just left of an edge, from the panel's left edge to its right.
  void invert(std::size_t p, std::vector<double>& before) {
    const std::size_t terms = size_.terms;
    const auto source_side = [&](std::size_t state, std::size_t degree) { return m_ + state * terms + degree; };
    galerkin_system<double> system(m_, terms, source_side(m_, 0));
    add_local_terms(system, problem_, grid_.span_of(p), 0.0);
    for (std::size_t i = 0; i < m_; ++i) {
      add_turned_flow<double>(system, problem_, i, negative_flow(problem_, grid_.span_of(p), i), before);
      for (std::size_t k = 0; k < terms; ++k) system.add_to_side({i, k}, source_side(i, k), 1);
    }
    system.solve();
    for (std::size_t l = 0; l < m_; ++l) {
      for (std::size_t i = 0; i < m_; ++i) {
        response& to = responses_.emplace_back();
        for (std::size_t n = 0; n < terms; ++n) {
          to.from_inflow.set(n, system.solution({l, n}, i));
          for (std::size_t k = 0; k < terms; ++k) to.from_source[k][n] = system.solution({l, n}, source_side(i, k));
        }
        table_view<double>(before, m_ + 1)(l, i) = to.from_inflow.end(1);
      }
    }
  }

  /// D1 [psi - S * dpsi] of the last psi, tested against each P_n.
  void find_sources() {
    const table_view<series<double>> phi(phi_, m_), sources(sources_, m_);
    increment_history<double> history(m_);
    for (std::size_t p = 0; p < size_.panels; ++p) {
      const std::span<series<double>> sums = history.convolve(grid_.panels[p]), increments = history.push();
      for (std::size_t l = 0; l < m_; ++l) {
        const double before = p > 0 ? phi(p - 1, l).end(1) : l == 0 ? 1 : 0;
        increments[l] = phi(p, l).derivative();
        increments[l].set(jump_term, phi(p, l).end(-1) - before);
      }
      add_mapped<double>(*grid_.panels[p].from_self, increments, sums);
      const double width = grid_.edges[p + 1] - grid_.edges[p];
      for (std::size_t l = 0; l < m_; ++l) {
        for (std::size_t n = 0; n < panel_terms; ++n)
          sums[l].set(n, width / inverse_norm(n) * phi(p, l)[n] - sums[l][n]);
      }
      for (std::size_t i = 0; i < m_; ++i) {
        sources(p, i) = {};
        for (std::size_t l = 0; l < m_; ++l) sources(p, i).add(problem_.claiming(i, l), sums[l]);
      }
    }
  }

  /// Each panel's phi if nothing flowed in from its right.
  void pass_out() {
    const table_view<series<double>> phi(phi_, m_), sources(sources_, m_);
    for (std::size_t p = 0; p < size_.panels; ++p) {
      if (p > 0 && problem_.interest < 0) add_inflow_from_left(p);
      for (std::size_t l = 0; l < m_; ++l) {
        series<double>& out = phi(p, l) = {};
        for (std::size_t i = 0; i < m_; ++i) {
          add_mapped<double>(response_of(p, l, i).from_source, {&sources(p, i), 1}, {&out, 1});
        }
      }
    }
  }

  /// The constant of (4) in panel_equation.hpp.
  void add_inflow_from_left(std::size_t p) {
    const table_view<series<double>> phi(phi_, m_), sources(sources_, m_);
    for (std::size_t i = 0; i < m_; ++i) {
      const double speed = -negative_flow(problem_, grid_.span_of(p), i).left;
      double outside = 0;
      for (std::size_t l = 0; l < m_; ++l) outside += problem_.basis(i, l) != 0 ? phi(p - 1, l).end(1) : 0;
      for (std::size_t n = 0; n < panel_terms; ++n) sources(p, i).plane[0][n] += speed * outside * at_left_end(n);
    }
  }

  void pass_back() {
    const table_view<series<double>> phi(phi_, m_);
    std::vector<double> right(m_);
    for (std::size_t p = size_.panels; p-- > 0;) {
      for (std::size_t l = 0; l < m_; ++l) {
        for (std::size_t i = 0; i < m_; ++i) phi(p, l).add(right[i], response_of(p, l, i).from_inflow);
      }
      for (std::size_t l = 0; l < m_; ++l) right[l] = phi(p, l).end(-1);
    }
  }

  [[nodiscard]] const response& response_of(std::size_t p, std::size_t l, std::size_t i) const {
    return responses_[(p * m_ + l) * m_ + i];
  }

  const solver_problem& problem_;
  const grid_operator& grid_;
  resolution size_;
  std::size_t m_;
  grid_function<double> phi_;
  grid_function<double> sources_;
  std::vector<response> responses_;
};

}  // namespace ruin::detail
