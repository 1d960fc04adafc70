// error: ruin::from_boost(distribution)
#include <boost/math/distributions/pareto.hpp>
#include <ruin/ruin.hpp>

int main() {
  const auto model = ruin::renewal_model(boost::math::pareto(1, 2), ruin::poisson_process({.rate = 1}), {.premium = 2});
  return model.premium() > 0;
}
