// S(x) = (1 + (x - location) / scale)^-index: Pareto, Lomax and generalized Pareto are this law under three sets of
// parameters.
#pragma once

#include <cmath>
#include <numbers>
#include <ruin/core/tail.hpp>
#include <ruin/detail/vector/vector_math.hpp>
#include <span>
#include <utility>

namespace ruin::detail {

template <real Real>
class shifted_power {
 public:
  using tail_class = tail::regularly_varying;
  static constexpr bool smooth_tail = true;

  shifted_power(Real index, Real scale, Real location)
      : index_(std::move(index)), scale_(std::move(scale)), location_(std::move(location)) {}

  [[nodiscard]] bounds<Real> support() const { return {location_, infinity<Real>()}; }
  [[nodiscard]] Real tail_index() const { return index_; }
  [[nodiscard]] Real log_survival(const Real& x) const { return -index_ * log_base(x); }

  [[nodiscard]] Real survival(const Real& x) const {
    using std::exp;
    return exp(log_survival(x));
  }

  [[nodiscard]] Real pdf(const Real& x) const { return index_ / (scale_ + (x - location_)) * survival(x); }

  [[nodiscard]] Real inverse_hazard(const Real& hazard) const {
    using std::expm1;
    return location_ + scale_ * expm1(hazard / index_);
  }

  [[nodiscard]] Real mean() const { return location_ + stop_loss(location_); }

  [[nodiscard]] Real limited_mean(const Real& x) const {
    using std::expm1;
    return location_ + scale_ * (index_ == 1 ? log_base(x) : Real(expm1((1 - index_) * log_base(x)) / (1 - index_)));
  }

  [[nodiscard]] Real stop_loss(const Real& x) const {
    using std::exp;
    return index_ > 1 ? Real(scale_ / (index_ - 1) * exp((1 - index_) * log_base(x))) : infinity<Real>();
  }

  void hazards(std::span<double> x) const requires std::same_as<Real, double> {
    if (index_ > 1.05 || scale_ >= 1) {  // The ratio overflows only where the tail has underflowed, or never.
      if (location_ != 0) vector_affine(x, {.shift = -location_});
      return vector_log1p_positive(x, {.scale = 1 / scale_}, {.scale = index_});
    }
    vector_map(x, [index = index_, inverse_scale = 1 / scale_, location = location_](double point) {
      // A ratio that would overflow sheds a power of two first.
      const double excess = point - location;
      const bool far = excess * inverse_scale > 0x1p1000;
      const double ratio = excess * select(far, 0x1p-900, 1) * inverse_scale;
      return index * (kernel::log1p_positive(ratio) + select(far, 900 * std::numbers::ln2, 0));
    });
  }

  void inverse_hazards(std::span<double> hazard) const requires std::same_as<Real, double> {
    vector_expm1(hazard, {.scale = 1 / index_}, {scale_, location_});
  }

 private:
  Real log_base(const Real& x) const {
    using std::log;
    using std::log1p;
    const Real ratio = (x - location_) / scale_;
    return is_finite(ratio) ? Real(log1p(ratio)) : Real(log(x - location_) - log(scale_));
  }

  Real index_;
  Real scale_;
  Real location_;
};

}  // namespace ruin::detail
