// Expectations over the log growth L_k = -log(D_1 ... D_k) of independent, bounded discount factors, in any real type.
#pragma once

#include <cmath>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <ruin/arrivals/detail/walk/walk_of.hpp>
#include <ruin/core/detail/checks.hpp>
#include <ruin/detail/numerics/estimate.hpp>
#include <ruin/laws/checked_law.hpp>
#include <ruin/laws/detail/in_double.hpp>
#include <span>
#include <vector>

#if !defined(RUIN_DETAIL_COMPILED)
#include <ruin/arrivals/detail/walk/random_walk.hpp>
#endif

namespace ruin::detail {

/// Copies share their grids, and may be used from several threads. A constant factor is summed in Real, others in
/// double.
template <real Real = double>
class discount_walk {
 public:
  template <law Law>
  discount_walk(const Law& factor_law, std::int64_t periods) : periods_(static_cast<std::size_t>(periods)) {
    using std::log;
    const auto factor = completed(factor_law);
    check(periods >= 0 && periods <= 1'000'000, "discount_walk", "periods", periods, "lie between 0 and 1e6");
    check_positive("discount_walk", "the least discount factor", factor.support().lower);
    check_positive("discount_walk", "the greatest discount factor", factor.support().upper);
    constant_step_ = -log(static_cast<Real>(factor.support().upper));
    const bool varies = static_cast<double>(factor.support().lower) < static_cast<double>(factor.support().upper);
    if (periods > 1 && varies) random_ = walk::walk_of(in_double(factor));
  }

  /// E f(L_0), ..., E f(L_{periods - 1}) with L_0 = 0, for a non-negative, falling f that is smooth between its
  /// kinks. `f` replaces each l by f(l). The errors of any first terms add up to at most 1e-10 of their sum.
  template <std::invocable<std::span<Real>> Function>
  [[nodiscard]] std::vector<estimate<Real>> expectations(const Function& f, const std::vector<Real>& kinks = {}) const {
    return expectations(f, kinks, 0, periods_);
  }

  /// The same up to E f(L_{last - 1}), where those before E f(L_first) are not wanted.
  template <std::invocable<std::span<Real>> Function>
  [[nodiscard]] std::vector<estimate<Real>> expectations(const Function& f, const std::vector<Real>& kinks,
                                                         std::size_t first, std::size_t last) const {
    std::vector<Real> values(random_ ? 1 : last);
    for (std::size_t k = 0; k < values.size(); ++k) values[k] = constant_step_ * static_cast<Real>(k);
    f(std::span<Real>(values));
    std::vector<estimate<Real>> terms;
    for (const Real& value : values) {
      check_non_negative("discount_walk", "the integrand", value);
      terms.push_back({value, 0});
    }
    if (!random_ || last == 1) return terms;

    const auto plain = [&](std::span<double> points) {
      values.assign(points.begin(), points.end());
      f(std::span<Real>(values));
      for (std::size_t i = 0; i < points.size(); ++i) points[i] = static_cast<double>(values[i]);
    };
    std::vector<double> plain_kinks;
    for (const Real& kink : kinks) plain_kinks.push_back(static_cast<double>(kink));
    for (const estimate<double>& term :
         random_(plain, plain_kinks, static_cast<double>(terms[0].value), {first > 0 ? first - 1 : 0, last - 1})) {
      terms.push_back({Real(term.value), Real(term.error)});
    }
    return terms;
  }

 private:
  std::size_t periods_;
  Real constant_step_ = 0;
  walk::expectation_source random_;
};

}  // namespace ruin::detail
