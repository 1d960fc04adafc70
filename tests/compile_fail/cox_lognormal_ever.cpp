// error: the Cox formula needs regularly varying claims
#include <ruin/ruin.hpp>

int main() {
  const auto model = ruin::cox_model(ruin::lognormal({.meanlog = 0, .sdlog = 1}),
                                     ruin::markov_modulated_process({.generator = Eigen::MatrixXd{{-1, 1}, {1, -1}},
                                                                     .intensities = Eigen::VectorXd{{1, 2}}}),
                                     {.premiums = Eigen::VectorXd{{2, 4}}, .interest = 0.05});
  return ruin::probability(model, 100, ruin::ever, ruin::asymptotic{}).value > 0;
}
