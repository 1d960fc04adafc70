#pragma once

#include <concepts>
#include <cstddef>
#include <ruin/core/real.hpp>
#include <ruin/detail/numerics/atom.hpp>
#include <span>

namespace ruin::detail {

/// The expected number of claims by time: atoms in increasing order, and a density that is smooth between
/// neighbouring edges. `density(k, t)` is asked only for t between edges k and k + 1. `relative_error()` bounds what
/// the measure's own inexactness does to the integral of a positive, falling function.
template <class Measure>
concept time_measure = requires(const Measure& m, const typename Measure::value_type& t, std::size_t panel) {
  { m.atoms() } -> std::convertible_to<std::span<const atom<typename Measure::value_type>>>;
  { m.edges() } -> std::convertible_to<std::span<const typename Measure::value_type>>;
  { m.density(panel, t) } -> std::convertible_to<typename Measure::value_type>;
  { m.relative_error() } -> std::convertible_to<typename Measure::value_type>;
};

}  // namespace ruin::detail
