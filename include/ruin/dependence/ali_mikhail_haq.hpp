#pragma once

#include <ruin/dependence/copula.hpp>
#include <ruin/dependence/detail/linear_edge.hpp>

namespace ruin {
namespace detail {

template <real Real>
struct ali_mikhail_haq_formulas : linear_edge<Real> {
  explicit ali_mikhail_haq_formulas(const Real& theta) : linear_edge<Real>("ali_mikhail_haq", theta) {}

  [[nodiscard]] Real cdf(const Real& u, const Real& v) const { return u * (v / this->corner(this->parameter, u, v)); }

  template <arithmetic Math>
  [[nodiscard]] RUIN_DETAIL_INLINE Real conditional_survival(Math math, const Real& s, const Real& v) const {
    const Real d = slope(math, v);
    const Real denominator = (1 - s) + s * d;
    return s * (this->edge_density(math, v) * (1 - s) + s * d * d) / (denominator * denominator);
  }

  /// y = d s / (1 - s) solves (1 - q) y^2 + (k - 2 q) y = q. Each form of the root is used where it does not cancel.
  template <arithmetic Math>
  [[nodiscard]] RUIN_DETAIL_INLINE Real inverse_conditional_survival(Math math, const Real& q, const Real& v) const {
    const Real d = slope(math, v);
    const Real k = Math::choose(d > 0, this->edge_density(math, v) / d, 2);
    const Real linear = k - 2 * q;
    const Real root = this->discriminant_root(math, k, q);
    const Real numerator = Math::choose(linear > 0, 2 * q, root - linear);
    return numerator / (numerator + d * Math::choose(linear > 0, root + linear, 2 * (1 - q)));
  }

 private:
  /// d = 1 - theta (1 - v).
  template <arithmetic Math>
  RUIN_DETAIL_INLINE Real slope(Math /*math*/, const Real& v) const {
    const Real& theta = this->parameter;
    return Math::choose(theta > 0, (1 - theta) + theta * v, 1 - theta * (1 - v));
  }
};

}  // namespace detail

/// C(u, v) = u v / (1 - theta (1 - u) (1 - v)), with theta in [-1, 1].
template <real Real = double>
struct ali_mikhail_haq : detail::checked_copula<detail::ali_mikhail_haq_formulas<Real>> {
  explicit ali_mikhail_haq(const Real& theta)
      : ali_mikhail_haq::checked_copula(detail::ali_mikhail_haq_formulas<Real>(theta)) {}
};

template <detail::number T>
requires(!real<T>) ali_mikhail_haq(T)
->ali_mikhail_haq<double>;

}  // namespace ruin
