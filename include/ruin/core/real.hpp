#pragma once

#include <concepts>
#include <limits>

// Infinities stand for "no barrier" and "no mean", and the checks rely on NaN failing every comparison.
#if defined(__FAST_MATH__) || (defined(__FINITE_MATH_ONLY__) && __FINITE_MATH_ONLY__) || defined(__ASSOCIATIVE_MATH__)
#error "ruin needs IEEE arithmetic: compile the files that include it without -ffast-math, or add -fno-fast-math"
#endif

namespace ruin {

/// A floating-point type at least as precise as double, Boost's multiprecision floats included.
template <class T>
concept real = std::numeric_limits<T>::is_specialized && !std::numeric_limits<T>::is_integer &&
               std::numeric_limits<T>::has_infinity && (std::numeric_limits<T>::digits >= 53) &&
               std::constructible_from<T, double>;

namespace detail {

template <real Real = double>
constexpr Real infinity() {
  return std::numeric_limits<Real>::infinity();
}

template <real Real = double>
constexpr Real epsilon() {
  return std::numeric_limits<Real>::epsilon();
}

/// The default of a parameter that has none, so that leaving it out fails its check.
template <real Real = double>
constexpr Real missing() {
  return std::numeric_limits<Real>::quiet_NaN();
}

template <real Real>
constexpr bool is_finite(const Real& x) {
  return x > -infinity<Real>() && x < infinity<Real>();
}

template <real Real>
constexpr bool is_nan(const Real& x) {
  return !(x <= infinity<Real>());
}

}  // namespace detail

/// The numbers from `lower` to `upper`.
template <real Real = double>
struct bounds {
  Real lower;
  Real upper;
};

}  // namespace ruin
