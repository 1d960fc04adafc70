// The exponent L of (6) in claim_counts.hpp, on the real axis and along a vertical line, and the inversion there. A
// measure with the transform M has the tail
//
//   (step / pi) * sum over n >= 0 of Re M(s_n) exp(-s_n x) / s_n,   s_n = a + i n step,   (7)
//
// with half the first term, but for the tails at x + j P, which alias in with weight exp(a j P). P is 2 pi / step.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <complex>
#include <cstddef>
#include <numbers>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/detail/numerics/dense_lu.hpp>
#include <ruin/detail/numerics/estimate.hpp>
#include <ruin/detail/vector/dispatch.hpp>
#include <ruin/solver/detail/claim_counts.hpp>
#include <vector>

namespace ruin::detail {

/// L(a) - a x: the logarithm of Chernoff's bound on the total's tail at x, or for a negative a on its distribution.
template <on_demand = void>
double log_chernoff(const weighted_amounts& claims, double a, double x) {
  double sum = 0;
  for (std::size_t i = 0; i < claims.amounts.size(); ++i) sum += claims.weights[i] * std::exp(a * claims.amounts[i]);
  return a * (sum - x);
}

struct vertical_line {
  double real_part = 0;
  double period = 1;
  std::size_t nodes = 0;

  [[nodiscard]] double step() const { return 2 * std::numbers::pi / period; }
  [[nodiscard]] std::complex<double> node(std::size_t n) const { return {real_part, static_cast<double>(n) * step()}; }
};

struct line_exponents {
  std::vector<std::complex<double>> values;
  double size = 0;  ///< Times |s|, that of the terms whose rounding is in a value.
};

/// Adds the sum of weight * exp(s x) at each node. From node to node each term turns by its own angle.
template <on_demand = void>
void add_turning_terms(const weighted_amounts& terms, const vertical_line& line,
                       std::vector<std::complex<double>>& sums) {
  constexpr std::size_t fresh_every = 128;  // Each turn adds its rounding.
  struct alignas(64) turning {
    per_lane<double> re, im, cosine, sine;
  };
  std::vector<turning> rows((terms.amounts.size() + lanes - 1) / lanes);
  for (std::size_t first = 0; first < line.nodes; first += fresh_every) {
    for (std::size_t i = 0; i < terms.amounts.size(); ++i) {
      turning& row = rows[i / lanes];
      const std::complex<double> term = terms.weights[i] * std::exp(line.node(first) * terms.amounts[i]);
      row.re[i % lanes] = term.real(), row.im[i % lanes] = term.imag();
      if (first > 0) continue;
      row.cosine[i % lanes] = std::cos(line.step() * terms.amounts[i]);
      row.sine[i % lanes] = std::sin(line.step() * terms.amounts[i]);
    }
    vectorised([all = std::span(rows), to = sums.data(), first, last = std::min(first + fresh_every, line.nodes)] {
      for (std::size_t n = first; n < last; ++n) {
        per_lane<double> re{}, im{};
        for (turning& row : all) {
          for_lanes([&](std::size_t lane) {
            const double x = row.re[lane], y = row.im[lane];
            re[lane] += x, im[lane] += y;
            row.re[lane] = x * row.cosine[lane] - y * row.sine[lane];
            row.im[lane] = x * row.sine[lane] + y * row.cosine[lane];
          });
        }
        to[n] += std::complex<double>(total_of(re), total_of(im));
      }
    });
  }
}

/// L(s) - s origin at each node. The many small claims go in by their moments, so that their mean cancels against the
/// origin once, and not with fresh rounding at every node.
template <on_demand = void>
line_exponents exponents_on(const weighted_amounts& claims, const vertical_line& line, double origin) {
  constexpr std::size_t powers = 19;  // 1 / 19! is below rounding.
  const double small = 1 / std::abs(line.node(line.nodes));
  std::array<long double, powers> moments{-origin};
  weighted_amounts large;
  line_exponents result{std::vector<std::complex<double>>(line.nodes)};
  for (std::size_t i = 0; i < claims.amounts.size(); ++i) {
    const double x = claims.amounts[i];
    double term = claims.weights[i];
    if (x > small) {
      large.amounts.push_back(x), large.weights.push_back(term);
      result.size += std::abs(term) * std::exp(line.real_part * x);
    }
    for (std::size_t j = 0; j < powers && x <= small; term *= x / small / static_cast<double>(++j)) moments[j] += term;
  }
  add_turning_terms(large, line, result.values);
  for (std::size_t n = 0; n < line.nodes; ++n) {
    std::complex<double> sum = 0;
    for (std::size_t j = powers; j-- > 0;) sum = times(sum, line.node(n) * small) + static_cast<double>(moments[j]);
    result.values[n] = times(line.node(n), result.values[n] + sum);
  }
  result.size += static_cast<double>(std::abs(moments[0]) + std::abs(moments[1]));
  return result;
}

/// The sum (7), for x from an origin on.
struct inverted_tail {
  vertical_line line;
  std::vector<std::complex<double>> terms;  ///< At the origin.
  double error = 0;                         ///< Likewise. It changes with x as the terms' sizes do.

  /// `transform` is M(s_n) exp(-s_n origin) for the next n, and `rounding` its error.
  void add(std::complex<double> transform, double rounding) {
    const std::complex<double> weight = (terms.empty() ? 1 : 2) / line.period / line.node(terms.size());
    terms.push_back(times(weight, transform));
    error += std::abs(weight) * rounding;
  }

  /// At a distance past the origin that is itself uncertain by `blur`.
  [[nodiscard]] estimate<double> at(double distance, double blur) const {
    double sum = 0, slope = 0;
    for (std::size_t n = terms.size(); n-- > 0;) {
      const std::complex<double> term = times(terms[n], std::polar(1.0, -line.node(n).imag() * distance));
      sum += term.real();
      slope += times(term, line.node(n)).real();
    }
    const double scale = std::exp(-line.real_part * distance);
    return {scale * sum, scale * (error + blur * std::abs(slope))};
  }
};

}  // namespace ruin::detail
