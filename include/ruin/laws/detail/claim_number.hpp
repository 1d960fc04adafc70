// The number N of claims in a total, with the count's type erased.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <ruin/core/real.hpp>
#include <ruin/laws/counts.hpp>

namespace ruin::detail {

struct claim_number {
  double mean = 0;
  double pairs = 0;  ///< E N (N - 1).
  /// 0 for a Poisson count, -1 / trials for a binomial, 1 / size for a negative binomial, and nothing for a list.
  std::optional<double> dispersion{};
  /// Outside these the chances are taken as 0, if the count is a list.
  std::int64_t first = 0, last = 0;
  bool spiky = false;  ///< Whether the chances rise and fall again and again.
  std::function<double(std::int64_t)> pmf{}, survival{};

  /// The least n with P(N > n) at most `chance`, or `most` if that is less.
  [[nodiscard]] std::int64_t reach(double chance, std::int64_t most) const {
    std::int64_t low = -1;
    while (most - low > 1) {
      const std::int64_t middle = low + (most - low) / 2;
      (survival(middle) <= chance ? most : low) = middle;
    }
    return most;
  }
};

template <count_law Count>
claim_number members_of_count(const Count& count) {
  return {.mean = static_cast<double>(count.mean()),
          .pmf = [count](std::int64_t k) { return static_cast<double>(count.pmf(k)); },
          .survival = [count](std::int64_t k) { return static_cast<double>(count.survival(k)); }};
}

/// Specialised for the library's counts, and so not for a type derived from one, which may have other chances.
template <class Count>
struct count_family {};

template <real Real>
struct count_family<poisson_count<Real>> {
  static Real dispersion(const poisson_count<Real>& /*count*/) { return 0; }
};

template <real Real>
struct count_family<geometric_count<Real>> {
  static Real dispersion(const geometric_count<Real>& /*count*/) { return 1; }
};

template <real Real>
struct count_family<fixed_count<Real>> {
  static Real dispersion(const fixed_count<Real>& count) { return -1 / count.mean(); }
};

template <real Real>
struct count_family<binomial_count<Real>> {
  static Real dispersion(const binomial_count<Real>& count) { return -1 / Real(trials_of(count)); }
};

template <real Real>
struct count_family<negative_binomial_count<Real>> {
  static Real dispersion(const negative_binomial_count<Real>& count) { return 1 / size_of(count); }
};

/// A count's members, and its dispersion if it is one of the library's.
template <count_law Count>
claim_number erase_count(const Count& count) {
  if constexpr (requires { count_family<Count>::dispersion(count); }) {
    return {.mean = static_cast<double>(count.mean()),
            .dispersion = static_cast<double>(count_family<Count>::dispersion(count))};
  } else {
    return members_of_count(count);
  }
}

}  // namespace ruin::detail
