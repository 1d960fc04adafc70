// error: a continuous-time model takes ruin::within(T)
#include <ruin/ruin.hpp>

int main() {
  const auto model = ruin::renewal_model(ruin::lomax({.shape = 2, .scale = 1}), ruin::poisson_process({.rate = 1}),
                                         {.premium = 2, .interest = 0.05});
  return ruin::probability(model, 100, ruin::periods(3), ruin::simulation{}).value > 0;
}
