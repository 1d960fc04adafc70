#pragma once

#include <algorithm>
#include <boost/math/constants/constants.hpp>
#include <boost/math/special_functions/gamma.hpp>
#include <cmath>
#include <ruin/detail/special/beta_fraction.hpp>
#include <ruin/detail/special/log_scale.hpp>
#include <ruin/detail/special/math_policy.hpp>
#include <ruin/laws/checked_law.hpp>

namespace ruin {

template <real Real = double>
struct student_t_parameters {
  Real df = detail::missing<Real>();
  Real location = 0;
  Real scale = 1;
};

namespace detail {

template <real Real>
struct student_t_formulas {
  using tail_class = tail::regularly_varying;
  static constexpr bool smooth_tail = true;

  explicit student_t_formulas(const student_t_parameters<Real>& p) : parameters(p) {
    using std::log;
    using std::sqrt;
    check_positive("student_t", "df", p.df);
    check_finite("student_t", "location", p.location);
    check_positive("student_t", "scale", p.scale);
    width_ = p.scale * sqrt(p.df);
    check_positive("student_t", "scale * sqrt(df)", width_);
    log_beta_ = log(boost::math::constants::root_pi<Real>() *
                    boost::math::tgamma_delta_ratio(Real(p.df / 2), Real(0.5), math_policy()));
  }

  [[nodiscard]] bounds<Real> support() const { return {-infinity<Real>(), infinity<Real>()}; }
  [[nodiscard]] Real tail_index() const { return parameters.df; }
  [[nodiscard]] Real survival(const Real& x) const { return beyond(x - parameters.location); }
  [[nodiscard]] Real cdf(const Real& x) const { return beyond(parameters.location - x); }

  [[nodiscard]] Real log_survival(const Real& x) const {
    const Real far = log_tail(distance(x));
    return x >= parameters.location ? far : log1m_exp(Real(-far));
  }

  [[nodiscard]] Real pdf(const Real& x) const {
    using std::exp;
    return exp(-(parameters.df + 1) / 2 * log_base(distance(x)) - log_beta_) / width_;
  }

  [[nodiscard]] Real inverse_hazard(const Real& hazard) const {
    const bool upper = hazard >= boost::math::constants::ln_two<Real>();
    const Real target = upper ? Real(-hazard) : log1m_exp(hazard);
    const Real d = positive_crossing([&](const Real& at) -> Real { return target - log_tail(at); }, parameters.scale);
    return parameters.location + (upper ? d : Real(-d));
  }

  [[nodiscard]] Real mean() const {
    check(parameters.df > 1, "student_t", "df", parameters.df, "be above 1 for the mean to exist");
    return parameters.location;
  }

  [[nodiscard]] Real limited_mean(const Real& x) const {
    return std::min<Real>(x, parameters.location) - tail_area(distance(x));
  }
  [[nodiscard]] Real stop_loss(const Real& x) const {
    return std::max<Real>(parameters.location - x, 0) + tail_area(distance(x));
  }

  student_t_parameters<Real> parameters;

 private:
  Real distance(const Real& x) const {
    using std::abs;
    return abs(x - parameters.location);
  }

  /// log(1 + (d / width)^2).
  Real log_base(const Real& d) const {
    using std::log1p;
    const Real ratio = d / width_;
    return is_finite(Real(ratio * ratio)) ? Real(log1p(ratio * ratio)) : Real(2 * log_ratio(d, width_));
  }

  /// Twice the tail at a distance d is the regularised incomplete beta function at this point.
  beta_point<Real> point_of(const Real& d) const {
    using std::exp;
    using std::expm1;
    const Real base = log_base(d);
    return {parameters.df / 2, 0.5, exp(-base), -expm1(-base)};
  }

  /// log P(X > location + d), for d >= 0.
  Real log_tail(const Real& d) const {
    using std::exp;
    using std::log;
    using std::sqrt;
    const beta_point<Real> point = point_of(d);
    const Real log_weight = -point.a * log_base(d) - log_beta_;
    if (point.is_low()) return log_weight + log(sqrt(point.v) * point.fraction("student_t") / 2);
    return log((1 - exp(log_weight) * sqrt(point.v) * point.mirrored().fraction("student_t")) / 2);
  }

  Real beyond(const Real& offset) const {
    using std::exp;
    using std::expm1;
    return offset >= 0 ? Real(exp(log_tail(offset))) : Real(-expm1(log_tail(-offset)));
  }

  /// The integral of the tail past location + d, for d >= 0.
  Real tail_area(const Real& d) const {
    const Real excess = parameters.df - 1;
    if (excess <= 0) return infinity<Real>();
    const beta_point<Real> point = point_of(d);
    const Real moment = scaled_exp(Real(-excess / 2 * log_base(d) - log_beta_), width_);
    return point.is_low() ? Real(moment * (1 / excess - point.v * point.fraction("student_t") / 2))
                          : Real(moment / excess - d * beyond(d));
  }

  Real width_;
  Real log_beta_;
};

}  // namespace detail

/// location + scale T, where T has Student's law with `df` degrees of freedom. For net losses, which have both signs.
template <real Real = double>
struct student_t : detail::checked_law<detail::student_t_formulas<Real>> {
  explicit student_t(const student_t_parameters<Real>& p)
      : student_t::checked_law(detail::student_t_formulas<Real>(p)) {}
};

}  // namespace ruin
