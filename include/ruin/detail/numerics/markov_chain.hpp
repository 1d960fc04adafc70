// Linear algebra of a continuous-time Markov chain that never subtracts, and so keeps its digits however stiff the
// generator is (Grassmann, Taksar and Heyman 1985). Only the rates off the diagonal are read.
#pragma once

#include <Eigen/Core>
#include <algorithm>
#include <cstddef>
#include <optional>
#include <ruin/core/real.hpp>
#include <utility>
#include <vector>

namespace ruin::detail {

template <real Real>
using matrix = Eigen::Matrix<Real, Eigen::Dynamic, Eigen::Dynamic>;
template <real Real>
using column_vector = Eigen::Matrix<Real, Eigen::Dynamic, 1>;
using state_index = Eigen::Index;
using state_set = Eigen::Array<bool, Eigen::Dynamic, 1>;

/// The states from which one of `targets` can be reached by rates above `least`.
template <real Real>
state_set states_reaching(const matrix<Real>& rates, state_set targets, const Real& least = 0) {
  std::vector<state_index> open;
  for (state_index i = 0; i < targets.size(); ++i) {
    if (targets[i]) open.push_back(i);
  }
  while (!open.empty()) {
    const state_index to = open.back();
    open.pop_back();
    for (state_index from = 0; from < targets.size(); ++from) {
      if (targets[from] || !(rates(from, to) > least)) continue;
      targets[from] = true;
      open.push_back(from);
    }
  }
  return targets;
}

/// The classes of states that rates above `least` connect and never leave.
template <real Real>
std::vector<std::vector<state_index>> closed_classes(const matrix<Real>& rates, const Real& least = 0) {
  const state_index n = rates.rows();
  const matrix<Real> reversed = rates.transpose();
  std::vector<std::vector<state_index>> classes;
  state_set settled = state_set::Constant(n, false);
  for (state_index i = 0; i < n; ++i) {
    if (settled[i]) continue;
    state_set self = state_set::Constant(n, false);
    self[i] = true;
    const state_set before = states_reaching(rates, self, least), after = states_reaching(reversed, self, least);
    settled = settled || before;
    if ((after && !before).any()) continue;
    classes.emplace_back();
    for (state_index j = 0; j < n; ++j) {
      if (after[j]) classes.back().push_back(j);
    }
  }
  return classes;
}

/// Solves (diag(killing) - Q) x = b: the expected integral of b until the chain is killed. Where it never is, x is 0.
template <real Real>
class killed_chain {
 public:
  killed_chain(matrix<Real> rates, column_vector<Real> killing) : factors_(std::move(rates)) {
    const state_index n = factors_.rows();
    for (state_index k = 0; k < n; ++k) {
      const state_index rest = n - k - 1;
      const Real leaving = killing[k] + factors_.row(k).tail(rest).sum();
      factors_(k, k) = leaving > 0 ? Real(1 / leaving) : Real(0);
      const Real killed = leaving > 0 ? Real(killing[k] / leaving) : Real(1);
      killing.tail(rest) += factors_.col(k).tail(rest) * killed;
      for (state_index j = k + 1; j < n; ++j) {
        const Real onward = factors_(k, j) * factors_(k, k);
        if (onward > 0) factors_.col(j).tail(rest) += factors_.col(k).tail(rest) * onward;
      }
    }
  }

  [[nodiscard]] column_vector<Real> solve(column_vector<Real> b) const {
    const state_index n = b.size();
    for (state_index k = 0; k < n; ++k)
      b.tail(n - k - 1) += factors_.col(k).tail(n - k - 1) * Real(b[k] * factors_(k, k));
    for (state_index k = n; k-- > 0;) {
      b[k] *= factors_(k, k);
      b.head(k) += factors_.col(k).head(k) * Real(b[k]);
    }
    return b;
  }

  /// The stationary law of an irreducible chain that is not killed.
  [[nodiscard]] column_vector<Real> stationary() const {
    const state_index n = factors_.rows();
    column_vector<Real> weights = column_vector<Real>::Unit(n, n - 1);
    for (state_index k = n - 1; k-- > 0;) {
      weights[k] = weights.tail(n - k - 1).dot(factors_.col(k).tail(n - k - 1)) * factors_(k, k);
      weights /= weights.sum();
    }
    return weights;
  }

 private:
  matrix<Real> factors_;
};

/// The chain, killed in the states where `stops` is 1.
template <real Real>
killed_chain<Real> stopped_chain(const matrix<Real>& rates, const column_vector<Real>& stops) {
  return {(1 - stops.array()).matrix().asDiagonal() * rates, stops};
}

/// The mean time to reach a state where `stops` is 1, from the worst start.
template <real Real>
Real longest_wait_for(const matrix<Real>& rates, const column_vector<Real>& stops) {
  return stopped_chain(rates, stops).solve((1 - stops.array()).matrix()).maxCoeff();
}

/// The stationary law of the chain kept inside a class, as a vector over all states.
template <real Real>
column_vector<Real> class_law(const matrix<Real>& rates, const std::vector<state_index>& members) {
  const auto size = static_cast<state_index>(members.size());
  const auto member = [&](state_index i) { return members[static_cast<std::size_t>(i)]; };
  matrix<Real> inside(size, size);
  for (state_index j = 0; j < size; ++j) {
    for (state_index i = 0; i < size; ++i) inside(i, j) = rates(member(i), member(j));
  }
  const column_vector<Real> weights = killed_chain<Real>(inside, column_vector<Real>::Zero(size)).stationary();
  column_vector<Real> spread = column_vector<Real>::Zero(rates.rows());
  for (state_index i = 0; i < size; ++i) spread[member(i)] = weights[i];
  return spread;
}

/// Empty if it is not unique.
template <real Real>
std::optional<column_vector<Real>> stationary_law(const matrix<Real>& rates) {
  const auto classes = closed_classes(rates);
  if (classes.size() != 1) return std::nullopt;
  return class_law(rates, classes[0]);
}

/// e^{Q step 2^level}, by squaring. Rows are scaled back to 1 each time: without that, rounding doubles with the time.
template <real Real>
class transition_ladder {
 public:
  /// `step` times the largest rate of leaving a state must be well below 1.
  transition_ladder(const matrix<Real>& generator, const Real& step) {
    const state_index n = generator.rows();
    matrix<Real> shifted = generator * step;
    shifted.diagonal().array() -= shifted.diagonal().minCoeff();  // No entry is negative now; the scaling undoes it.
    matrix<Real> term = matrix<Real>::Identity(n, n), sum = term;
    for (int order = 1; term.maxCoeff() > epsilon<Real>() * 1e-6; ++order) {
      term = term * shifted / Real(order);
      sum += term;
    }
    push(std::move(sum));
  }

  const matrix<Real>& operator[](std::size_t level) {
    while (level >= powers_.size() && !settled_) push(powers_.back() * powers_.back());
    return powers_[std::min(level, powers_.size() - 1)];
  }

 private:
  void push(matrix<Real> power) {
    const column_vector<Real> sums = power.rowwise().sum();
    power.array().colwise() /= sums.array();
    // Subnormal entries would slow every later product.
    power = (power.array() < Real(1e-150)).select(Real(0), power);
    settled_ =
        !powers_.empty() && ((power - powers_.back()).array().abs() <= 1e3 * epsilon<Real>() * power.array()).all();
    powers_.push_back(std::move(power));
  }

  std::vector<matrix<Real>> powers_;
  bool settled_ = false;
};

}  // namespace ruin::detail
