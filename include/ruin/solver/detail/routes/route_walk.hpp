// The form of a table of routes, and the driver that walks one.
#pragma once

#include <concepts>
#include <functional>
#include <memory>
#include <optional>
#include <ruin/solver/detail/problem/posed_problem.hpp>
#include <ruin/solver/detail/routes/best_curve.hpp>
#include <ruin/solver/detail/routes/route.hpp>
#include <utility>
#include <vector>

namespace ruin::detail::routing {

template <std::destructible Book>
struct route_row {
  route name;
  /// Whether the route's value and error hold for this book. A wrong "yes" is a wrong answer.
  bool (*covers)(const Book&, const curve_request&);
  /// Whether it is worth its cost at this place in the table. A wrong "yes" costs time, and a wrong "no" may cost the
  /// tolerance. Neither makes an error too small.
  bool (*pays)(const Book&, const curve_request&);
  /// It gets the capitals that are still missed. It returns null if it finds that it cannot take them.
  shared_solved_curve (*solve)(const Book&, const curve_request&);
  /// The row is passed over if this route has given a curve.
  std::optional<route> unless{};
};

template <std::destructible Book>
struct route_table {
  std::vector<route_row<Book>> rows;

  void add(const route_row<Book>& row) { rows.push_back(row); }
};

template <std::destructible Book>
bool always(const Book& /*book*/, const curve_request& /*request*/) {
  return true;
}

/// Goes down the table until the tolerance is met at all the capitals.
template <std::destructible Book>
shared_solved_curve walk_routes(const route_table<Book>& table, const Book& book, const route_choice& choice,
                                const curve_request& request) {
  const auto best = std::make_shared<best_curve<>>(request);
  route_set answered;
  for (const route_row<Book>& row : table.rows) {
    if (row.unless && answered.has(*row.unless)) continue;
    if (!choice.tries(row.name, row.pays(book, request)) || !row.covers(book, request)) continue;
    const std::optional<curve_request> missed = best->missed();
    if (!missed) break;
    if (!best->add(row.solve(book, *missed))) continue;
    answered.add(row.name);
    if (choice.watch) choice.watch(row.name);
  }
  return best;
}

/// For posed_problem::solve.
template <std::destructible Book>
std::function<shared_solved_curve(const curve_request&)> solve_by(route_table<Book> table,
                                                                  std::shared_ptr<const Book> book,
                                                                  const route_choice& choice) {
  return [table = std::move(table), book = std::move(book), choice](const curve_request& request) {
    return walk_routes(table, *book, choice, request);
  };
}

}  // namespace ruin::detail::routing
