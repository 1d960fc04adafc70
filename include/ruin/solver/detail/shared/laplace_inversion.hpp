#pragma once

#include <algorithm>
#include <cmath>
#include <complex>
#include <cstddef>
#include <numbers>
#include <vector>

namespace ruin::detail {

enum class stride_for { aliasing, rounding };

/// The trapezoidal rule on the Bromwich line, with Euler summation (Abate and Whitt 1995). Killing at rate k gives k
/// times the transform. Rounding grows as e^damping, and later times alias in with weight e^(-2 stride damping).
struct laplace_inversion {
  static constexpr std::size_t averaged = 14;
  static constexpr double most_damping = 16;
  double damping;
  std::size_t stride;       ///< The nodes in a half period, over which the terms change sign.
  std::size_t summed = 16;  ///< The half periods that count in full.
  double window = 0;        ///< The b of shut_out_kinks(); 0 for none.

  explicit laplace_inversion(double tolerance) {
    const double exponent = 4 - std::log(tolerance);
    damping = std::min(exponent / 2, std::max(4.0, 11.25 + std::log(tolerance / 1e-8)));
    stride = static_cast<std::size_t>(std::ceil(exponent / (2 * damping) - 1e-9));
  }

  laplace_inversion(double real_part, std::size_t per_half_period, std::size_t in_full)
      : damping(real_part), stride(per_half_period), summed(in_full) {}

  /// Halves the nodes where rounding allows. Worth it if the grid is costly, since retuning then costs little beside
  /// it.
  void prefer_damping(double tolerance) {
    if (tolerance < 5e-10) return;
    damping = std::min(13.5, (7 - std::log(tolerance)) / 2);
    stride = 1;
  }

  /// Against aliasing, more damping is free if rounding has room for it. Both errors are over what is allowed.
  bool damp_more(double aliasing, double rounding) {
    constexpr double margin = 8, most_rounding = 0.02;
    const double more = std::log(margin * aliasing) / static_cast<double>(2 * stride);
    if (!(damping + more < most_damping && rounding * std::exp(more) < most_rounding)) return false;
    damping += more;
    return true;
  }

  /// One more node in each half period cuts the aliasing. Against rounding, most of that gain is spent on less damping.
  void lengthen_stride(stride_for cause) {
    const auto before = static_cast<double>(stride++);
    if (cause == stride_for::rounding) damping *= (before + 0.2) / (before + 1);
  }

  /// The first time that aliases onto the horizon, in horizons. psi at a time t is at most e times its value under
  /// killing at the rate 1 / t. So the aliasing is at most that value times alias_weight().
  [[nodiscard]] double alias_time() const { return static_cast<double>(2 * stride + 1); }
  [[nodiscard]] double alias_weight() const { return std::exp(1 - static_cast<double>(2 * stride) * damping); }

  [[nodiscard]] std::size_t half_periods() const { return summed + averaged + 1; }
  [[nodiscard]] std::size_t nodes() const { return half_periods() * stride; }
  [[nodiscard]] double angle(std::size_t j) const {
    return std::numbers::pi * static_cast<double>(j) / static_cast<double>(stride);
  }
  /// Times the horizon.
  [[nodiscard]] std::complex<double> killing(std::size_t j) const { return {damping, angle(j)}; }

  /// Of each node, when `whole` half periods count in full and the next ones by the binomial tail. With a window, that
  /// sum is itself averaged over the lengths from whole / 8 to whole.
  [[nodiscard]] std::vector<std::complex<double>> weights(std::size_t whole) const {
    std::vector<double> ends(std::max(whole, summed) + averaged + 1);  // The chance that the sum ends there.
    const std::size_t shortest = window > 0 ? whole / 8 : whole;
    double all = 0;
    for (std::size_t length = shortest; length <= whole; ++length) {
      const double z = 2 * static_cast<double>(length - shortest + 1) / static_cast<double>(whole - shortest + 2) - 1;
      double chance = std::exp(window * (std::sqrt(1 - z * z) - 1));
      for (std::size_t i = 0; i <= averaged; ++i) {
        ends[length + i] += chance;
        all += chance;
        chance *= static_cast<double>(averaged - i) / static_cast<double>(i + 1);
      }
    }
    std::vector<std::complex<double>> found(nodes());
    double share = 0;
    for (std::size_t j = found.size(); j-- > 0;) {
      if (j % stride == stride - 1) share += ends[j / stride];
      const double sign = j == 0 ? 0.5 : j / stride % 2 == 0 ? 1 : -1;
      found[j] = sign * (j / stride <= shortest ? 1 : share / all) * std::exp(damping) / static_cast<double>(stride) *
                 std::polar(1.0, angle(j % stride)) / killing(j);
    }
    return found;
  }

  /// Euler's average cancels the terms of a kink at time 0, which alternate. Those of a kink at a distance d from the
  /// horizon T turn by only pi d / T. The window e^(b sqrt(1 - z^2)), FINUFFT's ES kernel, cuts
  /// them by e^-b, once it is 2 b T / (pi d) half periods long.
  void shut_out_kinks(double tolerance) { window = std::max(4.0, -std::log(tolerance) - 6); }
};

}  // namespace ruin::detail
