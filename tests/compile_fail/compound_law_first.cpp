// error: compound takes a count first
#include <ruin/ruin.hpp>

int main() {
  return ruin::compound(ruin::lomax({.shape = 2, .scale = 1}), ruin::poisson_count({.mean = 3})).mean() > 0;
}
