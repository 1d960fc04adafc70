// From a formula, as a function of the capital, to the capital and the shortfall that meet a target.
#pragma once

#include <algorithm>
#include <cmath>
#include <concepts>
#include <optional>
#include <ruin/asymptotics/detail/formula_ref.hpp>
#include <ruin/asymptotics/detail/shared_curve.hpp>
#include <ruin/asymptotics/result.hpp>
#include <ruin/core/detail/checks.hpp>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/detail/numerics/roots.hpp>
#include <ruin/detail/numerics/tail_integral.hpp>
#include <vector>

namespace ruin::detail {

/// The search starts from `guess`, if that is positive.
template <real Real>
asymptotic_capital<Real> capital_by(formula_ref<Real> formula, const Real& target, const Real& guess = 0) {
  using std::log;
  using value = Real;
  const auto start = formula(value(0));
  if (start.value <= target) return asymptotic_capital<value>{0, 0, start.theorem};

  const auto surplus = [&](const value& u) -> value { return log(target / formula(u).value); };
  const value capital = positive_crossing(surplus, guess > 0 ? guess : value(1), value(16 * epsilon<value>()));
  check(is_finite(capital), "required_capital", "target", target, "be met by a capital below 1e307");
  const auto there = formula(capital);
  const value elasticity = (surplus(capital * value(1.001)) - surplus(capital)) * 1000;
  const value relative =
      there.value > 0 && elasticity > 0 ? value(there.quadrature_error / there.value / elasticity) : 0;
  return asymptotic_capital<value>{capital, capital * (relative + 16 * epsilon<value>()), there.theorem};
}

/// A stand-in for a formula in the shortfall's integral, which asks for a thousand values. Over 14 powers of ten from
/// the capital on, where nearly all of them lie, it is interpolated wherever a series converges. Past those it follows
/// the formula's limit, if the two then agree. It refers to both.
template <on_demand = void>
class interpolated_formula {
 public:
  interpolated_formula(formula_ref<double> formula, formula_ref<double> limit, double capital)
      : formula_(formula), limit_(limit), from_(capital > 0 ? capital : halving_capital(formula)) {
    // A formula bends most near the start, so the pieces are shortest there.
    double start = from_;
    for (const double ratio : {30.0, 1e4, 1e9}) {
      const double end = start * ratio;
      if (!(end < largest_amount && limit(end).value > smallest_probability)) return;
      pieces_.push_back({end, fit_formula(formula, start, end)});
      start = end;
    }
    const asymptotic_result<> last = formula(start);
    const double ratio = last.value / limit(start).value;
    if (is_finite(ratio)) ratio_ = {ratio, std::abs(ratio - 1) + last.quadrature_error / last.value};
  }

  asymptotic_result<> operator()(double capital) const {
    // The gap to the limit joins the error, so a wider one would cost the shortfall its digits.
    constexpr double widest_gap = 1e-8;
    const auto found = std::ranges::lower_bound(pieces_, capital, {}, &piece::end);
    if (found == pieces_.end() && ratio_.error < widest_gap) {
      const asymptotic_result<> far = limit_(capital);
      return single_term<double>({ratio_.value * far.value, far.quadrature_error + ratio_.error * far.value},
                                 far.theorem);
    }
    if (found == pieces_.end() || !found->series || capital < from_) return formula_(capital);
    std::vector<asymptotic_result<>> values;
    found->series->append({&capital, 1}, values);
    return values[0];
  }

 private:
  struct piece {
    double end;
    std::optional<formula_interpolant<asymptotic_result<>>> series;
  };

  /// The series are in log capital, so they cannot start at 0.
  static double halving_capital(formula_ref<double> formula) {
    const double half = formula(0).value / 2;
    return positive_crossing([&](double u) { return half - formula(u).value; }, 1.0, 0.25);
  }

  formula_ref<double> formula_;
  formula_ref<double> limit_;
  double from_;
  std::vector<piece> pieces_;
  estimate<double> ratio_{1, infinity()};  ///< Of the formula to its limit, past the last piece.
};

/// Adds the integral of the formula from the capital on, over the target.
template <real Real>
asymptotic_capital<Real> add_integral(asymptotic_capital<Real> found, formula_ref<Real> formula, const Real& target) {
  using value = Real;
  // Where the formula has so many digits, its error is that part of the integral; below, it is a small part of one.
  const value least = target * epsilon<value>();
  value relative = 0;
  const auto falling = [&](const value& u) -> value {
    const auto there = formula(u);
    relative = std::max<value>(relative, there.quadrature_error / std::max<value>(there.value, least));
    return there.value;
  };
  const estimate<value> area = integrate_falling<value>(falling, found.value, infinity<value>(), {});
  if (!(converged(area) || area.error <= 100 * relative * area.value)) {
    fail_to_converge("expected_shortfall", "the integral of the formula", value(found.value + area.value / target),
                     value(area.error / target));
  }
  found.value += area.value / target;
  found.quadrature_error += is_finite(area.value) ? value((area.error + relative * area.value) / target) : value(0);
  return found;
}

/// Turns the capital that meets the target into the shortfall. `limit` is a formula that costs no more, and to which
/// this one tends at large capitals; it may be the same one.
template <real Real>
asymptotic_capital<Real> add_excess(const asymptotic_capital<Real>& capital, formula_ref<Real> formula,
                                    [[maybe_unused]] formula_ref<Real> limit, const Real& target) {
  if constexpr (std::same_as<Real, double>) {
    return add_integral<Real>(capital, interpolated_formula<>(formula, limit, capital.value), target);
  } else {
    return add_integral(capital, formula, target);
  }
}

/// The shortfall of a loss with no mean.
template <real Real>
asymptotic_capital<Real> infinite_by(formula_ref<Real> formula) {
  return {infinity<Real>(), 0, formula(Real(0)).theorem};
}

RUIN_DETAIL_COMPILED_ELSEWHERE(capital_by<double>);
RUIN_DETAIL_COMPILED_ELSEWHERE(add_excess<double>);

}  // namespace ruin::detail
