// error: pass ruin::renewal_process(wait_law)
// error: takes a copula as ruin::negatively_dependent(copula)
#include <ruin/ruin.hpp>

int main() {
  const auto claims = ruin::lomax({.shape = 2, .scale = 1});
  const auto first = ruin::renewal_model(claims, ruin::exponential({.rate = 1}), {.premium = 2});
  const auto second = ruin::renewal_model(claims, ruin::poisson_process({.rate = 1}), {.premium = 2}, ruin::fgm(-0.5));
}
