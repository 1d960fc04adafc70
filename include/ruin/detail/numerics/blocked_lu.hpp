// Real dense systems of up to a few hundred unknowns, by elimination with row scaling and partial pivoting. The factors
// are kept, for right-hand sides that come later.
//
// The matrix lies in strips, each one row of lanes wide. Nearly all the work is then one kernel, which takes a multiple
// of one strip from another and keeps its sums in registers. See dense_lu.hpp for why this is not Eigen's.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/detail/vector/row.hpp>
#include <span>
#include <utility>
#include <vector>

namespace ruin::detail {

template <on_demand = void>
class blocked_system {
 public:
  blocked_system(std::size_t size, std::size_t sides)
      : size_(size),
        blocks_(strips_for(size)),
        strips_(blocks_ + strips_for(sides)),
        rows_(blocks_ * lanes),
        data_(strips_ * rows_),
        pivots_(size) {}

  void clear() { std::ranges::fill(data_, strip_row{}); }

  /// Columns from the size on are the right-hand sides, and after solve() the solutions.
  [[nodiscard]] RUIN_DETAIL_INLINE double operator()(std::size_t row, std::size_t column) const {
    return strip(padded(column) / lanes)[row][padded(column) % lanes];
  }

  RUIN_DETAIL_INLINE void add(std::size_t row, std::size_t column, double value) {
    strip(padded(column) / lanes)[row][padded(column) % lanes] += value;
  }

  void solve() {
    std::vector<double> scales = inverse_row_sizes();
    for (std::size_t s = 0; s < strips_; ++s) {
      for (std::size_t t = 0; t < std::min(s, blocks_); ++t) {
        solve_lower(t, s);
        subtract(t, s, (t + 1) * lanes, size_);
      }
      if (s < blocks_) factor(s, scales.data());
      for (std::size_t t = blocks_; s >= blocks_ && t-- > 0;) {
        solve_upper(t, s);
        subtract(t, s, 0, t * lanes);
      }
    }
  }

  /// After solve(): replaces one more right-hand side by its solution.
  void solve_again(std::span<double> side) const {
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
  struct alignas(64) strip_row : per_lane<double> {};

  static std::size_t strips_for(std::size_t columns) { return (columns + lanes - 1) / lanes; }
  /// The right-hand sides start a strip of their own.
  [[nodiscard]] std::size_t padded(std::size_t column) const {
    return column < size_ ? column : column - size_ + rows_;
  }
  [[nodiscard]] std::size_t end_of(std::size_t block) const { return std::min((block + 1) * lanes, size_); }
  strip_row* strip(std::size_t s) { return data_.data() + s * rows_; }
  [[nodiscard]] const strip_row* strip(std::size_t s) const { return data_.data() + s * rows_; }

  RUIN_DETAIL_INLINE static double inner(const per_lane<double>& a, const per_lane<double>& b) {
    per_lane<double> products;
    for_lanes([&](std::size_t lane) { products[lane] = a[lane] * b[lane]; });
    return total_of(products);
  }

  [[nodiscard]] std::vector<double> inverse_row_sizes() const {
    std::vector<double> scales(size_);
    vectorised([this, scale = scales.data()] {
      for (std::size_t i = 0; i < size_; ++i) {
        per_lane<double> sums{};
        for (std::size_t s = 0; s < blocks_; ++s) {
          for_lanes([&](std::size_t lane) { sums[lane] += std::abs(strip(s)[i][lane]); });
        }
        scale[i] = 1 / total_of(sums);
      }
    });
    return scales;
  }

  /// Eliminates within strip s. The multipliers stay below the diagonal, and the pivots' reciprocals on it.
  void factor(std::size_t s, double* scale) {
    vectorised([this, s, scale, own = strip(s), size = size_] {
      for (std::size_t k = s * lanes; k < end_of(s); ++k) {
        const std::size_t column = k % lanes;
        std::size_t pivot = k;
        double best = -1;
        for (std::size_t i = k; i < size; ++i) {
          const double weight = std::abs(own[i][column]) * scale[i];
          if (weight > best) pivot = i, best = weight;
        }
        pivots_[k] = pivot;
        for (std::size_t t = 0; t < strips_ && pivot != k; ++t) std::swap(strip(t)[k], strip(t)[pivot]);
        std::swap(scale[k], scale[pivot]);
        per_lane<double> right = own[k];
        std::fill_n(right.begin(), column + 1, 0);
        const double reciprocal = own[k][column] = 1 / own[k][column];
        for (std::size_t i = k + 1; i < size; ++i) {
          const double multiplier = own[i][column] * reciprocal;
          for_lanes([&](std::size_t lane) { own[i][lane] -= multiplier * right[lane]; });
          own[i][column] = multiplier;
        }
      }
    });
  }

  /// Divides block t of strip s by the lower triangle of diagonal block t.
  void solve_lower(std::size_t t, std::size_t s) {
    on_rows([factors = strip(t) + t * lanes, x = strip(s) + t * lanes,
             count = end_of(t) - t * lanes]<row_type Row>(std::size_t lane) RUIN_DETAIL_INLINED {
      for (std::size_t i = 1; i < count; ++i) {
        Row sum = Row::load(&x[i][lane]);
        for (std::size_t k = 0; k < i; ++k) sum = sum - Row::load(&x[k][lane]) * factors[i][k];
        sum.store(&x[i][lane]);
      }
    });
  }

  void solve_upper(std::size_t t, std::size_t s) {
    on_rows([factors = strip(t) + t * lanes, x = strip(s) + t * lanes,
             count = end_of(t) - t * lanes]<row_type Row>(std::size_t lane) RUIN_DETAIL_INLINED {
      for (std::size_t i = count; i-- > 0;) {
        Row sum = Row::load(&x[i][lane]);
        for (std::size_t k = count; --k > i;) sum = sum - Row::load(&x[k][lane]) * factors[i][k];
        (sum * factors[i][i]).store(&x[i][lane]);
      }
    });
  }

  /// Takes strip t times block t of strip s from strip s, on the rows from an even `first` to `last`. They go in pairs;
  /// a row past the size is padding, and stays 0.
  void subtract(std::size_t t, std::size_t s, std::size_t first, std::size_t last) {
    if (first >= last) return;
    on_rows([factors = strip(t), x = strip(s), known = strip(s) + t * lanes, first,
             last]<row_type Row>(std::size_t lane) RUIN_DETAIL_INLINED {
      for (std::size_t i = first; i < last; i += 2) {
        Row upper = Row::load(&x[i][lane]), lower = Row::load(&x[i + 1][lane]);
        RUIN_DETAIL_UNROLLED
        for (std::size_t k = 0; k < lanes; ++k) {
          Row entries = Row::load(&known[k][lane]);
          upper = upper - entries * factors[i][k], lower = lower - entries * factors[i + 1][k];
        }
        upper.store(&x[i][lane]), lower.store(&x[i + 1][lane]);
      }
    });
  }

  std::size_t size_;
  std::size_t blocks_;  ///< The strips of the matrix itself.
  std::size_t strips_;
  std::size_t rows_;
  std::vector<strip_row> data_;
  std::vector<std::size_t> pivots_;
};

}  // namespace ruin::detail
