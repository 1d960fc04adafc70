#include <cstdio>
#include <ruin/ruin.hpp>

int main() {
  const auto book = ruin::renewal_model(ruin::lomax({.shape = 2.5, .scale = 1.5}), ruin::poisson_process({.rate = 100}),
                                        {.premium = 110, .interest = 0.03});
  const auto formula = ruin::required_capital(book, 0.005, ruin::within(1.0), ruin::asymptotic{});
  const auto truth = ruin::required_capital(book, 0.005, ruin::within(1.0), ruin::simulation{});
  std::printf("formula %.1f, simulation %.1f +- %.1f\n", formula.value, truth.value, truth.standard_error);
}
