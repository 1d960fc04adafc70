// A stand-in for a costly second-order formula, for an integral that would call it a thousand times. From a least
// capital on it is interpolated. Where the shift no longer shows, it follows the first-order formula.
#pragma once

#include <algorithm>
#include <cmath>
#include <concepts>
#include <optional>
#include <ruin/asymptotics/detail/shared_curve.hpp>
#include <ruin/asymptotics/result.hpp>
#include <ruin/detail/numerics/tail_integral.hpp>
#include <vector>

namespace ruin::detail {

/// It refers to the formulas.
template <std::invocable<double> Second, std::invocable<double> First>
class quick_formula {
 public:
  quick_formula(const Second& second, const First& first, double from) : second_(second), first_(first), from_(from) {
    // Near the start the shift bends the formula most.
    for (const double ratio : {30.0, 1e4, 1e9}) {
      const double start = pieces_.empty() ? from : pieces_.back().to;
      if (!(start * ratio < largest_amount && first(start * ratio).value > smallest_probability)) return;
      pieces_.push_back({start * ratio, fit_formula(whole(), start, start * ratio)});
    }
    const asymptotic_result<> last = whole()(pieces_.back().to);
    const double ratio = last.value / first(pieces_.back().to).value;
    if (is_finite(ratio)) ratio_ = {ratio, std::abs(ratio - 1) + last.quadrature_error / last.value};
  }

  asymptotic_result<> operator()(double capital) const {
    const auto piece = std::ranges::lower_bound(pieces_, capital, {}, &span::to);
    if (capital >= from_ && piece != pieces_.end() && piece->fitted) {
      std::vector<asymptotic_result<>> found;
      piece->fitted->append({&capital, 1}, found);
      return found[0];
    }
    if (piece != pieces_.end() || !(ratio_.error < close)) return whole()(capital);
    const auto far = first_(capital);
    return single_term<double>({ratio_.value * far.value, far.quadrature_error + ratio_.error * far.value},
                               far.theorem);
  }

 private:
  static constexpr double close = 1e-8;

  struct span {
    double to;
    std::optional<formula_interpolant<asymptotic_result<>>> fitted;
  };

  /// The sum alone, since a part that underflows would spoil the fit.
  [[nodiscard]] auto whole() const {
    return [this](double capital) {
      const auto found = second_(capital);
      return single_term<double>({found.value, found.quadrature_error}, found.theorem);
    };
  }

  const Second& second_;
  const First& first_;
  double from_;
  std::vector<span> pieces_;
  estimate<double> ratio_{1, infinity()};  ///< To the first order, past the last piece.
};

}  // namespace ruin::detail
