// solver_hunt [BOOKS [FIRST [KIND]...]]: solves random, awkward books, and checks each stated error against an exact
// value or a finer solve. Prints a table by kind of book, and a line for each book on standard error. Fails if an
// error does not cover its miss.
//
// solver_hunt without ROUTE,...|each [BOOKS [FIRST [KIND]...]]: what those routes win on the same books.
#include <algorithm>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <mutex>
#include <ruin/solver/detail/questions/answers.hpp>
#include <string>
#include <string_view>
#include <vector>

#include "calls.hpp"
#include "route_wins.hpp"
#include "solver_kinds.hpp"

namespace {

using solver_hunt::attempt;
using solver_hunt::call;

struct outcome {
  std::vector<call> calls;  ///< At the kind's tolerance: the capital, and then probabilities.
  double worst = 0;         ///< The largest miss, over the errors of both sides.
};

std::vector<ruin::solver_result> truths_at(const solver_hunt::book& book, const std::vector<double>& capitals,
                                           double tolerance) {
  std::vector<ruin::solver_result> truths;
  if (book.exact) {
    for (const double capital : capitals) truths.push_back(book.exact(capital));
    return truths;
  }
  const ruin::detail::posed_problem posed = book.pose({});
  std::vector<double> points;
  for (const double capital : capitals) points.push_back(capital / posed.unit);
  const auto curve = ruin::detail::solve_curve(posed, 1.3 * std::ranges::max(points) + 1, points,
                                               {.tolerance = tolerance / 30, .threads = 1});
  for (const double x : points) {
    const auto found = curve->at(x, posed.initial);
    truths.push_back({found.value, found.error});
  }
  return truths;
}

/// Asks for a capital, and for the probability at a smaller one and at a kink. Each is asked at a loose tolerance too.
outcome examine(const solver_hunt::book& book, double tolerance, hunt::dice& dice) {
  const auto [target, loose] = solver_hunt::draw_aims(dice, tolerance);
  outcome result{{attempt(book.capital, target, tolerance)}};
  const ruin::solver_result capital = result.calls[0].found, rough = attempt(book.capital, target, loose).found;
  std::vector<double> capitals = solver_hunt::draw_capitals(dice, book, capital.value);
  for (const ruin::solver_result& each : {capital, rough}) {
    // An infinite error covers any miss.
    if (std::isinf(each.error)) continue;
    capitals.insert(capitals.end(), {std::max(each.value - each.error, 0.0), each.value + each.error});
  }
  const std::vector<ruin::solver_result> truths = truths_at(book, capitals, tolerance);
  const auto judge = [&](const char* what, double miss, double errors) {
    const double ratio = miss <= 0 ? 0 : miss / errors;
    if (!(ratio <= 1)) dice.noted(what, ratio);
    result.worst = ratio <= result.worst ? result.worst : ratio;
  };
  for (std::size_t i = 0; i < 2; ++i) {
    result.calls.push_back(attempt(book.probability, capitals[i], tolerance));
    for (const ruin::solver_result& found :
         {result.calls.back().found, attempt(book.probability, capitals[i], loose).found}) {
      judge(i == 0 ? "MISSED_ANYWHERE" : "MISSED_KINK", std::abs(found.value - truths[i].value),
            found.error + truths[i].error);
    }
  }
  // The target must lie between the true probabilities at the two ends of a capital's error.
  for (std::size_t i = 2; i < capitals.size(); i += 2) {
    const double miss = std::max(capitals[i] > 0 ? target - truths[i].value : 0, truths[i + 1].value - target);
    const double errors = std::max(truths[i].error, truths[i + 1].error);
    if (miss > errors) judge("MISSED_CAPITAL", miss, errors);
  }
  return result;
}

struct score {
  std::size_t books = 0;
  std::vector<call> calls;
  double worst = 0;

  void add(const outcome& each) {
    ++books;
    calls.insert(calls.end(), each.calls.begin(), each.calls.end());
    worst = each.worst <= worst ? worst : each.worst;
  }

  void print(const char* name, const std::string& tolerance) {
    if (books == 0) return;
    std::ranges::sort(calls, {}, &call::seconds);
    std::printf("| %s | %s | %zu | %.2f | %td of %zu | %.0f | %.1f |\n", name, tolerance.c_str(), books, worst,
                std::ranges::count(calls, true, &call::threw), calls.size(), 1000 * calls[calls.size() / 2].seconds,
                calls.back().seconds);
  }
};

void log_book(std::size_t number, const char* name, const outcome& result, const std::string& notes) {
  std::fprintf(stderr, "%zu\t%.2f", number, result.worst);
  for (const call& each : result.calls) {
    std::fprintf(stderr, "\t%s%.0e %.2f s", each.threw ? "THREW " : "", each.found.error / each.found.value,
                 each.seconds);
  }
  std::fprintf(stderr, "\t%s:%s\n", name, notes.c_str());
}

/// The numbers of the books that BOOKS, FIRST and the KINDs ask for. A book's kind is its number modulo `kinds`.
std::vector<std::size_t> chosen_books(const std::vector<std::size_t>& arguments, std::size_t kinds) {
  const std::size_t books = arguments.empty() ? 12 * kinds : arguments[0];
  const std::size_t first = arguments.size() > 1 ? arguments[1] : 2040;
  std::vector<std::size_t> numbers;
  for (std::size_t number = first; number < first + books; ++number) {
    if (arguments.size() <= 2 || std::find(arguments.begin() + 2, arguments.end(), number % kinds) != arguments.end())
      numbers.push_back(number);
  }
  return numbers;
}

}  // namespace

int main(int argc, char** argv) {
  const std::vector<solver_hunt::kind> kinds = solver_hunt::solver_kinds();
  const bool without = argc > 2 && std::string_view(argv[1]) == "without";
  std::vector<std::size_t> arguments;
  for (int i = without ? 3 : 1; i < argc; ++i) arguments.push_back(std::strtoul(argv[i], nullptr, 10));
  const std::vector<std::size_t> numbers = chosen_books(arguments, kinds.size());
  if (without) return solver_hunt::print_route_wins(argv[2], kinds, numbers) ? EXIT_SUCCESS : EXIT_FAILURE;

  std::vector<score> scores(kinds.size());
  score all;
  std::mutex shared;
  ruin::detail::share_out(numbers.size(), ruin::detail::thread_count("hunt", 0),
                          [&](std::size_t /*worker*/, std::size_t item) {
                            const std::size_t number = numbers[item], k = number % kinds.size();
                            hunt::dice dice = solver_hunt::dice_of(number);
                            const outcome result = examine(kinds[k].draw(dice), kinds[k].tolerance, dice);
                            const std::lock_guard lock(shared);
                            scores[k].add(result);
                            all.add(result);
                            log_book(number, kinds[k].name, result, dice.notes);
                            return true;
                          });

  std::puts(
      "| kind of book | tolerance | books | worst miss, in errors | calls that throw | median, ms | longest, s |");
  std::puts("|---|---|---|---|---|---|---|");
  for (std::size_t k = 0; k < kinds.size(); ++k) {
    scores[k].print(kinds[k].name, "1e" + std::to_string(std::lround(std::log10(kinds[k].tolerance))));
  }
  all.print("all", "");
  const auto thrown = static_cast<std::size_t>(std::ranges::count(all.calls, true, &call::threw));
  std::printf("\nThe target is that under 1 %% of calls throw%s.\n",
              100 * thrown < all.calls.size() ? "" : ", **missed**");
  return all.worst <= 1 ? EXIT_SUCCESS : EXIT_FAILURE;
}
