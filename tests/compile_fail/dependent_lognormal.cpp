// error: with negative dependence the formula needs long-tailed, dominatedly varying claims
#include <ruin/ruin.hpp>

int main() {
  const auto model =
      ruin::renewal_model(ruin::lognormal({.meanlog = 0, .sdlog = 1}), ruin::poisson_process({.rate = 1}),
                          {.premium = 2, .interest = 0.05}, ruin::negatively_dependent(ruin::fgm(-0.5)));
  return ruin::probability(model, 100, ruin::within(1), ruin::asymptotic{}).value > 0;
}
