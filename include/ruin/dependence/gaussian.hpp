#pragma once

#include <algorithm>
#include <boost/math/constants/constants.hpp>
#include <cmath>
#include <ruin/dependence/copula.hpp>
#include <ruin/detail/numerics/quadrature.hpp>
#include <ruin/detail/special/normal_tail.hpp>

namespace ruin {
namespace detail {

template <real Real>
struct gaussian_formulas {
  static constexpr bool has_edge_density = false;
  static constexpr bool branch_free = false;

  explicit gaussian_formulas(const Real& rho) : parameter(rho) {
    check(rho > -1 && rho < 1, "gaussian", "rho", rho, "lie strictly between -1 and 1");
  }

  /// The derivative in rho is the normal density. It is integrated upwards from rho = 0 or -1, so that nothing
  /// cancels, in the angle whose cosine is |rho|.
  [[nodiscard]] Real cdf(const Real& u, const Real& v) const {
    using std::acos;
    using std::cos;
    using std::exp;
    using std::sin;
    const bool negative = parameter < 0;
    const Real h = normal_inverse_survival(u);
    const Real k = negative ? Real(-normal_inverse_survival(v)) : normal_inverse_survival(v);
    auto sum = scalar_panel_sum<Real>([&](const Real& angle) -> Real {
      const Real gap = h == k ? Real(0) : Real((h - k) / sin(angle));
      return exp(-gap * gap / 2 - h * k / (1 + cos(angle))) / boost::math::constants::two_pi<Real>();
    });
    if (negative) {
      sum.add(0, acos(-parameter));
    } else if (parameter > 0) {
      sum.add(acos(parameter), boost::math::constants::half_pi<Real>());
    }
    estimate<Real> result = sum.finish();
    result.value += negative ? std::max<Real>(u - (1 - v), 0) : Real(u * v);
    if (!converged(result)) fail_to_converge("gaussian", "the distribution function", result.value, result.error);
    return result.value;
  }

  [[nodiscard]] Real conditional_survival(scalar_arithmetic<Real> /*math*/, const Real& s, const Real& v) const {
    if (parameter == 0) return s;
    return normal_survival(Real((normal_inverse_survival(s) + parameter * normal_inverse_survival(v)) / spread()));
  }

  [[nodiscard]] Real inverse_conditional_survival(scalar_arithmetic<Real> /*math*/, const Real& q,
                                                  const Real& v) const {
    if (parameter == 0) return q;
    return normal_survival(Real(spread() * normal_inverse_survival(q) - parameter * normal_inverse_survival(v)));
  }

  Real parameter;

 private:
  Real spread() const {
    using std::sqrt;
    return sqrt((1 - parameter) * (1 + parameter));
  }
};

}  // namespace detail

/// The copula of two normals with correlation rho. Its density at the edge is 0 or infinite, so it has no
/// edge_density.
template <real Real = double>
struct gaussian : detail::checked_copula<detail::gaussian_formulas<Real>> {
  explicit gaussian(const Real& rho) : gaussian::checked_copula(detail::gaussian_formulas<Real>(rho)) {}
};

template <detail::number T>
requires(!real<T>) gaussian(T)
->gaussian<double>;

}  // namespace ruin
