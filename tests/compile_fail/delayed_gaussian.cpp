// error: which ruin::gaussian lacks
#include <ruin/ruin.hpp>

int main() {
  const auto claims = ruin::delayed_claims(ruin::lomax({.shape = 2, .scale = 1}), ruin::fixed_count(1),
                                           ruin::exponential({.rate = 1}), ruin::gaussian(0.5));
  return claims.count().mean() > 0;
}
