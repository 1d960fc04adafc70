// The gamma law's tail is among what ruin::compiled compiles, so this file links only with the engines.
#include <cmath>
#include <cstdlib>
#include <ruin/laws/gamma.hpp>

#if !defined(RUIN_DETAIL_COMPILED)
#error "This file would compile the engines itself"
#endif

int main() {
  const double tail = ruin::gamma({.shape = 2, .rate = 1}).survival(3);
  return std::abs(tail / (4 * std::exp(-3.0)) - 1) < 1e-14 ? EXIT_SUCCESS : EXIT_FAILURE;
}
