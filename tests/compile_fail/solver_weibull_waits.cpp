// error: Poisson, Erlang or phase-type waits; use ruin::simulation
#include <ruin/ruin.hpp>

int main() {
  const auto model =
      ruin::renewal_model(ruin::lomax({.shape = 2, .scale = 1}),
                          ruin::renewal_process(ruin::weibull({.shape = 2, .scale = 1})), {.premium = 2});
  return ruin::probability(model, 100, ruin::ever, ruin::solver{}).value > 0;
}
