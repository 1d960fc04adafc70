// Xu, Wu and Zhu, inequality (3.8), corrected: the state at the first claim is taken jointly with that claim's time.
// With G the surplus just before the first claim, for any claims and at every capital,
//
//   psi(u) >= p (I - M)^-1 b,   b_i = E_i S(G),   M_ij = E_i[S(G - u) - S(G); the claim comes in state j].
//
// G depends on the chain's whole path. But h(y) = E[f(G - u) | surplus u + y] solves, state by state,
// (c + r (u + y)) h' + (Q - A) h + A f = 0, and that is integrated down from where the tail has vanished.
#pragma once

#include <algorithm>
#include <cmath>
#include <concepts>
#include <cstddef>
#include <ruin/asymptotics/asymptotic.hpp>
#include <ruin/detail/numerics/dense_lu.hpp>
#include <ruin/detail/panels/drift_block.hpp>
#include <ruin/detail/panels/legendre.hpp>
#include <ruin/models/cox_model.hpp>
#include <vector>

namespace ruin {
namespace formula {
struct xu_wu_zhu_lower_bound {};
}  // namespace formula

namespace detail {

template <complete_law Law>
class first_claim_bound {
 public:
  first_claim_bound(const Law& claims, const modulated_book<double>& book, double interest, double capital)
      : claims_(claims), book_(book), interest_(interest), capital_(capital), states_(book.generator.rows()) {}

  /// With each panel cut into the given number of parts.
  [[nodiscard]] double value(int parts) const {
    matrix<double> h = matrix<double>::Zero(states_, states_ + 2);
    const std::vector<double> y = edges();
    // Past the last edge the claim counts as one that takes the surplus neither below 0 nor below u.
    h.col(states_ + 1).setOnes();
    for (std::size_t k = y.size() - 1; k > 0; --k) {
      const double width = (y[k] - y[k - 1]) / parts;
      for (int part = parts; part-- > 0;) step_down(h, y[k - 1] + part * width, width);
    }
    // The rows of I - M add up to the last two columns, so the system is that of a killed chain.
    const column_vector<double> ruined = h.col(states_).cwiseMax(0);
    const killed_chain<double> repeats(h.leftCols(states_).cwiseMax(0), ruined + h.col(states_ + 1).cwiseMax(0));
    return book_.initial.dot(repeats.solve(ruined));
  }

 private:
  [[nodiscard]] std::vector<double> edges() const {
    const double gain = (book_.premiums.maxCoeff() + interest_ * capital_) / book_.intensities.maxCoeff();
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
    const auto m = static_cast<std::size_t>(states_);
    const auto at = [](std::size_t i) { return static_cast<state_index>(i); };
    legendre::block ruin = legendre::stretch(legendre::nodes().gauss, from, from + width), dip = ruin, rest = ruin;
    for (std::size_t n = 0; n < p; ++n) {
      rest[n] = claims_.cdf(dip[n]);
      ruin[n] = claims_.survival(capital_ + dip[n]);
      dip[n] = claims_.survival(dip[n]) - ruin[n];
    }
    ruin = legendre::interpolate(ruin), dip = legendre::interpolate(dip), rest = legendre::interpolate(rest);

    dense_system<double> system(m * p, m + 2);
    for (std::size_t i = 0; i < m; ++i) {
      const double a = book_.intensities[at(i)];
      const drift_block drift(book_.premiums[at(i)] + interest_ * (capital_ + from), interest_ * width);
      for (std::size_t n = 0; n < p; ++n) {
        const std::size_t row = i * p + n;
        const double mass = width / static_cast<double>(2 * n + 1);
        for (std::size_t k = 0; k < p; ++k) system.add(row, i * p + k, drift(n, k));
        for (std::size_t j = 0; j < m; ++j)
          system.add(row, j * p + n, mass * ((i == j ? a : 0) - book_.generator(at(i), at(j))));
        for (std::size_t j = 0; j < m + 2; ++j) system.add(row, m * p + j, drift.inflow() * h(at(i), at(j)));
        system.add(row, m * p + i, mass * a * dip[n]);
        system.add(row, m * p + m, mass * a * ruin[n]);
        system.add(row, m * p + m + 1, mass * a * rest[n]);
      }
    }
    system.solve();
    h.setZero();
    for (std::size_t row = 0; row < m * p; ++row) {
      for (std::size_t j = 0; j < m + 2; ++j) h(at(row / p), at(j)) += (row % 2 == 0 ? 1 : -1) * system(row, m * p + j);
    }
  }

  const Law& claims_;
  const modulated_book<double>& book_;
  double interest_;
  double capital_;
  state_index states_;
};

template <>
struct theorem<formula::xu_wu_zhu_lower_bound> {
  template <surplus_model Model, horizon Horizon, bool Explain>
  static constexpr bool covers() {
    RUIN_DETAIL_REQUIRES("xu_wu_zhu_lower_bound is for cox_model on the horizon ever; use ruin::asymptotic",
                         cox_type<Model> && ever_horizon<Horizon>)
    RUIN_DETAIL_REQUIRES("xu_wu_zhu_lower_bound works in double", std::same_as<typename Model::value_type, double>)
    return true;
  }

  template <cox_type Model>
  static auto prepare(const Model& model, ever_t until) {
    check(model.arrivals().states() <= 32, "xu_wu_zhu_lower_bound", "the number of states", model.arrivals().states(),
          "be at most 32");
    return [&model, book = model_traits<Model>::averaged(model, until, 1e-8)](double capital) {
      constexpr std::string_view name = "Xu-Wu-Zhu, corrected lower bound";
      if (book.intensities.maxCoeff() == 0) return single_term<double>({}, name);
      const first_claim_bound bound(model.claims(), book, model.interest(), capital);
      estimate<double> found{bound.value(1), infinity()};
      for (int parts = 2; !(found.error <= (parts > 8 ? 1e-6 : 1e-10) * found.value); parts *= 2) {
        if (parts > 64) fail_to_converge("xu_wu_zhu_lower_bound", "the bound", found.value, found.error);
        const double finer = bound.value(parts);
        found = {finer, std::abs(finer - found.value)};
      }
      return single_term<double>({found.value, found.error + (1e-13 + book.blur) * found.value}, name);
    };
  }
};

}  // namespace detail
}  // namespace ruin
