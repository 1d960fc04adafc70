// coverage [SEEDS]: prints the share of seeds, in per cent, whose 95 % interval holds the true value.
#include "../tests/support/coverage.hpp"

#include <cstdio>
#include <cstdlib>

#include "books.hpp"

namespace {

void print_rows(const char* name, const auto& model, const auto& until, int seeds) {
  constexpr std::int64_t paths = 10'000;
  for (const double level : {1e-2, 1e-5, 1e-9}) {
    const double capital = ruin::required_capital(model, level, until, ruin::asymptotic{}).value;
    const double truth = true_probability(model, capital, until, 3 * paths);
    const ruin::simulation fixed{.paths = paths, .seed = 999'999};
    // A relative error that takes about three times the paths, so that the stopping rule has work to do.
    const auto aimed_at = [](const auto& result) {
      return ruin::simulation{.relative_error = 0.6 * result.standard_error / result.value};
    };
    const coverage by_paths = measure_coverage(model, capital, until, truth, fixed, fixed, seeds);
    const coverage by_error =
        measure_coverage(model, capital, until, truth, aimed_at(ruin::probability(model, capital, until, fixed)),
                         aimed_at(ruin::required_capital(model, truth, until, fixed)), seeds);
    std::printf("| %s | %.0e | %.1f | %.1f | %.1f | %.1f |\n", name, level, 100 * by_paths.probability,
                100 * by_error.probability, 100 * by_paths.capital, 100 * by_error.capital);
    std::fflush(stdout);
  }
}

}  // namespace

int main(int argc, char** argv) {
  const int seeds = argc > 1 ? std::atoi(argv[1]) : 400;
  std::puts(
      "| model | ψ near | ψ, 10,000 paths | ψ, relative error | capital, 10,000 paths | capital, relative error |");
  std::puts("|---|---|---|---|---|---|");
  print_rows("renewal", books::poisson(books::lomax), ruin::within(2), seeds);
  print_rows("Cox", books::cox(books::lomax), ruin::within(3), seeds);
  print_rows("multi-risk", books::two_lines(), ruin::periods(5), seeds);
  print_rows("delayed", books::delayed_lomax(), ruin::within(2), seeds);
}
