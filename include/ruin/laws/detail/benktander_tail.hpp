// What Benktander's two laws share. Each is defined by its stop loss, minimum / alpha times exp(-decay(y)) with
// y = log(x / minimum), and has no closed inverse.
#pragma once

#include <cmath>
#include <concepts>
#include <ruin/core/tail.hpp>
#include <ruin/detail/numerics/roots.hpp>
#include <ruin/detail/special/log_scale.hpp>
#include <ruin/laws/detail/decay.hpp>
#include <span>

namespace ruin::detail {

template <class Curve, class Real>
concept benktander_curve = requires(const Curve& curve, const Real& y) {
  curve.decay(y);
  curve.hazard(y);
  curve.hazard_slope(y);
};

template <real Real, benktander_curve<Real> Curve>
struct benktander_tail : Curve {
  using tail_class = tail::strongly_subexponential;
  static constexpr bool smooth_tail = true;
  using Curve::Curve;
  using Curve::parameters;

  [[nodiscard]] bounds<Real> support() const { return {parameters.minimum, infinity<Real>()}; }
  [[nodiscard]] Real log_survival(const Real& x) const { return -this->hazard(log_size(x)); }
  [[nodiscard]] Real mean() const { return parameters.minimum + excess(); }
  [[nodiscard]] Real stop_loss(const Real& x) const { return scaled_exp(Real(-this->decay(log_size(x))), excess()); }

  [[nodiscard]] Real survival(const Real& x) const {
    using std::exp;
    return exp(log_survival(x));
  }

  [[nodiscard]] Real pdf(const Real& x) const {
    const Real tail = survival(x);
    return tail > 0 ? Real(this->hazard_slope(log_size(x)) * tail / x) : Real(0);
  }

  [[nodiscard]] Real inverse_hazard(const Real& level) const {
    const Real y = positive_crossing([&](const Real& at) -> Real { return this->hazard(at) - level; }, Real(1));
    return scaled_exp(y, parameters.minimum);
  }

  [[nodiscard]] Real limited_mean(const Real& x) const {
    using std::expm1;
    return parameters.minimum - excess() * expm1(-this->decay(log_size(x)));
  }

  void hazards(std::span<double> x) const requires std::same_as<Real, double> {
    vector_log_ratio(x, parameters.minimum, 1);
    vector_map(x, [](double y) { return greater(0, y); });
    this->hazards_of_logs(x);
  }

 private:
  Real log_size(const Real& x) const { return log_ratio(x, parameters.minimum); }
  Real excess() const { return parameters.minimum / parameters.alpha; }
};

template <real Real, benktander_curve<Real> Curve>
inline constexpr decay formulas_decay<benktander_tail<Real, Curve>> = decay::rapid;

}  // namespace ruin::detail
