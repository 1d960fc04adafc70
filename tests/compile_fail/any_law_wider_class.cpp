// error: formula::tang needs regularly varying claims
#include <ruin/ruin.hpp>

int main() {
  const ruin::any_law<ruin::tail::subexponential> claims = ruin::lomax({.shape = 2, .scale = 1});
  const auto model = ruin::renewal_model(claims, ruin::poisson_process({.rate = 1}), {.premium = 2, .interest = 0.05});
  return ruin::probability(model, 100, ruin::ever, ruin::formula::tang{}).value > 0;
}
