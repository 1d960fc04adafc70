// A law's tail at many points at once.
//
// Formulas join the vector path with two members that work in place on doubles:
//   hazards(span)          x to -log S(x), for every x >= 0: below the support and at infinity too
//   inverse_hazards(span)  a finite hazard >= 0 to the value that has it
#pragma once

#include <concepts>
#include <ruin/detail/vector_math.hpp>
#include <ruin/laws/checked_law.hpp>
#include <span>

namespace ruin::detail {

template <class Law>
concept complete_in_double = complete_law<Law> && std::same_as < real_of<Law>,
double > ;

template <class Law>
concept has_vector_tail = complete_in_double<Law> && requires(const Law& x, std::span<double> values) {
  formulas_of(x).hazards(values);
};

template <class Law>
concept has_vector_sampler = complete_in_double<Law> && requires(const Law& x, std::span<double> values) {
  formulas_of(x).inverse_hazards(values);
};

/// Replaces each x >= 0 by S(x).
template <complete_law Law>
void survivals(const Law& x, std::span<real_of<Law>> values) {
  if constexpr (has_vector_tail<Law>) {
    formulas_of(x).hazards(values);
    vector_exp(values, {.scale = -1});
  } else {
    for (auto& value : values) value = x.survival(value);
  }
}

}  // namespace ruin::detail
