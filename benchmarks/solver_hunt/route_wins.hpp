// What each route wins: the hunt's calls in which it gives a curve are made again with that route switched off.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdio>
#include <ctime>
#include <ruin/ruin.hpp>
#include <string>
#include <vector>

#include "calls.hpp"
#include "solver_kinds.hpp"

namespace solver_hunt {

using ruin::detail::posed_problem;
using ruin::detail::routing::route;
using ruin::detail::routing::route_names;
using ruin::detail::routing::route_set;

using posed_question = ruin::solver_result (*)(const posed_problem&, double, const ruin::solver&);

inline ruin::solver_result capital_of(const posed_problem& posed, double target, const ruin::solver& how) {
  return ruin::detail::solve_capital(posed, target, how);
}

inline ruin::solver_result probability_of(const posed_problem& posed, double capital, const ruin::solver& how) {
  return ruin::detail::solve_at(posed, {&capital, 1}, how)[0];
}

/// The difference of two answers, over the sum of their errors. Up to 1 it is covered.
inline double errors_apart(const call& one, const call& other) {
  const double difference = std::abs(one.found.value - other.found.value);
  return difference > 0 ? difference / (one.found.error + other.found.error) : 0;
}

struct route_score {
  route name;
  int served = 0;    ///< The calls in which it gave a curve.
  int repeated = 0;  ///< Those that were made again. The figures below are of these.
  int saved = 0;     ///< They throw only without it.
  int spoiled = 0;   ///< They throw only with it.
  int narrowed = 0;  ///< They throw either way, but without it the error is over twice as large.
  double seconds_with = 0, seconds_without = 0;
  double worst = 0;  ///< Of errors_apart.

  /// A throw takes seconds, and a route that has saved so many calls has earned its place.
  [[nodiscard]] bool proven() const { return saved >= 4; }

  void add(const call& with, const call& without) {
    ++repeated;
    saved += without.threw && !with.threw ? 1 : 0;
    spoiled += with.threw && !without.threw ? 1 : 0;
    narrowed += with.threw && without.threw && without.found.error > 2 * with.found.error ? 1 : 0;
    seconds_with += with.seconds;
    seconds_without += without.seconds;
    worst = std::max(worst, errors_apart(with, without));
  }
};

inline std::string name_of(route name) { return std::string(route_names[static_cast<std::size_t>(name)]); }

inline void log_call(const std::string& label, const call& made) {
  std::fprintf(stderr, "%s %s%.0e %.2f s", label.c_str(), made.threw ? "THREW " : "",
               made.found.error / made.found.value, made.seconds);
}

/// Makes a call with all routes, and then without each of those in `scores` that served it. Returns the first.
inline call compare_routes(const book& drawn, posed_question question, double at, double tolerance,
                           std::vector<route_score>& scores) {
  // One book is solved at a time, so processor time can stand for the clock's, which other work would disturb.
  const auto ask = [&](const route_choice& choice) {
    const std::clock_t start = std::clock();
    call made =
        attempt([&](double x, const ruin::solver& how) { return question(drawn.pose(choice), x, how); }, at, tolerance);
    made.seconds = static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC;
    return made;
  };
  route_set served;
  const call with = ask({.watch = [&](route name) { served.add(name); }});
  log_call("", with);
  for (route_score& score : scores) {
    if (!served.has(score.name)) continue;
    ++score.served;
    if (score.proven()) continue;
    route_choice choice;
    choice.barred.add(score.name);
    const call without = ask(choice);
    log_call("; without " + name_of(score.name), without);
    std::fprintf(stderr, ", %.2f errors apart", errors_apart(with, without));
    score.add(with, without);
  }
  std::fputc('\n', stderr);
  return with;
}

/// `names` is a list with commas, or "each". Prints a table, and a line for each call on standard error. False if no
/// route has such a name, or if two answers differ by more than their errors.
inline bool print_route_wins(const std::string& names, const std::vector<kind>& kinds,
                             const std::vector<std::size_t>& books) {
  std::vector<route_score> scores;
  for (std::size_t k = 0; k < route_names.size(); ++k) {
    const auto name = static_cast<route>(k);
    if (names == "each" || ("," + names + ",").find("," + name_of(name) + ",") != std::string::npos)
      scores.push_back({name});
  }
  if (scores.empty()) {
    std::fprintf(stderr, "solver_hunt: no route is called %s\n", names.c_str());
    return false;
  }
  for (const std::size_t number : books) {
    const kind& sort = kinds[number % kinds.size()];
    dice d = dice_of(number);
    const book drawn = sort.draw(d);
    const auto compare = [&](const char* what, posed_question question, double at) {
      std::fprintf(stderr, "%zu %s:", number, what);
      return compare_routes(drawn, question, at, sort.tolerance, scores).found.value;
    };
    const double required = compare("capital", capital_of, draw_aims(d, sort.tolerance).target);
    const std::vector<double> capitals = draw_capitals(d, drawn, required);
    compare("anywhere", probability_of, capitals[0]);
    compare("kink", probability_of, capitals[1]);
  }
  std::puts(
      "| route | calls served | made again | throw only without it | throw only with it | throw, with a narrower error "
      "| with it, s | without it, s | worst difference, in errors |\n|---|---|---|---|---|---|---|---|---|");
  for (const route_score& each : scores) {
    std::printf("| `%s` | %d | %d | %d | %d | %d | %.2f | %.2f | %.2f |\n", name_of(each.name).c_str(), each.served,
                each.repeated, each.saved, each.spoiled, each.narrowed, each.seconds_with, each.seconds_without,
                each.worst);
  }
  return std::ranges::all_of(scores, [](const route_score& each) { return each.worst <= 1; });
}

}  // namespace solver_hunt
