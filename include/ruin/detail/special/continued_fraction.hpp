#pragma once

#include <cmath>
#include <concepts>
#include <ruin/core/detail/checks.hpp>

namespace ruin::detail {

template <real Real>
struct fraction_term {
  Real numerator;
  Real denominator;
};

/// start + a1 / (b1 + a2 / (b2 + ...)) by Lentz's method, where term(n) is {an, bn} and no convergent vanishes.
template <real Real, std::invocable<const Real&> Term>
Real continued_fraction(const char* who, const Real& start, const Term& term) {
  using std::abs;
  Real value = start;
  Real upper = start;
  Real lower = 0;
  for (int n = 1; n <= 100'000; ++n) {
    const fraction_term<Real> next = term(Real(n));
    upper = next.denominator + next.numerator / upper;
    lower = 1 / (next.denominator + next.numerator * lower);
    value *= upper * lower;
    if (abs(upper * lower - 1) <= 4 * epsilon<Real>()) return value;
  }
  fail_to_converge(who, "the continued fraction of the tail", value, Real(abs(value * (upper * lower - 1))));
}

}  // namespace ruin::detail
