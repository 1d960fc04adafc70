// error: a discrete-time model takes the horizon ruin::periods(n)
#include <ruin/ruin.hpp>

int main() {
  const auto model = ruin::multi_risk_model(ruin::deterministic({.value = 1}),
                                            ruin::line(ruin::lomax({.shape = 2, .scale = 1}), {.premium = 2}));
  return ruin::probability(model, 100, ruin::within(5), ruin::simulation{}).value > 0;
}
