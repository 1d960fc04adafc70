// error: second_order takes only ruin::at(T)
#include <ruin/ruin.hpp>

int main() {
  const auto model = ruin::renewal_model(ruin::lomax({.shape = 2, .scale = 1}),
                                         ruin::renewal_process(ruin::erlang({.stages = 2, .rate = 2})), {.premium = 3});
  return ruin::probability(model, 100, ruin::within(1.0), ruin::second_order{}).value > 0;
}
