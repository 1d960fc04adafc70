#pragma once

#include <cstddef>
#include <ruin/core/tail.hpp>
#include <utility>

namespace ruin {
namespace detail {

template <class Law>
concept parametric_law = law<Law> && requires(const Law& x) {
  x.parameters();
};

}  // namespace detail

/// A maximum-likelihood fit. The estimates are `law.parameters()`.
template <detail::parametric_law Law>
struct fitted {
  Law law;
  /// Named as the law's parameters, from the observed information. 0 for a parameter that was held fixed.
  decltype(std::declval<const Law&>().parameters()) standard_errors;
  typename Law::value_type log_likelihood;
  /// How many losses entered the likelihood.
  std::size_t observations;
};

}  // namespace ruin
