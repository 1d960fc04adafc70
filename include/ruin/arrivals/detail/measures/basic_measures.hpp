// The two types that renewal measures come in.
#pragma once

#include <algorithm>
#include <array>
#include <concepts>
#include <cstddef>
#include <functional>
#include <ruin/arrivals/detail/measures/time_measure.hpp>
#include <ruin/core/real.hpp>
#include <ruin/detail/numerics/atom.hpp>
#include <span>
#include <utility>
#include <vector>

namespace ruin::detail {

/// A constant rate on [0, end].
template <real Real>
class uniform_measure {
 public:
  using value_type = Real;

  uniform_measure(Real rate, const Real& end) : rate_(std::move(rate)), edges_{Real(0), end} {}

  [[nodiscard]] std::span<const atom<Real>> atoms() const { return {}; }
  [[nodiscard]] std::span<const Real> edges() const { return edges_; }
  [[nodiscard]] Real density(std::size_t /*panel*/, const Real& /*t*/) const { return rate_; }
  [[nodiscard]] Real relative_error() const { return 0; }
  [[nodiscard]] Real mass() const { return rate_ * edges_[1]; }
  [[nodiscard]] Real mass_error() const { return 0; }

 private:
  Real rate_;
  std::array<Real, 2> edges_;
};

template <real Real>
struct measure_parts {
  std::vector<atom<Real>> atoms{};
  std::vector<Real> edges{};
  std::function<Real(std::size_t, const Real&)> density{};
  Real relative_error = 0;
  Real mass = 0;
  Real mass_error = 0;
};

/// Extends the edges to `end` by growing panels, so that quadrature cannot step over a function's fall.
template <real Real>
void add_growing_edges(std::vector<Real>& edges, const Real& end) {
  for (int n = 0; n < 100 && 8 * edges.back() < end; ++n) edges.push_back(8 * edges.back());
  if (edges.back() < end) edges.push_back(end);
}

/// Atoms, and a density on panels. The edges span only the times that have a density, and there may be none.
template <real Real>
class panel_measure {
 public:
  using value_type = Real;

  panel_measure() = default;
  explicit panel_measure(measure_parts<Real> parts) : parts_(std::move(parts)) {}

  [[nodiscard]] std::span<const atom<Real>> atoms() const { return parts_.atoms; }
  [[nodiscard]] std::span<const Real> edges() const { return parts_.edges; }
  [[nodiscard]] Real density(std::size_t panel, const Real& t) const { return parts_.density(panel, t); }
  [[nodiscard]] Real relative_error() const { return parts_.relative_error; }
  /// Of the whole measure.
  [[nodiscard]] Real mass() const { return parts_.mass; }
  /// Relative. It is below relative_error() where the mass is known better than its spread over time.
  [[nodiscard]] Real mass_error() const { return parts_.mass_error; }

 private:
  measure_parts<Real> parts_;
};

/// A measure that was found in double, for a model of any real type. Rounding must not move it past its `end`.
template <real Real>
panel_measure<Real> widened(measure_parts<double> found, [[maybe_unused]] const Real& end) {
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

/// Any measure, for an engine that works in double. Its total mass is left out.
template <time_measure Measure>
measure_parts<double> in_double(const Measure& times) {
  using value = typename Measure::value_type;
  measure_parts<double> parts{.relative_error = static_cast<double>(times.relative_error())};
  for (const atom<value>& a : times.atoms()) {
    parts.atoms.push_back({static_cast<double>(a.position), static_cast<double>(a.mass)});
  }
  for (const value& edge : times.edges()) parts.edges.push_back(static_cast<double>(edge));
  parts.density = [times](std::size_t panel, double t) { return static_cast<double>(times.density(panel, value(t))); };
  return parts;
}

}  // namespace ruin::detail
