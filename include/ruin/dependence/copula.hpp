#pragma once

#include <algorithm>
#include <concepts>
#include <ruin/core/detail/checks.hpp>
#include <ruin/core/real.hpp>
#include <ruin/dependence/detail/arithmetic.hpp>
#include <utility>

namespace ruin {

/// The joint law of two uniforms U and V. `conditional_survival(s, v)` is P(U > 1 - s | V = v): it takes the tail
/// probability s, which 1 - s would lose. A negative parameter means negative quadrant dependence.
template <class Copula>
concept copula = std::copy_constructible<Copula> && requires(const Copula& c, double x) {
  { c.parameter() } -> real;
  { c.cdf(x, x) } -> real;
  { c.conditional_survival(x, x) } -> real;
  { c.inverse_conditional_survival(x, x) } -> real;
};

namespace detail {

template <class Formulas>
concept copula_formulas = real<decltype(Formulas::parameter)>;

/// Checks the arguments and handles the ends: the formulas see u, s and q strictly between 0 and 1.
template <copula_formulas Formulas>
class checked_copula {
 public:
  using value_type = decltype(Formulas::parameter);

  explicit checked_copula(Formulas formulas) : formulas_(std::move(formulas)) {}

  [[nodiscard]] value_type parameter() const { return formulas_.parameter; }

  /// P(U <= u, V <= v).
  [[nodiscard]] value_type cdf(const value_type& u, const value_type& v) const {
    check_probability("cdf", "u", u);
    check_probability("cdf", "v", v);
    const value_type low = std::min(u, v);
    const value_type high = std::max(u, v);
    return low == 0 || high == 1 ? low : std::min<value_type>(formulas_.cdf(low, high), low);
  }

  /// P(U > 1 - s | V = v).
  [[nodiscard]] value_type conditional_survival(const value_type& s, const value_type& v) const {
    check_probability("conditional_survival", "s", s);
    check_probability("conditional_survival", "v", v);
    return s == 0 || s == 1 ? s : std::min<value_type>(formulas_.conditional_survival(math(), s, v), 1);
  }

  /// The s with conditional_survival(s, v) = q.
  [[nodiscard]] value_type inverse_conditional_survival(const value_type& q, const value_type& v) const {
    check_probability("inverse_conditional_survival", "q", q);
    check_probability("inverse_conditional_survival", "v", v);
    return q == 0 || q == 1 ? q : std::min<value_type>(formulas_.inverse_conditional_survival(math(), q, v), 1);
  }

  /// The density at (1, v), which is the limit of conditional_survival(s, v) / s.
  [[nodiscard]] value_type edge_density(const value_type& v) const requires(Formulas::has_edge_density) {
    check_probability("edge_density", "v", v);
    return formulas_.edge_density(math(), v);
  }

  friend const Formulas& formulas_of(const checked_copula& c) { return c.formulas_; }

 private:
  using math = scalar_arithmetic<value_type>;

  Formulas formulas_;
};

}  // namespace detail
}  // namespace ruin
