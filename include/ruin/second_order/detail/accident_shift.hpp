// The horizon `at` for renewal times, with or without delayed claims. The rest of the path is then the other claims of
// the large one's accident, and the accidents before and after it. Its mean varies a little with the large claim's time
// z, and to second order only its average counts, with the weight e^(-theta z), theta = r * the tail's index.
//
// For a measure n of times, write n_s(y) for the integral of e^(-s x) over [0, y]. Let m be that of the accidents, H of
// a delay, and d = m * H. An accident with the time y left, and those after it, cost on average
//
//   own(y) = mu_1 + E N mu_2 H_r(y),   later(y) = mu_1 m_r(y) + E N mu_2 d_r(y).
//
// Each pair of accidents is counted at the earlier one, whose time is x. The large claim is in that or in the later
// one:
//
//   w + c a(T) = integral of e^(-(theta + r) x) [O_theta (later + siblings) + L_theta own](T - x) m(dx) / L_theta(T).
//
// For a main claim O = 1, L = m and siblings = own - mu_1. For a delayed one O = H, L = d, and siblings is own with
// E N (N - 1) / E N in place of E N.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <ruin/arrivals/detail/measures/running_integral.hpp>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/detail/numerics/quadrature.hpp>
#include <ruin/models/book.hpp>
#include <ruin/second_order/detail/shifts.hpp>
#include <span>
#include <vector>

namespace ruin::detail {

template <on_demand>
estimate<double> accident_shift(const accident_book& terms, large_claim kind, double index) {
  constexpr double most_log_weight = 300, tolerance = 1e-9;
  const double r = terms.interest, end = terms.end, income = terms.premium * annuity(r, end);
  // What rounding can do to a sum of waits. No more, since a density with a pole has mass even there.
  double slack = epsilon() * end * std::clamp(static_cast<double>(terms.accidents.atoms.size()), 32.0, 4096.0);
  const double theta = r == 0 ? 0 : std::max(r * index, -most_log_weight / end);
  const bool main = kind == large_claim::main;
  const running_integral<> accidents(terms.accidents, r), delay(terms.delay, r), delayed(terms.delayed, r);
  const running_integral<> own_weight(terms.delay, theta), later_weight(main ? terms.accidents : terms.delayed, theta);
  const double total = later_weight(end, slack);
  if (!(total > 0)) return {-income, 0};

  const auto pairs_at = [&](double x) {
    const double y = std::max(end - x, 0.0), paid = terms.delayed_mean * delay(y, slack);
    const double own = terms.main_mean + terms.count * paid;
    const double later = terms.main_mean * accidents(y, slack) + terms.count * terms.delayed_mean * delayed(y, slack);
    const double in_this =
        main ? later + terms.count * paid : own_weight(y, slack) * (later + terms.main_mean + terms.other_count * paid);
    return std::exp(-(theta + r) * x) * (in_this + later_weight(y, slack) * own);
  };
  std::vector<double> cuts;
  double blur = 0;
  for (const measure_parts<double>* each : {&terms.accidents, &terms.delay, &terms.delayed}) {
    for (const double edge : each->edges) cuts.push_back(end - edge);
    for (const atom<double>& jump : each->atoms) cuts.push_back(end - jump.position);
    blur += 3 * each->relative_error;
  }
  for (const auto* each : {&accidents, &delay, &delayed, &own_weight, &later_weight})
    blur += 2 * each->relative_error();
  std::ranges::sort(cuts);
  const auto integrand = [&](std::span<double> times, std::size_t panel) {
    for (double& x : times) x = pairs_at(x) * terms.accidents.density(panel, x);
  };
  panel_sum<double, decltype(integrand)> sum(integrand, tolerance);
  const std::vector<double>& edges = terms.accidents.edges;
  for (std::size_t k = 0; k + 1 < edges.size(); ++k) add_between_cuts(sum, edges[k], edges[k + 1], cuts, k);
  estimate<double> pairs = sum.finish();
  const auto of_atoms = [&] {
    double part = 0;
    for (const atom<double>& each : terms.accidents.atoms) part += each.mass * pairs_at(each.position);
    return part;
  };
  const double tied = of_atoms();
  slack *= 4;
  pairs = {pairs.value + tied, pairs.error + 2 * std::abs(of_atoms() - tied)};
  return {pairs.value / total - income, (pairs.error + (blur + tolerance) * pairs.value) / total};
}

}  // namespace ruin::detail
