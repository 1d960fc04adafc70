#pragma once

#include <cstddef>

namespace ruin::detail {

/// The Galerkin form of -d(x) h'(x) on a panel, in Legendre terms, for a speed d >= 0 that rises linearly. The value of
/// h just right of the panel flows in, which damps whatever is too fast for the polynomials.
class drift_block {
 public:
  drift_block(double speed_at_left, double rise) : middle_(speed_at_left + rise / 2), slope_(rise / 2) {}

  /// The weight of that value, on the right-hand side of every row.
  [[nodiscard]] double inflow() const { return middle_ + slope_; }

  /// Term k of h, tested against P_n.
  [[nodiscard]] double operator()(std::size_t n, std::size_t k) const {
    if (k < n) return inflow();
    if (k == n) return middle_ + slope_ / static_cast<double>(2 * n + 1);
    return (k - n) % 2 == 1 ? slope_ - middle_ : middle_ - slope_;
  }

 private:
  double middle_;
  double slope_;
};

}  // namespace ruin::detail
