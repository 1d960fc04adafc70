// A law as the simulation uses it: on arrays, with its type erased so that the estimator compiles once. A law with no
// vector formulas is tabulated. Tables grow as they are used, so each thread works on its own copy.
#pragma once

#include <algorithm>
#include <cmath>
#include <functional>
#include <limits>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/detail/panels/function_table.hpp>
#include <ruin/detail/vector/vector_math.hpp>
#include <ruin/laws/detail/batch.hpp>
#include <span>

namespace ruin::detail {

using array_function = std::function<void(std::span<double>)>;

/// A hazard, or the logarithm of an amount, is cut off here: e to this has long been out of range, and a table is flat.
inline constexpr double largest_tabulated_logarithm = 1e3;

template <on_demand = void>
array_function tabulate_hazards(const std::function<double(double)>& log_survival) {
  function_table<> table(
      [log_survival](double at) { return std::min(-log_survival(at), largest_tabulated_logarithm); });
  return [table](std::span<double> values) mutable { table.apply(values); };
}

template <on_demand = void>
array_function tabulate_draws(const std::function<double(double)>& draw, bool either_sign) {
  if (!either_sign) {
    function_table<> table(
        [draw](double hazard) { return std::max(std::log(draw(hazard)), -largest_tabulated_logarithm); });
    return [table](std::span<double> values) mutable {
      table.apply(values);
      vector_exp(values);
    };
  }
  // Values of both signs have no logarithm, but an inverse hyperbolic sine.
  const double scale = std::abs(draw(0.1)) + std::abs(draw(3)) + std::numeric_limits<double>::min();
  function_table<> table([draw, scale](double hazard) { return std::asinh(draw(hazard) / scale); });
  return [table, scale](std::span<double> values) mutable {
    table.apply(values);
    vector_map(values, [scale](double y) {
      const double up = kernel::exp(y);
      return scale / 2 * (up - 1 / up);
    });
  };
}

class law_kernel {
 public:
  template <complete_law Law>
  explicit law_kernel(const Law& x) {
    if constexpr (has_vector_tail<Law>) {
      if (members_of(x).vector_tail) hazards_ = [x](std::span<double> values) { formulas_of(x).hazards(values); };
    }
    if constexpr (has_vector_sampler<Law>) {
      if (members_of(x).vector_sampler)
        inverse_hazards_ = [x](std::span<double> values) { formulas_of(x).inverse_hazards(values); };
    }
    if constexpr (!has_vector_tail<Law> || known_at_run_time<Law>) {
      if (!hazards_) hazards_ = tabulate_hazards([x](double at) { return static_cast<double>(x.log_survival(at)); });
    }
    if constexpr (!has_vector_sampler<Law> || known_at_run_time<Law>) {
      const auto draw = [x](double hazard) { return static_cast<double>(x.inverse_hazard(hazard)); };
      if (!inverse_hazards_) inverse_hazards_ = tabulate_draws(draw, x.support().lower < 0);
    }
  }

  /// Replaces each x >= 0 by -log S(x).
  void hazards(std::span<double> values) { hazards_(values); }

  /// Replaces each x >= 0 by S(x).
  template <on_demand = void>
  void survivals(std::span<double> values) {
    hazards_(values);
    vector_exp(values, {.scale = -1});
  }

  /// Turns unit exponential numbers into draws from the law.
  void inverse_hazards(std::span<double> values) { inverse_hazards_(values); }

 private:
  array_function hazards_;
  array_function inverse_hazards_;
};

RUIN_DETAIL_COMPILED_ELSEWHERE(tabulate_hazards<>);
RUIN_DETAIL_COMPILED_ELSEWHERE(tabulate_draws<>);

}  // namespace ruin::detail
