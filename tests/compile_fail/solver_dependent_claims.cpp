// error: a renewal_model with independent claims and no operational_time
#include <ruin/ruin.hpp>

int main() {
  const auto model = ruin::renewal_model(ruin::lomax({.shape = 2, .scale = 1}), ruin::poisson_process({.rate = 1}),
                                         {.premium = 2}, ruin::negatively_dependent(ruin::fgm(-0.5)));
  return ruin::probability(model, 100, ruin::ever, ruin::solver{}).value > 0;
}
