// The horizon first_claims: Xu, Wu and Zhu's Theorem 3.1, with the state at the first claim taken jointly with its
// time. In differential form, from psi_0 = 0,
//
//   (c + r u) psi_n' + D0 psi_n + D1 [psi_{n-1} - S * dpsi_{n-1}] = 0.
//
// Each claim is one pass outwards for the convolution, and one pass back through panels that were inverted once.
#pragma once

#include <cstddef>
#include <cstdint>
#include <ruin/solver/detail/sweep.hpp>
#include <vector>

namespace ruin::detail {

class claim_recursion {
 public:
  claim_recursion(const solver_problem& problem, const grid_operator& grid, resolution size)
      : problem_(problem), grid_(grid), size_(size), m_(problem.states), phi_(size.panels * m_), sources_(phi_.size()) {
    for (std::size_t p = 0; p < size.panels; ++p) invert(p);
  }

  grid_function<double> solution() {
    for (std::int64_t claim = 0; claim < problem_.claims; ++claim) {
      find_sources();
      pass_back();
    }
    return by_state(problem_, phi_);
  }

 private:
  /// The response of each state's series to the inflow of each phi, and to each term of each state's source.
  void invert(std::size_t p) {
    const std::size_t terms = size_.terms, rows = m_ * terms;
    dense_system<double> system(rows, m_ + rows);
    add_local_terms(system, problem_, grid_.span_of(p), terms, 0.0);
    for (std::size_t row = 0; row < rows; ++row) system.add(row, rows + m_ + row, 1);
    system.solve();
    for (std::size_t l = 0; l < m_; ++l) {
      for (std::size_t i = 0; i < m_; ++i) {
        series<double>& inflow = from_inflow_.emplace_back();
        series_map& map = from_source_.emplace_back();
        for (std::size_t n = 0; n < terms; ++n) {
          inflow.set(n, system(l * terms + n, rows + i));
          for (std::size_t k = 0; k < terms; ++k) map[k][n] = system(l * terms + n, rows + m_ + i * terms + k);
        }
      }
    }
  }

  void find_sources() {
    increment_history<double> history(m_);
    for (std::size_t p = 0; p < size_.panels; ++p) {
      const std::span<series<double>> sums = history.convolve(grid_.panels[p]), increments = history.push();
      for (std::size_t l = 0; l < m_; ++l) {
        const double before = p > 0 ? phi_[(p - 1) * m_ + l].end(1) : l == 0 ? 1 : 0;
        increments[l] = phi_[p * m_ + l].derivative();
        increments[l].set(jump_term, phi_[p * m_ + l].end(-1) - before);
      }
      add_mapped<double>(*grid_.panels[p].from_self, increments, sums);
      const double width = grid_.edges[p + 1] - grid_.edges[p];
      for (std::size_t l = 0; l < m_; ++l) {
        for (std::size_t n = 0; n < panel_terms; ++n) {
          sums[l].set(n, width / static_cast<double>(2 * n + 1) * phi_[p * m_ + l][n] - sums[l][n]);
        }
      }
      for (std::size_t i = 0; i < m_; ++i) {
        sources_[p * m_ + i] = {};
        for (std::size_t l = 0; l < m_; ++l) sources_[p * m_ + i].add(problem_.claiming(i, l), sums[l]);
      }
    }
  }

  void pass_back() {
    std::vector<double> right(m_);
    for (std::size_t p = size_.panels; p-- > 0;) {
      for (std::size_t l = 0; l < m_; ++l) {
        series<double>& out = phi_[p * m_ + l] = {};
        for (std::size_t i = 0; i < m_; ++i) {
          const std::size_t at = (p * m_ + l) * m_ + i;
          out.add(right[i], from_inflow_[at]);
          add_mapped<double>(from_source_[at], {&sources_[p * m_ + i], 1}, {&out, 1});
        }
      }
      for (std::size_t l = 0; l < m_; ++l) right[l] = phi_[p * m_ + l].end(-1);
    }
  }

  const solver_problem& problem_;
  const grid_operator& grid_;
  resolution size_;
  std::size_t m_;
  grid_function<double> phi_;
  grid_function<double> sources_;
  std::vector<series<double>> from_inflow_;
  std::vector<series_map> from_source_;
};

}  // namespace ruin::detail
