// error: formula::tang needs regularly varying claims
#include <ruin/ruin.hpp>

int main() {
  const auto model = ruin::renewal_model(ruin::lognormal({.meanlog = 0, .sdlog = 1}),
                                         ruin::poisson_process({.rate = 1}), {.premium = 2, .interest = 0.05});
  return ruin::probability(model, 100, ruin::ever, ruin::formula::tang{}).value > 0;
}
