// Legendre series on one panel, real or complex, and the two operations that the solver spends its time in.
#pragma once

#include <array>
#include <complex>
#include <cstddef>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/detail/numerics/complex.hpp>
#include <ruin/detail/panels/legendre.hpp>
#include <ruin/detail/vector/dispatch.hpp>
#include <span>

namespace ruin::detail {

inline constexpr std::size_t panel_terms = legendre::terms;

/// Row j is what term j of one series adds to each term of another.
struct alignas(64) series_map : std::array<legendre::block, panel_terms> {};

template <solver_scalar Scalar>
struct alignas(64) series {
  static constexpr std::size_t planes = std::same_as<Scalar, double> ? 1 : 2;
  std::array<legendre::block, planes> plane{};

  Scalar operator[](std::size_t n) const {
    if constexpr (planes == 1) {
      return plane[0][n];
    } else {
      return {plane[0][n], plane[1][n]};
    }
  }

  void set(std::size_t n, const Scalar& value) {
    plane[0][n] = std::real(value);
    if constexpr (planes == 2) plane[1][n] = std::imag(value);
  }

  RUIN_DETAIL_INLINE void add(const Scalar& factor, const series& other) {
    const double re = std::real(factor), im = std::imag(factor);
    for_lanes<panel_terms>([&](std::size_t n) {
      plane[0][n] += re * other.plane[0][n];
      if constexpr (planes == 2) {
        plane[0][n] -= im * other.plane[1][n];
        plane[1][n] += re * other.plane[1][n] + im * other.plane[0][n];
      }
    });
  }

  /// At the left end of the panel for `side` -1, at the right end for 1.
  [[nodiscard]] Scalar end(double side) const {
    Scalar sum = 0;
    for (std::size_t n = panel_terms; n > 0; n -= 2) sum += (*this)[n - 2] + side * (*this)[n - 1];
    return sum;
  }

  /// The derivative in the fraction of the panel. Its last term is 0, and is where a jump is kept.
  [[nodiscard]] series derivative() const {
    series slope;
    std::array<Scalar, 2> sums{};
    for (std::size_t n = panel_terms - 1; n-- > 0;) {
      slope.set(n, static_cast<double>(4 * n + 2) * (sums[n % 2] += (*this)[n + 1]));
    }
    return slope;
  }
};

template <solver_scalar Scalar>
double sup_norm(const series<Scalar>& f, std::size_t first_term = 0) {
  double sum = 0;
  for (std::size_t n = first_term; n < panel_terms; ++n) sum += magnitude(f[n]);
  return sum;
}

/// Errors are judged by a second, coarse solve that has this many terms a panel, and ends a panel sooner. The terms
/// that it lacks are a series' "last terms", and a panel is "rough" if they are too large.
inline constexpr std::size_t coarse_terms = 12;

enum class rough_end { neither, left, right };

/// A singularity at the right end gives the last terms one sign, and one at the left end alternates them.
inline rough_end rough_end_of(const series<double>& f) {
  double left = 0, right = 0, whole = 0;
  for (std::size_t n = coarse_terms; n < panel_terms; ++n) {
    right += f[n];
    left += n % 2 == 0 ? f[n] : -f[n];
    whole += 0.999 * std::abs(f[n]);
  }
  if (!(std::abs(f[panel_terms - 2]) > 0.3 * std::abs(f[coarse_terms]))) return rough_end::neither;
  return std::abs(left) > whole ? rough_end::left : std::abs(right) > whole ? rough_end::right : rough_end::neither;
}

template <on_demand = void>
double distance(const series<double>& f, const series<double>& g) {
  series<double> difference = f;
  difference.add(-1, g);
  return sup_norm(difference);
}

/// The place of a panel's jump at its left edge, beside the terms of its derivative.
inline constexpr std::size_t jump_term = panel_terms - 1;

template <solver_scalar Scalar>
void add_mapped(const series_map& map, std::span<const series<Scalar>> from, std::span<series<Scalar>> to) {
  vectorised([&map, from, to] {
    for (std::size_t s = 0; s < from.size(); ++s) {
      for (std::size_t part = 0; part < series<Scalar>::planes; ++part) {
        const legendre::block& in = from[s].plane[part];
        legendre::block& out = to[s].plane[part];
        for_lanes<panel_terms>([&](std::size_t n) {
          double even = out[n], odd = 0;
          RUIN_DETAIL_UNROLLED
          for (std::size_t j = 0; j < panel_terms; j += 2) {
            even += in[j] * map[j][n];
            odd += in[j + 1] * map[j + 1][n];
          }
          out[n] = even + odd;
        });
      }
    }
  });
}

/// Each group of `columns` series is an affine function of some numbers: a series for each, then a constant one.
/// Substitutes for those numbers affine functions of new ones, given as the rows of `change`.
template <solver_scalar Scalar>
void substitute(std::span<series<Scalar>> groups, std::span<const Scalar> change, std::span<series<Scalar>> scratch) {
  vectorised([groups, change, scratch] {
    const std::size_t columns = scratch.size();
    for (std::size_t start = 0; start < groups.size(); start += columns) {
      for (std::size_t to = 0; to < columns; ++to) {
        series<Scalar> sum = to + 1 == columns ? groups[start + to] : series<Scalar>{};
        for (std::size_t from = 0; from + 1 < columns; ++from)
          sum.add(change[from * columns + to], groups[start + from]);
        scratch[to] = sum;
      }
      for (std::size_t to = 0; to < columns; ++to) groups[start + to] = scratch[to];
    }
  });
}

/// Adds to each sum its affine function of x, laid out as above, less the constant.
template <solver_scalar Scalar>
void add_slopes(std::span<const series<Scalar>> groups, std::span<const Scalar> x, std::span<series<Scalar>> sums) {
  vectorised([groups, x, sums] {
    for (std::size_t l = 0; l < sums.size(); ++l) {
      series<Scalar> sum = sums[l];
      for (std::size_t j = 0; j < x.size(); ++j) sum.add(x[j], groups[l * (x.size() + 1) + j]);
      sums[l] = sum;
    }
  });
}

}  // namespace ruin::detail
