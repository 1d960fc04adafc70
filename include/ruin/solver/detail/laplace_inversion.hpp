#pragma once

#include <algorithm>
#include <cmath>
#include <complex>
#include <cstddef>
#include <numbers>

namespace ruin::detail {

/// The trapezoidal rule on the Bromwich line, with Euler summation (Abate and Whitt 1995). Killing at rate k gives k
/// times the transform. Rounding grows as e^damping, and later times alias in with weight e^(-2 stride damping).
struct laplace_inversion {
  static constexpr std::size_t averaged = 14;
  double damping;
  std::size_t stride;
  std::size_t summed = 16;

  explicit laplace_inversion(double tolerance) {
    const double exponent = 4 - std::log(tolerance);
    damping = std::min(exponent / 2, std::max(4.0, 11.25 + std::log(tolerance / 1e-8)));
    stride = static_cast<std::size_t>(std::ceil(exponent / (2 * damping) - 1e-9));
  }

  laplace_inversion(double real_part, std::size_t per_half_period, std::size_t half_periods)
      : damping(real_part), stride(per_half_period), summed(half_periods) {}

  [[nodiscard]] std::size_t nodes() const { return (summed + averaged + 1) * stride; }
  [[nodiscard]] double angle(std::size_t j) const {
    return std::numbers::pi * static_cast<double>(j) / static_cast<double>(stride);
  }
  /// Times the horizon.
  [[nodiscard]] std::complex<double> killing(std::size_t j) const { return {damping, angle(j)}; }

  /// Of node j, when `whole` half periods count in full and the next ones by the binomial tail.
  [[nodiscard]] std::complex<double> weight(std::size_t j, std::size_t whole) const {
    double share = 0, binomial = std::ldexp(1.0, -static_cast<int>(averaged));
    for (std::size_t i = 0; i <= averaged; ++i) {
      share += j / stride <= whole + i ? binomial : 0;
      binomial *= static_cast<double>(averaged - i) / static_cast<double>(i + 1);
    }
    const double sign = j / stride % 2 == 0 ? 1 : -1;
    return (j == 0 ? 0.5 : sign) * share * std::exp(damping) / static_cast<double>(stride) *
           std::polar(1.0, angle(j % stride)) / killing(j);
  }
};

}  // namespace ruin::detail
