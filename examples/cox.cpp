// A windstorm book over ten years, in millions. Calm spells of four years alternate with stormy ones of one, the
// premium follows the claim intensity with a loading of 20 %, and the book starts in a stormy spell.
#include <cstdio>
#include <ruin/ruin.hpp>
#include <vector>

int main() {
  const auto weather = ruin::markov_modulated_process({.generator = Eigen::MatrixXd{{-0.25, 0.25}, {1.0, -1.0}},
                                                       .intensities = Eigen::VectorXd{{3.0, 15.0}},
                                                       .initial_state = 1});
  const auto claims = ruin::lomax({.shape = 1.8, .scale = 2});
  const auto book = ruin::cox_model(
      claims, weather,
      {.premiums = [&](double intensity) { return 1.2 * intensity * claims.mean(); }, .interest = 0.03});
  const auto horizon = ruin::within(10.0);

  const std::vector<double> capitals{25, 50, 100, 250, 1000, 5000};
  const auto formula = ruin::curve(book, capitals, horizon, ruin::asymptotic{});
  const auto truth = ruin::curve(book, capitals, horizon, ruin::simulation{});
  std::printf("%8s %10s %10s %8s %6s\n", "capital", "formula", "truth", "+-", "ratio");
  for (std::size_t i = 0; i < capitals.size(); ++i) {
    std::printf("%8.0f %10.3e %10.3e %8.1e %6.2f\n", capitals[i], formula[i].value, truth[i].value,
                truth[i].standard_error, formula[i].value / truth[i].value);
  }
}
