// The mean number of renewals by time, as a measure on [0, end]: in closed form for exponential, Erlang, gamma and
// deterministic waits, else numerically in double.
#pragma once

#include <algorithm>
#include <concepts>
#include <cstddef>
#include <ruin/arrivals/detail/measures/basic_measures.hpp>
#include <ruin/arrivals/detail/measures/renewal_atoms.hpp>
#include <ruin/arrivals/detail/measures/renewal_gamma.hpp>
#include <ruin/arrivals/detail/measures/renewal_numeric.hpp>
#include <ruin/core/detail/checks.hpp>
#include <ruin/laws/checked_law.hpp>
#include <ruin/laws/detail/atoms.hpp>
#include <ruin/laws/detail/given_members.hpp>
#include <ruin/laws/deterministic.hpp>
#include <ruin/laws/erlang.hpp>
#include <ruin/laws/exponential.hpp>
#include <ruin/laws/gamma.hpp>
#include <type_traits>
#include <utility>
#include <vector>

namespace ruin::detail {

/// Refers to the law, which must outlive it.
template <complete_law Law>
time_law as_time_law(const Law& x) {
  using value = real_of<Law>;
  check(x.support().lower >= 0, "renewal measure", "the least time", x.support().lower, "be non-negative");
  time_law erased;
  const auto jumps = atoms_of(x);
  erased.atoms = in_double(jumps);
  for (const value& point : x.breakpoints()) erased.kinks.push_back(static_cast<double>(point));
  erased.survival = [&x](double t) { return static_cast<double>(x.survival(value(t))); };
  erased.continuous_cdf = [&x, masses = atom_masses<value>(jumps)](double t) {
    return static_cast<double>(value(x.cdf(value(t)) - masses.up_to(value(t))));
  };
  if (!members_of(x).small_cdf || !jumps.empty()) erased.cdf_noise = static_cast<double>(epsilon<value>());
  return erased;
}

template <real Real>
panel_measure<Real> numeric_measure(const time_law& wait, const time_law& first, const Real& end) {
  check_non_negative("renewal measure", "the end", static_cast<double>(end));
  check(wait.survival(0) > 0, "renewal measure", "the chance of a positive wait", 0, "be positive");
  measure_parts<double> found = solve_renewal(wait, first, static_cast<double>(end));
  if constexpr (std::same_as<Real, double>) {
    return panel_measure<double>(std::move(found));
  } else {
    measure_parts<Real> parts{
        .relative_error = found.relative_error, .mass = found.mass, .mass_error = found.mass_error};
    for (const atom<double>& a : found.atoms) parts.atoms.push_back({std::min<Real>(a.position, end), a.mass});
    for (const double edge : found.edges) parts.edges.push_back(std::min<Real>(edge, end));
    parts.density = [density = std::move(found.density)](std::size_t panel, const Real& t) -> Real {
      return density(panel, static_cast<double>(t));
    };
    return panel_measure<Real>(std::move(parts));
  }
}

/// (1 + dm) * dB: the arrivals when the first comes by the law B, and the others after the given waits.
template <complete_law Wait, complete_law First>
panel_measure<real_of<Wait>> renewal_measure(const Wait& wait, const real_of<Wait>& end, const First& first) {
  return numeric_measure(as_time_law(wait), as_time_law(first), end);
}

/// dm, without the unit mass at 0.
template <complete_law Wait>
panel_measure<real_of<Wait>> renewal_measure(const Wait& wait, const real_of<Wait>& end) {
  const time_law erased = as_time_law(wait);
  return numeric_measure(erased, erased, end);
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

/// The law itself, from its distribution function: one arrival, and then a wait without end.
template <real Real>
panel_measure<Real> law_measure(const time_law& x, const Real& end) {
  return numeric_measure(time_law{[](double) { return 1.0; }, [](double) { return 0.0; }}, x, end);
}

template <complete_law Law>
panel_measure<real_of<Law>> law_measure(const Law& x, const real_of<Law>& end) {
  return law_measure(as_time_law(x), end);
}

}  // namespace ruin::detail
