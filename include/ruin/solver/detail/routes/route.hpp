// The names of the solver's routes, and how a test or a hunt overrules the choice among them. See route_table.hpp.
#pragma once

#include <array>
#include <bitset>
#include <cstddef>
#include <functional>
#include <string_view>

namespace ruin::detail::routing {

/// A route is an algorithm that gives psi on a range of capitals, with its error.
enum class route {
  poisson_total,
  atom_total,
  lattice,
  seal,
  panels,
  finer_panels,
  fine_steps,
  rate_mixture,
  cluster_total,
  listed_periods,
  period_steps,
  wait_steps
};

/// In the order of the enumeration.
inline constexpr std::array<std::string_view, 12> route_names{
    "poisson_total", "atom_total",   "lattice",       "seal",           "panels",       "finer_panels",
    "fine_steps",    "rate_mixture", "cluster_total", "listed_periods", "period_steps", "wait_steps"};

class route_set {
 public:
  void add(route name) { members_[static_cast<std::size_t>(name)] = true; }
  [[nodiscard]] bool has(route name) const { return members_[static_cast<std::size_t>(name)]; }
  [[nodiscard]] bool empty() const { return members_.none(); }

 private:
  std::bitset<route_names.size()> members_;
};

/// By default the table decides. If no route that is left covers the book, a question throws convergence_error.
struct route_choice {
  route_set forced{};  ///< Unless it is empty, only these are tried, and whatever they cost.
  route_set barred{};
  std::function<void(route)> watch{};  ///< Hears of each route that gives a curve, on the thread that solved.

  [[nodiscard]] bool tries(route name, bool pays) const {
    return !barred.has(name) && (forced.empty() ? pays : forced.has(name));
  }
};

}  // namespace ruin::detail::routing
