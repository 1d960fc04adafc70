// Turns a few formulas into a law with every member. The formulas see only arguments inside the support, and
// probabilities strictly between 0 and 1; what they leave out is derived from the rest.
#pragma once

#include <algorithm>
#include <cmath>
#include <concepts>
#include <ruin/core/detail/checks.hpp>
#include <ruin/core/tail.hpp>
#include <ruin/laws/detail/numeric_members.hpp>
#include <type_traits>
#include <utility>
#include <vector>

namespace ruin {
namespace detail {

template <law Formulas>
class checked_law {
 public:
  using value_type = real_of<Formulas>;
  using tail_class = typename Formulas::tail_class;
  static constexpr bool smooth_tail = smooth_tailed<Formulas>;

  explicit checked_law(Formulas formulas) : formulas_(std::move(formulas)) {}

  /// The numbers that the law was made from.
  [[nodiscard]] auto parameters() const requires requires(const Formulas& f) { f.parameters; }
  { return formulas_.parameters; }

  /// The least and the greatest value.
  [[nodiscard]] bounds<value_type> support() const {
    if constexpr (requires { formulas_.support(); }) {
      return {formulas_.support().lower, formulas_.support().upper};
    } else {
      return {0, infinity<value_type>()};
    }
  }

  /// Where the survival function jumps or has a kink, in increasing order, the finite ends of the support included.
  [[nodiscard]] std::vector<value_type> breakpoints() const {
    std::vector<value_type> points{support().lower, support().upper};
    if constexpr (requires { formulas_.breakpoints(); }) {
      for (const value_type& point : formulas_.breakpoints()) points.push_back(point);
    }
    std::erase_if(points, [](const value_type& point) { return !is_finite(point); });
    std::sort(points.begin(), points.end());
    points.erase(std::unique(points.begin(), points.end()), points.end());
    return points;
  }

  /// P(X > x).
  [[nodiscard]] value_type survival(const value_type& x) const {
    if (const int side = side_of("survival", x)) return side < 0 ? 1 : 0;
    const value_type tail = formulas_.survival(x);
    if (!(tail >= 0 && tail <= 1)) reject("survival", "the law's value at " + text(x), tail, "lie in [0, 1]");
    return tail;
  }

  [[nodiscard]] value_type log_survival(const value_type& x) const {
    using std::log;
    if (const int side = side_of("log_survival", x)) return side < 0 ? value_type(0) : -infinity<value_type>();
    if constexpr (requires { formulas_.log_survival(x); }) {
      return formulas_.log_survival(x);
    } else {
      return log(survival(x));
    }
  }

  /// P(X <= x).
  [[nodiscard]] value_type cdf(const value_type& x) const {
    using std::expm1;
    if (const int side = side_of("cdf", x)) return side < 0 ? 0 : 1;
    if constexpr (requires { formulas_.cdf(x); }) {
      return formulas_.cdf(x);
    } else if constexpr (requires { formulas_.log_survival(x); }) {
      return 0 - expm1(formulas_.log_survival(x));
    } else {
      return 1 - survival(x);
    }
  }

  /// The density of the continuous part, from the right.
  [[nodiscard]] value_type pdf(const value_type& x) const {
    if (side_of("pdf", x) != 0) return 0;
    if constexpr (requires { formulas_.pdf(x); }) {
      return formulas_.pdf(x);
    } else {
      return differentiate_survival(*this, x);
    }
  }

  /// The least x with cdf(x) >= p.
  [[nodiscard]] value_type quantile(const value_type& p) const {
    using std::log1p;
    check_probability("quantile", "probability", p);
    if (p == 0 || p == 1) return p == 0 ? support().lower : support().upper;
    if constexpr (requires { formulas_.quantile(p); }) {
      return formulas_.quantile(p);
    } else {
      return inverse_hazard(-log1p(-p));
    }
  }

  /// The least x with survival(x) <= q.
  [[nodiscard]] value_type inverse_survival(const value_type& q) const {
    using std::log;
    check_probability("inverse_survival", "probability", q);
    if (q == 0 || q == 1) return q == 1 ? support().lower : support().upper;
    if constexpr (requires { formulas_.inverse_survival(q); }) {
      return formulas_.inverse_survival(q);
    } else {
      return inverse_hazard(-log(q));
    }
  }

  /// The least x with -log_survival(x) >= hazard. A unit exponential hazard gives a draw from the law.
  [[nodiscard]] value_type inverse_hazard(const value_type& hazard) const {
    using std::exp;
    using std::expm1;
    check(hazard >= 0, "inverse_hazard", "hazard", hazard, "be non-negative");
    if (hazard == 0 || !is_finite(hazard)) return hazard == 0 ? support().lower : support().upper;
    if constexpr (requires { formulas_.inverse_hazard(hazard); }) {
      return formulas_.inverse_hazard(hazard);
    } else {
      if constexpr (requires { formulas_.quantile(hazard); }) {
        if (hazard < 1) return formulas_.quantile(-expm1(-hazard));
      }
      if constexpr (requires { formulas_.inverse_survival(hazard); }) {
        if (hazard < 700) return inverse_survival(exp(-hazard));
      }
      return solve_hazard(*this, hazard);
    }
  }

  /// May be infinite.
  [[nodiscard]] value_type mean() const {
    if constexpr (requires { formulas_.mean(); }) {
      return formulas_.mean();
    } else {
      const value_type origin = is_finite(support().lower) ? support().lower : value_type(0);
      return limited_mean(origin) + stop_loss(origin);
    }
  }

  /// E min(X, x).
  [[nodiscard]] value_type limited_mean(const value_type& x) const {
    if (side_of("limited_mean", x) > 0) return mean();
    const value_type lower = support().lower;
    if (x <= lower) return x;
    if constexpr (requires { formulas_.limited_mean(x); }) {
      return formulas_.limited_mean(x);
    } else {
      const value_type origin = is_finite(lower) ? lower : std::min<value_type>(x, 0);
      return origin - integrate_cdf(*this, "limited_mean", origin) +
             integrate_survival(*this, "limited_mean", origin, x);
    }
  }

  /// E max(X - x, 0).
  [[nodiscard]] value_type stop_loss(const value_type& x) const {
    const int side = side_of("stop_loss", x);
    if (side > 0) return 0;
    if (side < 0) return is_finite(x) ? value_type(support().lower - x + stop_loss(support().lower)) : value_type(-x);
    if constexpr (requires { formulas_.stop_loss(x); }) {
      return formulas_.stop_loss(x);
    } else {
      return integrate_survival(*this, "stop_loss", x, infinity<value_type>());
    }
  }

  /// The a of a tail that varies as x^-a.
  [[nodiscard]] value_type tail_index() const requires regularly_varying<Formulas> {
    if constexpr (requires { formulas_.tail_index(); }) {
      return formulas_.tail_index();
    } else {
      return measure_tail_index(*this);
    }
  }

  /// Far out, the tail falls at least as fast as x^-lower and at most as fast as x^-upper.
  [[nodiscard]] bounds<value_type> matuszewska_indices() const requires regularly_varying<Formulas> ||
      requires(const Formulas& f) {
    f.matuszewska_indices();
  }
  {
    if constexpr (regularly_varying<Formulas>) {
      return {tail_index(), tail_index()};
    } else {
      return {formulas_.matuszewska_indices().lower, formulas_.matuszewska_indices().upper};
    }
  }

  friend const Formulas& formulas_of(const checked_law& x) { return x.formulas_; }

 private:
  /// -1 below the support, 1 from its upper end on, else 0.
  int side_of(const char* who, const value_type& x) const {
    const bounds<value_type> ends = support();
    if (x >= ends.upper) return 1;
    if (x >= ends.lower && x > -infinity<value_type>()) return 0;
    check(!is_nan(x), who, "x", x, "be a number");
    return -1;
  }

  Formulas formulas_;
};

template <class Law>
concept has_formulas = requires(const Law& x) {
  formulas_of(x);
};

// In this order: `law` asks whether the type can be copied, which recurses for one that is constructed from any law.
template <class Law>
concept complete_law = has_formulas<Law> && law<Law>;

template <complete_law Law>
void check_non_negative_law(std::string_view who, std::string_view name, const Law& x) {
  check(x.support().lower >= 0, who, name, x.support().lower, "be non-negative");
}

template <law Law>
using completed_t = std::conditional_t<complete_law<Law>, Law, checked_law<Law>>;

}  // namespace detail

/// A user's law with every member of the library's own laws. Models do this themselves.
template <law Law>
detail::completed_t<Law> completed(Law x) {
  return detail::completed_t<Law>(std::move(x));
}

}  // namespace ruin
