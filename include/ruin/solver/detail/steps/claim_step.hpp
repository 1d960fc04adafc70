// One claim, by the solver's convolution C:
//
//   E g(u - X) = g(u) - C g(u),   C g(u) = integral over v <= u of S(u - v) dg(v).
#pragma once

#include <cstddef>
#include <ruin/core/detail/function_ref.hpp>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/laws/detail/convolution/convolution.hpp>
#include <ruin/solver/detail/shared/grid_function.hpp>
#include <span>
#include <vector>

namespace ruin::detail::steps {

/// On the panels from 0 on. The tail must outlive it.
template <on_demand = void>
class claim_step {
 public:
  claim_step(const claim_tail& tail, double noise) : tail_(tail), pairs_(tail, noise) {}

  /// Takes a grid, of which `origin` panels lie below 0. Returns the pairs of panels that fill() will integrate.
  std::size_t plan(const std::vector<double>& edges, std::size_t origin) {
    origin_ = origin;
    grid_ = plan_convolution({edges.begin() + static_cast<std::ptrdiff_t>(origin), edges.end()}, pairs_.rules);
    return grid_.pairs;
  }

  /// Returns the pairs that were new.
  std::size_t fill() {
    if (pairs_.size() > 4 * grid_.pairs + 1000) pairs_.forget();
    const std::size_t before = pairs_.size();
    fill_convolution(grid_, pairs_, tail_);
    return pairs_.size() - before;
  }

  /// C g, for a function that is `below` under the first edge. What g does below 0 is left out, but for its jump at 0.
  template <solver_scalar Scalar>
  [[nodiscard]] grid_function<Scalar> of(const grid_function<Scalar>& g, double below = 1) const {
    return convolve<Scalar>(g.size(), [&](std::size_t p) {
      series<Scalar> increments = g[p].derivative();
      increments.set(jump_term, g[p].end(-1) - (p > 0 ? g[p - 1].end(1) : below));
      return increments;
    });
  }

  /// The integral of S(u - v) g(v) over v in [0, u], for a g whose last term is 0.
  template <solver_scalar Scalar>
  [[nodiscard]] grid_function<Scalar> of_density(const grid_function<Scalar>& g) const {
    return convolve<Scalar>(g.size(), [&](std::size_t p) {
      series<Scalar> increments;
      increments.add(width(p - origin_), g[p]);
      return increments;
    });
  }

  /// What each term on panel q gives to panel p, which is q or the next: by C, and by of_density() times `share`.
  series_map near_block(std::size_t p, std::size_t q, double share) {
    const series_map from_source = pairs_.convolution(grid_.span_of(p), grid_.span_of(q), true);
    series_map block;
    for (std::size_t j = 0; j < panel_terms; ++j) {
      series<double> term, sum;
      term.set(j, 1);
      series<double> increments = term.derivative();
      increments.add(share * width(q), term);
      increments.set(jump_term, term.end(-1));
      add_mapped<double>(from_source, {&increments, 1}, {&sum, 1});
      if (p > q) sum.add(-1, {{(*grid_.panels[p].from_self)[jump_term]}});
      block[j] = in_terms(sum, p).plane[0];
    }
    return block;
  }

  /// The stop loss T on panel p. It is T(b) plus the integral of S from u to b, which by parts is tested against the
  /// integral of P_n, (P_(n+1) - P_(n-1)) / (2 (2 n + 1)) in the fraction of the panel.
  series<double> stop_loss(std::size_t p) {
    const auto [from, to] = grid_.span_of(p);
    const rule_values rule = pairs_.rules.rule(from, to);
    const auto& basis = long_gauss::get().legendre;
    series<double> sum{{legendre::block{tail_.stop_loss(to)}}};
    for (std::size_t n = 0; n < panel_terms; ++n) {
      for (std::size_t i = 0; i < rule_size; ++i) {
        sum.plane[0][n] += width(p) * rule[i] * (basis[n + 1][i] - (n > 0 ? basis[n - 1][i] : -1)) / 2;
      }
    }
    return sum;
  }

  /// Seldom far below psi on panel p over psi at 0: the claims' tail, or a low power where that is light.
  [[nodiscard]] double slow_decay(std::size_t p) const {
    const double u = grid_.edges[p];
    return std::max(tail_.survival(u), tail_.heavy ? 1e-4 / ((1 + u) * (1 + u) * (1 + u)) : 1e-4);
  }

 private:
  [[nodiscard]] double width(std::size_t p) const { return grid_.edges[p + 1] - grid_.edges[p]; }

  /// From the integrals against each P_n.
  template <solver_scalar Scalar>
  [[nodiscard]] series<Scalar> in_terms(const series<Scalar>& integrals, std::size_t p) const {
    series<Scalar> f = integrals;
    const double scale = 1 / width(p);
    for (legendre::block& part : f.plane) {
      for (std::size_t n = 0; n < panel_terms; ++n) part[n] *= static_cast<double>(2 * n + 1) * scale;
    }
    return f;
  }

  template <solver_scalar Scalar>
  [[nodiscard]] grid_function<Scalar> convolve(std::size_t panels,
                                               function_ref<series<Scalar>(std::size_t)> increments_of) const {
    grid_function<Scalar> result(panels);
    increment_history<Scalar> history(1);
    for (std::size_t p = 0; p < grid_.panels.size(); ++p) {
      const std::span<series<Scalar>> sum = history.convolve(grid_.panels[p]), increments = history.push();
      increments[0] = increments_of(origin_ + p);
      add_mapped<Scalar>(*grid_.panels[p].from_self, increments, sum);
      result[origin_ + p] = in_terms(sum[0], p);
    }
    return result;
  }

  const claim_tail& tail_;
  panel_pairs<> pairs_;
  grid_operator grid_;
  std::size_t origin_ = 0;
};

}  // namespace ruin::detail::steps
