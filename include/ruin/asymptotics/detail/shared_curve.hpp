// A long curve from few evaluations: the logarithm of each term is a smooth function of log capital, so the capitals
// share Chebyshev nodes. Where the interpolant does not converge, as at a kink, the formula itself is used.
//
// Not adaptive_fit.hpp: only the listed capitals are wanted, and each sample costs as much as one of them. So it is the
// list that is halved, a series first doubles its degree on the samples that it has, and a short list is not fitted.
#pragma once

#include <algorithm>
#include <cmath>
#include <concepts>
#include <cstddef>
#include <numeric>
#include <optional>
#include <ruin/asymptotics/result.hpp>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/detail/panels/chebyshev.hpp>
#include <ruin/detail/vector/vector_math.hpp>
#include <span>
#include <type_traits>
#include <vector>

namespace ruin::detail {

/// The tolerance of a series. A formula that has an error of its own needs a far smaller one from its series, but not
/// rounding's.
inline constexpr double tightest_series = 2e-12, loosest_series = 1e-8;

/// Calls f on each number of a result that varies with the capital, and on the loosest tolerance that it can bear. The
/// first-order value beside a second-order one does not share the error of the shift.
template <class Result, class Function>
requires std::invocable<Function, decltype(std::declval<Result&>().terms[0]), double>
void for_each_part(Result& result, Function f) {
  for (auto& term : result.terms) f(term, loosest_series);
  if constexpr (requires { result.period_terms; }) {
    for (auto& term : result.period_terms) f(term, loosest_series);
  }
  if constexpr (requires { result.first_order; }) f(result.first_order, tightest_series);
}

/// The logarithm of a positive function on [-1, 1]. The nodes of the short series are every other one of the long.
template <on_demand = void>
class log_chebyshev {
 public:
  using short_series = chebyshev<24>;
  using long_series = chebyshev<48>;

  /// From the values at the nodes of either series.
  log_chebyshev(long_series::samples values, bool is_long) : is_long_(is_long) {
    if (values == long_series::samples{}) {
      short_.terms[0] = long_.terms[0] = -infinity();
    } else if (is_long) {
      vector_log(values);
      long_ = long_series::through(-1, 1, values);
    } else {
      short_series::samples even;
      for (std::size_t i = 0; i < even.size(); ++i) even[i] = values[2 * i];
      vector_log(even);
      short_ = short_series::through(-1, 1, even);
    }
  }

  /// Relative, of the function. NaN or infinite if it was not positive and finite throughout.
  [[nodiscard]] double error() const { return is_long_ ? long_.error(8) : short_.error(4); }

  void evaluate(std::span<double> x) const {
    is_long_ ? long_.evaluate_centred(x) : short_.evaluate_centred(x);
    vector_exp(x);
  }

 private:
  short_series short_;
  long_series long_;
  bool is_long_;
};

/// A formula between two capitals, with a series for each part of its result.
template <formula_result Result>
struct formula_interpolant {
  double centre, half_width;  ///< The latter is of the logarithm.
  Result sample{};
  std::vector<log_chebyshev<>> parts{};
  double error = 0;  ///< Relative.

  void append(std::span<const double> capitals, std::vector<Result>& out) const {
    const std::size_t chunk = std::min<std::size_t>(256, capitals.size());
    std::vector<double> buffer(chunk * parts.size());
    for (; !capitals.empty(); capitals = capitals.subspan(std::min(chunk, capitals.size()))) {
      const std::span<double> position(buffer.data(), std::min(chunk, capitals.size()));
      std::copy_n(capitals.begin(), position.size(), position.begin());
      vector_log(position, {.scale = 1 / centre}, {.scale = 1 / half_width});
      for (std::size_t part = parts.size(); part-- > 0;) {
        if (part > 0) std::ranges::copy(position, &buffer[part * chunk]);
        parts[part].evaluate({&buffer[part * chunk], position.size()});
      }
      for (std::size_t i = 0; i < position.size(); ++i) {
        Result& result = out.emplace_back(sample);
        std::size_t part = 0;
        for_each_part(result, [&](double& term, double /*loosest*/) { term = buffer[part++ * chunk + i]; });
        result.value = std::accumulate(result.terms.begin(), result.terms.end(), 0.0);
        result.quadrature_error = error * result.value;
      }
    }
  }
};

/// Empty if neither series converges.
template <std::invocable<double> Formula>
auto fit_formula(const Formula& formula, double from, double to) {
  constexpr double share_of_error = 0.01;
  // The long series has about the square of the short one's error.
  constexpr double promising = 1e-4;
  using series = log_chebyshev<>::long_series;
  std::optional<formula_interpolant<std::invoke_result_t<Formula, double>>> none,
      made{{std::sqrt(from) * std::sqrt(to), std::log(to / from) / 2}};
  if (!(made->half_width > 1e-9 && made->half_width < 16 && made->centre > 1e-290)) return none;

  const series::samples nodes = series::points(-1, 1);
  std::vector<series::samples> values;
  double node_error = 0;
  for (const bool is_long : {false, true}) {
    for (std::size_t i = is_long ? 1 : 0; i < nodes.size(); i += 2) {
      made->sample = formula(made->centre * std::exp(made->half_width * nodes[i]));
      if (!(made->sample.value > 1e-290)) return none;
      node_error = std::max(node_error, made->sample.quadrature_error / made->sample.value);
      std::size_t part = 0;
      for_each_part(made->sample, [&](double term, double /*loosest*/) {
        (i == 0 ? values.emplace_back() : values[part++])[i] = term;
      });
    }
    made->parts.clear();
    for (const series::samples& part : values) {
      if (!(made->parts.emplace_back(part, is_long).error() <= promising)) return none;
    }
    const double tolerance = std::clamp(share_of_error * node_error, tightest_series, loosest_series);
    bool met = true;
    std::size_t part = 0;
    for_each_part(made->sample, [&](double /*term*/, double loosest) {
      met &= made->parts[part++].error() <= std::min(tolerance, loosest);
    });
    made->error = (is_long ? 4 : 3) * node_error + 4 * tolerance;
    if (met) return made;
  }
  return none;
}

template <std::invocable<double> Formula>
void append_sorted_curve(const Formula& formula, std::span<const double> capitals,
                         std::vector<std::invoke_result_t<Formula, double>>& out) {
  if (capitals.size() < 3 * log_chebyshev<>::short_series::degree) {
    for (const double capital : capitals) out.push_back(formula(capital));
  } else if (const auto fitted = fit_formula(formula, capitals.front(), capitals.back())) {
    fitted->append(capitals, out);
  } else {
    const double middle = std::sqrt(capitals.front()) * std::sqrt(capitals.back());
    auto half = static_cast<std::size_t>(std::ranges::upper_bound(capitals, middle) - capitals.begin());
    if (half == 0 || half == capitals.size()) half = capitals.size() / 2;
    append_sorted_curve(formula, capitals.first(half), out);
    append_sorted_curve(formula, capitals.subspan(half), out);
  }
}

template <real Real, std::invocable<Real> Formula>
auto formula_curve(const Formula& formula, std::span<const Real> capitals) {
  std::vector<std::invoke_result_t<Formula, Real>> results;
  results.reserve(capitals.size());
  if constexpr (!std::same_as<Real, double>) {
    for (const Real& capital : capitals) results.push_back(formula(capital));
  } else if (std::ranges::is_sorted(capitals)) {
    append_sorted_curve(formula, capitals, results);
  } else {
    std::vector<double> sorted(capitals.begin(), capitals.end());
    std::ranges::sort(sorted);
    decltype(results) in_order;
    append_sorted_curve(formula, std::span<const double>(sorted), in_order);
    for (const double capital : capitals) {
      results.push_back(in_order[static_cast<std::size_t>(std::ranges::lower_bound(sorted, capital) - sorted.begin())]);
    }
  }
  return results;
}

}  // namespace ruin::detail
