#pragma once

#include <ruin/core/real.hpp>

namespace ruin::detail {

/// A number and an estimate of its absolute error.
template <real Real>
struct estimate {
  Real value = 0;
  Real error = 0;
};

}  // namespace ruin::detail
