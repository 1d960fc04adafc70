// error: the printed ultimate formula diverges
#include <ruin/ruin.hpp>

int main() {
  const auto model = ruin::cox_model(ruin::lomax({.shape = 2, .scale = 1}),
                                     ruin::markov_modulated_process({.generator = Eigen::MatrixXd{{-1, 1}, {1, -1}},
                                                                     .intensities = Eigen::VectorXd{{1, 2}}}),
                                     {.premiums = Eigen::VectorXd{{2, 4}}, .interest = 0.05});
  return ruin::probability(model, 100, ruin::ever, ruin::formula::xu_wu_zhu_as_printed{}).value > 0;
}
