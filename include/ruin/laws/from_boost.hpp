// Any Boost.Math distribution as a law. Boost is asked only for the two tails and the density, inside the support: it
// throws at the ends, gives the largest number for an infinite mean, and interpolates its discrete laws. Where its
// formulas overflow or cancel, boost_values replaces them.
#pragma once

#include <algorithm>
#include <cmath>
#include <concepts>
#include <limits>
#include <optional>
#include <ruin/laws/checked_law.hpp>
#include <ruin/laws/detail/boost_traits.hpp>
#include <ruin/laws/detail/boost_values.hpp>
#include <ruin/laws/detail/log_tail_area.hpp>
#include <type_traits>
#include <utility>
#include <vector>

namespace ruin {
namespace detail {

template <boost_distribution D, plausible_class<D> Class>
class boost_formulas {
 public:
  using tail_class = Class;
  static constexpr bool smooth_tail = true;
  using value = typename D::value_type;

  boost_formulas(D d, std::optional<value> index)
      : parameters(std::move(d)), ends_(true_support(parameters)), index_(std::move(index)), values_(parameters) {
    if constexpr (boost_power_tail<D>) index_ = boost_tail_index(parameters);
    if (index_) check_positive("from_boost", "the tail index", *index_);
    if constexpr (of_family<D, boost::math::weibull_distribution> && std::derived_from<Class, tail::long_tailed>) {
      check(parameters.shape() < 1, "from_boost", "the Weibull shape", parameters.shape(),
            "be below 1 for a heavy tail");
    }
    if constexpr (!has_log_form<D> && std::derived_from<Class, tail::regularly_varying>) {
      if (!is_finite(ends_.upper)) values_.continue_power_tail(parameters, index_.value_or(missing<value>()));
    }
  }

  [[nodiscard]] bounds<value> support() const { return ends_; }

  [[nodiscard]] value survival(const value& x) const {
    return is_at_start(x) ? value(1) : probability(x, values_.of(parameters, argument(x), law_part::upper));
  }

  [[nodiscard]] value cdf(const value& x) const {
    return is_at_start(x) ? value(0) : probability(x, values_.of(parameters, argument(x), law_part::lower));
  }

  [[nodiscard]] value log_survival(const value& x) const {
    using std::log;
    using std::log1p;
    const value tail = survival(x);
    if (tail < std::numeric_limits<value>::min() && values_.reaches_far()) return values_.log_tail(parameters, x);
    return tail > 0.5 ? value(log1p(-cdf(x))) : value(log(tail));
  }

  [[nodiscard]] value pdf(const value& x) const {
    if constexpr (boost_lattice<D>) {
      return 0;
    } else {
      const value density = values_.of(parameters, x, law_part::density);
      if (!(density >= 0)) reject("from_boost", "Boost's density at " + text(x), density, "be non-negative");
      return density;
    }
  }

  /// Every whole number with a mass that does not underflow.
  [[nodiscard]] std::vector<value> breakpoints() const requires boost_lattice<D> {
    const value first = quantile(smallest_probability), last = inverse_survival(smallest_probability);
    check(last - first < 1e6, "from_boost", "the number of atoms", value(last - first + 1), "be at most a million");
    std::vector<value> points;
    for (int i = 0; first + i <= last; ++i) points.push_back(first + i);
    return points;
  }

  [[nodiscard]] value quantile(const value& p) const requires boost_lattice<D> {
    return least_atom([&](const value& x) { return cdf(x) >= p; });
  }

  [[nodiscard]] value inverse_survival(const value& q) const requires boost_lattice<D> {
    return least_atom([&](const value& x) { return survival(x) <= q; });
  }

  [[nodiscard]] value inverse_hazard(const value& hazard) const requires boost_lattice<D> {
    return least_atom([&](const value& x) { return -log_survival(x) >= hazard; });
  }

  [[nodiscard]] value tail_index() const requires std::derived_from<Class, tail::regularly_varying> {
    return index_ ? *index_ : measure_tail_index(checked_law<boost_formulas>(*this));
  }

  [[nodiscard]] bounds<value> matuszewska_indices() const requires
      boost_power_tail<D> && std::derived_from<Class, tail::dominatedly_varying> {
    return {boost_tail_index(parameters), boost_tail_index(parameters)};
  }

  [[nodiscard]] value mean() const {
    if (!has_mean()) {
      check(is_finite(ends_.lower), "from_boost", "the index of two heavy tails", index_.value_or(0),
            "be above 1 for the mean to exist");
      return infinity<value>();
    }
    if constexpr (boost_symmetric<D>) return boost_centre(parameters);
    const checked_law<boost_formulas> whole(*this);
    // The limited mean at an infinite median would ask for the mean again.
    const value largest = std::numeric_limits<value>::max();
    const value middle = std::clamp<value>(whole.quantile(0.5), -largest, largest);
    return (middle > ends_.lower ? limited_mean(middle) : middle) + whole.stop_loss(middle);
  }

  [[nodiscard]] value stop_loss(const value& x) const {
    if (!has_mean()) return infinity<value>();
    if constexpr (boost_lattice<D>) {
      return sum_of_steps(x, ends_.upper);
    } else {
      return area_above("stop_loss", x, ends_.upper);
    }
  }

  [[nodiscard]] value limited_mean(const value& x) const {
    if constexpr (boost_lattice<D>) {
      return ends_.lower + sum_of_steps(ends_.lower, x);
    } else {
      if constexpr (boost_symmetric<D>) {
        // The areas on the two sides would cancel.
        if (has_mean() && x > boost_centre(parameters)) return mean() - stop_loss(x);
      }
      if (is_finite(ends_.lower)) return ends_.lower + area_above("limited_mean", ends_.lower, x);
      const value origin = std::min<value>(x, 0);
      return origin - area_below(origin) + area_above("limited_mean", origin, x);
    }
  }

  D parameters;

 private:
  /// Boost writes the largest number for infinity, and the least positive one for an open end at 0.
  static bounds<value> true_support(const D& d) {
    using limits = std::numeric_limits<value>;
    bounds<value> ends = boost_calls::support_of(d);
    if (ends.lower <= -limits::max()) ends.lower = -infinity<value>();
    if (ends.lower > 0 && ends.lower <= limits::min()) ends.lower = 0;
    if (ends.upper >= limits::max()) ends.upper = infinity<value>();
    return ends;
  }

  static value argument(const value& x) {
    using std::floor;
    return boost_lattice<D> ? value(floor(x)) : x;
  }

  /// Some of Boost's tails are differences, which rounding can push out of range.
  static value probability(const value& x, const value& p) {
    const value slack = 64 * epsilon<value>();
    if (!(p >= -slack && p <= 1 + slack)) reject("from_boost", "Boost's probability at " + text(x), p, "lie in [0, 1]");
    return std::clamp<value>(p, 0, 1);
  }

  bool is_at_start(const value& x) const { return !boost_lattice<D> && x <= ends_.lower; }
  bool has_mean() const { return !index_ || *index_ > 1; }

  /// The integral of the survival function.
  value area_above(const char* who, const value& from, const value& to) const {
    if constexpr (!has_log_form<D>) {
      if (!values_.reaches_far()) {
        const estimate<value> area{integrate_survival(checked_law<boost_formulas>(*this), who, from, to),
                                   to > values_.edge() ? values_.lost_area() : value(0)};
        if (!converged(area)) fail_to_converge(who, "the tail past " + text(values_.edge()), area.value, area.error);
        return area.value;
      }
    }
    const auto log_tail = [&](const value& x) -> value {
      if (x >= ends_.upper) return -infinity<value>();
      return x <= ends_.lower ? value(0) : values_.log_tail(parameters, x);
    };
    return on_log_scale::tail_area(who, log_tail, from, to, index_ ? index_ : values_.measured_index());
  }

  /// The integral of the distribution function, for a law without a least value.
  value area_below(const value& to) const {
    if constexpr (has_log_form<D>) {
      // Boost's power tails on the whole line have one index for both sides.
      const auto log_tail = [&](const value& x) { return values_.log_tail(parameters, value(-x), law_part::lower); };
      return on_log_scale::tail_area("limited_mean", log_tail, value(-to), infinity<value>(),
                                     boost_power_tail<D> ? index_ : std::nullopt);
    } else {
      return integrate_cdf(checked_law<boost_formulas>(*this), "limited_mean", to);
    }
  }

  /// The integral of a discrete law's tail, which is 1 up to the first atom that counts.
  value sum_of_steps(const value& from, const value& to) const {
    value left = std::clamp<value>(breakpoints().front(), from, to);
    value sum = left - from;
    while (left < to) {
      const value height = survival(left), right = std::min<value>(argument(left) + 1, to);
      if (height <= 1e-6 * epsilon<value>() * sum) break;
      sum += height * (right - left);
      left = right;
    }
    return sum;
  }

  template <std::predicate<const value&> Reached>
  value least_atom(const Reached& reached) const {
    const auto sign = [&](const value& step) -> value {
      return ends_.lower + step >= ends_.upper || reached(ends_.lower + step) ? 1 : -1;
    };
    return sign(0) > 0 ? ends_.lower : value(ends_.lower + argument(positive_crossing(sign, value(1))));
  }

  bounds<value> ends_;
  std::optional<value> index_;
  boost_values<D> values_;
};

}  // namespace detail

/// A Boost.Math distribution as a law, with the tail class that its type implies.
template <detail::boost_distribution D>
auto from_boost(D distribution) {
  return completed(detail::boost_formulas<D, detail::boost_tail_class<D>>(std::move(distribution), std::nullopt));
}

/// The same with a declared class, for a type that implies none.
template <detail::boost_distribution D, detail::plausible_class<D> Class>
auto from_boost(D distribution, Class /*declared*/) {
  return completed(detail::boost_formulas<D, Class>(std::move(distribution), std::nullopt));
}

/// The same with a declared tail index, for one that cannot be read off the tail.
template <detail::boost_distribution D>
requires(!detail::boost_power_tail<D> && detail::plausible_class<tail::regularly_varying, D>) auto from_boost(
    D distribution, const tail::regularly_varying& /*declared*/, const typename D::value_type& index) {
  return completed(detail::boost_formulas<D, tail::regularly_varying>(std::move(distribution), index));
}

}  // namespace ruin
