// Three lines over ten years, in millions a year. The assets earn 7 %, 4 % or 2 %, or lose 5 %, with equal chances,
// and a bad liability year makes another more likely.
#include <cstdio>
#include <ruin/ruin.hpp>
#include <vector>

int main() {
  const auto motor = ruin::line(ruin::pareto({.shape = 6, .minimum = 40}), {.premium = 50});
  const auto property = ruin::line(ruin::lomax({.shape = 2.5, .scale = 30}), {.premium = 23});
  const auto liability = ruin::line(ruin::lomax({.shape = 1.8, .scale = 6}), {.premium = 9}, ruin::fgm(0.6));
  const auto discount = ruin::empirical(std::vector{1 / 1.07, 1 / 1.04, 1 / 1.02, 1 / 0.95});
  const auto book = ruin::multi_risk_model(discount, motor, property, liability);
  const auto horizon = ruin::periods(10);

  const std::vector<double> capitals{100, 200, 500, 1000, 5000, 50000};
  const auto formula = ruin::curve(book, capitals, horizon, ruin::asymptotic{});
  const auto truth = ruin::curve(book, capitals, horizon, ruin::simulation{});
  std::printf("%8s %10s %10s %8s %6s\n", "capital", "formula", "truth", "+-", "ratio");
  for (std::size_t i = 0; i < capitals.size(); ++i) {
    std::printf("%8.0f %10.3e %10.3e %8.1e %6.2f\n", capitals[i], formula[i].value, truth[i].value,
                truth[i].standard_error, formula[i].value / truth[i].value);
  }
  std::printf("shares at %.0f: motor %.2f, property %.2f, liability %.2f\n", capitals[3], formula[3].line_share(0),
              formula[3].line_share(1), formula[3].line_share(2));
}
