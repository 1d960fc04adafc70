// error: simulation works in double
#include <ruin/ruin.hpp>

int main() {
  const auto model = ruin::renewal_model(ruin::lomax<long double>({.shape = 2, .scale = 1}),
                                         ruin::poisson_process<long double>({.rate = 1}), {.premium = 2});
  return ruin::probability(model, 100, ruin::within(1), ruin::simulation{}).value > 0;
}
