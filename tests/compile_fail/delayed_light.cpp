// error: needs subexponential main and delayed claims
#include <ruin/ruin.hpp>

int main() {
  const auto model = ruin::delayed_claim_model(
      ruin::main_claims(ruin::lomax({.shape = 2, .scale = 1})),
      ruin::delayed_claims(ruin::exponential({.rate = 1}), ruin::fixed_count(1), ruin::exponential({.rate = 1})),
      ruin::poisson_process({.rate = 1}), {.premium = 3, .interest = 0.05});
  return ruin::probability(model, 100, ruin::within(5), ruin::asymptotic{}).value > 0;
}
