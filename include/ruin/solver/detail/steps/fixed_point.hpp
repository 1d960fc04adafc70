// psi = E e^(-k W) (psi - C psi)(u(W)), for one killing rate. With the mean written as (1 - q) + B, where q is the
// chance of a wait that counts as infinite and B is R (D - k) of averaging.hpp,
//
//   q psi + (1 - q) C psi - B (psi - C psi) = 0.   (1)
//
// No term of (1) is a small difference of large ones, however little one claim and one wait move psi.
//
// With no interest and no killing, (1) is a derivative far out, and would need the value at the far end. So b times its
// own integral from u to infinity is added, which has the same bounded solution and leaves no such need:
//
//   C psi - R (D - b c) (psi - C psi) - b integral of S(x) psi(u - x) dx = 0.   (2)
//
// Either is solved by GMRES, with the exact inverse of what couples neighbouring panels as its preconditioner.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <ruin/detail/numerics/dense_lu.hpp>
#include <ruin/solver/detail/steps/averaging.hpp>
#include <ruin/solver/detail/steps/claim_step.hpp>
#include <ruin/solver/detail/steps/gmres.hpp>
#include <utility>
#include <vector>

namespace ruin::detail::steps {

/// The parts of (1) or (2) that all killing rates share.
template <on_demand = void>
struct claim_terms {
  const claim_step<>& claims;
  double never;     ///< q.
  double integral;  ///< b; 0 for (1).
  /// By panel, from the panel before and from itself: C, and all terms that have no R.
  std::vector<std::array<series_map, 2>> convolved{}, direct{};
  grid_function<double> stop_loss{};

  claim_terms(claim_step<>& step, std::size_t panels, double chance_of_never, double share)
      : claims(step), never(chance_of_never), integral(share), convolved(panels), direct(panels) {
    for (std::size_t p = 0; p < panels; ++p) {
      for (std::size_t own = p > 0 ? 0 : 1; own < 2; ++own) {
        convolved[p][own] = step.near_block(p, p + own - 1, 0);
        direct[p][own] = integral > 0 ? step.near_block(p, p + own - 1, -integral) : convolved[p][own];
        for (std::size_t j = 0; j < panel_terms; ++j) {
          for (double& entry : direct[p][own][j]) entry *= 1 - never;
          if (own == 1) direct[p][own][j][j] += never;
        }
      }
      if (integral > 0) stop_loss.push_back(step.stop_loss(p));
    }
  }
};

template <solver_scalar Scalar>
struct fixed_solution {
  grid_function<Scalar> psi;
  grid_function<Scalar> after_claim{};  ///< psi - C psi.
  std::vector<double> errors{};         ///< Of the iteration, by panel.
  std::size_t steps = 0;
};

template <solver_scalar Scalar>
class fixed_point {
 public:
  using function = grid_function<Scalar>;

  fixed_point(const claim_terms<>& terms, const flow_average<Scalar>& waits)
      : terms_(terms), waits_(waits), near_(terms.direct.size()) {
    for (std::size_t p = 0; p < near_.size(); ++p) couple(p);
  }

  /// To a relative `accuracy`, or to rounding. On each panel, values below its floor need only the accuracy of that.
  [[nodiscard]] fixed_solution<Scalar> solve(resolution level, double accuracy, const std::vector<double>& floors,
                                             function start) const {
    // The integral in (2) has no room for a last term, whose place the jumps take.
    if (terms_.integral > 0) level.terms = std::min(level.terms, panel_terms - 1);
    const std::vector<factor> factors = factorise(level);
    const bool cold = start.empty() && floors.front() == floors.back();
    fixed_solution<Scalar> found{std::move(start)};
    found.psi.resize(near_.size());
    found.errors.resize(near_.size());
    truncate(found.psi, level);
    const auto map = [&](const function& x, double below) {
      ++found.steps;
      return invert_near(factors, left_side(x, below, level));
    };
    double before = infinity();
    for (int pass = 0; pass < most_passes; ++pass) {
      const function residual = map(found.psi, 1);
      std::vector<double> scales = floors;
      for (std::size_t p = scales.size(); p-- > 0;) {
        scales[p] = std::max(
            {scales[p], sup_norm(found.psi[p]), sup_norm(residual[p]), p + 1 < scales.size() ? scales[p + 1] : 0});
      }
      // The first residual has only the ruins that pass between neighbours. A scale far below psi would stall the pass.
      for (std::size_t p = 0; p < scales.size() && cold && pass == 0; ++p) {
        scales[p] = std::max(scales[p], scales[0] * terms_.claims.slow_decay(p));
      }
      const gmres<Scalar> method(scales);
      const double size = method.norm(residual);
      // The last pass only measures the error, which is of no use in the coarse solve.
      const bool last = size < std::max(polished, 4 * accuracy) || (pass > 1 && size < rounded);
      const double enough = last ? last_gain * size : std::max({pass_gain * size, accuracy, epsilon()});
      const std::size_t first_step = found.steps;
      const function change = method.solve([&](const function& x) { return map(x, 0); }, residual, enough, most_steps);
      add_multiple(found.psi, Scalar(-1), change);
      for (std::size_t p = 0; p < scales.size(); ++p) found.errors[p] = sup_norm(change[p]) + sup_norm(residual[p]);
      const bool stuck = found.steps - first_step == most_steps;
      if (stuck && size > before / 4) {
        std::ranges::fill(found.errors, 1.0);
        break;
      }
      if (last || (level.terms == coarse_terms && !stuck && enough > pass_gain * size)) break;
      if (pass > 2 && size > before / 4 && size < 1e-3) break;
      before = size;
    }
    found.after_claim = found.psi;
    add_multiple(found.after_claim, Scalar(-1), terms_.claims.of(found.psi));
    return found;
  }

 private:
  /// A pass reduces the residual by its gain. The last starts from rounding, and measures the error that is left.
  static constexpr double pass_gain = 1e-8, last_gain = 0.03, polished = 3e-14, rounded = 1e-11;
  static constexpr int most_passes = 8;
  static constexpr std::size_t most_steps = 200;

  /// Row j is what term j gives.
  using block = std::array<series<Scalar>, panel_terms>;

  /// Of the elimination from the left: the inverse of a panel's pivot, and that times its block from the next panel.
  struct factor {
    block inverse{};
    block from_next{};
  };

  static series<Scalar> mapped(const block& rows, const series<Scalar>& x) {
    series<Scalar> sum;
    vectorised([&] {
      series<Scalar> local;
      for (std::size_t j = 0; j < panel_terms; ++j) local.add(x[j], rows[j]);
      sum = local;
    });
    return sum;
  }

  static series<Scalar> widened(const legendre::block& terms) {
    series<Scalar> made;
    made.plane[0] = terms;
    return made;
  }

  /// Of (1) or (2), for a function that is `below` under 0.
  [[nodiscard]] function left_side(const function& psi, double below, resolution level) const {
    const function convolved = terms_.claims.of(psi, below);
    function after = psi, waited(psi.size()), sum(psi.size());
    add_multiple(after, Scalar(-1), convolved);
    truncate(after, level);
    waits_.add_to(waited, after, below);
    add_multiple(sum, Scalar(-1), waited);
    add_multiple(sum, Scalar(1 - terms_.never), convolved);
    add_multiple(sum, Scalar(terms_.never), psi);
    if (terms_.integral > 0) {
      add_multiple(sum, Scalar(-terms_.integral), terms_.claims.of_density(psi));
      for (std::size_t p = 0; p < sum.size(); ++p)
        sum[p].add(-terms_.integral * below, widened(terms_.stop_loss[p].plane[0]));
    }
    return sum;
  }

  /// The blocks of panel q in the equations of panels q - 1, q and q + 1.
  void couple(std::size_t q) {
    for (std::size_t j = 0; j < panel_terms; ++j) {
      series<Scalar> here, next;
      here.set(j, 1);
      here.add(-1, widened(terms_.convolved[q][1][j]));
      if (q + 1 < near_.size()) next.add(-1, widened(terms_.convolved[q + 1][0][j]));
      for (std::size_t p = q > 0 ? q - 1 : 0; p <= q + 1 && p < near_.size(); ++p) {
        series<Scalar>& row = near_[p][q + 1 - p][j];
        if (p >= q) row = widened(terms_.direct[p][q + 1 - p][j]);
        row.add(-1, waits_.response(p, q, here));
        if (q + 1 < near_.size()) row.add(-1, waits_.response(p, q + 1, next));
      }
    }
  }

  [[nodiscard]] std::vector<factor> factorise(resolution level) const {
    std::vector<factor> factors(level.panels);
    for (std::size_t p = 0; p < level.panels; ++p) {
      dense_system<Scalar> system(level.terms, level.terms);
      for (std::size_t j = 0; j < level.terms; ++j) {
        series<Scalar> pivot = near_[p][1][j];
        if (p > 0) pivot.add(-1, mapped(near_[p][0], factors[p - 1].from_next[j]));
        for (std::size_t n = 0; n < level.terms; ++n) system.add(n, j, pivot[n]);
        system.add(j, level.terms + j, 1);
      }
      system.solve();
      for (std::size_t j = 0; j < level.terms; ++j) {
        for (std::size_t n = 0; n < level.terms; ++n) factors[p].inverse[j].set(n, system(n, level.terms + j));
      }
      for (std::size_t j = 0; j < level.terms; ++j)
        factors[p].from_next[j] = mapped(factors[p].inverse, near_[p][2][j]);
    }
    return factors;
  }

  [[nodiscard]] function invert_near(const std::vector<factor>& factors, const function& side) const {
    function x(side.size());
    for (std::size_t p = 0; p < factors.size(); ++p) {
      series<Scalar> rest = side[p];
      if (p > 0) rest.add(-1, mapped(near_[p][0], x[p - 1]));
      x[p] = mapped(factors[p].inverse, rest);
    }
    for (std::size_t p = factors.size() - 1; p-- > 0;) x[p].add(-1, mapped(factors[p].from_next, x[p + 1]));
    return x;
  }

  const claim_terms<>& terms_;
  const flow_average<Scalar>& waits_;
  std::vector<std::array<block, 3>> near_;  ///< By equation: from the panel before, its own, and the next.
};

}  // namespace ruin::detail::steps
