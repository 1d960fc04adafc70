// Dense systems of up to a few hundred real or complex unknowns, by elimination with row scaling and partial pivoting.
// The factors are kept, for right-hand sides that come later.
//
// The matrix lies in strips, each one row of lanes wide: 16 real columns, or the real parts of 8 complex columns and
// then their imaginary parts. Nearly all the work is add_block_product, which takes a multiple of one strip from
// another. It serves both kinds, since (a + i b) y = a y + b (i y) is a sum of two real multiples.
//
// Not Eigen's PartialPivLU, which is held to the instruction set that the user compiles for: at plain -O2 it takes two
// to four times as long on the solver's complex systems of 16 to 64 unknowns (scripts/bench pieces).
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <complex>
#include <concepts>
#include <cstddef>
#include <ruin/detail/numerics/block_product.hpp>
#include <ruin/detail/numerics/complex.hpp>
#include <ruin/detail/vector/dispatch.hpp>
#include <span>
#include <utility>
#include <vector>

namespace ruin::detail {

/// A square matrix with right-hand sides appended to its rows.
template <solver_scalar Scalar>
class dense_system {
 public:
  dense_system(std::size_t size, std::size_t sides)
      : size_(size),
        blocks_(strips_for(size)),
        strips_(blocks_ + strips_for(sides)),
        rows_(blocks_ * width),
        data_(strips_ * rows_),
        pivots_(size) {}

  void clear() { std::ranges::fill(data_, aligned_row{}); }

  /// Columns from the size on are the right-hand sides, and after solve() the solutions.
  [[nodiscard]] RUIN_DETAIL_INLINE Scalar operator()(std::size_t row, std::size_t column) const {
    return entry(strip(padded(column) / width)[row], padded(column) % width);
  }

  RUIN_DETAIL_INLINE void add(std::size_t row, std::size_t column, const Scalar& value) {
    double* at = &strip(padded(column) / width)[row][padded(column) % width];
    *at += std::real(value);
    if constexpr (!is_real) at[width] += std::imag(value);
  }

  void solve() {
    std::vector<double> scales = inverse_row_sizes();
    for (std::size_t s = 0; s < strips_; ++s) {
      for (std::size_t t = 0; t < std::min(s, blocks_); ++t) substitute(t, s, triangle::lower);
      if (s < blocks_) factor(s, scales.data());
      for (std::size_t t = blocks_; s >= blocks_ && t-- > 0;) substitute(t, s, triangle::upper);
    }
  }

  /// After solve(): replaces one more right-hand side by its solution.
  void solve_again(std::span<double> side) const requires std::same_as<Scalar, double> {
    for (std::size_t k = 0; k < size_; ++k) std::swap(side[k], side[pivots_[k]]);
    vectorised([this, x = side.data()] {
      for (std::size_t t = 0; t < blocks_; ++t) {
        per_lane<double> known{};
        for (std::size_t i = t * lanes; i < end_of(t); ++i) x[i] = known[i % lanes] = x[i] - inner(strip(t)[i], known);
        for (std::size_t i = end_of(t); i < size_; ++i) x[i] -= inner(strip(t)[i], known);
      }
      for (std::size_t t = blocks_; t-- > 0;) {
        per_lane<double> known{};
        for (std::size_t i = end_of(t); i-- > t * lanes;) {
          x[i] = known[i % lanes] = (x[i] - inner(strip(t)[i], known)) * strip(t)[i][i % lanes];
        }
        for (std::size_t i = 0; i < t * lanes; ++i) x[i] -= inner(strip(t)[i], known);
      }
    });
  }

 private:
  static constexpr bool is_real = std::same_as<Scalar, double>;
  /// The columns of a strip, and the rows of a block.
  static constexpr std::size_t width = is_real ? lanes : lanes / 2;

  enum class triangle { lower, upper };

  static std::size_t strips_for(std::size_t columns) { return (columns + width - 1) / width; }
  /// The right-hand sides start a strip of their own.
  [[nodiscard]] std::size_t padded(std::size_t column) const {
    return column < size_ ? column : column - size_ + rows_;
  }
  [[nodiscard]] std::size_t end_of(std::size_t block) const { return std::min((block + 1) * width, size_); }
  aligned_row* strip(std::size_t s) { return data_.data() + s * rows_; }
  [[nodiscard]] const aligned_row* strip(std::size_t s) const { return data_.data() + s * rows_; }

  RUIN_DETAIL_INLINE static Scalar entry(const aligned_row& row, std::size_t column) {
    if constexpr (is_real) {
      return row[column];
    } else {
      return {row[column], row[width + column]};
    }
  }

  /// i times a complex entry.
  RUIN_DETAIL_INLINE static complex_number turned(const aligned_row& row, std::size_t column) {
    return {-row[width + column], row[column]};
  }

  RUIN_DETAIL_INLINE static void set(aligned_row& row, std::size_t column, const Scalar& value) {
    row[column] = std::real(value);
    if constexpr (!is_real) row[width + column] = std::imag(value);
  }

  /// Calls body(j) for the columns of a strip. Small systems would spend half their time on the turns of a loop.
  template <std::invocable<std::size_t> Body>
  RUIN_DETAIL_FLATTENED static void for_columns(const Body& body) {
    RUIN_DETAIL_UNROLLED
    for (std::size_t first = 0; first < width; first += 4) for_lanes<4>([&](std::size_t j) { body(first + j); });
  }

  /// x -= multiple y. Each product is taken off by itself, so that it fuses with its subtraction.
  RUIN_DETAIL_INLINE static void subtract(aligned_row& x, const Scalar& multiple, const aligned_row& y) {
    for_columns([&, a = std::real(multiple), b = std::imag(multiple)](std::size_t j) {
      const Scalar rest = entry(x, j) - a * entry(y, j);
      if constexpr (is_real) {
        set(x, j, rest);
      } else {
        set(x, j, rest - b * turned(y, j));
      }
    });
  }

  RUIN_DETAIL_INLINE static double inner(const per_lane<double>& a, const per_lane<double>& b) {
    per_lane<double> products;
    for_lanes([&](std::size_t lane) { products[lane] = a[lane] * b[lane]; });
    return total_of(products);
  }

  [[nodiscard]] std::vector<double> inverse_row_sizes() const {
    std::vector<double> scales(size_);
    vectorised([this, scale = scales.data()] {
      for (std::size_t i = 0; i < size_; ++i) {
        std::array<double, 4> sums{};
        for (std::size_t s = 0; s < blocks_; ++s) {
          for_columns([&](std::size_t j) { sums[j % 4] += magnitude(entry(strip(s)[i], j)); });
        }
        scale[i] = 1 / ((sums[0] + sums[1]) + (sums[2] + sums[3]));
      }
    });
    return scales;
  }

  /// Eliminates within strip s. The multipliers stay below the diagonal, and the pivots' reciprocals on it.
  void factor(std::size_t s, double* scale) {
    vectorised([this, s, scale, own = strip(s), size = size_] {
      for (std::size_t k = s * width; k < end_of(s); ++k) {
        const std::size_t column = k % width;
        std::size_t pivot = k;
        double best = -1;
        for (std::size_t i = k; i < size; ++i) {
          const double weight = magnitude(entry(own[i], column)) * scale[i];
          if (!(weight > best)) continue;
          pivot = i;
          best = weight;
        }
        pivots_[k] = pivot;
        for (std::size_t t = 0; t < strips_ && pivot != k; ++t) std::swap(strip(t)[k], strip(t)[pivot]);
        std::swap(scale[k], scale[pivot]);
        aligned_row right;
        for_lanes([&](std::size_t lane) { right[lane] = select(lane % width > column, own[k][lane], 0); });
        const Scalar reciprocal = 1.0 / entry(own[k], column);
        set(own[k], column, reciprocal);
        for (std::size_t i = k + 1; i < size; ++i) {
          if (entry(own[i], column) == 0.0) continue;
          const Scalar multiplier = times(entry(own[i], column), reciprocal);
          subtract(own[i], multiplier, right);
          set(own[i], column, multiplier);
        }
      }
    });
  }

  /// Divides block t of strip s by a triangle of diagonal block t. Then takes what that block explains from the rest of
  /// the strip: from the rows below it for the lower triangle, and from those above it for the upper.
  void substitute(std::size_t t, std::size_t s, triangle side) {
    const bool lower = side == triangle::lower;
    aligned_row* block = strip(s) + t * width;
    // A chain with few moves, such as the stages of Erlang waits, leaves most blocks empty.
    if (std::all_of(block, block + width, [](const aligned_row& row) { return row == aligned_row{}; })) return;
    square_block known;  // Minus the solved rows, and for complex numbers then i times those.
    vectorised([lower, block, factors = strip(t) + t * width, count = end_of(t) - t * width, out = known.data()] {
      for (std::size_t step = 0; step < count; ++step) {
        const std::size_t k = lower ? step : count - 1 - step;
        if (!lower) {
          for_columns([&, reciprocal = entry(factors[k], k)](std::size_t j) {
            set(block[k], j, times(reciprocal, entry(block[k], j)));
          });
        }
        for (std::size_t i = lower ? k + 1 : 0; i < (lower ? count : k); ++i)
          subtract(block[i], entry(factors[i], k), block[k]);
      }
      for (std::size_t k = 0; k < width; ++k) {
        for_columns([&](std::size_t j) {
          set(out[k], j, -entry(block[k], j));
          if constexpr (!is_real) set(out[width + k], j, -turned(block[k], j));
        });
      }
    });
    const std::size_t first = lower ? (t + 1) * width : 0, last = lower ? size_ : t * width;
    if (first < last) add_block_product(strip(s) + first, strip(t) + first, known, last - first);
  }

  std::size_t size_;
  std::size_t blocks_;  ///< The strips of the matrix itself.
  std::size_t strips_;
  std::size_t rows_;  ///< Those past the size are padding, and stay 0.
  std::vector<aligned_row> data_;
  std::vector<std::size_t> pivots_;
};

}  // namespace ruin::detail
