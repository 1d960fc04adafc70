// What the library knows of a tail beyond its class. The tag `unclassified` alone does not say that a tail is light.
#pragma once

#include <ruin/laws/checked_law.hpp>
#include <type_traits>
#include <utility>

namespace ruin::detail {

/// Each value includes those before it.
enum class decay {
  light,  ///< At most exponential, so negligible beside any tail in L or D.
  rapid,  ///< Weibull, lognormal or Benktander: negligible beside any in D, and of two, one is O(the other).
  unknown
};

// Declared only, so that a mixture does not compile the laws that it does not use.
// clang-format off
template <real Real> struct deterministic_formulas;
template <real Real> class empirical_formulas;
template <real Real> struct erlang_formulas;
template <real Real> struct exponential_formulas;
template <real Real> struct gamma_formulas;
template <real Real> struct heavy_weibull_formulas;
template <real Real> struct lognormal_formulas;
template <real Real> class phase_type_formulas;
template <real Real> struct uniform_formulas;
template <real Real> struct weibull_formulas;

template <class Formulas> inline constexpr decay formulas_decay = decay::unknown;
template <real Real> inline constexpr decay formulas_decay<deterministic_formulas<Real>> = decay::light;
template <real Real> inline constexpr decay formulas_decay<empirical_formulas<Real>> = decay::light;
template <real Real> inline constexpr decay formulas_decay<erlang_formulas<Real>> = decay::light;
template <real Real> inline constexpr decay formulas_decay<exponential_formulas<Real>> = decay::light;
template <real Real> inline constexpr decay formulas_decay<gamma_formulas<Real>> = decay::light;
template <real Real> inline constexpr decay formulas_decay<phase_type_formulas<Real>> = decay::light;
template <real Real> inline constexpr decay formulas_decay<uniform_formulas<Real>> = decay::light;
template <real Real> inline constexpr decay formulas_decay<heavy_weibull_formulas<Real>> = decay::rapid;
template <real Real> inline constexpr decay formulas_decay<lognormal_formulas<Real>> = decay::rapid;
template <real Real> inline constexpr decay formulas_decay<weibull_formulas<Real>> = decay::rapid;
// clang-format on

template <complete_law Law>
inline constexpr decay decay_of = formulas_decay<std::remove_cvref_t<decltype(formulas_of(std::declval<Law>()))>>;

}  // namespace ruin::detail
