// A stand-in for a formula in the shortfall's integral, which asks for a thousand values. Over 14 powers of ten from
// the capital on, where most of them lie, it is interpolated wherever a series converges. Past those it follows the
// formula's limit, if the two then agree.
#pragma once

#include <algorithm>
#include <cmath>
#include <functional>
#include <optional>
#include <ruin/asymptotics/detail/formula_ref.hpp>
#include <ruin/asymptotics/detail/shared_curve.hpp>
#include <ruin/asymptotics/result.hpp>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/detail/numerics/roots.hpp>
#include <ruin/detail/numerics/tail_integral.hpp>
#include <vector>

namespace ruin::detail {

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

template <on_demand>
std::function<asymptotic_result<>(double)> interpolated(formula_ref<double> formula, formula_ref<double> limit,
                                                        double capital) {
  return interpolated_formula<>(formula, limit, capital);
}

}  // namespace ruin::detail
