// error: second_order needs claims whose tail is smooth
#include <ruin/ruin.hpp>

int main() {
  const auto model = ruin::renewal_model(ruin::staircase_pareto({.shape = 2, .minimum = 1, .period = 4}),
                                         ruin::poisson_process({.rate = 1}), {.premium = 3});
  return ruin::probability(model, 100, ruin::within(1.0), ruin::second_order{}).value > 0;
}
