// error: the arguments are (model, capital or target, horizon, method)
#include <ruin/ruin.hpp>

int main() {
  const auto model =
      ruin::renewal_model(ruin::lomax({.shape = 2, .scale = 1}), ruin::poisson_process({.rate = 1}), {.premium = 2});
  return ruin::probability(model, 100, 10.0, ruin::simulation{}).value > 0;
}
