// How a method states when it applies, so that each condition stands once, beside its message.
#pragma once

#include <concepts>
#include <ruin/core/horizons.hpp>
#include <ruin/core/real.hpp>
#include <type_traits>

/// One line of `template <class Model, class Horizon, bool Explain> static constexpr bool covers()`. If the condition
/// fails, covers() returns false and looks no further; with Explain it also stops the build with the message.
#define RUIN_DETAIL_REQUIRES(message, ...)     \
  if constexpr (!(__VA_ARGS__)) {              \
    static_assert(!Explain, "ruin: " message); \
    return false;                              \
  } else

namespace ruin {
namespace detail {

/// Specialised by each method, with covers(), probability(), curve(), capital(), shortfall() and their result types.
template <class Method>
struct engine;

/// Specialised by each model, with what is true of it whatever the method.
template <class Model>
struct model_traits;

template <class T>
inline constexpr bool is_mixed_model = false;

/// A renewal_model with a mixed Poisson process. Its claims are no renewal process, so it shares the class but not the
/// theorems.
template <class Model>
concept mixed_type = is_mixed_model<Model>;

}  // namespace detail

template <class T>
concept method = requires {
  sizeof(detail::engine<T>);
};

template <class T>
concept surplus_model = real<typename T::value_type> && requires {
  sizeof(detail::model_traits<T>);
};

namespace detail {

template <method Method, surplus_model Model, horizon Horizon, bool Explain>
constexpr bool covered() {
  RUIN_DETAIL_REQUIRES("a discrete-time model takes the horizon ruin::periods(n) or ruin::ever",
                       !model_traits<Model>::discrete || discrete_horizon<Horizon>)
  RUIN_DETAIL_REQUIRES(
      "a continuous-time model takes ruin::within(T), ruin::at(T), ruin::ever or ruin::first_claims(n)",
      model_traits<Model>::discrete || continuous_horizon<Horizon>)
  RUIN_DETAIL_REQUIRES(
      "arrivals with an operational_time take the horizon ruin::within(T) or ruin::at(T)",
      timed_horizon<Horizon> || !requires { requires model_traits<Model>::retimed; })
  RUIN_DETAIL_REQUIRES("a mixed_poisson_process takes ruin::within(T), ruin::at(T) or ruin::ever",
                       !first_claims_horizon<Horizon> || !mixed_type<Model>)
  return engine<Method>::template covers<Model, Horizon, Explain>();
}

}  // namespace detail

/// Whether a theorem or an algorithm covers the combination, as far as types can tell.
template <class Method, class Model, class Horizon>
concept applicable = method<std::remove_cvref_t<Method>> && surplus_model<std::remove_cvref_t<Model>> &&
    horizon<std::remove_cvref_t<Horizon>> &&
    (detail::covered<std::remove_cvref_t<Method>, std::remove_cvref_t<Model>, std::remove_cvref_t<Horizon>, false>());

}  // namespace ruin
