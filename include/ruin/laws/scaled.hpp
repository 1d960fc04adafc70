#pragma once

#include <algorithm>
#include <array>
#include <ruin/laws/detail/layer_mean.hpp>
#include <ruin/laws/detail/mapped_law.hpp>
#include <utility>

namespace ruin {
namespace detail {

template <real Real>
struct scaling {
  static constexpr const char* name = "scaled";
  static constexpr bool keeps_tail = true;

  explicit scaling(Real by) : factor(std::move(by)) { check_positive(name, "factor", factor); }

  Real operator()(const Real& x) const { return x * factor; }
  [[nodiscard]] Real inverse(const Real& y) const { return y / factor; }
  [[nodiscard]] Real slope() const { return factor; }
  [[nodiscard]] std::array<Real, 0> kinks() const { return {}; }

  template <complete_law Law>
  [[nodiscard]] Real mean(const Law& x) const {
    return factor * x.mean();
  }

  template <complete_law Law>
  [[nodiscard]] Real limited_mean(const Law& x, const Real& y) const {
    const Real at = inverse(y);
    if (at <= x.support().lower) return y;
    return std::min<Real>(factor * x.limited_mean(at_most_finite(at)), y);
  }

  template <complete_law Law>
  [[nodiscard]] Real stop_loss(const Law& x, const Real& y) const {
    return factor * x.stop_loss(at_most_finite(inverse(y)));
  }

  Real factor;
};

}  // namespace detail

/// factor X, such as what a quota share leaves. It has the class and indices of X.
template <law Law>
struct scaled : detail::mapped_law<Law, detail::scaling> {
  scaled(Law x, const detail::real_of<Law>& factor)
      : scaled::checked_law({completed(std::move(x)), detail::scaling<detail::real_of<Law>>(factor)}) {}
};

}  // namespace ruin
