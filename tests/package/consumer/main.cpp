#include <cmath>
#include <cstdlib>
#include <iostream>
#include <ruin/ruin.hpp>

int main() {
  const auto model = ruin::renewal_model(ruin::pareto({.shape = 2, .minimum = 1}), ruin::poisson_process({.rate = 10}),
                                         {.premium = 25, .interest = 0.05});
  const double value = ruin::probability(model, 1000.0, ruin::within(10.0), ruin::asymptotic{}).value;

  // The integral of 10 (1000 e^(0.05 s))^-2 over [0, 10].
  const double expected = 1e-4 * (1 - std::exp(-1.0));
  std::cout << value << " against " << expected << '\n';
  return std::abs(value / expected - 1) < 1e-8 ? EXIT_SUCCESS : EXIT_FAILURE;
}
