#pragma once

#include <ruin/dependence/copula.hpp>
#include <ruin/dependence/detail/linear_edge.hpp>

namespace ruin {
namespace detail {

template <real Real>
struct fgm_formulas : linear_edge<Real> {
  explicit fgm_formulas(const Real& theta) : linear_edge<Real>("fgm", theta) {}

  [[nodiscard]] Real cdf(const Real& u, const Real& v) const { return u * v * this->corner(-this->parameter, u, v); }

  template <arithmetic Math>
  [[nodiscard]] RUIN_DETAIL_INLINE Real conditional_survival(Math math, const Real& s, const Real& v) const {
    return s * (this->edge_density(math, v) * (1 - s) + s);
  }

  template <arithmetic Math>
  [[nodiscard]] RUIN_DETAIL_INLINE Real inverse_conditional_survival(Math math, const Real& q, const Real& v) const {
    const Real edge = this->edge_density(math, v);
    return 2 * q / (edge + this->discriminant_root(math, edge, q));
  }
};

}  // namespace detail

/// Farlie-Gumbel-Morgenstern: C(u, v) = u v (1 + theta (1 - u) (1 - v)), with theta in [-1, 1].
template <real Real = double>
struct fgm : detail::checked_copula<detail::fgm_formulas<Real>> {
  explicit fgm(const Real& theta) : fgm::checked_copula(detail::fgm_formulas<Real>(theta)) {}
};

template <detail::number T>
requires(!real<T>) fgm(T)
->fgm<double>;

}  // namespace ruin
