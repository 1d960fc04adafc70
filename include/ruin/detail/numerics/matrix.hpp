// Small dense matrices, by rows, and vectors as std::vector.
//
// Not Eigen's: how Eigen allocates and aligns depends on flags such as -mavx2, under the same symbol names, so a
// program whose files differ in those flags frees with one scheme what the other allocated. Eigen's types stop at the
// public interface: see eigen_boundary.hpp.
#pragma once

#include <algorithm>
#include <array>
#include <concepts>
#include <cstddef>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/core/real.hpp>
#include <ruin/detail/vector/dispatch.hpp>
#include <ruin/detail/vector/row.hpp>
#include <span>
#include <type_traits>
#include <vector>

namespace ruin::detail {

template <real Real>
class matrix {
 public:
  matrix() = default;
  /// Of zeros.
  matrix(std::size_t rows, std::size_t columns) : rows_(rows), columns_(columns), entries_(rows * columns, Real(0)) {}

  static matrix identity(std::size_t size) {
    matrix unit(size, size);
    for (std::size_t i = 0; i < size; ++i) unit(i, i) = 1;
    return unit;
  }

  [[nodiscard]] std::size_t rows() const { return rows_; }
  [[nodiscard]] std::size_t columns() const { return columns_; }

  Real& operator()(std::size_t i, std::size_t j) { return entries_[i * columns_ + j]; }
  const Real& operator()(std::size_t i, std::size_t j) const { return entries_[i * columns_ + j]; }

  std::span<Real> row(std::size_t i) { return {entries_.data() + i * columns_, columns_}; }
  [[nodiscard]] std::span<const Real> row(std::size_t i) const { return {entries_.data() + i * columns_, columns_}; }

  std::span<Real> entries() { return entries_; }
  [[nodiscard]] const std::vector<Real>& entries() const { return entries_; }

  [[nodiscard]] matrix transposed() const {
    matrix turned(columns_, rows_);
    for (std::size_t i = 0; i < rows_; ++i) {
      for (std::size_t j = 0; j < columns_; ++j) turned(j, i) = (*this)(i, j);
    }
    return turned;
  }

 private:
  std::size_t rows_ = 0;
  std::size_t columns_ = 0;
  std::vector<Real> entries_;
};

/// A std::vector or std::span of real numbers.
template <class T>
concept real_vector = real<typename T::value_type> && requires(const T& x) {
  x[x.size()];
};

template <real Real>
std::vector<Real> unit_vector(std::size_t size, std::size_t place) {
  std::vector<Real> unit(size, Real(0));
  unit[place] = 1;
  return unit;
}

template <real Real>
matrix<Real> as_column(const std::vector<Real>& x) {
  matrix<Real> column(x.size(), 1);
  std::copy(x.begin(), x.end(), column.entries().begin());
  return column;
}

template <real_vector Vector>
typename Vector::value_type sum_of(const Vector& x) {
  typename Vector::value_type total = 0;
  for (const auto& entry : x) total += entry;
  return total;
}

template <real_vector Vector>
std::size_t place_of_largest(const Vector& x) {
  return static_cast<std::size_t>(std::max_element(x.begin(), x.end()) - x.begin());
}

template <real_vector Vector>
typename Vector::value_type largest_of(const Vector& x) {
  return x[place_of_largest(x)];
}

/// Over the entries of x. Four sums run side by side, so that an addition need not wait for the one before.
template <real_vector First, real_vector Second>
typename First::value_type dot(const First& x, const Second& y) {
  typename First::value_type a = 0, b = 0, c = 0, d = 0;
  std::size_t i = 0;
  for (; i + 4 <= x.size(); i += 4) {
    a += x[i] * y[i];
    b += x[i + 1] * y[i + 1];
    c += x[i + 2] * y[i + 2];
    d += x[i + 3] * y[i + 3];
  }
  for (; i < x.size(); ++i) a += x[i] * y[i];
  return (a + b) + (c + d);
}

/// sum += factor x. A long row of doubles repays the call into the vector path. Others go two entries at a time, which
/// compilers turn into one vector instruction.
template <real Real>
void add_multiple(std::span<Real> sum, const Real factor, std::type_identity_t<std::span<const Real>> x) {
  if (factor == 0) return;
  if constexpr (std::same_as<Real, double>) {
    constexpr std::size_t long_row = 256;
    const auto add = [to = sum.data(), from = x.data(), factor](std::size_t j) { to[j] += factor * from[j]; };
    if (sum.size() >= long_row) return for_each_term(sum.size(), add);
  }
  std::size_t i = 0;
  for (; i + 2 <= sum.size(); i += 2) {
    const Real first = sum[i] + factor * x[i], second = sum[i + 1] + factor * x[i + 1];
    sum[i] = first;
    sum[i + 1] = second;
  }
  if (i < sum.size()) sum[i] += factor * x[i];
}

/// a x.
template <real Real>
std::vector<Real> product(const matrix<Real>& a, const std::vector<Real>& x) {
  std::vector<Real> result(a.rows());
  for (std::size_t i = 0; i < a.rows(); ++i) result[i] = dot(a.row(i), x);
  return result;
}

/// x' a.
template <real Real>
std::vector<Real> product(const std::vector<Real>& x, const matrix<Real>& a) {
  std::vector<Real> result(a.columns(), Real(0));
  for (std::size_t i = 0; i < a.rows(); ++i) add_multiple<Real>(result, x[i], a.row(i));
  return result;
}

/// a b on the vector path. A strip of b, one row of lanes wide, stays in the cache while the rows of a pass in pairs.
template <on_demand = void>
matrix<double> product_in_strips(const matrix<double>& a, const matrix<double>& b) {
  matrix<double> result(a.rows(), b.columns());
  std::vector<per_lane<double>> strip(b.rows()), sums(a.rows());
  for (std::size_t first = 0; first < b.columns(); first += lanes) {
    const std::size_t width = std::min(lanes, b.columns() - first);
    for (std::size_t k = 0; k < b.rows(); ++k) std::copy_n(&b(k, first), width, strip[k].begin());
    on_rows([&a, in = strip.data(), out = sums.data()]<row_type Row>(std::size_t lane) RUIN_DETAIL_INLINED {
      for (std::size_t i = 0; i < a.rows(); i += 2) {
        const std::size_t next = std::min(i + 1, a.rows() - 1);
        Row upper = 0, lower = 0;
        for (std::size_t k = 0; k < a.columns(); ++k) {
          Row entries = Row::load(&in[k][lane]);
          upper = upper + entries * a(i, k);
          lower = lower + entries * a(next, k);
        }
        upper.store(&out[i][lane]);
        lower.store(&out[next][lane]);
      }
    });
    for (std::size_t i = 0; i < a.rows(); ++i) std::copy_n(sums[i].begin(), width, &result(i, first));
  }
  return result;
}

/// a b.
template <real Real>
matrix<Real> product(const matrix<Real>& a, const matrix<Real>& b) {
  if constexpr (std::same_as<Real, double>) {
    if (b.columns() >= lanes / 2) return product_in_strips(a, b);
  }
  matrix<Real> result(a.rows(), b.columns());
  for (std::size_t i = 0; i < a.rows(); ++i) {
    for (std::size_t k = 0; k < a.columns(); ++k) add_multiple(result.row(i), a(i, k), b.row(k));
  }
  return result;
}

}  // namespace ruin::detail
