// Polynomials on one panel as Legendre series, handled a whole block of points at a time. They are orthogonal, so
// they serve where a function is integrated or an equation is tested against them. To fit a function, see
// chebyshev.hpp.
#pragma once

#include <array>
#include <cstddef>
#include <ruin/detail/panels/gauss.hpp>
#include <ruin/detail/vector/compiler.hpp>

namespace ruin::detail::legendre {

inline constexpr std::size_t terms = 16;

/// The coefficients of a series, or as many points or values.
using block = std::array<double, terms>;

/// P(n + 1) from P(n) and P(n - 1).
inline double next(std::size_t n, double z, double current, double previous) {
  static constexpr block ratios = [] {
    block r{};
    for (std::size_t k = 0; k < terms; ++k) r[k] = static_cast<double>(k) / static_cast<double>(k + 1);
    return r;
  }();
  return z * current + ratios[n] * (z * current - previous);
}

/// The series at z in [-1, 1], by Clenshaw's recurrence, which has one dependent operation a term.
inline double value(const block& series, double z) {
  double later = 0, sum = 0;
  RUIN_DETAIL_UNROLLED
  for (std::size_t k = 1; k <= terms; ++k) {
    const auto n = static_cast<double>(terms - k);
    const double earlier = (series[terms - k] - (n + 1) / (n + 2) * later) + (2 * n + 1) / (n + 1) * z * sum;
    later = sum;
    sum = earlier;
  }
  return sum;
}

/// Row n holds P(n) at the points.
inline std::array<block, terms> basis(const block& z) {
  std::array<block, terms> rows;
  rows[0].fill(1);
  rows[1] = z;
  for (std::size_t n = 1; n + 1 < terms; ++n) {
    for (std::size_t i = 0; i < terms; ++i) rows[n + 1][i] = next(n, z[i], rows[n][i], rows[n - 1][i]);
  }
  return rows;
}

inline block values(const block& series, const block& z) {
  const std::array<block, terms> rows = basis(z);
  block sum{};
  for (std::size_t n = 0; n < terms; ++n) {
    for (std::size_t i = 0; i < terms; ++i) sum[i] += series[n] * rows[n][i];
  }
  return sum;
}

inline double dot(const block& a, const block& b) {
  std::array<double, 4> sums{};
  for (std::size_t i = 0; i < terms; i += 4) {
    for (std::size_t k = 0; k < 4; ++k) sums[k] += a[i + k] * b[i + k];
  }
  return (sums[0] + sums[1]) + (sums[2] + sums[3]);
}

/// Adds the weighted sum of each P(n) over the points.
inline void add_moments(block& moments, const block& z, const block& weights) {
  const std::array<block, terms> rows = basis(z);
  for (std::size_t n = 0; n < terms; ++n) moments[n] += dot(rows[n], weights);
}

/// The rule that goes with a block.
inline const gauss_rule<terms>& gauss() { return gauss_rule<terms>::get(); }

/// The series whose mean products with the P(n) are the given moments.
inline block from_moments(block moments) {
  for (std::size_t n = 0; n < terms; ++n) moments[n] *= static_cast<double>(2 * n + 1);
  return moments;
}

/// The series that takes the given values at the Gauss nodes.
inline block interpolate(block samples) {
  for (std::size_t i = 0; i < terms; ++i) samples[i] *= gauss().weights[i];
  block moments{};
  add_moments(moments, gauss().nodes, samples);
  return from_moments(moments);
}

/// Takes points of [-1, 1] to [from, to].
inline block stretch(block z, double from, double to) {
  for (double& point : z) point = from + (to - from) / 2 * (1 + point);
  return z;
}

struct interval {
  double from;
  double to;
};

/// The Gauss nodes of `part`, on the scale that runs from -1 to 1 over `whole`, which may run backwards. Only the ends
/// are mapped: nodes formed first would be rounded by a fair share of a narrow panel far from 0.
inline block nodes_within(const interval& part, const interval& whole) {
  const double factor = 2 / (whole.to - whole.from);
  return stretch(gauss().nodes, (part.from - whole.from) * factor - 1, (part.to - whole.from) * factor - 1);
}

}  // namespace ruin::detail::legendre
