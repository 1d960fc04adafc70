// Polynomials on one panel as Chebyshev series. They are sampled at both ends of the panel too, so a fit of a monotone
// function misses none of its rise, and their last terms show the error.
#pragma once

#include <array>
#include <cmath>
#include <cstddef>
#include <numbers>
#include <ruin/detail/vector/dispatch.hpp>
#include <ruin/detail/vector/row.hpp>
#include <span>

namespace ruin::detail {

/// A Chebyshev series on [from, to].
template <std::size_t Degree>
requires(Degree % 2 == 0) struct chebyshev {
  static constexpr std::size_t degree = Degree;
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

  static chebyshev through(double from, double to, const samples& y) {
    chebyshev s{from, to};
    for (std::size_t k = 0; k <= degree; ++k) {
      double sum = (y[degree] - y[0]) / 2;
      for (std::size_t i = 1; i < degree; ++i) sum += (y[degree - i] - y[0]) * cosine(i * k);
      s.terms[k] = sum * (k % degree == 0 ? 1.0 : 2.0) / degree;
    }
    s.terms[0] += y[0];
    return s;
  }

  static chebyshev line(double from, double to, double first, double last) {
    return {from, to, {(first + last) / 2, (last - first) / 2}};
  }

  /// An estimate of the distance to the function that was sampled, from so many of the last terms.
  [[nodiscard]] double error(std::size_t last = 3) const {
    double sum = 0;
    for (std::size_t k = degree + 1 - last; k <= degree; ++k) sum += std::abs(terms[k]);
    return sum;
  }

  /// The derivative by (x - from) / (to - from).
  [[nodiscard]] chebyshev derivative() const {
    chebyshev d{from, to};
    for (std::size_t k = degree; k > 0; --k) {
      d.terms[k - 1] = (k < degree ? d.terms[k + 1] : 0) + 4 * static_cast<double>(k) * terms[k];
    }
    d.terms[0] /= 2;
    return d;
  }

  [[nodiscard]] double operator()(double x) const { return at_fraction((x - from) / (to - from)); }

  [[nodiscard]] double at_fraction(double fraction) const { return clenshaw(4 * fraction - 2); }

  /// The value at one point or at a row of them, where z runs from -2 at `from` to 2 at `to`.
  template <lane_value Value>
  [[nodiscard]] RUIN_DETAIL_INLINE Value clenshaw(const Value& z) const {
    Value near = 0, far = 0;
    // Two terms a turn, since a loop over lanes is vectorised only if this one is short enough to unroll.
    RUIN_DETAIL_UNROLLED
    for (std::size_t k = degree; k > 0; k -= 2) {
      far = z * near + (terms[k] - far);
      near = z * far + (terms[k - 1] - near);
    }
    return z * 0.5 * near + (terms[0] - far);
  }

  /// The values at from + offset + width * x. Offsets keep their digits on a panel that is narrow for its position.
  RUIN_DETAIL_INLINE void evaluate(double offset, double width, const per_lane<double>& x, per_lane<double>& y) const {
    const double shift = 4 * (offset / (to - from)) - 2, scale = 4 * (width / (to - from));
    for_lanes([&](std::size_t i) { y[i] = clenshaw(shift + scale * x[i]); });
  }

  /// Replaces each number in [-1, 1], which stands for [from, to], by the value there.
  void evaluate_centred(std::span<double> points) const {
    vector_map(points, [copy = *this](double z) { return copy.clenshaw(2 * z); });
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

/// The series of an adaptive fit.
using panel_series = chebyshev<16>;

}  // namespace ruin::detail
