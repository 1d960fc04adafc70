#pragma once

#include <boost/math/tools/fraction.hpp>
#include <concepts>
#include <cstdint>
#include <ruin/core/detail/checks.hpp>
#include <utility>

namespace ruin::detail {

/// The numerator and the denominator.
template <real Real>
using fraction_term = std::pair<Real, Real>;

/// start + a1 / (b1 + a2 / (b2 + ...)), where term(n) is {an, bn}. Boost's evaluation, which stops silently at its
/// limit, with that reported.
template <real Real, std::invocable<const Real&> Term>
Real continued_fraction(const char* who, const Real& start, const Term& term) {
  struct terms {
    using result_type = fraction_term<Real>;
    result_type operator()() { return n++ == 0 ? result_type{0, start} : term(Real(n - 1)); }
    const Real& start;
    const Term& term;
    int n = 0;
  } all{start, term};
  constexpr std::uintmax_t most_terms = 100'000;
  std::uintmax_t used = most_terms;
  const Real value = boost::math::tools::continued_fraction_b(all, Real(4 * epsilon<Real>()), used);
  if (used >= most_terms || is_nan(value))
    fail_to_converge(who, "the continued fraction of the tail", value, infinity<Real>());
  return value;
}

}  // namespace ruin::detail
