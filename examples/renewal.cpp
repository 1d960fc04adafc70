// A commercial fire book over five years, in millions. Fires come in clusters, about 40 a year at a mean of 0.8, and
// after a large one the next tends to be small.
#include <cstdio>
#include <ruin/ruin.hpp>
#include <vector>

int main() {
  const auto book = ruin::renewal_model(ruin::lomax({.shape = 2.2, .scale = 0.96}),
                                        ruin::renewal_process(ruin::gamma({.shape = 0.6, .rate = 24})),
                                        {.premium = 36, .interest = 0.03}, ruin::negatively_dependent(ruin::frank(-2)));
  const auto horizon = ruin::within(5.0);

  const std::vector<double> capitals{25, 50, 100, 200, 500, 2000};
  const auto formula = ruin::curve(book, capitals, horizon, ruin::asymptotic{});
  const auto truth = ruin::curve(book, capitals, horizon, ruin::simulation{});
  std::printf("%8s %10s %10s %8s %6s\n", "capital", "formula", "truth", "+-", "ratio");
  for (std::size_t i = 0; i < capitals.size(); ++i) {
    std::printf("%8.0f %10.3e %10.3e %8.1e %6.2f\n", capitals[i], formula[i].value, truth[i].value,
                truth[i].standard_error, formula[i].value / truth[i].value);
  }
}
