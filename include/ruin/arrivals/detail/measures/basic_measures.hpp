// The two types that renewal measures come in.
#pragma once

#include <array>
#include <cstddef>
#include <functional>
#include <ruin/arrivals/detail/measures/time_measure.hpp>
#include <ruin/core/real.hpp>
#include <ruin/laws/detail/atoms.hpp>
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

}  // namespace ruin::detail
