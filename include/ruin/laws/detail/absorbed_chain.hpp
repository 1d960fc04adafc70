// Where a chain that is absorbed in the end stands at any time, with relative accuracy in every entry. The time is
// split into a fraction of the shortest holding time, which uniformization covers, and powers of two, whose
// transition matrices are kept. All terms are positive.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <ruin/detail/numerics/matrix.hpp>
#include <span>
#include <utility>
#include <vector>

namespace ruin::detail {

/// Bounds the work, and the range of the entries of one transition matrix.
inline constexpr std::size_t most_phases = 128;

template <real Real>
class absorbed_chain {
 public:
  /// The factor 2^exponent, taken out of probabilities that would underflow.
  struct factor {
    Real exponent = 0;
    Real value = 1;
  };

  struct state {
    std::vector<Real> phases;  ///< The chance of each phase, over `scale`.
    factor scale;
    Real absorbed;
    Real time_alive;  ///< The mean.
  };

  /// The diagonal of `rates` is 0. Every phase can be reached, and can reach absorption.
  absorbed_chain(const std::vector<Real>& initial, const matrix<Real>& rates, const std::vector<Real>& exits) {
    std::vector<Real> leaving = exits, absorption = exits;
    for (std::size_t i = 0; i < exits.size(); ++i) leaving[i] += sum_of(rates.row(i));
    rate_ = power_of_two(binary_exponent(largest_of(leaving)));
    matrix<Real> jump = rates;
    for (Real& entry : jump.entries()) entry /= rate_;
    for (std::size_t i = 0; i < exits.size(); ++i) jump(i, i) = 1 - leaving[i] / rate_, absorption[i] /= rate_;
    series_ = expand(initial, jump, absorption);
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
    std::vector<Real> spare(now.phases.size());
    for (auto k = static_cast<std::size_t>(binary_exponent(whole)); rest > 0;) {
      const level& step = levels_[--k];
      if (rest < step.span) continue;
      rest -= step.span;
      advance(now, step, spare);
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
    matrix<Real> arrivals;  ///< Row j has the chance of ending in phase j.
    factor scale;
    std::vector<Real> absorbed;
    std::vector<Real> time_alive;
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

  /// Keeps entries up to `largest` in range. `scale` makes up for it.
  static void rescale(std::span<Real> entries, factor& scale, const Real& largest) {
    const int exponent = binary_exponent(largest);
    scale.exponent += exponent;
    scale.value *= power_of_two(exponent);
    const Real inverse = power_of_two(-exponent);
    for (Real& entry : entries) entry *= inverse;
  }

  /// Column k has the phases, the chance of absorption and the ticks alive after k jumps, over k!. A phase may be as
  /// many jumps away as there are phases, and its series starts only there.
  static matrix<Real> expand(std::vector<Real> phases, const matrix<Real>& jump, const std::vector<Real>& absorption) {
    const std::size_t n = phases.size();
    std::size_t terms = n + 1;
    for (Real size = 1; size > epsilon<Real>(); ++terms) size /= Real(terms - n);
    matrix<Real> series(n + 2, terms);
    Real absorbed = 0, alive = 0, weight = 1;
    for (std::size_t k = 0; k < terms; ++k) {
      for (std::size_t i = 0; i < n; ++i) series(i, k) = phases[i] * weight;
      series(n, k) = absorbed * weight, series(n + 1, k) = alive * weight;
      absorbed += dot(phases, absorption);
      alive += sum_of(phases);
      phases = product(phases, jump);
      weight /= Real(k + 1);
    }
    return series;
  }

  static state within_tick(const matrix<Real>& series, const Real& fraction) {
    using std::exp;
    const Real none = exp(-fraction);
    const auto sum = [&](std::size_t i) -> Real {
      Real total = 0;
      for (std::size_t k = series.columns(); k-- > 0;) total = total * fraction + series(i, k);
      return total * none;
    };
    const std::size_t n = series.rows() - 2;
    state now{std::vector<Real>(n), {}, sum(n), sum(n + 1)};
    for (std::size_t i = 0; i < n; ++i) now.phases[i] = sum(i);
    return now;
  }

  static void advance(state& now, const level& step, std::vector<Real>& spare) {
    now.absorbed += now.scale.value * dot(now.phases, step.absorbed);
    now.time_alive += now.scale.value * dot(now.phases, step.time_alive);
    for (std::size_t j = 0; j < spare.size(); ++j) spare[j] = dot(now.phases, step.arrivals.row(j));
    now.phases.swap(spare);
    now.scale = {now.scale.exponent + step.scale.exponent, now.scale.value * step.scale.value};
    if (const Real largest = largest_of(now.phases); largest < 1e-20) rescale(now.phases, now.scale, largest);
  }

  static level first_level(const matrix<Real>& jump, const std::vector<Real>& absorption) {
    const std::size_t n = jump.rows();
    level first{1, matrix<Real>(n, n), {}, std::vector<Real>(n), std::vector<Real>(n)};
    for (std::size_t i = 0; i < n; ++i) {
      const state end = within_tick(expand(unit_vector<Real>(n, i), jump, absorption), 1);
      for (std::size_t j = 0; j < n; ++j) first.arrivals(j, i) = end.phases[j];
      first.absorbed[i] = end.absorbed;
      first.time_alive[i] = end.time_alive;
    }
    return first;
  }

  static level doubled(const level& half) {
    const factor& scale = half.scale;
    const matrix<Real> moves = half.arrivals.transposed();
    level full{
        2 * half.span, half.arrivals, {2 * scale.exponent, scale.value * scale.value}, half.absorbed, half.time_alive};
    std::vector<Real> ends(moves.rows());
    for (std::size_t i = 0; i < ends.size(); ++i) {
      full.absorbed[i] += scale.value * dot(moves.row(i), half.absorbed);
      full.time_alive[i] += scale.value * dot(moves.row(i), half.time_alive);
      for (std::size_t j = 0; j < ends.size(); ++j) ends[j] = dot(moves.row(i), half.arrivals.row(j));
      // A sum near 1 cannot hold a slow decay, and its rounding would double with the span.
      const Real mend =
          full.absorbed[i] > 0.5 ? Real(1) : Real((1 - full.absorbed[i]) / (sum_of(ends) * full.scale.value));
      for (std::size_t j = 0; j < ends.size(); ++j) full.arrivals(j, i) = ends[j] * mend;
    }
    rescale(full.arrivals.entries(), full.scale, largest_of(full.arrivals.entries()));
    return full;
  }

  Real rate_;  ///< A power of two, so that a time splits exactly.
  matrix<Real> series_;
  std::vector<level> levels_;
};

}  // namespace ruin::detail
