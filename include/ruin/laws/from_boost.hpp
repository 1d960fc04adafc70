// Any Boost.Math distribution as a law. Boost is asked only for the two tails and the density, inside the support: it
// throws at the ends, gives the largest number for an infinite mean, and interpolates its discrete laws.
#pragma once

#include <algorithm>
#include <cmath>
#include <concepts>
#include <limits>
#include <optional>
#include <ruin/laws/checked_law.hpp>
#include <ruin/laws/detail/boost_traits.hpp>
#include <stdexcept>
#include <type_traits>
#include <utility>
#include <vector>

namespace ruin {
namespace detail {

template <boost_distribution D, plausible_class<D> Class>
class boost_formulas {
 public:
  using tail_class = Class;
  using value = typename D::value_type;

  boost_formulas(D d, std::optional<value> index)
      : parameters(std::move(d)), ends_(true_support(parameters)), index_(std::move(index)) {
    if constexpr (boost_power_tail<D>) index_ = boost_tail_index(parameters);
    if (index_) check_positive("from_boost", "the tail index", *index_);
    if constexpr (of_family<D, boost::math::weibull_distribution> && std::derived_from<Class, tail::long_tailed>) {
      check(parameters.shape() < 1, "from_boost", "the Weibull shape", parameters.shape(),
            "be below 1 for a heavy tail");
    }
  }

  [[nodiscard]] bounds<value> support() const { return ends_; }

  [[nodiscard]] value survival(const value& x) const {
    return is_at_start(x) ? value(1) : probability(x, boost_calls::survival_of(parameters, argument(x)));
  }

  [[nodiscard]] value cdf(const value& x) const {
    return is_at_start(x) ? value(0) : probability(x, boost_calls::cdf_of(parameters, argument(x)));
  }

  [[nodiscard]] value log_survival(const value& x) const {
    using std::log;
    using std::log1p;
    const value tail = survival(x);
    return tail > 0.5 ? value(log1p(-cdf(x))) : value(log(tail));
  }

  [[nodiscard]] value pdf(const value& x) const {
    if constexpr (boost_lattice<D>) {
      return 0;
    } else {
      try {
        // Boost gives 0 at 0 for some densities that start higher.
        const value density = boost_calls::pdf_of(parameters, x == 0 ? std::numeric_limits<value>::min() : x);
        check(density >= 0, "from_boost", "Boost's density at " + text(x), density, "be non-negative");
        return density;
      } catch (const std::overflow_error&) {
        return infinity<value>();
      }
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
    const checked_law<boost_formulas> whole(*this);
    const value middle = whole.quantile(0.5);
    return whole.limited_mean(middle) + whole.stop_loss(middle);
  }

  [[nodiscard]] value stop_loss(const value& x) const {
    if (!has_mean()) return infinity<value>();
    if constexpr (boost_lattice<D>) {
      return sum_of_steps(x, ends_.upper);
    } else {
      return integrate_survival(checked_law<boost_formulas>(*this), "stop_loss", x, infinity<value>());
    }
  }

  [[nodiscard]] value limited_mean(const value& x) const requires boost_lattice<D> {
    return ends_.lower + sum_of_steps(ends_.lower, x);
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
