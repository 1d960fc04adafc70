// error: a time_weight gives no joint law to draw from
#include <ruin/ruin.hpp>

int main() {
  const auto model = ruin::delayed_claim_model(
      ruin::main_claims(ruin::lomax({.shape = 2, .scale = 1}), ruin::time_weight([](double) { return 1.0; })),
      ruin::delayed_claims(ruin::lomax({.shape = 2, .scale = 1}), ruin::fixed_count(1), ruin::exponential({.rate = 1})),
      ruin::poisson_process({.rate = 1}), {.premium = 3, .interest = 0.05});
  return ruin::probability(model, 100, ruin::within(5), ruin::simulation{}).value > 0;
}
