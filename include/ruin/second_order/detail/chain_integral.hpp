// The shift for Poisson and Cox arrivals. Given a claim at time t in state j, the rest of the path is an ordinary one
// that passes through j at t, so
//
//   w_j(t) = E[Y(t) given j at t] + e^(-r t) E_j M(T - t),   (1)
//
// where M is the worst loss that the horizon checks. On `at` that is Y itself, and otherwise it needs the solver.
#pragma once

#include <cmath>
#include <cstddef>
#include <functional>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/detail/numerics/markov_chain.hpp>
#include <ruin/detail/numerics/matrix.hpp>
#include <ruin/second_order/detail/chain_means.hpp>
#include <ruin/second_order/detail/shifted_claims.hpp>
#include <ruin/second_order/detail/shifts.hpp>
#include <utility>
#include <vector>

namespace ruin::detail {

/// Each state's mean claims less its premium, for a unit of time.
inline std::vector<double> drifts_of(const chain_terms& terms) {
  std::vector<double> each = terms.book.intensities;
  for (std::size_t j = 0; j < each.size(); ++j) each[j] = each[j] * terms.mean_claim - terms.book.premiums[j];
  return each;
}

/// The single-jump integral with the shift (1).
template <on_demand>
std::function<estimate<double>(double)> shift_by_chain(const chain_terms& terms) {
  if (terms.time == 0) return [](double /*capital*/) { return estimate<double>{}; };
  const bool endless = !is_finite(terms.time);
  const double end = endless ? last_growth / terms.interest : terms.time;
  const chain_means<> means(terms.book, drifts_of(terms), terms.interest, end, !terms.worst);
  shifted_streams streams{.claims = terms.claims,
                          .count = terms.book.states(),
                          .edges = means.edges(),
                          .interest = terms.interest,
                          .endless = endless,
                          .steep_end = terms.worst && !endless,
                          .shift_error = means.error() + (terms.worst ? terms.worst->error : 0),
                          .rate_error = 4 * chain_means<>::tolerance};
  streams.at = [means, worst = terms.worst, rates = terms.book.intensities, r = terms.interest, end](std::size_t j,
                                                                                                     double t) {
    const chain_means<>::moment then = means.at(j, t);
    return shifted_streams::moment{rates[j] * then.chance,
                                   then.before + (worst ? std::exp(-r * t) * worst->at(j, end - t) : then.after)};
  };
  return [claims = shifted_claims<>(std::move(streams))](double capital) { return claims.single_jump(capital); };
}

/// With the stationary law pi, the intensities a, the drifts D and the mean gain g a claim, the claims by level have
/// the transform p (-Q - theta D - theta^2 diag(a) E X^2 / 2 - ...)^-1 a. Its expansion at theta = 0 gives
///
///   w = E X^2 / (2 g) + p h + pi D h / (g pi a) + pi (a E M) / pi a,   where -Q h = g a + D 1.
template <on_demand>
estimate<double> chain_level_shift(const chain_terms& terms, double gain, const estimate<double>& lingering) {
  const modulated_book<double>& book = terms.book;
  const std::vector<double> stationary = stationary_law(book.generator).value(), drifts = drifts_of(terms);
  const std::size_t home = place_of_largest(stationary);
  std::vector<double> side = drifts;
  add_multiple<double>(side, gain, book.intensities);
  side[home] = 0;
  const std::vector<double> h = stopped_chain(book.generator, unit_vector<double>(book.states(), home)).solve(side);
  double shift = lingering.value + dot(book.initial, h);
  const double rate = dot(stationary, book.intensities);
  for (std::size_t j = 0; j < book.states(); ++j) {
    shift += stationary[j] * (drifts[j] * h[j] / gain + book.intensities[j] * terms.worst->at(j, infinity())) / rate;
  }
  return {shift, lingering.error + terms.worst->error};
}

}  // namespace ruin::detail
