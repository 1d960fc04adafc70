// The polynomials that the random-walk code works with, in double and one vector of points at a time.
#pragma once

#include <algorithm>
#include <array>
#include <boost/math/quadrature/gauss.hpp>
#include <cmath>
#include <cstddef>
#include <numbers>
#include <ruin/core/real.hpp>
#include <ruin/detail/vector/dispatch.hpp>

namespace ruin::detail::walk {

/// The Gauss-Legendre rule on [0, 1], and the Lagrange polynomials of its points.
template <std::size_t Size>
requires(Size % 2 == 0) struct gauss_points {
  using values = std::array<double, Size>;
  values points{};
  values weights{};

  static const gauss_points& get() {
    static const gauss_points rule;
    return rule;
  }

  [[nodiscard]] values lagrange(double x) const {
    values basis{};
    double product = 1;
    for (std::size_t i = 0; i < Size; ++i) {
      basis[i] = product * scales_[i];
      product *= x - points[i];
    }
    product = 1;
    for (std::size_t i = Size; i-- > 0;) {
      basis[i] *= product;
      product *= x - points[i];
    }
    return basis;
  }

 private:
  gauss_points() {
    using gauss = boost::math::quadrature::gauss<double, Size>;
    for (std::size_t i = 0; i < Size; ++i) {
      const std::size_t k = i < Size / 2 ? Size / 2 - 1 - i : i - Size / 2;
      points[i] = (1 + (i < Size / 2 ? -1 : 1) * gauss::abscissa()[k]) / 2;
      weights[i] = gauss::weights()[k] / 2;
    }
    for (std::size_t i = 0; i < Size; ++i) {
      scales_[i] = 1;
      for (std::size_t j = 0; j < Size; ++j) scales_[i] /= j == i ? 1 : points[i] - points[j];
    }
  }

  values scales_{};
};

using panel_rule = gauss_points<lanes>;

/// A Chebyshev series on [from, to].
struct series {
  static constexpr std::size_t degree = 16;
  using samples = std::array<double, degree + 1>;

  double from = 0;
  double to = 0;
  samples terms{};

  /// Where `through` wants its values, both ends included.
  static samples points(double from, double to) {
    samples x{};
    for (std::size_t i = 0; i < degree; ++i) x[i] = from + (to - from) * (1 - cosine(i)) / 2;
    x[degree] = to;
    return x;
  }

  static series through(double from, double to, const samples& y) {
    series s{from, to};
    for (std::size_t k = 0; k <= degree; ++k) {
      double sum = (y[degree] - y[0]) / 2;
      for (std::size_t i = 1; i < degree; ++i) sum += (y[degree - i] - y[0]) * cosine(i * k);
      s.terms[k] = sum * (k % degree == 0 ? 1.0 : 2.0) / degree;
    }
    s.terms[0] += y[0];
    return s;
  }

  static series line(double from, double to, double first, double last) {
    return {from, to, {(first + last) / 2, (last - first) / 2}};
  }

  /// An estimate of the distance to the function that was sampled.
  [[nodiscard]] double error() const {
    return std::abs(terms[degree - 2]) + std::abs(terms[degree - 1]) + std::abs(terms[degree]);
  }

  /// The derivative by (x - from) / (to - from).
  [[nodiscard]] series derivative() const {
    series d{from, to};
    for (std::size_t k = degree; k > 0; --k) {
      d.terms[k - 1] = (k < degree ? d.terms[k + 1] : 0) + 4 * static_cast<double>(k) * terms[k];
    }
    d.terms[0] /= 2;
    return d;
  }

  [[nodiscard]] double operator()(double x) const { return at_fraction((x - from) / (to - from)); }

  [[nodiscard]] double at_fraction(double fraction) const {
    const double z = 4 * fraction - 2;
    double near = 0, far = 0;
    for (std::size_t k = degree; k > 0; k -= 2) {
      far = z * near + (terms[k] - far);
      near = z * far + (terms[k - 1] - near);
    }
    return z / 2 * near + (terms[0] - far);
  }

  /// The values at from + offset + width * x. Offsets keep their digits on a panel that is narrow for its position.
  RUIN_DETAIL_INLINE void evaluate(double offset, double width, const per_lane<double>& x, per_lane<double>& y) const {
    const double shift = 4 * (offset / (to - from)) - 2, scale = 4 * (width / (to - from));
    per_lane<double> z, near{}, far{};
    for_lanes([&](std::size_t i) { z[i] = shift + scale * x[i]; });
    for (std::size_t k = degree; k > 0; k -= 2) {
      for_lanes([&](std::size_t i) {
        far[i] = z[i] * near[i] + (terms[k] - far[i]);
        near[i] = z[i] * far[i] + (terms[k - 1] - near[i]);
      });
    }
    for_lanes([&](std::size_t i) { y[i] = z[i] / 2 * near[i] + (terms[0] - far[i]); });
  }

 private:
  /// cos(pi k / degree).
  static double cosine(std::size_t k) {
    static const auto table = [] {
      std::array<double, 2 * degree> c{};
      for (std::size_t i = 0; i < c.size(); ++i) c[i] = std::cos(std::numbers::pi * static_cast<double>(i) / degree);
      return c;
    }();
    return table[k % (2 * degree)];
  }
};

RUIN_DETAIL_INLINE double total_of(const per_lane<double>& x) {
  std::array<double, 4> part{};
  for_lanes<4>([&](std::size_t i) { part[i] = (x[i] + x[i + 4]) + (x[i + 8] + x[i + 12]); });
  return (part[0] + part[1]) + (part[2] + part[3]);
}

}  // namespace ruin::detail::walk
