// For compile time: a program that needs a formula and nothing else, and includes just that.
#include <cstdio>
#include <ruin/analysis/questions.hpp>
#include <ruin/arrivals/poisson_process.hpp>
#include <ruin/asymptotics/jiang.hpp>
#include <ruin/laws/lomax.hpp>
#include <ruin/models/renewal_model.hpp>

int main() {
  const auto book = ruin::renewal_model(ruin::lomax({.shape = 2.5, .scale = 1.5}), ruin::poisson_process({.rate = 100}),
                                        {.premium = 110, .interest = 0.03});
  std::printf("%.1f\n", ruin::required_capital(book, 0.005, ruin::within(1.0), ruin::asymptotic{}).value);
}
