// A copula's conditional law at many points at once. Span lengths are equal multiples of `lanes`; arguments lie in
// [0, 1] and are not checked.
#pragma once

#include <concepts>
#include <cstddef>
#include <ruin/dependence/copula.hpp>
#include <ruin/dependence/detail/arithmetic.hpp>
#include <ruin/detail/vector/dispatch.hpp>
#include <span>
#include <type_traits>
#include <utility>

#if defined(__clang__)
#pragma clang diagnostic push
#pragma clang diagnostic ignored "-Wpass-failed"  // A loop that stays scalar is slower, and still right.
#endif

namespace ruin::detail {

template <class Copula>
concept has_vector_conditional = copula<Copula> && std::same_as<typename Copula::value_type, double> &&
    std::remove_cvref_t<decltype(formulas_of(std::declval<const Copula&>()))>::branch_free;

/// Replaces each probability p by the conditional law's value or its inverse. 0 and 1 stay.
template <bool Inverse, copula_formulas Formulas>
void map_probabilities(std::span<double> p, std::span<const double> v, const Formulas& f) {
  vectorised([f, data = p.data(), given = v.data(), rows = p.size() / lanes] {
    // No lambda for the body: clang would not inline one as long as Frank's, and the loop would stay scalar.
    for (std::size_t row = 0; row < rows; ++row) {
      RUIN_DETAIL_LANEWISE
      for (std::size_t lane = 0; lane < lanes; ++lane) {
        const std::size_t i = row * lanes + lane;
        const double inside = Inverse ? f.inverse_conditional_survival(vector_arithmetic(), data[i], given[i])
                                      : f.conditional_survival(vector_arithmetic(), data[i], given[i]);
        data[i] = select(data[i] > 0, select(data[i] < 1, lesser(inside, 1), 1), 0);
      }
    }
  });
}

/// Replaces each s by P(U > 1 - s | V = v).
template <copula Copula>
void conditional_survivals(const Copula& c, std::span<double> s, std::span<const double> v) {
  if constexpr (has_vector_conditional<Copula>) {
    map_probabilities<false>(s, v, formulas_of(c));
  } else {
    for (std::size_t i = 0; i < s.size(); ++i) s[i] = static_cast<double>(c.conditional_survival(s[i], v[i]));
  }
}

/// Replaces each q by the s that gives it.
template <copula Copula>
void inverse_conditional_survivals(const Copula& c, std::span<double> q, std::span<const double> v) {
  if constexpr (has_vector_conditional<Copula>) {
    map_probabilities<true>(q, v, formulas_of(c));
  } else {
    for (std::size_t i = 0; i < q.size(); ++i) q[i] = static_cast<double>(c.inverse_conditional_survival(q[i], v[i]));
  }
}

}  // namespace ruin::detail

#if defined(__clang__)
#pragma clang diagnostic pop
#endif
