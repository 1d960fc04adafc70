// hunt common|wider|fresh|risky [BOOKS [FIRST [TRUTHS]]]: simulates random, awkward books, and counts how far each
// result is from the truth. Prints a table by kind of book, and a line for each book on standard error. Fails if a
// result is beyond five standard errors, or if under 93 % of the intervals cover. The file TRUTHS keeps true values
// between runs.
#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <exception>
#include <fstream>
#include <map>
#include <mutex>
#include <stdexcept>
#include <string>
#include <vector>

#include "fresh_kinds.hpp"
#include "risky_kinds.hpp"
#include "wider_kinds.hpp"

namespace {

struct outcome {
  double deviations;  ///< From the truth, in standard errors.
  bool covered;
  bool resolved;
  double spread;
};

/// Busy books get few paths, since their errors must hold too.
ruin::simulation effort(const hunt::book& book, std::size_t number) {
  return {
      .paths = static_cast<std::int64_t>(std::clamp(6e6 / book.claims, 170.0, 10'000.0)), .seed = number, .threads = 1};
}

template <class Result>
outcome judge(const Result& found, double value, double error) {
  const auto interval = found.interval(0.95);
  return {(found.value - value) / std::hypot(found.standard_error, error),
          interval.lower - error <= value && value <= interval.upper + error, found.precision_reached,
          found.standard_error * std::sqrt(static_cast<double>(found.paths)) / value};
}

struct score {
  std::vector<outcome> probabilities, capitals;

  [[nodiscard]] static double worst(const std::vector<outcome>& all) {
    double most = 0;
    for (const outcome& each : all) most = std::abs(each.deviations) <= most ? most : std::abs(each.deviations);
    return most;
  }

  [[nodiscard]] static double covered(const std::vector<outcome>& all) {
    return 100.0 * static_cast<double>(std::ranges::count(all, true, &outcome::covered)) /
           static_cast<double>(all.size());
  }

  void print(const char* name) {
    if (probabilities.empty()) return;
    std::ranges::sort(probabilities, {}, &outcome::spread);
    std::printf("| %s | %zu | %.1f | %.1f | %td | %.2g | %zu | %.1f | %.1f |\n", name, probabilities.size(),
                covered(probabilities), worst(probabilities),
                std::ranges::count(probabilities, false, &outcome::resolved),
                probabilities[probabilities.size() / 2].spread, capitals.size(), covered(capitals), worst(capitals));
  }
};

/// A value that is itself in doubt, or out of range, would test nothing.
hunt::truth usable_truth(const hunt::book& book, double target) {
  try {
    const hunt::truth found = book.truth_near(target);
    if (found.capital > 0 && found.value > 5e-10 && found.value < 2e-2 && found.error < 5e-3 * found.value)
      return found;
  } catch (const ruin::convergence_error&) {
    return {};
  } catch (const std::domain_error&) {
    return {};  // Past the solver's limits.
  }
  return {};
}

}  // namespace

int main(int argc, char** argv) {
  const std::string set = argc > 1 ? argv[1] : "common";
  const std::vector<hunt::kind> kinds = set == "fresh"   ? hunt::fresh_kinds()
                                        : set == "wider" ? hunt::wider_kinds()
                                        : set == "risky" ? hunt::risky_kinds()
                                                         : hunt::common_kinds();
  const std::size_t books = argc > 2 ? std::strtoul(argv[2], nullptr, 10) : 560;
  const std::size_t first = argc > 3 ? std::strtoul(argv[3], nullptr, 10) : 0;
  std::map<std::size_t, hunt::truth> truths;
  std::fstream kept(argc > 4 ? argv[4] : "", std::ios::in | std::ios::app);
  for (std::size_t number = 0; kept >> number;)
    kept >> truths[number].capital >> truths[number].value >> truths[number].error;
  kept.clear();
  kept.precision(17);

  std::vector<score> scores(kinds.size());
  score all;
  std::size_t skipped = 0;
  std::mutex shared;
  ruin::detail::share_out(books, ruin::detail::thread_count("hunt", 0), [&](std::size_t /*worker*/, std::size_t item) {
    const std::size_t number = first + item, k = number % kinds.size();
    hunt::dice dice(2 * number + (set == "common" ? 0 : set == "wider" ? 1 : 1'000'000));
    const hunt::book book = kinds[k].draw(dice);
    const double target = dice.between("target", 1e-9, 1e-2);
    std::unique_lock lock(shared);
    if (!truths.contains(number)) {
      lock.unlock();
      const hunt::truth found = usable_truth(book, target);
      lock.lock();
      truths[number] = found;
      kept << number << ' ' << found.capital << ' ' << found.value << ' ' << found.error << std::endl;
    }
    const hunt::truth truth = truths[number];
    if (truth.value == 0) return ++skipped > 0;
    lock.unlock();

    const auto start = std::chrono::steady_clock::now();
    const outcome of_probability =
        judge(book.probability(truth.capital, effort(book, number)), truth.value, truth.error);
    const std::chrono::duration<double> time = std::chrono::steady_clock::now() - start;
    std::vector<outcome> of_capital;
    if (number / kinds.size() % 4 == 0) {
      // The truth's error reaches the capital as the simulation's own does.
      const auto found = book.capital(truth.value, effort(book, number + 1'000'000));
      const double doubt = truth.error / truth.value * truth.capital;
      of_capital.push_back(judge(found, truth.capital, doubt));
    }

    lock.lock();
    for (score* each : {&scores[k], &all}) {
      each->probabilities.push_back(of_probability);
      each->capitals.insert(each->capitals.end(), of_capital.begin(), of_capital.end());
    }
    std::fprintf(stderr, "%zu\t%.1f\t%.3g\t%d\t%.1f\t%.2f s\t%s:%s capital=%.6g psi=%.4g+-%.0e\n", number,
                 of_probability.deviations, of_probability.spread, of_probability.resolved ? 1 : 0,
                 of_capital.empty() ? 0 : of_capital[0].deviations, time.count(), kinds[k].name, dice.notes.c_str(),
                 truth.capital, truth.value, truth.error);
    return true;
  });

  std::puts("| kind of book | books | cover, % | worst | not resolved | median spread | capitals | cover, % | worst |");
  std::puts("|---|---|---|---|---|---|---|---|---|");
  for (std::size_t k = 0; k < kinds.size(); ++k) scores[k].print(kinds[k].name);
  all.print("all");
  std::printf("\n%zu more books were drawn, and had no usable true value.\n", skipped);
  const auto holds = [](const std::vector<outcome>& some) {
    return score::worst(some) <= 5 && !(score::covered(some) < 93);
  };
  return holds(all.probabilities) && holds(all.capitals) ? EXIT_SUCCESS : EXIT_FAILURE;
}
