// A copula's conditional law at many points at once. Span lengths are equal multiples of `lanes`; arguments lie in
// [0, 1] and are not checked.
#pragma once

#include <concepts>
#include <cstddef>
#include <ruin/dependence/arithmetic.hpp>
#include <ruin/dependence/copula.hpp>
#include <ruin/detail/dispatch.hpp>
#include <span>
#include <type_traits>
#include <utility>

namespace ruin::detail {

template <class Copula>
concept has_vector_conditional = copula<Copula> && std::same_as<typename Copula::value_type, double> &&
    std::remove_cvref_t<decltype(formulas_of(std::declval<const Copula&>()))>::branch_free;

/// Replaces each probability p by f(p, v), except that 0 and 1 stay.
template <std::invocable<double, double> Function>
void map_probabilities(std::span<double> p, std::span<const double> v, const Function& f) {
  vectorised([f, data = p.data(), given = v.data(), rows = p.size() / lanes] {
    for_rows(rows, [&](std::size_t i, std::size_t /*lane*/) {
      const double inside = lesser(f(data[i], given[i]), 1);
      data[i] = select(data[i] > 0, select(data[i] < 1, inside, 1), 0);
    });
  });
}

/// Replaces each s by P(U > 1 - s | V = v).
template <copula Copula>
void conditional_survivals(const Copula& c, std::span<double> s, std::span<const double> v) {
  if constexpr (has_vector_conditional<Copula>) {
    map_probabilities(s, v, [formulas = formulas_of(c)](double p, double given) {
      return formulas.conditional_survival(vector_arithmetic(), p, given);
    });
  } else {
    for (std::size_t i = 0; i < s.size(); ++i) s[i] = static_cast<double>(c.conditional_survival(s[i], v[i]));
  }
}

/// Replaces each q by the s that gives it.
template <copula Copula>
void inverse_conditional_survivals(const Copula& c, std::span<double> q, std::span<const double> v) {
  if constexpr (has_vector_conditional<Copula>) {
    map_probabilities(q, v, [formulas = formulas_of(c)](double p, double given) {
      return formulas.inverse_conditional_survival(vector_arithmetic(), p, given);
    });
  } else {
    for (std::size_t i = 0; i < q.size(); ++i) q[i] = static_cast<double>(c.inverse_conditional_survival(q[i], v[i]));
  }
}

}  // namespace ruin::detail
