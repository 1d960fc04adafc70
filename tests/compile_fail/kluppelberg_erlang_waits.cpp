// error: kluppelberg_stadtmuller needs Poisson arrivals
#include <ruin/ruin.hpp>

int main() {
  const auto model = ruin::renewal_model(ruin::lomax({.shape = 2, .scale = 1}),
                                         ruin::renewal_process(ruin::erlang({.stages = 2, .rate = 1})),
                                         {.premium = 2, .interest = 0.05});
  return ruin::probability(model, 100, ruin::ever, ruin::formula::kluppelberg_stadtmuller{}).value > 0;
}
