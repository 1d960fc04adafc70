#pragma once

#include <array>
#include <ruin/laws/detail/layer_mean.hpp>
#include <ruin/laws/detail/mapped_law.hpp>
#include <utility>

namespace ruin {
namespace detail {

template <real Real>
struct shifting {
  static constexpr const char* name = "shifted";
  static constexpr bool keeps_tail = true;

  explicit shifting(Real by) : amount(std::move(by)) { check_finite(name, "amount", amount); }

  Real operator()(const Real& x) const { return x + amount; }
  [[nodiscard]] Real inverse(const Real& y) const { return y - amount; }
  [[nodiscard]] Real slope() const { return 1; }
  [[nodiscard]] std::array<Real, 0> kinks() const { return {}; }

  template <complete_law Law>
  [[nodiscard]] Real mean(const Law& x) const {
    return x.mean() + amount;
  }

  template <complete_law Law>
  [[nodiscard]] Real limited_mean(const Law& x, const Real& y) const {
    const Real value = x.limited_mean(at_most_finite(inverse(y))) + amount;
    const Real lower = x.support().lower;
    if (keeps_digits(value, amount) || !is_finite(lower)) return value;
    const Real start = lower + amount;
    return start + layer_mean(x, lower, Real(y - start));
  }

  template <complete_law Law>
  [[nodiscard]] Real stop_loss(const Law& x, const Real& y) const {
    return x.stop_loss(at_most_finite(inverse(y)));
  }

  Real amount;
};

}  // namespace detail

/// X + amount, for an amount of either sign. It has the class and indices of X.
template <law Law>
struct shifted : detail::mapped_law<Law, detail::shifting> {
  shifted(Law x, const detail::real_of<Law>& amount)
      : shifted::checked_law({completed(std::move(x)), detail::shifting<detail::real_of<Law>>(amount)}) {}
};

}  // namespace ruin
