// The two tails and the density of a Boost.Math distribution. Boost's value stands in the ordinary range. Outside it,
// where an intermediate result may have overflowed, underflowed or cancelled, it must agree with the family's log form.
#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <optional>
#include <ruin/core/detail/checks.hpp>
#include <ruin/laws/detail/boost_traits.hpp>
#include <ruin/laws/detail/log_forms.hpp>
#include <stdexcept>
#include <type_traits>
#include <utility>

namespace ruin::detail {

/// Boost's formulas take up to the third power of a number, and products of these stay far inside the range.
inline constexpr double largest_moderate = 1e30;
/// In last places. A log form is good to about this, so a value of Boost's that is as close may be the better one.
inline constexpr int agreement = 4096;

template <real Real>
bool is_moderate(const Real& x) {
  using std::abs;
  return abs(x) < largest_moderate && abs(x) > 1 / largest_moderate;
}

template <real Real>
bool is_as_good(const Real& x, const Real& right) {
  using std::abs;
  return abs(x - right) <= agreement * epsilon<Real>() * right;
}

/// Checks parameters, since a policy can turn Boost's own checks off, and notes whether all are moderate.
template <real Real>
struct parameter_reader {
  bool all_moderate = true;

  Real finite(const Real& x) {
    check_finite("from_boost", "a parameter", x);
    all_moderate = all_moderate && (x == 0 || is_moderate(x));
    return x;
  }

  Real positive(const Real& x) {
    check_positive("from_boost", "a shape, scale or width", x);
    return finite(x);
  }

  Real shift(const Real& non_centrality) {
    check_non_negative("from_boost", "the non-centrality", non_centrality);
    return finite(non_centrality) / 2;
  }
};

/// The log form of a continuous family, and nothing for other types.
template <boost_distribution D, real Real>
auto log_form_of([[maybe_unused]] const D& d, [[maybe_unused]] parameter_reader<Real>& read) {
  namespace math = boost::math;
  namespace forms = on_log_scale;
  using gamma = forms::gamma_form<Real>;
  using standard = forms::standard_law;
  if constexpr (of_family<D, math::gamma_distribution, math::inverse_gamma_distribution>) {
    return gamma{read.positive(d.shape()), read.positive(d.scale()), of_family<D, math::gamma_distribution> ? 1 : -1};
  } else if constexpr (of_family<D, math::chi_squared_distribution>) {
    return gamma{read.positive(d.degrees_of_freedom()) / 2, 2, 1};
  } else if constexpr (of_family<D, math::inverse_chi_squared_distribution>) {
    const Real shape = read.positive(d.degrees_of_freedom()) / 2;
    return gamma{shape, read.positive(shape * d.scale()), -1};
  } else if constexpr (of_family<D, math::exponential_distribution>) {
    return gamma{1, read.positive(1 / d.lambda()), 1};
  } else if constexpr (of_family<D, math::weibull_distribution>) {
    return gamma{1, read.positive(d.scale()), read.positive(d.shape())};
  } else if constexpr (of_family<D, math::rayleigh_distribution>) {
    return gamma{1, read.positive(d.sigma() * math::constants::root_two<Real>()), 2};
  } else if constexpr (of_family<D, math::non_central_chi_squared_distribution>) {
    return forms::non_central_chi_squared_form<Real>{read.positive(d.degrees_of_freedom()) / 2,
                                                     read.shift(d.non_centrality())};
  } else if constexpr (of_family<D, math::beta_distribution>) {
    return forms::beta_form<Real, false>{read.positive(d.alpha()), read.positive(d.beta()), 0, false};
  } else if constexpr (of_family<D, math::non_central_beta_distribution>) {
    return forms::beta_form<Real, false>{read.positive(d.alpha()), read.positive(d.beta()),
                                         read.shift(d.non_centrality()), true};
  } else if constexpr (of_family<D, math::fisher_f_distribution>) {
    return forms::beta_form<Real, true>{read.positive(d.degrees_of_freedom1()) / 2,
                                        read.positive(d.degrees_of_freedom2()) / 2, 0, false};
  } else if constexpr (of_family<D, math::non_central_f_distribution>) {
    return forms::beta_form<Real, true>{read.positive(d.degrees_of_freedom1()) / 2,
                                        read.positive(d.degrees_of_freedom2()) / 2, read.shift(d.non_centrality()),
                                        true};
  } else if constexpr (of_family<D, math::pareto_distribution>) {
    return forms::pareto_form<Real>{read.positive(d.shape()), read.positive(d.scale())};
  } else if constexpr (of_family<D, math::students_t_distribution>) {
    return forms::student_form<Real>{{}, student_t_formulas<Real>({.df = read.positive(d.degrees_of_freedom())})};
  } else if constexpr (of_family<D, math::non_central_t_distribution>) {
    return forms::non_central_t_form<Real>{read.positive(d.degrees_of_freedom()), read.finite(d.non_centrality())};
  } else if constexpr (of_family<D, math::cauchy_distribution>) {
    return forms::cauchy_form<Real>{{}, read.finite(d.location()), read.positive(d.scale())};
  } else if constexpr (of_family<D, math::lognormal_distribution>) {
    return forms::lognormal_form<Real>{{}, read.finite(d.location()), read.positive(d.scale())};
  } else if constexpr (of_family<D, math::normal_distribution, math::logistic_distribution, math::laplace_distribution,
                                 math::extreme_value_distribution>) {
    constexpr standard kind = of_family<D, math::normal_distribution>     ? standard::normal
                              : of_family<D, math::logistic_distribution> ? standard::logistic
                              : of_family<D, math::laplace_distribution>  ? standard::laplace
                                                                          : standard::gumbel;
    return forms::location_scale_form<Real, kind>{{}, read.finite(d.location()), read.positive(d.scale())};
  } else if constexpr (of_family<D, math::skew_normal_distribution>) {
    return forms::skew_normal_form<Real>{read.finite(d.location()), read.positive(d.scale()), read.finite(d.shape())};
  } else if constexpr (of_family<D, math::inverse_gaussian_distribution>) {
    return forms::inverse_gaussian_form<Real>{read.positive(d.mean()), read.positive(d.scale())};
  } else if constexpr (of_family<D, math::hyperexponential_distribution>) {
    for (const Real& rate : d.rates()) read.positive(rate);
    return forms::hyperexponential_form<Real>{{}, d.probabilities(), d.rates()};
  } else if constexpr (of_family<D, math::triangular_distribution>) {
    read.positive(d.upper() - d.lower());
    return forms::triangular_form<Real>{read.finite(d.lower()), read.finite(d.mode()), read.finite(d.upper())};
  } else if constexpr (of_family<D, math::arcsine_distribution>) {
    read.positive(d.x_max() - d.x_min());
    return forms::arcsine_form<Real>{read.finite(d.x_min()), read.finite(d.x_max())};
  } else if constexpr (of_family<D, math::uniform_distribution>) {
    read.positive(d.upper() - d.lower());
    return forms::uniform_form<Real>{{}, read.finite(d.lower()), read.finite(d.upper())};
  }
}

template <boost_distribution D>
using log_form_t =
    decltype(log_form_of(std::declval<const D&>(), std::declval<parameter_reader<typename D::value_type>&>()));

template <class D>
concept has_log_form = boost_distribution<D> && !std::is_void_v<log_form_t<D>>;

template <boost_distribution D>
typename D::value_type boost_part(const D& d, const typename D::value_type& x, law_part part) {
  if (part == law_part::density) return boost_calls::pdf_of(d, x);
  return part == law_part::upper ? boost_calls::survival_of(d, x) : boost_calls::cdf_of(d, x);
}

/// NaN where Boost throws, as it does when a series is too long or an intermediate result leaves the range.
template <boost_distribution D>
typename D::value_type boost_part_or_nan(const D& d, const typename D::value_type& x, law_part part) {
  try {
    return boost_part(d, x, part);
  } catch (const std::runtime_error&) {
    return missing<typename D::value_type>();
  } catch (const std::domain_error&) {
    return missing<typename D::value_type>();
  }
}

/// A type without a log form is taken at its word, up to where a power tail fails.
template <boost_distribution D>
class boost_values {
 public:
  using value = typename D::value_type;

  explicit boost_values(const D& /*d*/) {}

  /// Whether the logarithm of the upper tail is right also where the tail underflows.
  [[nodiscard]] bool reaches_far() const { return is_finite(anchor_); }
  [[nodiscard]] std::optional<value> measured_index() const { return index_; }
  /// Where a power tail fails.
  [[nodiscard]] const value& edge() const { return edge_; }
  /// About the integral that a power tail misses, if it drops to 0 and cannot be continued.
  [[nodiscard]] const value& lost_area() const { return lost_area_; }

  /// Finds where the tail fails, and a point before it from which it can be continued. A missing index is measured.
  void continue_power_tail(const D& d, const value& index) {
    using std::log;
    const auto tail = [&](const value& x) { return boost_part_or_nan(d, x, law_part::upper); };
    const value lower = std::max<value>(boost_calls::support_of(d).lower, 0);
    const auto fails = [&](const value& w) -> value { return tail(lower + w) >= smallest_probability ? -1 : 1; };
    edge_ = lower + positive_crossing(fails, value(1));
    if (!is_finite(edge_) || edge_ == lower) {
      edge_ = infinity<value>();
      return;
    }
    underflows_ = tail(edge_) > 0;
    if (!underflows_)
      lost_area_ = edge_ * tail(lower + (edge_ - lower) / 2) / (index > 1 ? value(index - 1) : value(1));
    // Before a sudden failure an intermediate result may have been subnormal.
    const value anchor = underflows_ ? edge_ : value(edge_ * epsilon<double>());
    if (!(anchor / 4 > lower)) return;
    const value measured = power_index(tail, value(anchor / 4), value(2));
    // Rounding must not turn an infinite mean into a large one.
    index_ = !is_nan(index) ? index : is_as_good(measured, value(1)) ? value(1) : measured;
    if (!is_as_good(power_index(tail, value(anchor / 2), value(2)), index_)) return;
    anchor_ = anchor;
    log_height_ = log(tail(anchor));
  }

  [[nodiscard]] value of(const D& d, const value& x, law_part part) const {
    using std::exp;
    if (x > anchor_ && (x >= edge_ || !underflows_) && part != law_part::lower) {
      const value log_factor = part == law_part::density ? log_ratio(index_, x) : value(0);
      return agreed(d, x, part, exp(log_tail(d, x) + log_factor));
    }
    return part == law_part::density ? density(d, x) : boost_part(d, x, part);
  }

  [[nodiscard]] value log_tail(const D& d, const value& x, law_part part = law_part::upper) const {
    using std::log;
    if (part == law_part::upper && x > anchor_) return log_height_ - index_ * log_ratio(x, anchor_);
    return log(std::max<value>(boost_part(d, x, part), 0));
  }

 private:
  /// Boost's value if it is as good as the right one.
  static value agreed(const D& d, const value& x, law_part part, const value& right) {
    if (right == 0 || !is_finite(right)) return right;
    const value theirs = boost_part_or_nan(d, x, part);
    return is_as_good(theirs, right) ? theirs : right;
  }

  static value density(const D& d, const value& x) {
    try {
      const value height = boost_calls::pdf_of(d, x);
      if (x != 0 || height != 0) return height;
      // By Boost's custom a density is 0 at 0 even if it starts higher, so see which way it is heading.
      const value tiny = std::numeric_limits<value>::min(), near = boost_part_or_nan(d, tiny, law_part::density);
      const value next = boost_part_or_nan(d, value(tiny / epsilon<value>()), law_part::density);
      const value slack = agreement * epsilon<value>() * next;
      if (near > next + slack) return infinity<value>();
      return near >= next - slack ? near : height;
    } catch (const std::overflow_error&) {
      return infinity<value>();
    }
  }

  value edge_ = infinity<value>(), anchor_ = infinity<value>(), log_height_ = 0, index_ = 0, lost_area_ = 0;
  bool underflows_ = true;
};

template <boost_distribution D>
requires has_log_form<D>
class boost_values<D> {
 public:
  using value = typename D::value_type;

  explicit boost_values(const D& d)
      : form_(log_form_of(d, read_)), zero_is_inside_(boost_calls::support_of(d).lower < 0) {}

  [[nodiscard]] static bool reaches_far() { return true; }
  [[nodiscard]] static std::optional<value> measured_index() { return std::nullopt; }

  [[nodiscard]] value of(const D& d, const value& x, law_part part) const {
    using std::exp;
    value theirs = missing<value>();
    if (is_sound(d, x, part, theirs)) return theirs;
    const value right = exp(log_of(x, part));
    if (right == 0 || !is_finite(right)) return right;
    if (is_nan(theirs)) theirs = boost_part_or_nan(d, x, part);
    return is_as_good(theirs, right) ? theirs : right;
  }

  [[nodiscard]] value log_tail(const D& d, const value& x, law_part part = law_part::upper) const {
    using std::log;
    value theirs = missing<value>();
    return is_sound(d, x, part, theirs) ? value(log(theirs)) : log_of(x, part);
  }

 private:
  /// Asks Boost only if its answer could be believed.
  bool is_sound(const D& d, const value& x, law_part part, value& theirs) const {
    if (!read_.all_moderate || !(is_moderate(x) || (x == 0 && zero_is_inside_))) return false;
    const double least = form_.least_sound(x, part);
    if (!is_finite(least)) return false;
    theirs = boost_part_or_nan(d, x, part);
    return theirs >= least && (part == law_part::density ? is_finite(theirs) : theirs <= 1);
  }

  value log_of(const value& x, law_part part) const {
    const value result = form_.log_of(x, part);
    if (is_nan(result)) reject("from_boost", "x", x, "be in the range that these parameters allow");
    return part == law_part::density ? result : std::min<value>(result, 0);
  }

  parameter_reader<value> read_;
  log_form_t<D> form_;
  bool zero_is_inside_;
};

}  // namespace ruin::detail
