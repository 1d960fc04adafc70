// error: the formula needs subexponential (heavy-tailed) claims; use ruin::simulation
#include <ruin/ruin.hpp>

int main() {
  const auto model = ruin::renewal_model(ruin::exponential({.rate = 1}), ruin::poisson_process({.rate = 1}),
                                         {.premium = 2, .interest = 0.05});
  return ruin::formula_threshold(model, 0.05, ruin::within(1)).value > 0;
}
