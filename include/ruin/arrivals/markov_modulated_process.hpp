// Poisson arrivals whose intensity follows a Markov chain.
#pragma once

#include <Eigen/Core>
#include <cmath>
#include <cstddef>
#include <optional>
#include <ruin/core/detail/checks.hpp>
#include <ruin/detail/numerics/eigen_boundary.hpp>
#include <ruin/detail/numerics/markov_chain.hpp>
#include <stdexcept>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace ruin {

template <real Real = double>
struct markov_modulated_process_parameters {
  detail::eigen_held<detail::eigen_matrix<Real>> generator{};
  detail::eigen_held<detail::eigen_vector<Real>> intensities{};
  detail::eigen_held<detail::eigen_vector<Real>>
      initial{};                                ///< A law over the states. The stationary one if neither is given.
  std::optional<Eigen::Index> initial_state{};  ///< Counted from 0.
};

namespace detail {

/// One non-negative number for each state.
template <real Real>
void check_by_state(std::string_view who, const std::string& name, const std::vector<Real>& values,
                    std::size_t states) {
  check(values.size() == states, who, "the size of " + name, values.size(), "be the number of states, " + text(states));
  for (std::size_t i = 0; i < states; ++i) check_non_negative(who, name + "(" + text(i) + ")", values[i]);
}

/// Rows may miss 0 by rounding; the diagonal is then made exact.
template <real Real>
matrix<Real> checked_generator(std::string_view who, matrix<Real> q) {
  using std::abs;
  check(q.rows() >= 1 && q.rows() <= 5000, who, "the generator's number of rows", q.rows(), "lie between 1 and 5000");
  check(q.columns() == q.rows(), who, "the generator's number of columns", q.columns(),
        "be that of its rows, " + text(q.rows()));
  for (std::size_t i = 0; i < q.rows(); ++i) {
    const auto entry = [i](std::size_t j) { return "generator(" + text(i) + ", " + text(j) + ")"; };
    Real leaving = 0;
    for (std::size_t j = 0; j < q.columns(); ++j) {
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

  explicit markov_modulated_process(const markov_modulated_process_parameters<Real>& p) : chain_(checked_chain(p)) {}

  [[nodiscard]] Eigen::Index states() const { return static_cast<Eigen::Index>(chain_.states()); }
  [[nodiscard]] RUIN_DETAIL_INLINE const detail::eigen_matrix<Real>& generator() const { return generator_.shown(); }
  [[nodiscard]] RUIN_DETAIL_INLINE const detail::eigen_vector<Real>& intensities() const {
    return intensities_.shown();
  }
  [[nodiscard]] RUIN_DETAIL_INLINE const detail::eigen_vector<Real>& initial() const { return initial_.shown(); }

  friend const detail::modulated_chain<Real>& chain_of(const markov_modulated_process& process) {
    return process.chain_;
  }

 private:
  static constexpr std::string_view who = "markov_modulated_process";

  static detail::modulated_chain<Real> checked_chain(const markov_modulated_process_parameters<Real>& p) {
    detail::modulated_chain<Real> chain{
        detail::checked_generator(who, detail::from_eigen(p.generator)), detail::vector_from_eigen(p.intensities), {}};
    detail::check_by_state(who, "intensities", chain.intensities, chain.generator.rows());
    chain.initial = initial_law(chain.generator, detail::vector_from_eigen(p.initial), p.initial_state);
    return chain;
  }

  static std::vector<Real> initial_law(const detail::matrix<Real>& generator, std::vector<Real> given,
                                       std::optional<Eigen::Index> state) {
    using std::abs;
    const std::size_t size = generator.rows();
    if (state) {
      detail::check(given.empty(), who, "initial_state", *state, "be left out when initial is given");
      detail::check(*state >= 0 && std::cmp_less(*state, size), who, "initial_state", *state,
                    "lie between 0 and " + detail::text(size - 1));
      return detail::unit_vector<Real>(size, static_cast<std::size_t>(*state));
    }
    if (!given.empty()) {
      detail::check_by_state(who, "initial", given, size);
      const Real total = detail::sum_of(given);
      detail::check(abs(total - 1) <= 1e-9, who, "the sum of initial", total, "be 1");
      for (Real& chance : given) chance /= total;
      return given;
    }
    if (auto stationary = detail::stationary_law(generator)) return *stationary;
    throw std::domain_error(std::string(who) +
                            ": the chain has no unique stationary law, so .initial or .initial_state must be given");
  }

  detail::modulated_chain<Real> chain_;
  detail::eigen_mirror<detail::eigen_matrix<Real>> generator_{chain_.generator};
  detail::eigen_mirror<detail::eigen_vector<Real>> intensities_{chain_.intensities}, initial_{chain_.initial};
};

}  // namespace ruin
