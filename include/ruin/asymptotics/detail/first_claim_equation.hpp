// Evaluates the bound of xu_wu_zhu_lower_bound.hpp, in its notation.
//
// G depends on the chain's whole path. But h(y) = E[f(G - u) | surplus u + y] solves, state by state,
// (c + r (u + y)) h' + (Q - A) h + A f = 0, and that is integrated down from where the tail has vanished.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <ruin/asymptotics/detail/first_claim_bound.hpp>
#include <ruin/core/detail/checks.hpp>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/detail/numerics/galerkin_system.hpp>
#include <ruin/detail/numerics/markov_chain.hpp>
#include <ruin/detail/panels/legendre.hpp>
#include <ruin/laws/any_law.hpp>
#include <ruin/laws/detail/typical_amount.hpp>
#include <vector>

namespace ruin::detail {

template <on_demand = void>
class first_claim_equation {
 public:
  first_claim_equation(const any_law<>& claims, const modulated_book<double>& book, double interest, double capital)
      : claims_(claims), book_(book), interest_(interest), capital_(capital), states_(book.states()) {}

  /// With each panel cut into the given number of parts.
  [[nodiscard]] double value(int parts) const {
    matrix<double> h(states_, states_ + 2);
    const std::vector<double> y = edges();
    // Past the last edge the claim counts as one that takes the surplus neither below 0 nor below u.
    for (std::size_t i = 0; i < states_; ++i) h(i, states_ + 1) = 1;
    for (std::size_t k = y.size() - 1; k > 0; --k) {
      const double width = (y[k] - y[k - 1]) / parts;
      for (int part = parts; part-- > 0;) step_down(h, y[k - 1] + part * width, width);
    }
    // The rows of I - M add up to the last two columns, so the system is that of a killed chain.
    matrix<double> repeats(states_, states_);
    std::vector<double> ruined(states_), ended(states_);
    for (std::size_t i = 0; i < states_; ++i) {
      for (std::size_t j = 0; j < states_; ++j) repeats(i, j) = std::max(h(i, j), 0.0);
      ruined[i] = std::max(h(i, states_), 0.0);
      ended[i] = ruined[i] + std::max(h(i, states_ + 1), 0.0);
    }
    return dot(book_.initial, killed_chain<double>(repeats, ended).solve(ruined));
  }

 private:
  [[nodiscard]] std::vector<double> edges() const {
    const double gain = (largest_of(book_.premiums) + interest_ * capital_) / largest_of(book_.intensities);
    const double scale = gain > 0 ? std::min(gain, typical_amount(claims_)) : typical_amount(claims_);
    const double hazard = std::min(40 - claims_.log_survival(capital_ + gain), 700.0);
    const double top = std::clamp(claims_.inverse_hazard(hazard), scale, 1e300);
    std::vector<double> y{0};
    for (double edge = 1e-13 * scale; y.back() < top; edge *= 3) y.push_back(edge);
    for (const double kink : claims_.breakpoints()) {
      for (const double at : {kink, kink - capital_}) y.push_back(std::clamp(at, 0.0, top));
    }
    std::ranges::sort(y);
    y.erase(std::unique(y.begin(), y.end()), y.end());
    return y;
  }

  /// Discontinuous Galerkin in Legendre terms, which damps stiff components. The columns of h are M, b and the rest.
  void step_down(matrix<double>& h, double from, double width) const {
    constexpr std::size_t p = legendre::terms;
    const std::size_t m = states_;
    legendre::block ruin = legendre::stretch(legendre::gauss().nodes, from, from + width), dip = ruin, rest = ruin;
    for (std::size_t n = 0; n < p; ++n) {
      rest[n] = claims_.cdf(dip[n]);
      ruin[n] = claims_.survival(capital_ + dip[n]);
      dip[n] = claims_.survival(dip[n]) - ruin[n];
    }
    ruin = legendre::interpolate(ruin);
    dip = legendre::interpolate(dip);
    rest = legendre::interpolate(rest);

    galerkin_system<double> system(m, p, h.columns());
    for (std::size_t i = 0; i < m; ++i) {
      const double a = book_.intensities[i];
      const drift_block drift(book_.premiums[i] + interest_ * (capital_ + from), interest_ * width);
      for (std::size_t n = 0; n < p; ++n) {
        const galerkin_term row{i, n};
        const double mass = width / inverse_norm(n);
        for (std::size_t k = 0; k < p; ++k) system.add(row, {i, k}, drift(n, k));
        for (std::size_t j = 0; j < m; ++j) system.add(row, {j, n}, mass * ((i == j ? a : 0) - book_.generator(i, j)));
        for (std::size_t j = 0; j < h.columns(); ++j) system.add_to_side(row, j, drift.inflow() * h(i, j));
        system.add_to_side(row, i, mass * a * dip[n]);
        system.add_to_side(row, m, mass * a * ruin[n]);
        system.add_to_side(row, m + 1, mass * a * rest[n]);
      }
    }
    system.solve();
    for (std::size_t i = 0; i < m; ++i) {
      for (std::size_t j = 0; j < h.columns(); ++j) {
        h(i, j) = 0;
        for (std::size_t n = 0; n < p; ++n) h(i, j) += at_left_end(n) * system.solution({i, n}, j);
      }
    }
  }

  const any_law<>& claims_;
  const modulated_book<double>& book_;
  double interest_;
  double capital_;
  std::size_t states_;
};

/// The panels are halved until two values agree.
template <on_demand>
estimate<double> first_claim_bound(const any_law<>& claims, const modulated_book<double>& book, double interest,
                                   double capital) {
  if (largest_of(book.intensities) == 0) return {};
  const first_claim_equation<> equation(claims, book, interest, capital);
  estimate<double> found{equation.value(1), infinity()};
  for (int parts = 2; !(found.error <= (parts > 8 ? 1e-6 : 1e-10) * found.value); parts *= 2) {
    if (parts > 64) fail_to_converge("xu_wu_zhu_lower_bound", "the bound", found.value, found.error);
    const double finer = equation.value(parts);
    found = {finer, std::abs(finer - found.value)};
  }
  return {found.value, found.error + (1e-13 + book.blur) * found.value};
}

}  // namespace ruin::detail
