// error: the formula needs subexponential (heavy-tailed) claims; use ruin::simulation
#include <ruin/ruin.hpp>

int main() {
  const auto model = ruin::renewal_model(ruin::capped(ruin::lomax({.shape = 2, .scale = 1}), 10),
                                         ruin::poisson_process({.rate = 1}), {.premium = 2, .interest = 0.05});
  return ruin::probability(model, 100, ruin::within(1), ruin::asymptotic{}).value > 0;
}
