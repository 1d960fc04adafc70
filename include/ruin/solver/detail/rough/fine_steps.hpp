// Steps the equation of rough_book.hpp through time on a fine, even grid. It takes any chain, premiums and interest,
// and a kink spoils only the few nodes around it.
//
// The claims' law is replaced by weights on the grid that have its first five moments, cell by cell. The drift is
// followed exactly and interpolated, and the other terms are summed along it by Adams and Bashforth's rule of order 4.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <concepts>
#include <cstddef>
#include <ruin/core/detail/function_ref.hpp>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/detail/numerics/fast_convolution.hpp>
#include <ruin/detail/numerics/matrix.hpp>
#include <ruin/detail/panels/interpolation.hpp>
#include <ruin/detail/vector/dispatch.hpp>
#include <ruin/laws/detail/convolution/tail_rules.hpp>
#include <ruin/solver/detail/rough/rough_book.hpp>
#include <span>
#include <utility>
#include <vector>

namespace ruin::detail {

struct even_grid {
  double width;  ///< Of a cell. The surplus drifts by at most one in a step.
  std::size_t nodes;
  std::size_t steps;
};

using nodes_by_state = std::vector<std::vector<double>>;

inline constexpr std::size_t stencil = 8;

/// The weights of the nodes 0 to 7 for the value at `place`.
inline std::array<double, stencil> stencil_weights(double place) {
  static const lagrange_basis<double, stencil> basis({0, 1, 2, 3, 4, 5, 6, 7});
  return basis(place);
}

/// f(u) becomes f(where the surplus drifts from u in a given time).
template <on_demand = void>
class drift_map {
 public:
  drift_map(const even_grid& grid, double premium, double interest, double time)
      : still_(premium == 0 && interest == 0), padded_(grid.nodes + stencil) {
    for (std::vector<double>& each : weights_) each.resize(grid.nodes);
    for (std::size_t j = 0; j < grid.nodes; ++j) {
      const double cells =
          (premium / grid.width + interest * static_cast<double>(j)) * flow{.growth = interest}.span(time);
      const std::size_t first = cells < 0 ? 0 : 1;
      const auto found = stencil_weights(cells + static_cast<double>(margin - first));
      for (std::size_t k = 0; k < stencil; ++k) weights_[first + k][j] = found[k];
    }
  }

  void apply(std::vector<double>& f) {
    if (still_) return;
    // The drift leaves the grid at 0, so a cubic can continue f there. The far end is out of the answer's reach.
    std::ranges::copy(f, padded_.begin() + margin);
    for (std::size_t j = margin; j-- > 0;) {
      padded_[j] = 4 * (padded_[j + 1] + padded_[j + 3]) - 6 * padded_[j + 2] - padded_[j + 4];
    }
    std::fill(padded_.end() - margin, padded_.end(), f.back());
    std::array<const double*, stencil + 1> weights{};
    for (std::size_t k = 0; k <= stencil; ++k) weights[k] = weights_[k].data();
    for_each_term(f.size(), [weights, from = padded_.data(), to = f.data()](std::size_t j) {
      double sum = 0;
      RUIN_DETAIL_UNROLLED
      for (std::size_t k = 0; k <= stencil; ++k) sum += weights[k][j] * from[j + k];
      to[j] = sum;
    });
  }

 private:
  static constexpr std::size_t margin = stencil / 2;

  bool still_;
  std::array<std::vector<double>, stencil + 1> weights_;  ///< Of the nodes j - 4 to j + 4.
  std::vector<double> padded_;
};

/// Solves df/dt = (c + r u) f' + source(t, f) from f = 0. `source` overwrites its last argument.
template <on_demand = void>
nodes_by_state step_along_drift(const rough_book& book, const even_grid& grid,
                                function_ref<void(double, const nodes_by_state&, nodes_by_state&)> source) {
  constexpr std::array<double, 4> adams{55.0 / 24, -59.0 / 24, 37.0 / 24, -9.0 / 24};
  const double step = book.time / static_cast<double>(grid.steps);
  const std::size_t m = book.states();
  const nodes_by_state zero(m, std::vector<double>(grid.nodes));
  std::vector<drift_map<>> drifts;
  const auto set_drifts = [&](double time) {
    drifts.clear();
    for (const double premium : book.premiums) drifts.emplace_back(grid, premium, book.interest, time);
  };
  const auto drifted = [&](nodes_by_state& x) -> nodes_by_state& {
    for (std::size_t i = 0; i < m; ++i) drifts[i].apply(x[i]);
    return x;
  };
  const auto added = [&](nodes_by_state& sum, double factor, const nodes_by_state& x) -> nodes_by_state& {
    for (std::size_t i = 0; i < m; ++i) add_multiple<double>(sum[i], factor * step, x[i]);
    return sum;
  };
  nodes_by_state f = zero;
  std::array<nodes_by_state, adams.size()> past{zero, zero, zero, zero};  // The sources, the latest first.
  const auto take_source = [&](std::size_t n) {
    std::rotate(past.begin(), past.end() - 1, past.end());
    source(step * static_cast<double>(n), f, past[0]);
  };

  // The classical Runge-Kutta rule makes the first steps.
  set_drifts(step / 2);
  std::size_t n = 0;
  for (nodes_by_state trial, middle, second = zero, third = zero; n + 1 < adams.size(); ++n) {
    const double time = step * static_cast<double>(n);
    take_source(n);
    source(time + step / 2, drifted(added(trial = f, 0.5, past[0])), second);
    source(time + step / 2, added(trial = drifted(middle = f), 0.5, second), third);
    drifted(added(added(drifted(added(f, 1.0 / 6, past[0])), 1.0 / 3, second), 1.0 / 3, third));
    source(time + step, drifted(added(middle, 1, third)), second);
    added(f, 1.0 / 6, second);
    for (std::size_t k = 0; k <= n; ++k) drifted(drifted(past[k]));
  }
  set_drifts(step);
  for (; n < grid.steps; ++n) {
    take_source(n);
    for (std::size_t k = 0; k < adams.size(); ++k) added(f, adams[k], past[k]);
    drifted(f);
    for (std::size_t k = 0; k + 1 < adams.size(); ++k) drifted(past[k]);
  }
  return f;
}

/// E f(u - X) on the grid, with f = 1 below 0.
template <on_demand = void>
class claim_on_grid {
 public:
  claim_on_grid(const rough_book& book, const even_grid& grid, tail_rules<>& rules)
      : tail_(tails_of(book.tail, grid, rules)),
        masses_(masses_of(tail_)),
        convolution_(masses_, masses_.size(), levelling_tilt(masses_, book.pace().rate * book.time)),
        in_(masses_.size()),
        out_(masses_.size()) {
    tail_.erase(tail_.begin(), tail_.begin() + spill);
    for (std::size_t j = 0; j < tail_.size(); ++j) {
      for (std::size_t i = 0; i < gregory.size() && i <= j + spill; ++i) {
        tail_[j] += (1 - gregory[i]) * masses_[j + spill - i];
      }
    }
  }

  /// The part from below 0: the claims' tail as the grid sees it.
  [[nodiscard]] const std::vector<double>& tail() const { return tail_; }

  std::span<const double> operator()(const std::vector<double>& f) {
    std::fill(std::ranges::copy(f, in_.begin()).out, in_.end(), f.back());
    for (std::size_t i = 0; i < gregory.size(); ++i) in_[i] *= gregory[i];
    convolution_.apply(in_, out_);
    const std::span<double> result = std::span(out_).subspan(spill);
    add_multiple<double>(result, 1, tail_);
    return result;
  }

 private:
  static constexpr std::size_t spread = 6;  ///< The nodes that share the mass of a cell.
  static constexpr std::size_t spill = 2;   ///< So the weights start this far below 0.
  /// Gregory's end weights: f jumps at 0, and they keep the trapezoidal rule's order there.
  static constexpr std::array<double, 4> gregory{251.0 / 720, 897.0 / 720, 633.0 / 720, 739.0 / 720};

  /// A point x of a cell shares its mass by Lagrange's weights. Entry k is the slope in x of what goes past node k.
  static std::array<double, spread> slopes_at(double x) {
    constexpr std::array<double, spread> nodes{-2, -1, 0, 1, 2, 3};
    std::array<double, spread> slopes{}, past{};
    for (std::size_t k = spread - 1; k-- > 0;) {
      past[k + 1] = 1;
      const std::array<double, spread> powers = powers_through(nodes, past);
      for (std::size_t n = spread; --n > 0;) slopes[k] = slopes[k] * x + static_cast<double>(n) * powers[n];
    }
    return slopes;
  }

  template <std::size_t Size>
  static std::array<std::array<double, spread>, Size> slopes_at_gauss() {
    std::array<std::array<double, spread>, Size> rows{};
    for (std::size_t q = 0; q < Size; ++q) rows[q] = slopes_at(gauss_rule<Size>::get().points[q]);
    return rows;
  }

  /// The weight past each node from -2 on. By parts it is the integral of S against those slopes.
  static std::vector<double> tails_of(const claim_tail& tail, const even_grid& grid, tail_rules<>& rules) {
    constexpr std::size_t few = 4, near_kink = 16;
    const std::size_t cells = grid.nodes + spill;
    const auto by_few = slopes_at_gauss<few>();
    const auto by_rule = slopes_at_gauss<rule_size>();
    const gauss_rule<few>& gauss = gauss_rule<few>::get();
    std::vector<double> sums(cells + spread), values(cells * few);
    for (std::size_t cell = 0; cell < cells; ++cell) {
      for (std::size_t q = 0; q < few; ++q) {
        values[cell * few + q] = (static_cast<double>(cell) + gauss.points[q]) * grid.width;
      }
    }
    tail.survivals(values);
    rules.cover(static_cast<double>(cells + 1) * grid.width);
    std::fill_n(sums.begin(), spill, 1);
    for (std::size_t cell = 0; cell < cells; ++cell) {
      const double from = static_cast<double>(cell) * grid.width, to = from + grid.width;
      const auto add = [&](double weight, const std::array<double, spread>& slopes) {
        for (std::size_t k = 0; k < spread; ++k) sums[cell + k] += weight * slopes[k];
      };
      if (cell < near_kink || !rules.flat_over(to, to, near_kink * grid.width)) {
        const rule_values rule = rules.rule(from, to);
        for (std::size_t q = 0; q < rule_size; ++q) add(rule[q], by_rule[q]);
      } else {
        for (std::size_t q = 0; q < few; ++q) add(values[cell * few + q] * gauss.weights[q], by_few[q]);
      }
    }
    sums.resize(cells);
    return sums;
  }

  /// Where the tail is flat its differences are rounding, and would hide that the weights are sparse.
  static std::vector<double> masses_of(const std::vector<double>& tails) {
    std::vector<double> masses;
    double before = 1;
    for (const double tail : tails) {
      masses.push_back(std::abs(before - tail) > 64 * epsilon() * std::abs(before) ? before - tail : 0);
      before = tail;
    }
    return masses;
  }

  std::vector<double> tail_;
  std::vector<double> masses_;
  fast_convolution<> convolution_;
  std::vector<double> in_, out_;
};

/// psi at the horizon.
template <on_demand = void>
nodes_by_state step_to_horizon(const rough_book& book, const even_grid& grid, claim_on_grid<>& claim) {
  return step_along_drift(book, grid, [&](double /*time*/, const nodes_by_state& psi, nodes_by_state& source) {
    for (std::vector<double>& each : source) std::ranges::fill(each, 0);
    for (std::size_t j = 0; j < psi.size(); ++j) {
      std::span<const double> claimed;
      for (std::size_t i = 0; i < psi.size(); ++i) {
        add_multiple<double>(source[i], i == j ? -book.leaving[i] : book.quiet(i, j), psi[j]);
        if (book.claiming(i, j) > 0 && claimed.empty()) claimed = claim(psi[j]);
        add_multiple<double>(source[i], book.claiming(i, j), claimed);
      }
    }
  });
}

}  // namespace ruin::detail
