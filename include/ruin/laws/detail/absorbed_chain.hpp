// Where a chain that is absorbed in the end stands at any time, with relative accuracy in every entry. The time is
// split into a fraction of the shortest holding time, which uniformization covers, and powers of two, whose
// transition matrices are kept. All terms are positive.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <ruin/detail/numerics/markov_chain.hpp>
#include <utility>
#include <vector>

namespace ruin::detail {

/// Bounds the work, and the range of the entries of one transition matrix.
inline constexpr int most_phases = 128;

template <real Real>
class absorbed_chain {
 public:
  using row = Eigen::Matrix<Real, 1, Eigen::Dynamic, Eigen::RowMajor, 1, most_phases>;

  /// The factor 2^exponent, taken out of probabilities that would underflow.
  struct factor {
    Real exponent = 0;
    Real value = 1;
  };

  struct state {
    row phases;  ///< The chance of each phase, over `scale`.
    factor scale;
    Real absorbed;
    Real time_alive;  ///< The mean.
  };

  /// The diagonal of `rates` is 0. Every phase can be reached, and can reach absorption.
  absorbed_chain(const column_vector<Real>& initial, const matrix<Real>& rates, const column_vector<Real>& exits) {
    const column_vector<Real> leaving = rates.rowwise().sum() + exits;
    rate_ = power_of_two(binary_exponent(leaving.maxCoeff()));
    matrix<Real> jump = rates / rate_;
    jump.diagonal() = 1 - leaving.array() / rate_;
    const column_vector<Real> absorption = exits / rate_;
    series_ = expand(initial.transpose(), jump, absorption);
    levels_.push_back(first_level(jump, absorption));
    while (levels_.back().scale.exponent > -64 / epsilon<Real>() && is_finite(Real(4 * levels_.back().span))) {
      levels_.push_back(doubled(levels_.back()));
    }
  }

  [[nodiscard]] state at(const Real& time) const {
    using std::floor;
    const Real ticks = time * rate_, reach = levels_.back().span;
    const Real whole = floor(std::min(ticks, reach));
    state now = within_tick(series_, ticks < reach ? Real(ticks - whole) : Real(0));
    Real rest = whole;
    for (auto k = static_cast<std::size_t>(binary_exponent(whole)); rest > 0;) {
      const level& step = levels_[--k];
      if (rest < step.span) continue;
      rest -= step.span;
      advance(now, step);
    }
    // So far out, the logarithm of the tail is linear to rounding.
    if (ticks > reach) now.scale.exponent *= ticks / reach;
    now.time_alive /= rate_;
    return now;
  }

 private:
  /// What happens in `span` ticks of length 1 / rate, from each phase.
  struct level {
    Real span;
    matrix<Real> moves;
    factor scale;
    column_vector<Real> absorbed;
    column_vector<Real> time_alive;
  };

  static int binary_exponent(const Real& x) {
    using std::frexp;
    int exponent = 0;
    frexp(x, &exponent);
    return exponent;
  }

  static Real power_of_two(int exponent) {
    using std::ldexp;
    return ldexp(Real(1), exponent);
  }

  /// What to multiply entries up to `largest` by, to keep them in range. `scale` makes up for it.
  static Real rescale(factor& scale, const Real& largest) {
    const int exponent = binary_exponent(largest);
    scale.exponent += exponent;
    scale.value *= power_of_two(exponent);
    return power_of_two(-exponent);
  }

  /// Column k has the phases, the chance of absorption and the ticks alive after k jumps, over k!. A phase may be as
  /// many jumps away as there are phases, and its series starts only there.
  static matrix<Real> expand(row phases, const matrix<Real>& jump, const column_vector<Real>& absorption) {
    const state_index n = phases.size();
    state_index terms = n + 1;
    for (Real size = 1; size > epsilon<Real>(); ++terms) size /= Real(terms - n);
    matrix<Real> series(n + 2, terms);
    Real absorbed = 0, alive = 0, weight = 1;
    for (state_index k = 0; k < terms; ++k) {
      series.col(k) << phases.transpose() * weight, absorbed * weight, alive * weight;
      absorbed += phases.dot(absorption);
      alive += phases.sum();
      phases = row(phases.lazyProduct(jump));
      weight /= Real(k + 1);
    }
    return series;
  }

  static state within_tick(const matrix<Real>& series, const Real& fraction) {
    using std::exp;
    const Real none = exp(-fraction);
    const auto sum = [&](state_index i) -> Real {
      Real total = 0;
      for (state_index k = series.cols(); k-- > 0;) total = total * fraction + series(i, k);
      return total * none;
    };
    const state_index n = series.rows() - 2;
    state now{row(n), {}, sum(n), sum(n + 1)};
    for (state_index i = 0; i < n; ++i) now.phases[i] = sum(i);
    return now;
  }

  static void advance(state& now, const level& step) {
    now.absorbed += now.scale.value * now.phases.dot(step.absorbed);
    now.time_alive += now.scale.value * now.phases.dot(step.time_alive);
    now.phases = row(now.phases.lazyProduct(step.moves));
    now.scale = {now.scale.exponent + step.scale.exponent, now.scale.value * step.scale.value};
    const Real largest = now.phases.maxCoeff();
    if (largest < 1e-20) now.phases *= rescale(now.scale, largest);
  }

  static level first_level(const matrix<Real>& jump, const column_vector<Real>& absorption) {
    const state_index n = jump.rows();
    level first{1, matrix<Real>(n, n), {}, column_vector<Real>(n), column_vector<Real>(n)};
    for (state_index i = 0; i < n; ++i) {
      const state end = within_tick(expand(row::Unit(n, i), jump, absorption), 1);
      first.moves.row(i) = end.phases;
      first.absorbed[i] = end.absorbed;
      first.time_alive[i] = end.time_alive;
    }
    return first;
  }

  static level doubled(const level& half) {
    const factor& scale = half.scale;
    level full{2 * half.span,
               half.moves.lazyProduct(half.moves),
               {2 * scale.exponent, scale.value * scale.value},
               half.absorbed + scale.value * half.moves.lazyProduct(half.absorbed),
               half.time_alive + scale.value * half.moves.lazyProduct(half.time_alive)};
    // A row's sum near 1 cannot hold a slow decay, and its rounding would double with the span.
    for (state_index i = 0; i < full.moves.rows(); ++i) {
      if (full.absorbed[i] > 0.5) continue;
      full.moves.row(i) *= Real((1 - full.absorbed[i]) / (full.moves.row(i).sum() * full.scale.value));
    }
    full.moves *= rescale(full.scale, full.moves.maxCoeff());
    return full;
  }

  Real rate_;  ///< A power of two, so that a time splits exactly.
  matrix<Real> series_;
  std::vector<level> levels_;
};

}  // namespace ruin::detail
