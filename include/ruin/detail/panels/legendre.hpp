// Polynomials on one panel as Legendre series, handled a whole block of points at a time.
#pragma once

#include <array>
#include <cmath>
#include <cstddef>
#include <numbers>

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
  _Pragma("GCC unroll 16") for (std::size_t k = 1; k <= terms; ++k) {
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

/// Increasing nodes in [-1, 1].
struct node_table {
  block gauss;
  block weights;  ///< Of the Gauss rule; they add up to 1.
  block radau;    ///< The last one is 1.
};

inline node_table make_nodes() {
  constexpr double order = terms;
  struct top_two {
    double last, before;
  };
  const auto top = [](double z) {
    top_two p{1, 0};
    for (std::size_t n = 0; n < terms; ++n) p = {next(n, z, p.last, p.before), p.last};
    return p;
  };
  node_table table{};
  for (std::size_t i = 0; i < terms; ++i) {
    const auto from_right = static_cast<double>(terms - 1 - i);
    double g = std::cos(std::numbers::pi * (from_right + 0.75) / (order + 0.5));
    double r = std::cos(std::numbers::pi * (from_right + 0.25) / order);
    const auto slope = [&](double z) { return order * (top(z).before - z * top(z).last) / (1 - z * z); };
    for (int step = 0; step < 8; ++step) {  // Newton, for P(terms) and for P(terms) - P(terms - 1).
      g -= top(g).last / slope(g);
      r -= (top(r).last - top(r).before) * (1 + r) / (order * (top(r).last + top(r).before));
    }
    table.gauss[i] = g;
    table.weights[i] = 1 / ((1 - g * g) * slope(g) * slope(g));
    table.radau[i] = r;
  }
  table.radau.back() = 1;
  return table;
}

inline const node_table& nodes() {
  static const node_table table = make_nodes();
  return table;
}

/// The series whose mean products with the P(n) are the given moments.
inline block from_moments(block moments) {
  for (std::size_t n = 0; n < terms; ++n) moments[n] *= static_cast<double>(2 * n + 1);
  return moments;
}

/// The series that takes the given values at the Gauss nodes.
inline block interpolate(block samples) {
  for (std::size_t i = 0; i < terms; ++i) samples[i] *= nodes().weights[i];
  block moments{};
  add_moments(moments, nodes().gauss, samples);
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
  return stretch(nodes().gauss, (part.from - whole.from) * factor - 1, (part.to - whole.from) * factor - 1);
}

}  // namespace ruin::detail::legendre
