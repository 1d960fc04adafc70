#pragma once

#include <ruin/detail/special/gamma_tail.hpp>
#include <ruin/laws/checked_law.hpp>

namespace ruin {

template <real Real = double>
struct gamma_parameters {
  Real shape = detail::missing<Real>();
  Real rate = detail::missing<Real>();
};

namespace detail {

/// What the gamma and Erlang laws share.
template <real Real>
class scaled_gamma {
 public:
  using tail_class = tail::unclassified;

  explicit scaled_gamma(const gamma_parameters<Real>& p) : shape_(p.shape), rate_(p.rate) {}

  [[nodiscard]] Real survival(const Real& x) const { return gamma_survival(shape_, Real(rate_ * x)); }
  [[nodiscard]] Real log_survival(const Real& x) const { return gamma_log_survival(shape_, Real(rate_ * x)); }
  [[nodiscard]] Real cdf(const Real& x) const { return gamma_cdf(shape_, Real(rate_ * x)); }
  [[nodiscard]] Real pdf(const Real& x) const { return rate_ * gamma_pdf(shape_, Real(rate_ * x)); }
  [[nodiscard]] Real inverse_hazard(const Real& hazard) const { return gamma_inverse_hazard(shape_, hazard) / rate_; }
  [[nodiscard]] Real mean() const { return shape_ / rate_; }
  [[nodiscard]] Real stop_loss(const Real& x) const { return gamma_stop_loss(shape_, Real(rate_ * x)) / rate_; }

  [[nodiscard]] Real limited_mean(const Real& x) const {
    return mean() * gamma_cdf(Real(shape_ + 1), Real(rate_ * x)) + x * survival(x);
  }

 private:
  Real shape_;
  Real rate_;
};

template <real Real>
struct gamma_formulas : scaled_gamma<Real> {
  explicit gamma_formulas(const gamma_parameters<Real>& p) : scaled_gamma<Real>(p), parameters(p) {
    check_positive("gamma", "shape", p.shape);
    check_positive("gamma", "rate", p.rate);
  }

  gamma_parameters<Real> parameters;
};

}  // namespace detail

/// The density is proportional to x^(shape - 1) exp(-rate x).
template <real Real = double>
struct gamma : detail::checked_law<detail::gamma_formulas<Real>> {
  explicit gamma(const gamma_parameters<Real>& p) : gamma::checked_law(detail::gamma_formulas<Real>(p)) {}
};

}  // namespace ruin
