#pragma once

#include <ruin/laws/checked_law.hpp>
#include <ruin/laws/weibull.hpp>

namespace ruin {
namespace detail {

template <real Real>
struct heavy_weibull_formulas : weibull_formulas<Real> {
  using tail_class = tail::strongly_subexponential;

  explicit heavy_weibull_formulas(const weibull_parameters<Real>& p) : weibull_formulas<Real>(p, "heavy_weibull") {
    check(p.shape < 1, "heavy_weibull", "shape", p.shape, "be below 1: use ruin::weibull");
  }
};

}  // namespace detail

/// Weibull with a shape below 1, so that its tail class is known at compile time.
template <real Real = double>
struct heavy_weibull : detail::checked_law<detail::heavy_weibull_formulas<Real>> {
  explicit heavy_weibull(const weibull_parameters<Real>& p)
      : heavy_weibull::checked_law(detail::heavy_weibull_formulas<Real>(p)) {}
};

}  // namespace ruin
