// A number with its first and second derivatives in N variables, so that each family states its density only once.
//
// Not Boost's autodiff, which carries all 3^N mixed derivatives up to the second in each variable: for the Hessian of a
// Burr likelihood it takes over 100 times as long (scripts/bench pieces).
#pragma once

#include <array>
#include <cmath>
#include <concepts>
#include <cstddef>
#include <ruin/core/real.hpp>
#include <utility>

namespace ruin::detail {

template <real Real, std::size_t N>
struct jet {
  Real value = 0;
  std::array<Real, N> first{};
  /// The lower triangle, row by row.
  std::array<Real, (N + 1) * N / 2> second{};

  /// Calls f(i, j, k) for each entry k of the triangle, which is in row i and column j.
  template <std::invocable<std::size_t, std::size_t, std::size_t> Function>
  static void for_pairs(const Function& f) {
    [&]<std::size_t... K>(std::index_sequence<K...>) { (f(row_of(K), K - row_of(K) * (row_of(K) + 1) / 2, K), ...); }
    (std::make_index_sequence<(N + 1) * N / 2>());
  }

  static std::array<jet, N> variables(const std::array<Real, N>& at) {
    std::array<jet, N> all;
    for (std::size_t i = 0; i < N; ++i) {
      all[i].value = at[i];
      all[i].first[i] = 1;
    }
    return all;
  }

  /// f of this number, given f and its two derivatives at the value.
  [[nodiscard]] jet chain(const Real& f, const Real& slope, const Real& curvature) const {
    jet result = *this * slope;
    result.value = f;
    for_pairs([&](auto i, auto j, auto k) { result.second[k] += curvature * first[i] * first[j]; });
    return result;
  }

  friend jet operator+(jet a, const jet& b) {
    a.value += b.value;
    for_pairs([&](auto i, auto j, auto k) {
      if (i == j) a.first[i] += b.first[i];
      a.second[k] += b.second[k];
    });
    return a;
  }

  friend jet operator*(jet a, const Real& b) {
    a.value *= b;
    for_pairs([&](auto i, auto j, auto k) {
      if (i == j) a.first[i] *= b;
      a.second[k] *= b;
    });
    return a;
  }

  friend jet operator*(const jet& a, const jet& b) {
    jet result = a * b.value;
    for_pairs([&](auto i, auto j, auto k) {
      if (i == j) result.first[i] += a.value * b.first[i];
      result.second[k] += a.value * b.second[k] + a.first[i] * b.first[j] + a.first[j] * b.first[i];
    });
    return result;
  }

  friend jet operator+(jet a, const Real& b) {
    a.value += b;
    return a;
  }

  friend jet operator-(const jet& a) { return a * Real(-1); }
  friend jet operator-(const jet& a, const jet& b) { return a + -b; }

  friend jet exp(const jet& a) {
    using std::exp;
    const Real e = exp(a.value);
    return a.chain(e, e, e);
  }

  friend jet log(const jet& a) {
    using std::log;
    return a.chain(log(a.value), 1 / a.value, -1 / (a.value * a.value));
  }

  /// log(1 + exp(a)).
  friend jet softplus(const jet& a) {
    using std::exp;
    using std::log1p;
    const bool large = a.value > 0;
    const Real small = exp(large ? Real(-a.value) : a.value);
    const Real share = 1 / (1 + small);
    return a.chain(log1p(small) + (large ? a.value : Real(0)), large ? share : Real(small * share),
                   small * share * share);
  }

 private:
  static constexpr std::size_t row_of(std::size_t k) {
    std::size_t row = 0;
    while ((row + 1) * (row + 2) / 2 <= k) ++row;
    return row;
  }
};

}  // namespace ruin::detail
