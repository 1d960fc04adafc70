// Solves equation (1) of panel_equation.hpp on all panels, for one killing rate.
//
// A panel needs the history of phi on its left, and the value of phi on its right, which is not known yet. So one pass
// outwards keeps everything as an affine function of x, the value of phi just right of the current edge:
//
//   f_l = sum over j < m of f(l, j) x_j  +  f(l, m),   for each of the m components l.
//
// Solving a panel gives x in terms of the next edge's x, which is then substituted. The condition at the far end fixes
// the last x, and one pass back gives the panels.
#pragma once

#include <cstddef>
#include <ranges>
#include <ruin/detail/numerics/galerkin_system.hpp>
#include <ruin/detail/numerics/table_view.hpp>
#include <ruin/laws/detail/convolution/convolution.hpp>
#include <ruin/solver/detail/panels/panel_equation.hpp>
#include <ruin/solver/detail/problem/problem.hpp>
#include <span>
#include <type_traits>
#include <utility>
#include <vector>

namespace ruin::detail {

/// What solving one panel leaves that resolvent.hpp can use again.
template <solver_scalar Scalar>
struct sweep_step {
  galerkin_system<Scalar> system;
  std::vector<Scalar> before;                ///< phi just left of the panel, in terms of the x at its left edge.
  std::vector<series<Scalar>> merged;        ///< The increments of the merged run, likewise.
  std::vector<Scalar> after{};               ///< That x, in terms of the x at the right edge.
  std::vector<series<Scalar>> increments{};  ///< The panel's own, likewise.
};

template <solver_scalar Scalar>
class sweep {
 public:
  sweep(const solver_problem& problem, const grid_operator& grid, resolution size, Scalar killing,
        std::vector<sweep_step<Scalar>>* steps = nullptr)
      : problem_(problem),
        grid_(grid),
        size_(size),
        m_(problem.states),
        killing_(killing),
        history_(affine_size()),
        system_(m_, size.terms, m_ + 1),
        before_(affine_size()),
        after_(affine_size()),
        scratch_(m_ + 1),
        panels_(size.panels * affine_size()) {
    affine(before_)(0, constant()) = 1;  // psi is 1 below 0.
    for (std::size_t p = 0; p < size.panels; ++p) step(p, steps);
  }

  /// psi, given its value in every state at the far end.
  [[nodiscard]] grid_function<Scalar> solution(const Scalar& far_value = 0) const {
    grid_function<Scalar> constants(size_.panels * m_);
    for (std::size_t s = 0; s < constants.size(); ++s) constants[s] = affine(panels_)(s, constant());
    return pass_back(std::move(constants), far_value);
  }

  /// psi, from the constants of each panel's phi.
  [[nodiscard]] grid_function<Scalar> pass_back(grid_function<Scalar> all, const Scalar& far_value) const {
    const table_view<series<Scalar>> phi(all, m_);
    std::vector<Scalar> x(m_);
    x[0] = far_value;
    for (std::size_t p = size_.panels; p-- > 0;) {
      add_slopes<Scalar>(std::span(panels_).subspan(p * affine_size(), affine_size()), x, phi.row(p));
      for (std::size_t l = 0; l < m_; ++l) x[l] = phi(p, l).end(-1);
    }
    return by_state(problem_, all);
  }

  /// With no interest and no killing psi can fall too slowly to be cut off at the far end, e. But integrate the
  /// equation from e on, under the stationary law pi, which removes Q. With mu the mean claim and T its stop loss,
  ///
  ///   (pi c) psi(e) + pi D1 [ integral over v < e of T(e - v) dpsi(v) - mu psi(e-) ] = 0,   (2)
  ///
  /// which involves only psi before e. So far out the states agree, and (2) is solved for x_0 with the other x_j at 0.
  [[nodiscard]] Scalar far_value(tail_rules<>& rules) const {
    const std::size_t merged = grid_.panels[size_.panels - 1].merged;
    const double mean = problem_.tail.stop_loss(0);
    std::vector<Scalar> entries(affine_size());
    for (std::size_t s = 0; s < entries.size(); ++s) entries[s] = -mean * before_[s];
    // Source 0 is the merged run of panels near 0, and the others are single panels.
    for (std::size_t q = merged > 0 ? 0 : 1; q + merged <= size_.panels; ++q) {
      const legendre::block weights = stop_loss_weights(
          rules, q == 0 ? legendre::interval{0, grid_.edges[merged]} : grid_.span_of(merged + q - 1), q > 0);
      for (std::size_t s = 0; s < entries.size(); ++s) {
        for (std::size_t n = 0; n < panel_terms; ++n) entries[s] += weights[n] * history_.source(q)[s][n];
      }
    }
    const auto bracket = affine(entries);
    Scalar slope = 0, intercept = 0;
    for (std::size_t i = 0; i < m_; ++i) {
      slope += problem_.stationary[i] * problem_.premiums[i];
      for (std::size_t l = 0; l < m_; ++l) {
        slope += problem_.stationary[i] * problem_.claiming(i, l) * bracket(l, 0);
        intercept += problem_.stationary[i] * problem_.claiming(i, l) * bracket(l, constant());
      }
    }
    return -intercept / slope;
  }

 private:
  /// The column of an affine function that does not depend on x.
  [[nodiscard]] std::size_t constant() const { return m_; }
  [[nodiscard]] std::size_t affine_size() const { return m_ * (m_ + 1); }

  /// Numbers or series as f(l, j).
  template <std::ranges::contiguous_range Entries>
  [[nodiscard]] auto affine(Entries&& entries) const {
    return table_view<std::remove_reference_t<decltype(entries[0])>>(entries, m_ + 1);
  }

  /// The integral in (2) over one source, for each term of dpsi. By parts it is one of S against the integral of P_n,
  /// which is (P_(n+1) - P_(n-1)) / (2 (2 n + 1)) in the fraction of the panel.
  [[nodiscard]] legendre::block stop_loss_weights(tail_rules<>& rules, legendre::interval source,
                                                  bool with_jump) const {
    const double end = grid_.edges[size_.panels], width = source.to - source.from;
    const rule_values rule = rules.rule(end - source.to, end - source.from);
    const auto& basis = long_gauss::get().legendre;
    legendre::block weights{problem_.tail.stop_loss(end - source.from)};
    const double jump = weights[0];
    for (std::size_t n = 0; n < panel_terms; ++n) {
      for (std::size_t q = 0; q < rule_size; ++q) {
        const std::size_t mirror = rule_size - 1 - q;  // The rule runs over e - v.
        weights[n] +=
            width * rule[q] * (basis[n > 0 ? n - 1 : 0][mirror] - basis[n + 1][mirror]) / (2 * inverse_norm(n));
      }
    }
    if (with_jump) weights[jump_term] = jump;
    return weights;
  }

  /// Adds the last term of (1). On a panel that starts at a,
  ///
  ///   S * dphi = [ (earlier panels) + S(u - a) (x - phi(a-)) ] + integral from a to u of S(u - v) phi'(v) dv.   (3)
  ///
  /// The bracket is affine in x, and x = phi(a+) is the alternating sum of this panel's own unknowns.
  void add_convolution(const panel_sources& sources) {
    const series_map& self = *sources.from_self;
    const std::size_t terms = size_.terms;
    const auto bracket = affine(history_.convolve(sources));
    const auto before = affine(before_);
    const series<Scalar> from_jump{{self[jump_term]}};
    for (std::size_t l = 0; l < m_; ++l) {
      for (std::size_t j = 0; j <= m_; ++j) bracket(l, j).add((l == j ? 1.0 : 0.0) - before(l, j), from_jump);
    }
    // The last part of (3) for phi = P_k, from P_k' = P_(k-2)' + 2 (2 k - 1) P_(k-1) in the fraction of the panel.
    series_map inside{};
    for (std::size_t k = 1; k < terms; ++k) {
      for (std::size_t n = 0; n < panel_terms; ++n) {
        inside[k][n] = 2 * inverse_norm(k - 1) * self[k - 1][n] + inside[k > 1 ? k - 2 : 0][n];
      }
    }
    for (std::size_t i = 0; i < m_; ++i) {
      if (problem_.claiming(i, 0) == 0) continue;  // No claim comes in this state.
      const auto claimed = [&](std::size_t j) {
        series<Scalar> sum;
        for (std::size_t l = 0; l < m_; ++l) {
          if (problem_.claiming(i, l) != 0) sum.add(problem_.claiming(i, l), bracket(l, j));
        }
        return sum;
      };
      for (std::size_t j = 0; j < m_; ++j) {
        const series<Scalar> slope = claimed(j);
        const double rate = problem_.claiming(i, j);
        for (std::size_t n = 0; n < terms; ++n) {
          for (std::size_t k = 0; k < terms; ++k) {
            system_.add({i, n}, {j, k}, (k % 2 == 0 ? slope[n] : -slope[n]) + rate * inside[k][n]);
          }
        }
      }
      const series<Scalar> known = claimed(constant());
      for (std::size_t n = 0; n < terms; ++n) system_.add_to_side({i, n}, constant(), -known[n]);
    }
  }

  /// Turns the negative drifts at the edges of panel p, and a share of the premiums: see edge_flux.hpp.
  void add_turned_flows(std::size_t p) {
    const double left = grid_.panels[p].premium_from_left,
                 right = p + 1 < size_.panels ? grid_.panels[p + 1].premium_from_left : 0;
    for (std::size_t i = 0; i < m_; ++i) {
      turned_flow flow = negative_flow(problem_, grid_.span_of(p), i);
      flow.left += left * problem_.premiums[i];
      flow.right += right * problem_.premiums[i];
      add_turned_flow<Scalar>(system_, problem_, i, flow, before_);
    }
  }

  /// Solves panel p, and moves the current edge from its left end to its right.
  void step(std::size_t p, std::vector<sweep_step<Scalar>>* steps) {
    system_.clear();
    add_local_terms(system_, problem_, grid_.span_of(p), killing_);
    add_turned_flows(p);
    add_convolution(grid_.panels[p]);
    system_.solve();
    if (steps != nullptr) steps->push_back({system_, before_, {history_.source(0).begin(), history_.source(0).end()}});

    // From here on, affine in the new x. `after` is the old x in those terms.
    const auto phi = affine(std::span(panels_).subspan(p * affine_size(), affine_size()));
    const auto before = affine(before_), after = affine(after_);
    for (std::size_t l = 0; l < m_; ++l) {
      for (std::size_t j = 0; j <= m_; ++j) {
        for (std::size_t n = 0; n < size_.terms; ++n) phi(l, j).set(n, system_.solution({l, n}, j));
        after(l, j) = phi(l, j).end(-1);
      }
    }
    substitute<Scalar>(history_.live(), after_, scratch_);

    const std::span<series<Scalar>> pushed = history_.push();
    const auto increments = affine(pushed);
    for (std::size_t l = 0; l < m_; ++l) {
      for (std::size_t j = 0; j <= m_; ++j) {
        Scalar substituted = j == constant() ? before(l, j) : 0.0;
        for (std::size_t old = 0; old < m_; ++old) substituted += times(before(l, old), after(old, j));
        increments(l, j) = phi(l, j).derivative();
        increments(l, j).set(jump_term, after(l, j) - substituted);
      }
      for (std::size_t j = 0; j <= m_; ++j) before(l, j) = phi(l, j).end(1);
    }
    if (steps == nullptr) return;
    steps->back().after = after_;
    steps->back().increments.assign(pushed.begin(), pushed.end());
  }

  const solver_problem& problem_;
  const grid_operator& grid_;
  resolution size_;
  std::size_t m_;
  Scalar killing_;
  increment_history<Scalar> history_;
  galerkin_system<Scalar> system_;
  std::vector<Scalar> before_;  ///< phi just left of the current edge.
  std::vector<Scalar> after_;   ///< phi just right of the edge that is being passed.
  std::vector<series<Scalar>> scratch_;
  std::vector<series<Scalar>> panels_;  ///< Each as an affine function of phi just right of it.
};

}  // namespace ruin::detail
