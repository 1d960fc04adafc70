#pragma once

#include <array>
#include <ruin/laws/detail/layer_mean.hpp>
#include <ruin/laws/detail/mapped_law.hpp>
#include <utility>

namespace ruin {
namespace detail {

template <real Real>
struct capping {
  static constexpr const char* name = "capped";
  static constexpr bool keeps_tail = false;

  explicit capping(Real most) : limit(std::move(most)) { check_positive(name, "limit", limit); }

  Real operator()(const Real& x) const { return either<Real>(x < limit, x, limit); }
  [[nodiscard]] Real inverse(const Real& y) const { return y; }
  [[nodiscard]] Real slope() const { return 1; }
  [[nodiscard]] std::array<Real, 1> kinks() const { return {limit}; }

  template <complete_law Law>
  [[nodiscard]] Real mean(const Law& x) const {
    return x.limited_mean(limit);
  }

  template <complete_law Law>
  [[nodiscard]] Real limited_mean(const Law& x, const Real& y) const {
    return x.limited_mean(y);
  }

  template <complete_law Law>
  [[nodiscard]] Real stop_loss(const Law& x, const Real& y) const {
    return tail_area(x, y, limit);
  }

  Real limit;
};

}  // namespace detail

/// min(X, limit). The tail is gone, so no asymptotic formula applies.
template <law Law>
struct capped : detail::mapped_law<Law, detail::capping> {
  capped(Law x, const detail::real_of<Law>& limit)
      : capped::checked_law({completed(std::move(x)), detail::capping<detail::real_of<Law>>(limit)}) {}
};

}  // namespace ruin
