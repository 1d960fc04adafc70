// The mean number of renewals by time, as a measure on [0, end]: in closed form for exponential, Erlang, gamma and
// deterministic waits, else numerically in double.
#pragma once

#include <ruin/arrivals/detail/measures/basic_measures.hpp>
#include <ruin/arrivals/detail/measures/lattice_measure.hpp>
#include <ruin/arrivals/detail/measures/numeric_measures.hpp>
#include <ruin/arrivals/detail/measures/renewal_gamma.hpp>
#include <ruin/core/detail/checks.hpp>
#include <ruin/laws/checked_law.hpp>
#include <ruin/laws/detail/decomposed_law.hpp>
#include <ruin/laws/detail/in_double.hpp>
#include <ruin/laws/deterministic.hpp>
#include <ruin/laws/erlang.hpp>
#include <ruin/laws/exponential.hpp>
#include <ruin/laws/gamma.hpp>
#include <type_traits>
#include <utility>

#if !defined(RUIN_DETAIL_COMPILED)
#include <ruin/arrivals/detail/measures/renewal_numeric.hpp>
#include <ruin/arrivals/detail/measures/time_laws.hpp>
#endif

namespace ruin::detail {

/// (1 + dm) * dB: the arrivals when the first comes by the law B, and the others after the given waits.
template <real Real>
panel_measure<Real> numeric_measure(const decomposed_law& wait, const decomposed_law& first, const Real& end) {
  return widened(solve_renewal(wait, first, static_cast<double>(end)), end);
}

template <complete_law Wait, complete_law First>
panel_measure<real_of<Wait>> renewal_measure(const Wait& wait, const real_of<Wait>& end, const First& first) {
  return numeric_measure(as_time(in_double(wait)), as_time(in_double(first)), end);
}

/// dm, without the unit mass at 0.
template <complete_law Wait>
panel_measure<real_of<Wait>> renewal_measure(const Wait& wait, const real_of<Wait>& end) {
  const decomposed_law time = as_time(in_double(wait));
  return numeric_measure(time, time, end);
}

template <real Real>
uniform_measure<Real> renewal_measure(const exponential<Real>& wait, const std::type_identity_t<Real>& end) {
  check_non_negative("renewal measure", "the end", end);
  return {wait.parameters().rate, end};
}

template <real Real>
panel_measure<Real> renewal_measure(const erlang<Real>& wait, const std::type_identity_t<Real>& end) {
  check_non_negative("renewal measure", "the end", end);
  return gamma_renewal_measure<Real>(static_cast<Real>(wait.parameters().stages), wait.parameters().rate, end);
}

template <real Real>
panel_measure<Real> renewal_measure(const gamma<Real>& wait, const std::type_identity_t<Real>& end) {
  check_non_negative("renewal measure", "the end", end);
  if (wait.parameters().shape < least_series_shape) return renewal_measure(wait, end, wait);
  return gamma_renewal_measure<Real>(wait.parameters().shape, wait.parameters().rate, end);
}

template <real Real>
panel_measure<Real> renewal_measure(const deterministic<Real>& wait, const std::type_identity_t<Real>& end) {
  check_non_negative("renewal measure", "the end", end);
  check_positive("renewal measure", "the wait", wait.parameters().value);
  measure_parts<Real> parts;
  add_lattice<Real>(parts, 0, wait.parameters().value, 1, end);
  return panel_measure<Real>(std::move(parts));
}

}  // namespace ruin::detail
