#pragma once

#include <array>
#include <ruin/laws/detail/layer_mean.hpp>
#include <ruin/laws/detail/mapped_law.hpp>
#include <utility>

namespace ruin {
namespace detail {

template <real Real>
struct deduction {
  static constexpr const char* name = "with_deductible";
  static constexpr bool keeps_tail = true;

  explicit deduction(Real amount) : deductible(std::move(amount)) {
    check_non_negative(name, "deductible", deductible);
  }

  Real operator()(const Real& x) const { return either<Real>(x > deductible, x - deductible, 0); }
  [[nodiscard]] Real inverse(const Real& y) const { return y + deductible; }
  [[nodiscard]] Real slope() const { return 1; }
  [[nodiscard]] std::array<Real, 1> kinks() const { return {deductible}; }

  template <complete_law Law>
  [[nodiscard]] Real mean(const Law& x) const {
    return x.stop_loss(deductible);
  }

  template <complete_law Law>
  [[nodiscard]] Real limited_mean(const Law& x, const Real& y) const {
    return layer_mean(x, deductible, y);
  }

  template <complete_law Law>
  [[nodiscard]] Real stop_loss(const Law& x, const Real& y) const {
    return x.stop_loss(at_most_finite(inverse(y)));
  }

  Real deductible;
};

}  // namespace detail

/// The payment per loss, max(X - deductible, 0), so with an atom at 0. It has the class and indices of X.
template <law Law>
struct with_deductible : detail::mapped_law<Law, detail::deduction> {
  with_deductible(Law x, const detail::real_of<Law>& deductible)
      : with_deductible::checked_law({completed(std::move(x)), detail::deduction<detail::real_of<Law>>(deductible)}) {}
};

}  // namespace ruin
