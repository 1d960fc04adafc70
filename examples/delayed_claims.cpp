// A motor book over five years, in millions. A serious accident brings a claim for damage at once and, on average, 1.2
// for injuries about two years later. The injuries that take longest to settle tend to be the largest.
#include <cstdio>
#include <ruin/ruin.hpp>
#include <string>
#include <vector>

int main() {
  const auto damage = ruin::main_claims(ruin::lomax({.shape = 2.2, .scale = 0.6}));
  const auto injuries = ruin::delayed_claims(ruin::lomax({.shape = 2.2, .scale = 1.2}),
                                             ruin::negative_binomial_count({.size = 2, .mean = 1.2}),
                                             ruin::gamma({.shape = 2, .rate = 1}), ruin::frank(2));
  const auto book = ruin::delayed_claim_model(damage, injuries, ruin::poisson_process({.rate = 10}),
                                              {.premium = 14, .interest = 0.03});
  const auto horizon = ruin::within(5.0);

  const std::vector<double> capitals{10, 25, 50, 100, 250, 1000};
  const auto formula = ruin::curve(book, capitals, horizon, ruin::asymptotic{});
  const auto truth = ruin::curve(book, capitals, horizon, ruin::simulation{});
  std::printf("%8s %10s %10s %8s %6s\n", "capital", "formula", "truth", "+-", "ratio");
  for (std::size_t i = 0; i < capitals.size(); ++i) {
    std::printf("%8.0f %10.3e %10.3e %8.1e %6.2f\n", capitals[i], formula[i].value, truth[i].value,
                truth[i].standard_error, formula[i].value / truth[i].value);
  }
  std::printf("%s; the delayed claims are %.0f %% of it\n", std::string(formula[3].theorem).c_str(),
              100 * formula[3].terms[1] / formula[3].value);
}
