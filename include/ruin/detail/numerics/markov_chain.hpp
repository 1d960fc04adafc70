// Linear algebra of a continuous-time Markov chain that never subtracts, and so keeps its digits however stiff the
// generator is (Grassmann, Taksar and Heyman 1985). Only the rates off the diagonal are read.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/core/real.hpp>
#include <ruin/detail/numerics/matrix.hpp>
#include <span>
#include <utility>
#include <vector>

namespace ruin::detail {

/// Whether each state belongs to the set. Not bool, which std::vector would pack into bits.
using state_set = std::vector<char>;

template <real Real>
state_set states_where_positive(const std::vector<Real>& values) {
  state_set positive(values.size());
  for (std::size_t i = 0; i < values.size(); ++i) positive[i] = values[i] > 0;
  return positive;
}

/// The states from which one of `targets` can be reached by rates above `least`.
template <real Real>
state_set states_reaching(const matrix<Real>& rates, state_set targets, const Real& least = 0) {
  std::vector<std::size_t> open;
  for (std::size_t i = 0; i < targets.size(); ++i) {
    if (targets[i]) open.push_back(i);
  }
  while (!open.empty()) {
    const std::size_t to = open.back();
    open.pop_back();
    for (std::size_t from = 0; from < targets.size(); ++from) {
      if (targets[from] || !(rates(from, to) > least)) continue;
      targets[from] = true;
      open.push_back(from);
    }
  }
  return targets;
}

/// The classes of states that rates above `least` connect and never leave.
template <real Real>
std::vector<std::vector<std::size_t>> closed_classes(const matrix<Real>& rates, const Real& least = 0) {
  const std::size_t n = rates.rows();
  const matrix<Real> reversed = rates.transposed();
  std::vector<std::vector<std::size_t>> classes;
  state_set settled(n);
  for (std::size_t i = 0; i < n; ++i) {
    if (settled[i]) continue;
    state_set self(n);
    self[i] = true;
    const state_set before = states_reaching(rates, self, least), after = states_reaching(reversed, self, least);
    std::vector<std::size_t> members;
    bool closed = true;
    for (std::size_t j = 0; j < n; ++j) {
      if (before[j]) settled[j] = true;
      if (after[j]) members.push_back(j), closed = closed && before[j];
    }
    if (closed) classes.push_back(std::move(members));
  }
  return classes;
}

/// The rates among some of the states, in their order.
template <real Wide, real Real>
matrix<Wide> rates_among(const matrix<Real>& rates, const std::vector<std::size_t>& states) {
  matrix<Wide> among(states.size(), states.size());
  for (std::size_t i = 0; i < states.size(); ++i) {
    for (std::size_t j = 0; j < states.size(); ++j) among(i, j) = i == j ? Wide(0) : Wide(rates(states[i], states[j]));
  }
  return among;
}

/// Solves (diag(killing) - Q) x = b: the expected integral of b until the chain is killed. Where it never is, x is 0.
template <real Real>
class killed_chain {
 public:
  /// Takes the states out one by one: a move into state k becomes the move, or the killing, by which k is left.
  killed_chain(matrix<Real> rates, std::vector<Real> killing) : factors_(std::move(rates)) {
    std::vector<Real> onward;
    for (std::size_t k = 0; k < killing.size(); ++k) {
      const Real leaving = killing[k] + sum_of(after(k, k));
      const Real killed = leaving > 0 ? Real(killing[k] / leaving) : Real(1);
      factors_(k, k) = leaving > 0 ? Real(1 / leaving) : Real(0);
      onward.assign(after(k, k).begin(), after(k, k).end());
      for (Real& chance : onward) chance *= mean_stay(k);
      for (std::size_t i = k + 1; i < killing.size(); ++i) {
        if (!(factors_(i, k) > 0)) continue;
        killing[i] += factors_(i, k) * killed;
        add_multiple(factors_.row(i).subspan(k + 1), factors_(i, k), onward);
      }
    }
  }

  [[nodiscard]] std::vector<Real> solve(std::vector<Real> b) const {
    const std::span<const Real> x(b);
    for (std::size_t k = 0; k < b.size(); ++k) b[k] = (b[k] + dot(x.first(k), factors_.row(k))) * mean_stay(k);
    for (std::size_t k = b.size(); k-- > 0;) b[k] += dot(after(k, k), x.subspan(k + 1)) * mean_stay(k);
    return b;
  }

  /// The stationary law of an irreducible chain that is not killed.
  [[nodiscard]] std::vector<Real> stationary() const {
    const std::size_t n = factors_.rows();
    std::vector<Real> weights = unit_vector<Real>(n, n - 1);
    for (std::size_t k = n - 1; k-- > 0;) {
      for (std::size_t i = k + 1; i < n; ++i) weights[k] += weights[i] * factors_(i, k);
      weights[k] *= mean_stay(k);
      const Real total = sum_of(weights);
      for (Real& weight : weights) weight /= total;
    }
    return weights;
  }

 private:
  /// In state k, once the states before it have been taken out.
  [[nodiscard]] const Real& mean_stay(std::size_t k) const { return factors_(k, k); }

  /// The rates from state i to the states after k.
  [[nodiscard]] std::span<const Real> after(std::size_t i, std::size_t k) const {
    return factors_.row(i).subspan(k + 1);
  }

  matrix<Real> factors_;
};

/// The chain, killed in the states where `stops` is 1.
template <real Real>
killed_chain<Real> stopped_chain(matrix<Real> rates, const std::vector<Real>& stops) {
  for (std::size_t i = 0; i < stops.size(); ++i) {
    for (Real& rate : rates.row(i)) rate *= 1 - stops[i];
  }
  return {std::move(rates), stops};
}

/// The mean time to reach a state where `stops` is 1, from the worst start.
template <real Real>
Real longest_wait_for(const matrix<Real>& rates, const std::vector<Real>& stops) {
  std::vector<Real> waiting = stops;
  for (Real& entry : waiting) entry = 1 - entry;
  return largest_of(stopped_chain(rates, stops).solve(waiting));
}

/// The stationary law of the chain kept inside a class, as a vector over all states.
template <real Real>
std::vector<Real> class_law(const matrix<Real>& rates, const std::vector<std::size_t>& members) {
  const std::vector<Real> weights =
      killed_chain<Real>(rates_among<Real>(rates, members), std::vector<Real>(members.size(), Real(0))).stationary();
  std::vector<Real> spread(rates.rows(), Real(0));
  for (std::size_t i = 0; i < members.size(); ++i) spread[members[i]] = weights[i];
  return spread;
}

/// Empty if it is not unique.
template <real Real>
std::optional<std::vector<Real>> stationary_law(const matrix<Real>& rates) {
  const auto classes = closed_classes(rates);
  if (classes.size() != 1) return std::nullopt;
  return class_law(rates, classes[0]);
}

/// The rate of leaving each state, from the diagonal.
template <real Real>
std::vector<Real> leaving_rates(const matrix<Real>& generator) {
  std::vector<Real> rates(generator.rows());
  for (std::size_t i = 0; i < rates.size(); ++i) rates[i] = -generator(i, i);
  return rates;
}

/// e^{Q step 2^level}, by squaring. Rows are scaled back to 1 each time: without that, rounding doubles with the time.
template <real Real>
class transition_ladder {
 public:
  /// `step` times the largest rate of leaving a state must be well below 1.
  transition_ladder(const matrix<Real>& generator, const Real& step) {
    const std::size_t n = generator.rows();
    matrix<Real> shifted = generator;
    for (Real& entry : shifted.entries()) entry *= step;
    const Real shift = largest_of(leaving_rates(shifted));
    for (std::size_t i = 0; i < n; ++i) shifted(i, i) += shift;  // No entry is negative now; the scaling undoes it.
    matrix<Real> term = matrix<Real>::identity(n), sum = term;
    for (int order = 1; largest_of(term.entries()) > epsilon<Real>() * 1e-6; ++order) {
      term = product(term, shifted);
      for (Real& entry : term.entries()) entry /= order;
      add_multiple(sum.entries(), Real(1), term.entries());
    }
    push(std::move(sum));
  }

  const matrix<Real>& operator[](std::size_t level) {
    while (level >= powers_.size() && !settled_) push(product(powers_.back(), powers_.back()));
    return powers_[std::min(level, powers_.size() - 1)];
  }

 private:
  void push(matrix<Real> power) {
    using std::abs;
    settled_ = !powers_.empty();
    for (std::size_t i = 0; i < power.rows(); ++i) {
      const Real total = sum_of(power.row(i));
      for (std::size_t j = 0; j < power.columns(); ++j) {
        Real& entry = power(i, j) /= total;
        if (entry < 1e-150) entry = 0;  // Subnormal entries would slow every later product.
        settled_ = settled_ && abs(entry - powers_.back()(i, j)) <= 1e3 * epsilon<Real>() * entry;
      }
    }
    powers_.push_back(std::move(power));
  }

  std::vector<matrix<Real>> powers_;
  bool settled_ = false;
};

/// Poisson arrivals whose intensity follows a chain.
template <real Real>
struct modulated_chain {
  matrix<Real> generator;
  std::vector<Real> intensities;
  std::vector<Real> initial;

  [[nodiscard]] std::size_t states() const { return intensities.size(); }
};

/// With a premium rate for each state.
template <real Real>
struct modulated_book : modulated_chain<Real> {
  std::vector<Real> premiums;
  /// The time that merged states take to mix, over the time in which anything else happens; 0 if none were merged.
  Real blur = 0;
};

RUIN_DETAIL_COMPILED_ELSEWHERE(stationary_law<double>);

}  // namespace ruin::detail
