// error: a law declares its class
// error: `double survival(double x) const`, const included
// error: must return double or a more precise type
#include <ruin/ruin.hpp>

struct no_class {
  double survival(double x) const { return 1 / (1 + x); }
};

struct not_const {
  using tail_class = ruin::tail::regularly_varying;
  double survival(double x) { return 1 / (1 + x); }
};

struct in_float {
  using tail_class = ruin::tail::regularly_varying;
  float survival(float x) const { return 1 / (1 + x); }
};

int main() {
  const auto arrivals = ruin::poisson_process({.rate = 1});
  const auto first = ruin::renewal_model(no_class{}, arrivals, {.premium = 2});
  const auto second = ruin::renewal_model(not_const{}, arrivals, {.premium = 2});
  const auto third = ruin::renewal_model(in_float{}, arrivals, {.premium = 2});
}
