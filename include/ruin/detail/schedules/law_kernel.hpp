// A law as the simulation uses it: on arrays, with its type erased so that the estimator compiles once. A law with no
// vector formulas is tabulated. Tables grow as they are used, so each thread works on its own copy.
#pragma once

#include <cmath>
#include <functional>
#include <ruin/detail/panels/function_table.hpp>
#include <ruin/detail/vector/vector_math.hpp>
#include <ruin/laws/detail/batch.hpp>
#include <span>

namespace ruin::detail {

class law_kernel {
 public:
  template <complete_law Law>
  explicit law_kernel(const Law& x) : hazards_(make_hazards(x)), inverse_hazards_(make_inverse_hazards(x)) {}

  /// Replaces each x >= 0 by -log S(x).
  void hazards(std::span<double> values) { hazards_(values); }

  /// Replaces each x >= 0 by S(x).
  void survivals(std::span<double> values) {
    hazards_(values);
    vector_exp(values, {.scale = -1});
  }

  /// Turns unit exponential numbers into draws from the law.
  void inverse_hazards(std::span<double> values) { inverse_hazards_(values); }

 private:
  using array_function = std::function<void(std::span<double>)>;

  template <complete_law Law>
  static array_function make_hazards(const Law& x) {
    if constexpr (has_vector_tail<Law>) {
      return [x](std::span<double> values) { formulas_of(x).hazards(values); };
    } else {
      // Capped where the probability has long been 0, so that those stretches are tabulated too.
      function_table table([x](double at) { return std::min(-static_cast<double>(x.log_survival(at)), 1e3); });
      return [table](std::span<double> values) mutable { table.apply(values); };
    }
  }

  template <complete_law Law>
  static array_function make_inverse_hazards(const Law& x) {
    if constexpr (has_vector_sampler<Law>) {
      return [x](std::span<double> values) { formulas_of(x).inverse_hazards(values); };
    } else {
      const auto draw = [x](double hazard) { return static_cast<double>(x.inverse_hazard(hazard)); };
      if (x.support().lower >= 0) {
        function_table table([draw](double hazard) { return std::max(std::log(draw(hazard)), -1e3); });
        return [table](std::span<double> values) mutable {
          table.apply(values);
          vector_exp(values);
        };
      }
      // Values of both signs have no logarithm, but an inverse hyperbolic sine.
      const double scale = std::abs(draw(0.1)) + std::abs(draw(3)) + std::numeric_limits<double>::min();
      function_table table([draw, scale](double hazard) { return std::asinh(draw(hazard) / scale); });
      return [table, scale](std::span<double> values) mutable {
        table.apply(values);
        vector_map(values, [scale](double y) {
          const double up = kernel::exp(y);
          return scale / 2 * (up - 1 / up);
        });
      };
    }
  }

  array_function hazards_;
  array_function inverse_hazards_;
};

}  // namespace ruin::detail
