#pragma once

#include <array>
#include <ruin/laws/detail/layer_mean.hpp>
#include <ruin/laws/detail/mapped_law.hpp>
#include <utility>

namespace ruin {

/// The layer "limit in excess of retention".
template <real Real = double>
struct net_of_layer_parameters {
  Real retention = detail::missing<Real>();
  Real limit = detail::missing<Real>();
};

namespace detail {

template <real Real>
struct layer_removal {
  static constexpr const char* name = "net_of_layer";
  static constexpr bool keeps_tail = true;

  explicit layer_removal(const net_of_layer_parameters<Real>& p)
      : retention(p.retention), limit(p.limit), top(p.retention + p.limit) {
    check_non_negative(name, "retention", retention);
    check(limit != infinity<Real>(), name, "limit", limit, "be finite: for an unlimited layer use ruin::capped");
    check_non_negative(name, "limit", limit);
    check_finite(name, "retention + limit", top);
  }

  Real operator()(const Real& x) const {
    const Real rest = x - limit;  // Not below the retention once x is past the top, however that was rounded.
    return either<Real>(x < retention, x, either<Real>(x > top, rest, retention));
  }
  [[nodiscard]] Real inverse(const Real& y) const { return either<Real>(y < retention, y, y + limit); }
  [[nodiscard]] Real slope() const { return 1; }
  [[nodiscard]] std::array<Real, 2> kinks() const { return {retention, top}; }

  template <complete_law Law>
  [[nodiscard]] Real mean(const Law& x) const {
    return x.limited_mean(retention) + x.stop_loss(top);
  }

  template <complete_law Law>
  [[nodiscard]] Real limited_mean(const Law& x, const Real& y) const {
    if (y <= retention) return x.limited_mean(y);
    return x.limited_mean(retention) + layer_mean(x, top, Real(y - retention));
  }

  template <complete_law Law>
  [[nodiscard]] Real stop_loss(const Law& x, const Real& y) const {
    if (y < retention) return tail_area(x, y, retention) + x.stop_loss(top);
    return x.stop_loss(at_most_finite(inverse(y)));
  }

  Real retention;
  Real limit;
  Real top;
};

}  // namespace detail

/// What an excess-of-loss layer leaves: X - min(max(X - retention, 0), limit). It has the class and indices of X.
template <law Law>
struct net_of_layer : detail::mapped_law<Law, detail::layer_removal> {
  net_of_layer(Law x, const net_of_layer_parameters<detail::real_of<Law>>& layer)
      : net_of_layer::checked_law({completed(std::move(x)), detail::layer_removal<detail::real_of<Law>>(layer)}) {}

  [[nodiscard]] net_of_layer_parameters<detail::real_of<Law>> parameters() const {
    return {formulas_of(*this).map.retention, formulas_of(*this).map.limit};
  }
};

}  // namespace ruin
