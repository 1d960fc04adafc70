#pragma once

#include <array>
#include <ranges>
#include <ruin/core/real.hpp>
#include <ruin/detail/numerics/estimate.hpp>
#include <string_view>

namespace ruin {

/// A formula's value. It is a limit for large capital, and is not clamped to 1.
template <real Real = double, std::ranges::contiguous_range Terms = std::array<Real, 1>>
struct asymptotic_result {
  Real value = 0;
  Real quadrature_error = 0;  ///< Of evaluating the formula, not its distance from the truth.
  Terms terms{};              ///< One for each stream of claims; they add up to the value.
  std::string_view theorem{};
};

/// The capital at which a formula meets a target.
template <real Real = double>
struct asymptotic_capital {
  Real value = 0;
  Real quadrature_error = 0;
  std::string_view theorem{};
};

namespace detail {

template <real Real>
asymptotic_result<Real> single_term(const estimate<Real>& term, std::string_view theorem) {
  return {term.value, term.error, {term.value}, theorem};
}

/// constant * tail, where a constant of infinity times a tail of 0 is 0.
template <real Real>
asymptotic_result<Real> scaled_tail(const estimate<Real>& constant, const Real& tail, std::string_view theorem) {
  if (tail == 0) return single_term<Real>({}, theorem);
  return single_term<Real>({constant.value * tail, (constant.error + 16 * epsilon<Real>() * constant.value) * tail},
                           theorem);
}

inline constexpr std::string_view certain_ruin = "no interest and no net profit: ruin is certain";

}  // namespace detail
}  // namespace ruin
