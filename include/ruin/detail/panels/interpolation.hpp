// The polynomial through given nodes.
#pragma once

#include <array>
#include <cstddef>
#include <ruin/core/real.hpp>

namespace ruin::detail {

/// The polynomials that are 1 at one node and 0 at the others.
template <real Real, std::size_t Size>
class lagrange_basis {
 public:
  using values = std::array<Real, Size>;

  explicit lagrange_basis(const values& nodes) : nodes_(nodes) {
    for (std::size_t i = 0; i < Size; ++i) {
      scales_[i] = 1;
      for (std::size_t j = 0; j < Size; ++j) scales_[i] /= j == i ? Real(1) : Real(nodes[i] - nodes[j]);
    }
  }

  /// Each of them at x, from the products of x - node before it and after it. Nothing is divided, so x may be a node.
  [[nodiscard]] values operator()(const Real& x) const {
    values basis;
    Real product = 1;
    for (std::size_t i = 0; i < Size; ++i) {
      basis[i] = product * scales_[i];
      product *= x - nodes_[i];
    }
    product = 1;
    for (std::size_t i = Size; i-- > 0;) {
      basis[i] *= product;
      product *= x - nodes_[i];
    }
    return basis;
  }

  /// At x, the polynomial that has the samples y at the nodes. The first is taken out, so that a constant is exact:
  ///   y_0 + sum_i scale_i (y_i - y_0) prod_{j != i} (x - node_j).
  /// Each term takes the factors after its own as the loop comes to them, as in Horner's rule.
  [[nodiscard]] Real interpolate(const values& samples, const Real& x) const {
    Real change = 0, before = x - nodes_[0];
    for (std::size_t i = 1; i < Size; ++i) {
      const Real gap = x - nodes_[i];
      change = change * gap + scales_[i] * (samples[i] - samples[0]) * before;
      before *= gap;
    }
    return samples[0] + change;
  }

 private:
  values nodes_;
  values scales_;
};

/// The coefficients of 1, x, x^2, ... in the polynomial that has the samples `c` at the nodes: Newton's divided
/// differences, multiplied out. The fastest form to evaluate, but sound only for a low degree and nodes around 0.
template <std::size_t Size>
std::array<double, Size> powers_through(const std::array<double, Size>& nodes, std::array<double, Size> c) {
  for (std::size_t k = 1; k < Size; ++k) {
    for (std::size_t i = Size - 1; i >= k; --i) c[i] = (c[i] - c[i - 1]) / (nodes[i] - nodes[i - k]);
  }
  for (std::size_t k = Size - 1; k-- > 0;) {
    for (std::size_t i = k; i + 1 < Size; ++i) c[i] -= nodes[k] * c[i + 1];
  }
  return c;
}

}  // namespace ruin::detail
