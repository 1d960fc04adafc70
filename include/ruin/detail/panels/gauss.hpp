// The nodes of Gauss and Radau, as roots of Legendre polynomials by Newton's method. Boost has no table for 16 or 32
// Gauss nodes, and no Radau nodes.
#pragma once

#include <array>
#include <cmath>
#include <cstddef>
#include <numbers>
#include <ruin/detail/panels/interpolation.hpp>

namespace ruin::detail {

/// P(0), ..., P(Degree) at z.
template <std::size_t Degree>
std::array<long double, Degree + 1> legendre_polynomials(long double z) {
  std::array<long double, Degree + 1> p{1, z};
  for (std::size_t n = 1; n < Degree; ++n) {
    const auto order = static_cast<long double>(n);
    p[n + 1] = ((2 * order + 1) * z * p[n] - order * p[n - 1]) / (order + 1);
  }
  return p;
}

/// The first guesses below have two digits, and each step doubles them.
inline constexpr int newton_steps = 6;

/// Exact for polynomials of a degree below twice the size. The nodes increase.
template <std::size_t Size>
struct gauss_rule {
  using values = std::array<double, Size>;

  values nodes{};                       ///< On [-1, 1].
  values points{};                      ///< The same on [0, 1].
  values weights{};                     ///< They add up to 1.
  std::array<values, Size> legendre{};  ///< Row n holds P(n) at the nodes.

  static const gauss_rule& get() {
    static const gauss_rule rule = make();
    return rule;
  }

  /// Of the points.
  static const lagrange_basis<double, Size>& lagrange() {
    static const lagrange_basis<double, Size> basis(get().points);
    return basis;
  }

 private:
  static gauss_rule make() {
    gauss_rule rule;
    for (std::size_t i = 0; i < Size; ++i) {
      long double z = -std::cos(std::numbers::pi * (static_cast<double>(i) + 0.75) / (Size + 0.5)), slope = 1;
      for (int step = 0; step < newton_steps; ++step) {
        const auto p = legendre_polynomials<Size>(z);
        for (std::size_t n = 0; n < Size; ++n) rule.legendre[n][i] = static_cast<double>(p[n]);
        slope = Size * (p[Size - 1] - z * p[Size]) / (1 - z * z);
        z -= p[Size] / slope;
      }
      rule.nodes[i] = static_cast<double>(z);
      rule.points[i] = static_cast<double>((1 + z) / 2);
      rule.weights[i] = static_cast<double>(1 / ((1 - z * z) * slope * slope));
    }
    return rule;
  }
};

/// The roots of P(Size) - P(Size - 1), increasing on [-1, 1]. The last is 1.
template <std::size_t Size>
const std::array<double, Size>& radau_nodes() {
  static const auto nodes = [] {
    std::array<double, Size> roots{};
    for (std::size_t i = 0; i + 1 < Size; ++i) {
      long double z = std::cos(std::numbers::pi * (static_cast<double>(Size - i) - 0.75) / Size);
      for (int step = 0; step < newton_steps; ++step) {
        const auto p = legendre_polynomials<Size>(z);
        z -= (p[Size] - p[Size - 1]) * (1 + z) / (Size * (p[Size] + p[Size - 1]));
      }
      roots[i] = static_cast<double>(z);
    }
    roots.back() = 1;
    return roots;
  }();
  return nodes;
}

}  // namespace ruin::detail
