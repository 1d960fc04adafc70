#pragma once

#include <algorithm>
#include <cmath>
#include <ruin/detail/special/normal_tail.hpp>
#include <ruin/laws/checked_law.hpp>

namespace ruin {

template <real Real = double>
struct lognormal_parameters {
  Real meanlog = detail::missing<Real>();
  Real sdlog = detail::missing<Real>();
};

namespace detail {

template <real Real>
struct lognormal_formulas {
  using tail_class = tail::strongly_subexponential;
  static constexpr bool smooth_tail = true;

  explicit lognormal_formulas(const lognormal_parameters<Real>& p) : parameters(p) {
    check_finite("lognormal", "meanlog", p.meanlog);
    check_positive("lognormal", "sdlog", p.sdlog);
  }

  [[nodiscard]] Real survival(const Real& x) const { return normal_survival(score(x)); }
  [[nodiscard]] Real log_survival(const Real& x) const { return normal_log_survival(score(x)); }
  [[nodiscard]] Real cdf(const Real& x) const { return normal_survival(Real(-score(x))); }
  [[nodiscard]] Real quantile(const Real& p) const { return amount(-normal_inverse_survival(p)); }
  [[nodiscard]] Real inverse_survival(const Real& q) const { return amount(normal_inverse_survival(q)); }
  [[nodiscard]] Real inverse_hazard(const Real& hazard) const { return amount(normal_inverse_hazard(hazard)); }
  [[nodiscard]] Real mean() const { return amount(parameters.sdlog / 2); }

  [[nodiscard]] Real pdf(const Real& x) const {
    using std::exp;
    using std::log;
    return x > 0 ? Real(exp(normal_log_pdf(score(x)) - log(x)) / parameters.sdlog) : Real(0);
  }

  [[nodiscard]] Real limited_mean(const Real& x) const {
    const Real w = parameters.sdlog - score(x);
    // The first form serves where the mean overflows.
    const Real below = w > normal_far_tail ? weight(x) * mills_ratio(w) : mean() * normal_survival(w);
    return below + x * survival(x);
  }

  [[nodiscard]] Real stop_loss(const Real& x) const {
    const Real z = score(x);
    const Real w = z - parameters.sdlog;
    // Far out the two terms nearly cancel, so their common factor must not be rounded twice.
    const Real loss = w > normal_far_tail ? weight(x) * (mills_ratio(w) - mills_ratio(z))
                                          : mean() * normal_survival(w) - x * normal_survival(z);
    return std::max<Real>(loss, 0);
  }

  lognormal_parameters<Real> parameters;

 private:
  Real score(const Real& x) const {
    using std::log;
    return (log(x) - parameters.meanlog) / parameters.sdlog;
  }

  Real amount(const Real& z) const {
    using std::exp;
    return exp(parameters.meanlog + parameters.sdlog * z);
  }

  /// x times the normal density at its score.
  Real weight(const Real& x) const {
    using std::exp;
    using std::log;
    return exp(log(x) + normal_log_pdf(score(x)));
  }
};

}  // namespace detail

/// log X is normal with mean `meanlog` and standard deviation `sdlog`.
template <real Real = double>
struct lognormal : detail::checked_law<detail::lognormal_formulas<Real>> {
  explicit lognormal(const lognormal_parameters<Real>& p)
      : lognormal::checked_law(detail::lognormal_formulas<Real>(p)) {}
};

}  // namespace ruin
