// Poisson arrivals whose intensity follows a Markov chain.
#pragma once

#include <Eigen/Core>
#include <cmath>
#include <optional>
#include <ruin/core/detail/checks.hpp>
#include <ruin/detail/numerics/markov_chain.hpp>
#include <stdexcept>
#include <string>
#include <string_view>

namespace ruin {

template <real Real = double>
struct markov_modulated_process_parameters {
  detail::matrix<Real> generator{};
  detail::column_vector<Real> intensities{};
  detail::column_vector<Real> initial{};        ///< A law over the states. The stationary one if neither is given.
  std::optional<Eigen::Index> initial_state{};  ///< Counted from 0.
};

namespace detail {

/// One non-negative number for each state.
template <real Real>
void check_by_state(std::string_view who, const std::string& name, const column_vector<Real>& values,
                    state_index states) {
  check(values.size() == states, who, "the size of " + name, values.size(), "be the number of states, " + text(states));
  for (state_index i = 0; i < states; ++i) check_non_negative(who, name + "(" + text(i) + ")", values[i]);
}

/// Rows may miss 0 by rounding; the diagonal is then made exact.
template <real Real>
matrix<Real> checked_generator(std::string_view who, matrix<Real> q) {
  using std::abs;
  check(q.rows() >= 1 && q.rows() <= 5000, who, "the generator's number of rows", q.rows(), "lie between 1 and 5000");
  check(q.cols() == q.rows(), who, "the generator's number of columns", q.cols(),
        "be that of its rows, " + text(q.rows()));
  for (state_index i = 0; i < q.rows(); ++i) {
    const auto entry = [i](state_index j) { return "generator(" + text(i) + ", " + text(j) + ")"; };
    Real leaving = 0;
    for (state_index j = 0; j < q.cols(); ++j) {
      if (j == i) continue;
      if (!(q(i, j) >= 0 && is_finite(q(i, j)))) check_non_negative(who, entry(j), q(i, j));
      leaving += q(i, j);
    }
    check(abs(q(i, i) + leaving) <= 1e-9 * leaving && is_finite(leaving), who, entry(i), q(i, i),
          "be " + text(Real(0 - leaving)) + ", so that row " + text(i) + " adds up to 0");
    q(i, i) = -leaving;
  }
  return q;
}

}  // namespace detail

template <real Real = double>
class markov_modulated_process {
 public:
  using value_type = Real;

  explicit markov_modulated_process(const markov_modulated_process_parameters<Real>& p)
      : generator_(detail::checked_generator(who, p.generator)), intensities_(p.intensities) {
    detail::check_by_state(who, "intensities", intensities_, states());
    initial_ = initial_law(p);
  }

  [[nodiscard]] Eigen::Index states() const { return generator_.rows(); }
  [[nodiscard]] const detail::matrix<Real>& generator() const { return generator_; }
  [[nodiscard]] const detail::column_vector<Real>& intensities() const { return intensities_; }
  [[nodiscard]] const detail::column_vector<Real>& initial() const { return initial_; }

 private:
  static constexpr std::string_view who = "markov_modulated_process";

  [[nodiscard]] detail::column_vector<Real> initial_law(const markov_modulated_process_parameters<Real>& p) const {
    using std::abs;
    if (p.initial_state) {
      detail::check(p.initial.size() == 0, who, "initial_state", *p.initial_state, "be left out when initial is given");
      detail::check(*p.initial_state >= 0 && *p.initial_state < states(), who, "initial_state", *p.initial_state,
                    "lie between 0 and " + detail::text(states() - 1));
      return detail::column_vector<Real>::Unit(states(), *p.initial_state);
    }
    if (p.initial.size() > 0) {
      detail::check_by_state(who, "initial", p.initial, states());
      detail::check(abs(p.initial.sum() - 1) <= 1e-9, who, "the sum of initial", Real(p.initial.sum()), "be 1");
      return p.initial / p.initial.sum();
    }
    if (auto stationary = detail::stationary_law(generator_)) return *stationary;
    throw std::domain_error(std::string(who) +
                            ": the chain has no unique stationary law, so .initial or .initial_state must be given");
  }

  detail::matrix<Real> generator_;
  detail::column_vector<Real> intensities_;
  detail::column_vector<Real> initial_;
};

}  // namespace ruin
