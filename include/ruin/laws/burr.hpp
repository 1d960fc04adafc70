#pragma once

#include <boost/math/special_functions/gamma.hpp>
#include <cmath>
#include <concepts>
#include <ruin/detail/special/beta_fraction.hpp>
#include <ruin/detail/special/log_scale.hpp>
#include <ruin/detail/special/math_policy.hpp>
#include <ruin/laws/checked_law.hpp>
#include <span>

namespace ruin {

template <real Real = double>
struct burr_parameters {
  Real shape1 = detail::missing<Real>();
  Real shape2 = detail::missing<Real>();
  Real scale = detail::missing<Real>();
};

namespace detail {

/// S(x) = (1 + (x / scale)^inner)^-outer: what the Burr and log-logistic laws share.
template <real Real>
class nested_power {
 public:
  using tail_class = tail::regularly_varying;
  static constexpr bool smooth_tail = true;

  explicit nested_power(const burr_parameters<Real>& p) : outer_(p.shape1), inner_(p.shape2), scale_(p.scale) {}

  [[nodiscard]] Real tail_index() const { return outer_ * inner_; }
  [[nodiscard]] Real log_survival(const Real& x) const { return -outer_ * log1p_exp(log_power(x)); }

  [[nodiscard]] Real survival(const Real& x) const {
    using std::exp;
    return exp(log_survival(x));
  }

  [[nodiscard]] Real pdf(const Real& x) const {
    using std::exp;
    using std::log;
    if (x == 0) return inner_ < 1 ? infinity<Real>() : Real(inner_ == 1 ? Real(outer_ / scale_) : Real(0));
    return tail_index() * exp(log_survival(x) - log1p_exp(Real(-log_power(x))) - log(x));
  }

  [[nodiscard]] Real inverse_hazard(const Real& hazard) const {
    const Real y = hazard / outer_;
    return scaled_exp(Real((y + log1m_exp(y)) / inner_), scale_);
  }

  [[nodiscard]] Real mean() const {
    using boost::math::lgamma;
    if (!(tail_index() > 1)) return infinity<Real>();
    const Real a = 1 / inner_, b = second_order();
    const Real ratio = boost::math::tgamma_delta_ratio(b, a, math_policy());
    if (a < 150 && ratio > smallest_probability)
      return boost::math::tgamma(Real(1 + a), math_policy()) * ratio * scale_;
    return scaled_exp(
        Real(lgamma(Real(1 + a), math_policy()) + lgamma(b, math_policy()) - lgamma(outer_, math_policy())), scale_);
  }

  [[nodiscard]] Real limited_mean(const Real& x) const {
    const beta_point<Real> point = point_of(x);
    // Without a mean every point can count as low, but the fraction grows long as u nears 1.
    if (point.is_low() && point.u < 0.99) return area(x, point);
    const Real whole = mean(), rest = stop_loss(x);
    return rest < 0.99 * whole && is_finite(whole) ? Real(whole - rest)
                                                   : integrate_power_tail(*this, Real(0), scale_, x);
  }

  [[nodiscard]] Real stop_loss(const Real& x) const {
    if (x == 0 || !(tail_index() > 1)) return mean();
    const beta_point<Real> point = point_of(x);
    return point.is_low() ? Real(mean() - area(x, point)) : area(x, point.mirrored());
  }

  void hazards(std::span<double> x) const requires std::same_as<Real, double> {
    vector_log_ratio(x, scale_, inner_);
    vector_map(x, [outer = outer_](double z) {
      return outer * (greater(0, z) + kernel::log1p_positive(kernel::exp(lesser(z, -z))));
    });
  }

  void inverse_hazards(std::span<double> hazard) const requires std::same_as<Real, double> {
    vector_map(hazard, [rate = 1 / outer_](double h) { return h * rate + kernel::log(-kernel::expm1(-h * rate)); });
    vector_exp(hazard, {.scale = 1 / inner_}, {.scale = scale_});
  }

 private:
  Real log_power(const Real& x) const { return inner_ * log_ratio(x, scale_); }
  Real second_order() const { return (tail_index() - 1) / inner_; }

  /// The integral of S up to x is scale / inner times the incomplete beta integral at this point.
  beta_point<Real> point_of(const Real& x) const {
    using std::exp;
    const Real z = log_power(x);
    return {1 / inner_, second_order(), 1 / (1 + exp(-z)), 1 / (1 + exp(z))};
  }

  Real area(const Real& x, const beta_point<Real>& point) const {
    return scaled_exp(log_survival(x), x) * (point.fraction("burr") / inner_);
  }

  Real outer_;
  Real inner_;
  Real scale_;
};

template <real Real>
struct burr_formulas : nested_power<Real> {
  explicit burr_formulas(const burr_parameters<Real>& p) : nested_power<Real>(p), parameters(p) {
    check_positive("burr", "shape1", p.shape1);
    check_positive("burr", "shape2", p.shape2);
    check_positive("burr", "scale", p.scale);
    check_positive("burr", "shape1 * shape2", this->tail_index());
  }

  burr_parameters<Real> parameters;
};

}  // namespace detail

/// Burr's type XII: S(x) = (1 + (x / scale)^shape2)^-shape1. The tail index is shape1 * shape2.
template <real Real = double>
struct burr : detail::checked_law<detail::burr_formulas<Real>> {
  explicit burr(const burr_parameters<Real>& p) : burr::checked_law(detail::burr_formulas<Real>(p)) {}
};

}  // namespace ruin
