#pragma once

#include <array>
#include <cstddef>
#include <ranges>
#include <ruin/core/detail/checks.hpp>
#include <ruin/core/real.hpp>
#include <ruin/detail/numerics/estimate.hpp>
#include <string_view>
#include <vector>

namespace ruin {

/// A formula's value. It is a limit for large capital, and is not clamped to 1.
template <real Real = double, std::ranges::contiguous_range Terms = std::array<Real, 1>>
struct asymptotic_result {
  Real value = 0;
  Real quadrature_error = 0;  ///< Of evaluating the formula, not its distance from the truth.
  Terms terms{};              ///< One for each stream of claims; they add up to the value.
  std::string_view theorem{};
};

/// `terms` are by line, `period_terms` by period. Each adds up to the value, but on `ever` the latter is empty.
template <real Real = double>
struct multi_risk_result : asymptotic_result<Real, std::vector<Real>> {
  std::vector<Real> period_terms{};

  [[nodiscard]] Real line_share(std::size_t line) const { return share("line_share", "line", this->terms, line); }
  [[nodiscard]] Real period_share(std::size_t period) const {
    return share("period_share", "period", period_terms, period);
  }

 private:
  Real share(std::string_view who, std::string_view name, const std::vector<Real>& parts, std::size_t i) const {
    detail::check(i < parts.size(), who, name, i, "be below " + detail::text(parts.size()));
    return this->value > 0 ? Real(parts[i] / this->value) : Real(0);
  }
};

/// The capital at which a formula meets a target.
template <real Real = double>
struct asymptotic_capital {
  Real value = 0;
  Real quadrature_error = 0;
  std::string_view theorem{};
};

namespace detail {

/// A probability or a capital by formula.
template <class Result>
concept formula_result = real<decltype(Result::value)> && requires(const Result& found) {
  found.quadrature_error;
  found.theorem;
};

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

}  // namespace detail
}  // namespace ruin
