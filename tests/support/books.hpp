// Models that several tests share, and a comparison for simulated values.
#pragma once

#include <cmath>
#include <ostream>
#include <ruin/laws/lomax.hpp>
#include <ruin/models/renewal_model.hpp>

/// True values for it, from independent collocation: within(10) gives 0.111467852569 at a capital of 30,
/// 0.00479980036612 at 300, 2.48791674291e-5 at 1e4 and 2.48728798994e-11 at 1e8.
inline auto lomax_book() {
  return ruin::renewal_model(ruin::lomax({.shape = 1.5, .scale = 0.5}), ruin::poisson_process({.rate = 10}),
                             {.premium = 12, .interest = 0.05});
}

struct agreement {
  double value;
  double expected;
  double error;
  double largest_relative_error;

  explicit operator bool() const {
    return std::abs(value - expected) <= 4.5 * error && error <= largest_relative_error * expected;
  }

  friend std::ostream& operator<<(std::ostream& out, const agreement& a) {
    out.precision(10);
    return out << a.value << " +- " << a.error << " against " << a.expected;
  }
};

/// Within 4.5 standard errors, which must be small enough for that to mean something.
template <class Result>
agreement agrees(const Result& result, double expected, double largest_relative_error, double expected_error = 0) {
  return {result.value, expected, std::hypot(result.standard_error, expected_error), largest_relative_error};
}

template <class Result>
agreement agrees(const Result& result, const Result& other, double largest_relative_error) {
  return agrees(result, other.value, largest_relative_error, other.standard_error);
}
