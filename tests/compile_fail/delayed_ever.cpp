// error: on the horizon ever the delayed-claims formula needs extended regular variation
#include <ruin/ruin.hpp>

int main() {
  const auto model = ruin::delayed_claim_model(
      ruin::main_claims(ruin::lognormal({.meanlog = 0, .sdlog = 1})),
      ruin::delayed_claims(ruin::lomax({.shape = 2, .scale = 1}), ruin::fixed_count(1), ruin::exponential({.rate = 1})),
      ruin::poisson_process({.rate = 1}), {.premium = 3, .interest = 0.05});
  return ruin::probability(model, 100, ruin::ever, ruin::asymptotic{}).value > 0;
}
