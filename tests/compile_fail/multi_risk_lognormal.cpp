// error: needs consistently varying claims in every line; use ruin::simulation
#include <ruin/ruin.hpp>

int main() {
  const auto model = ruin::multi_risk_model(ruin::deterministic({.value = 1}),
                                            ruin::line(ruin::lomax({.shape = 2, .scale = 1}), {.premium = 2}),
                                            ruin::line(ruin::lognormal({.meanlog = 0, .sdlog = 1}), {.premium = 2}));
  return ruin::probability(model, 100, ruin::periods(5), ruin::asymptotic{}).value > 0;
}
