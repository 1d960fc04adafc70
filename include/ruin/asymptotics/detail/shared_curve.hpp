// A long curve from few evaluations: the logarithm of each term is a smooth function of log capital, so the capitals
// share Chebyshev nodes. Where the interpolant does not converge, as at a kink, the formula itself is used.
#pragma once

#include <algorithm>
#include <cmath>
#include <concepts>
#include <cstddef>
#include <numeric>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/detail/panels/chebyshev.hpp>
#include <ruin/detail/vector/vector_math.hpp>
#include <span>
#include <type_traits>
#include <vector>

namespace ruin::detail {

/// Calls f on each number of a result that varies with the capital.
template <class Result, class Function>
requires std::invocable<Function, decltype(std::declval<Result&>().terms[0])>
void for_each_part(Result& result, Function f) {
  for (auto& term : result.terms) f(term);
  if constexpr (requires { result.period_terms; }) {
    for (auto& term : result.period_terms) f(term);
  }
}

/// The logarithm of a positive function on [-1, 1], from its values at the points of the series.
template <on_demand = void>
class log_chebyshev {
 public:
  using series = chebyshev<24>;

  explicit log_chebyshev(series::samples values) {
    if (values == series::samples{}) {
      logarithm_.terms[0] = -infinity();
    } else {
      vector_log(values);
      logarithm_ = series::through(-1, 1, values);
    }
  }

  /// Relative, of the function. NaN or infinite if it was not positive and finite throughout.
  [[nodiscard]] double error() const { return logarithm_.error(4); }

  void evaluate(std::span<double> x) const {
    logarithm_.evaluate_centred(x);
    vector_exp(x);
  }

 private:
  series logarithm_;
};

/// Appends the results at sorted capitals if one interpolant serves them all.
template <std::invocable<double> Formula>
bool interpolate_formula(const Formula& formula, std::span<const double> capitals,
                         std::vector<std::invoke_result_t<Formula, double>>& out) {
  const double half_width = std::log(capitals.back() / capitals.front()) / 2;
  const double centre = std::sqrt(capitals.front()) * std::sqrt(capitals.back());
  if (!(half_width > 1e-9 && half_width < 16 && centre > 1e-290)) return false;

  std::invoke_result_t<Formula, double> sample;
  const auto nodes = log_chebyshev<>::series::points(-1, 1);
  std::vector<log_chebyshev<>::series::samples> values;
  double node_error = 0;
  for (std::size_t i = 0; i < nodes.size(); ++i) {
    sample = formula(centre * std::exp(half_width * nodes[i]));
    if (!(sample.value > 1e-290)) return false;
    node_error = std::max(node_error, sample.quadrature_error / sample.value);
    std::size_t part = 0;
    for_each_part(sample, [&](double term) { (i == 0 ? values.emplace_back() : values[part++])[i] = term; });
  }
  const std::vector<log_chebyshev<>> parts(values.begin(), values.end());
  constexpr double tolerance = 2e-12;
  if (!std::ranges::all_of(parts, [](const log_chebyshev<>& part) { return part.error() <= tolerance; })) return false;

  constexpr std::size_t chunk = 256;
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
      auto& result = out.emplace_back(sample);
      std::size_t part = 0;
      for_each_part(result, [&](double& term) { term = buffer[part++ * chunk + i]; });
      result.value = std::accumulate(result.terms.begin(), result.terms.end(), 0.0);
      result.quadrature_error = (3 * node_error + 4 * tolerance) * result.value;
    }
  }
  return true;
}

template <std::invocable<double> Formula>
void append_sorted_curve(const Formula& formula, std::span<const double> capitals,
                         std::vector<std::invoke_result_t<Formula, double>>& out) {
  if (capitals.size() < 3 * log_chebyshev<>::series::degree) {
    for (const double capital : capitals) out.push_back(formula(capital));
  } else if (!interpolate_formula(formula, capitals, out)) {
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
