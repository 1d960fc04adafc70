// Saad and Schultz's GMRES on functions whose panels differ in size by many orders.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <complex>
#include <cstddef>
#include <ruin/core/detail/function_ref.hpp>
#include <ruin/solver/detail/shared/grid_function.hpp>
#include <utility>
#include <vector>

namespace ruin::detail::steps {

template <solver_scalar Scalar>
class gmres {
 public:
  using function = grid_function<Scalar>;

  /// Each panel is measured against its scale.
  explicit gmres(const std::vector<double>& scales) {
    for (const double scale : scales) weights_.push_back(1 / scale);
  }

  [[nodiscard]] double norm(const function& f) const { return std::sqrt(std::real(product(f, f))); }

  /// An x for which map(x) is within `enough` of `side`, or the best one after `most` steps.
  function solve(function_ref<function(const function&)> map, const function& side, double enough,
                 std::size_t most) const {
    const double size = norm(side);
    function x(side.size());
    if (!(size > 0)) return x;
    std::vector<function> basis{x};
    add_multiple(basis[0], Scalar(1 / size), side);
    std::vector<std::vector<Scalar>> columns;
    std::vector<std::array<Scalar, 2>> rotations;
    std::vector<Scalar> residual{size};
    while (columns.size() < most && std::abs(residual.back()) > enough) {
      function next = map(basis.back());
      std::vector<Scalar>& column = columns.emplace_back();
      for (const function& earlier : basis) {
        column.push_back(product(earlier, next));
        add_multiple(next, -column.back(), earlier);
      }
      const double rest = norm(next);
      add_multiple(basis.emplace_back(side.size()), Scalar(rest > 0 ? 1 / rest : 0), next);
      for (std::size_t i = 0; i < rotations.size(); ++i) rotate(rotations[i], column[i], column[i + 1]);
      const double length = std::hypot(std::abs(column.back()), rest);
      rotations.push_back({column.back() / length, rest / length});
      column.back() = length;
      residual.emplace_back();
      rotate(rotations.back(), residual[residual.size() - 2], residual.back());
    }
    for (std::size_t j = columns.size(); j-- > 0;) {
      const Scalar share = residual[j] / columns[j][j];
      for (std::size_t i = 0; i < j; ++i) residual[i] -= share * columns[j][i];
      add_multiple(x, share, basis[j]);
    }
    return x;
  }

 private:
  static Scalar conjugate(const Scalar& x) { return 2 * std::real(x) - x; }

  static void rotate(const std::array<Scalar, 2>& by, Scalar& first, Scalar& second) {
    const Scalar turned = conjugate(by[0]) * first + by[1] * second;
    second = by[0] * second - by[1] * first;
    first = turned;
  }

  [[nodiscard]] Scalar product(const function& f, const function& g) const {
    series<Scalar> sums;
    vectorised([&] {
      for (std::size_t p = 0; p < f.size(); ++p) {
        const double weight = weights_[p];
        for_lanes<panel_terms>([&](std::size_t n) {
          const double a = weight * f[p].plane[0][n], c = weight * g[p].plane[0][n];
          sums.plane[0][n] += a * c;
          if constexpr (series<Scalar>::planes == 2) {
            const double b = weight * f[p].plane[1][n], d = weight * g[p].plane[1][n];
            sums.plane[0][n] += b * d;
            sums.plane[1][n] += a * d - b * c;
          }
        });
      }
    });
    return sums.end(1);
  }

  std::vector<double> weights_;
};

}  // namespace ruin::detail::steps
