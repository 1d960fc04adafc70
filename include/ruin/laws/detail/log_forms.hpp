// Boost's continuous families on the log scale. Each form has two members:
//   log_of(x, part)       the logarithm of a tail or the density, right over the whole range, but often slow;
//   least_sound(x, part)  the least value of Boost's to believe unchecked, for a moderate x and moderate parameters.
#pragma once

#include <algorithm>
#include <boost/math/constants/constants.hpp>
#include <cmath>
#include <limits>
#include <ruin/laws/detail/log_functions.hpp>
#include <ruin/laws/student_t.hpp>
#include <vector>

namespace ruin::detail::on_log_scale {

using std::atan2, std::pow;

/// Boost multiplies by up to three moderate numbers, so a value above this has had no subnormal factor.
inline constexpr double least_product = 1e-200;
/// A difference of numbers near 1 that is above this has lost at most three digits.
inline constexpr double least_difference = 1e-3;
/// Boost sums a non-central law from the largest Poisson weight, and stops early where other terms lead.
inline constexpr double least_series = 1e-10;

/// For the families that only overflow and underflow can spoil.
template <real Real>
struct free_of_cancellation {
  [[nodiscard]] static double least_sound(const Real& /*x*/, law_part /*part*/) { return least_product; }
};

template <real Real>
Real standardised(const Real& x, const Real& location, const Real& scale) {
  return is_finite(Real(x - location)) ? Real((x - location) / scale) : Real(x / scale - location / scale);
}

/// The logarithm at 0 of a density that starts as x^(order - 1), given that for order 1.
template <real Real>
Real log_density_at_zero(const Real& order, const Real& log_height) {
  if (order == 1) return log_height;
  return order < 1 ? infinity<Real>() : Real(-infinity<Real>());
}

/// (X / scale)^power is gamma. The shape or the power's size is 1.
template <real Real>
struct gamma_form {
  Real shape, scale, power;

  /// Boost's series takes some sqrt(shape) terms, too many for a quadrature.
  [[nodiscard]] double least_sound(const Real& /*x*/, law_part /*part*/) const {
    return shape > large_gamma_shape<Real> ? infinity() : least_product;
  }

  [[nodiscard]] Real log_of(const Real& x, law_part part) const {
    if (x == 0) return power < 0 ? Real(-infinity<Real>()) : log_density_at_zero<Real>(shape * power, -log(scale));
    const Real ratio = x / scale;
    logged<Real> y = from_log<Real>(power * log_ratio(x, scale));
    if (is_finite(ratio) && ratio >= std::numeric_limits<Real>::min()) y.value = pow(ratio, power);
    const Real result = log_gamma_part(shape, y, power < 0 ? opposite(part) : part);
    return part == law_part::density ? Real(result + log(abs(power)) - log(x)) : result;
  }
};

template <real Real>
struct non_central_chi_squared_form {
  Real shape, shift;

  [[nodiscard]] static double least_sound(const Real& /*x*/, law_part /*part*/) { return least_series; }

  [[nodiscard]] Real log_of(const Real& x, law_part part) const {
    if (x == 0) return log_density_at_zero<Real>(shape, -shift - log(Real(2)));
    const logged<Real> y{x / 2, log_ratio(x, Real(2))};
    const Real guess = part == law_part::lower ? shift : Real(sqrt(shift) * sqrt(y.value));
    const Real result =
        log_poisson_mean([&](const Real& j) { return log_gamma_part(Real(shape + j), y, part); }, shift, guess);
    return part == law_part::density ? Real(result - log(x)) : result;
  }
};

/// The beta law with a Poisson number of mean `shift` added to a, or with `Odds` the F law: its odds times b / a.
template <real Real, bool Odds>
struct beta_form {
  Real a, b, shift;
  bool is_non_central;

  [[nodiscard]] double least_sound(const Real& x, law_part part) const {
    // Boost's non-central F density takes 1 - y / (1 + y).
    if (Odds && part == law_part::density && is_non_central && x * a * least_difference > b) return infinity();
    return is_non_central ? least_series : least_product;
  }

  [[nodiscard]] Real log_of(const Real& x, law_part part) const {
    if (x == 0) return log_density_at_zero<Real>(a, (Odds ? Real(0) : Real(log(b))) - shift);
    const Real log_odds = log(x) + log_ratio(a, b);
    const logged<Real> u = Odds ? from_log<Real>(-log1p_exp(Real(-log_odds))) : logged<Real>{x, log(x)};
    const logged<Real> v = Odds ? from_log<Real>(-log1p_exp(log_odds)) : logged<Real>{1 - x, log1p(-x)};
    const Real result =
        log_poisson_mean([&](const Real& j) { return log_beta_part(Real(a + j), b, u, v, part); }, shift, shift);
    return part == law_part::density ? Real(result - log(x) - (Odds ? Real(0) : v.logarithm)) : result;
  }
};

template <real Real>
struct pareto_form {
  Real shape, scale;
  /// Boost's density is a ratio of two powers, which can both be subnormal.
  bool has_small_powers = pow(scale, shape) < least_product;

  [[nodiscard]] double least_sound(const Real& x, law_part part) const {
    if (part == law_part::density && has_small_powers) return infinity();
    return part == law_part::lower && x - scale < least_difference * scale ? infinity() : least_product;
  }

  [[nodiscard]] Real log_of(const Real& x, law_part part) const {
    const Real upper = -shape * log_ratio(x, scale);
    if (part == law_part::density) return upper + log_ratio(shape, x);
    return part == law_part::upper ? upper : log_complement(upper);
  }
};

template <real Real>
struct student_form : free_of_cancellation<Real> {
  student_t_formulas<Real> standard;

  [[nodiscard]] Real log_of(const Real& x, law_part part) const {
    if (part == law_part::density) return log(standard.pdf(x));
    return standard.log_survival(part == law_part::upper ? x : Real(-x));
  }
};

/// (Z + shift) / sqrt(V / df), for a normal Z and a chi-squared V.
template <real Real>
struct non_central_t_form {
  Real df, shift;

  [[nodiscard]] double least_sound(const Real& x, law_part part) const {
    // Boost's density is flat near 0, and far out it takes 1 - x^2 / (df + x^2).
    const bool is_extreme = x * x * least_difference > df || x * x < least_difference * least_difference * df;
    if (part == law_part::density && is_extreme) return infinity();
    // Its series alternates on the side away from the shift.
    return x * shift > 0 && (part == law_part::density || (part == law_part::upper) == (x > 0)) ? least_series
                                                                                                : least_difference;
  }

  [[nodiscard]] Real log_of(const Real& x, law_part part) const {
    if (x < 0) return non_central_t_form{df, -shift}.log_of(Real(-x), opposite(part));
    const Real at_zero = log_normal_part(Real(-shift), part), shape = df / 2;
    if (x == 0 && part != law_part::density) return at_zero;
    if (x == 0) return at_zero - log(sqrt(shape) * boost::math::tgamma_delta_ratio(shape, Real(0.5), math_policy()));
    // Given Z + shift = e^u only V is left, and nothing cancels.
    const Real log_x = log(x), log_shape = log(shape), reach = 1 + abs(shift) + sqrt(df);
    const auto given = [&](const Real& u) -> Real {
      const logged<Real> y = from_log<Real>(log_shape + 2 * (u - log_x));
      return u + normal_log_pdf(Real(exp(u) - shift)) + log_gamma_part(shape, y, opposite(part));
    };
    const Real result =
        log_integral<Real>(given, std::min<Real>(log_x, 0) - log(reach) - 1, log(reach) + 1, 1 / (2 * reach));
    if (part == law_part::density) return result + log(Real(2)) - log_x;
    return part == law_part::upper ? result : log_sum(result, at_zero);
  }
};

template <real Real>
struct cauchy_form : free_of_cancellation<Real> {
  Real location, scale;

  [[nodiscard]] Real log_of(const Real& x, law_part part) const {
    const Real z = standardised(x, location, scale), log_pi = log(boost::math::constants::pi<Real>());
    const Real log_z = is_finite(z) ? Real(log(abs(z))) : Real(log(abs(x / 2 - location / 2)) - log(scale / 2));
    if (part == law_part::density) return -log1p_exp(Real(2 * log_z)) - log_pi - log(scale);
    const Real outwards = part == law_part::upper ? z : Real(-z);
    return (outwards > 1 / epsilon<Real>() ? Real(-log_z) : Real(log(atan2(Real(1), outwards)))) - log_pi;
  }
};

template <real Real>
struct lognormal_form : free_of_cancellation<Real> {
  Real location, scale;

  [[nodiscard]] Real log_of(const Real& x, law_part part) const {
    if (x == 0) return -infinity<Real>();
    const Real result = log_normal_part(standardised<Real>(log(x), location, scale), part);
    return part == law_part::density ? Real(result - log(scale) - log(x)) : result;
  }
};

enum class standard_law { normal, logistic, laplace, gumbel };

template <real Real, standard_law Standard>
struct location_scale_form : free_of_cancellation<Real> {
  Real location, scale;

  [[nodiscard]] Real log_of(const Real& x, law_part part) const {
    const Real result = log_standard(standardised(x, location, scale), part);
    return part == law_part::density ? Real(result - log(scale)) : result;
  }

  static Real log_standard(const Real& z, law_part part) {
    [[maybe_unused]] const Real outwards = part == law_part::upper ? z : Real(-z);
    if constexpr (Standard == standard_law::normal) {
      return log_normal_part(z, part);
    } else if constexpr (Standard == standard_law::logistic) {
      return -log1p_exp(outwards) - (part == law_part::density ? log1p_exp(z) : Real(0));
    } else if constexpr (Standard == standard_law::laplace) {
      const Real far = -abs(z) - log(Real(2));
      return part == law_part::density || outwards > 0 ? far : log_complement(far);
    } else {
      return log_gamma_part(Real(1), from_log<Real>(-z), opposite(part));
    }
  }
};

template <real Real>
struct skew_normal_form {
  Real location, scale, shape;

  /// On the light side Boost subtracts Owen's T function from the normal tail.
  [[nodiscard]] double least_sound(const Real& /*x*/, law_part part) const {
    const bool is_light = part == law_part::upper ? shape < 0 : part == law_part::lower && shape > 0;
    return is_light ? least_difference : least_product;
  }

  [[nodiscard]] Real log_of(const Real& x, law_part part) const {
    const Real z = standardised(x, location, scale), log_two = log(Real(2));
    if (part == law_part::density) {
      if (!is_finite(z)) return -infinity<Real>();
      return log_two + normal_log_pdf(z) + normal_log_survival(Real(-shape * z)) - log(scale);
    }
    const Real light = log_light_tail(abs(z), abs(shape));
    const bool outwards = (part == law_part::upper) == (z > 0), is_light_side = (z > 0) == (shape < 0);
    if (is_light_side) return outwards ? light : log_complement(light);
    // The two sides' tails add up to those of the normal law.
    const Real inner = boost::math::erf(Real(abs(z) * boost::math::constants::half_root_two<Real>()), math_policy());
    if (!outwards) return log_sum<Real>(log(inner), light);
    const Real both = log_two + normal_log_survival(Real(abs(z)));
    return is_finite(both) ? Real(both + log_complement(std::min<Real>(light - both, -log_two))) : both;
  }

  /// The integral over t > a of exp(-z^2 (1 + t^2) / 2) / (pi (1 + t^2)).
  static Real log_light_tail(const Real& z, const Real& a) {
    const Real za = z * a, start = -z / 2 * z - za / 2 * za;
    if (!is_finite(start)) return -infinity<Real>();
    const auto past_a = [&](const Real& u) -> Real {
      const Real s = exp(u);
      return u - z * s * (za + z * s / 2) - log1p_exp(Real(2 * log(a + s)));
    };
    return start - log(boost::math::constants::pi<Real>()) +
           log_integral<Real>(past_a, -log1p(z) - log1p(za) - 1, log1p(a) + 1, Real(0.25));
  }
};

template <real Real>
struct inverse_gaussian_form {
  Real mean, shape;

  /// Boost multiplies a normal tail by exp(2 shape / mean), which is below 1e87 up to this ratio. Past it, that tail
  /// can underflow while the product counts.
  static constexpr int largest_shape_ratio = 100;
  /// Its upper tail is a difference that loses a factor of about x / mean or sqrt(x / shape). This much is allowed.
  static constexpr int largest_loss = 32;
  /// Above this ratio of two terms, their difference loses a digit.
  static constexpr double close_ratio = 0.9;

  [[nodiscard]] double least_sound(const Real& x, law_part part) const {
    const bool cancels =
        part == law_part::upper && (x > largest_loss * mean || x > largest_loss * largest_loss * shape);
    return cancels || (part != law_part::density && shape > largest_shape_ratio * mean) ? infinity() : least_product;
  }

  /// With the Mills ratio R, the lower tail is Q(-a) + phi(a) R(b), and the upper Q(a) - phi(a) R(b).
  [[nodiscard]] Real log_of(const Real& x, law_part part) const {
    if (x == 0) return -infinity<Real>();
    const Real a = (x - mean) / sqrt(std::max(x, mean)) / sqrt(std::min(x, mean)) * (sqrt(shape) / sqrt(mean));
    const Real log_root = log_ratio(shape, x) / 2, log_phi = normal_log_pdf(a);
    if (part == law_part::density) return log_phi + log_root - log(x);
    if (!is_finite(log_phi)) return (a > 0) == (part == law_part::upper) ? log_phi : Real(0);
    const logged<Real> gap{2 * sqrt(shape) / sqrt(x), log_root + log(Real(2))};
    const Real far = any_mills_ratio(Real(a + gap.value));
    if (part == law_part::lower) return log_sum<Real>(normal_log_survival(Real(-a)), log_phi + log(far));
    const Real ratio = far / any_mills_ratio(a);
    return ratio < close_ratio ? Real(normal_log_survival(a) + log1p(-ratio)) : Real(log_phi + log_mills_drop(a, gap));
  }
};

template <real Real>
struct hyperexponential_form : free_of_cancellation<Real> {
  std::vector<Real> weights, rates;

  [[nodiscard]] Real log_of(const Real& x, law_part part) const {
    Real total = -infinity<Real>();
    for (std::size_t i = 0; i < rates.size(); ++i) {
      const gamma_form<Real> phase{1, 1 / rates[i], 1};
      total = log_sum<Real>(total, log(weights[i]) + phase.log_of(x, part));
    }
    return total;
  }
};

template <real Real>
struct triangular_form {
  Real lower, mode, upper;

  /// Past the mode, Boost takes one tail from 1.
  [[nodiscard]] double least_sound(const Real& x, law_part part) const {
    return part == (x > mode ? law_part::lower : law_part::upper) ? least_difference : least_product;
  }

  [[nodiscard]] Real log_of(const Real& x, law_part part) const {
    if (x > mode || mode == lower) return triangular_form{-upper, -mode, -lower}.log_rising(Real(-x), opposite(part));
    return log_rising(x, part);
  }

  [[nodiscard]] Real log_rising(const Real& x, law_part part) const {
    const Real width = upper - lower, rise = mode - lower, log_height = log_ratio(Real(x - lower), rise);
    if (part == law_part::density) return log_height + log_ratio(Real(2), width);
    if (part == law_part::lower) return log_height + log_ratio(Real(x - lower), width);
    return log_ratio(Real(upper - mode + (mode - x) * (1 + (x - lower) / rise)), width);
  }
};

template <real Real>
struct uniform_form : free_of_cancellation<Real> {
  Real lower, upper;

  [[nodiscard]] Real log_of(const Real& x, law_part part) const {
    if (part == law_part::density) return -log(upper - lower);
    return log_ratio(part == law_part::lower ? Real(x - lower) : Real(upper - x), Real(upper - lower));
  }
};

template <real Real>
struct arcsine_form {
  Real lower, upper;

  /// Boost's upper tail is the arc cosine of a number near 1, so its error goes with the inverse square.
  [[nodiscard]] static double least_sound(const Real& /*x*/, law_part part) {
    return part == law_part::upper ? std::sqrt(least_difference) : least_product;
  }

  [[nodiscard]] Real log_of(const Real& x, law_part part) const {
    const Real below = sqrt(x - lower), above = sqrt(upper - x), pi = boost::math::constants::pi<Real>();
    if (part == law_part::density) return -log(pi * below) - log(above);
    return log(2 / pi * (part == law_part::lower ? Real(atan2(below, above)) : Real(atan2(above, below))));
  }
};

}  // namespace ruin::detail::on_log_scale
