// Which routes cover a book with Markovian arrivals, and when they pay. Every threshold of that choice is here.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <iterator>
#include <memory>
#include <ruin/laws/detail/claim_tail.hpp>
#include <ruin/solver/detail/problem/posed_problem.hpp>
#include <ruin/solver/detail/problem/problem.hpp>
#include <ruin/solver/detail/rough/atom_totals.hpp>
#include <ruin/solver/detail/rough/poisson_weights.hpp>
#include <ruin/solver/detail/rough/rough_book.hpp>
#include <ruin/solver/detail/routes/best_curve.hpp>
#include <ruin/solver/detail/totals/kept_total.hpp>
#include <vector>

namespace ruin::detail::routing {

struct markov_book {
  solver_problem problem;                     ///< As the panels take it.
  std::shared_ptr<const rough_book> in_time;  ///< As the routes in the time domain take it.
  bool rough;                                 ///< Whether the claims have an atom, a kink or a narrow peak.
  shared_kept_total total{};                  ///< Null unless poisson_total may be tried.

  [[nodiscard]] bool timed() const { return is_finite(problem.time); }
};

// The thresholds. Each one only moves work between routes, so a wrong value costs time or the tolerance, never an error
// that is too small.

/// Up to so many kinks, their sums are few enough for panels to end at each, and for Seal's formula to be cut there.
/// Too high a limit has both spend all their work and still miss. Too low a limit sends reinsured claims to the fine
/// steps, which take seconds and seldom reach eight digits.
inline constexpr std::ptrdiff_t most_followed_kinks = 6;

/// Up to so many claims in the horizon, the kinks still show in psi as fronts. More claims smooth them away, and then
/// plain panels are quicker than Seal's formula or panels that follow the fronts, and as good.
inline constexpr double most_claims_with_fronts = 40;

/// Following fronts rules out the panels' reduced model, and then the work grows with the cube of the states. Past this
/// number it runs out before the fronts are resolved.
inline constexpr std::size_t most_states_with_fronts = 4;

/// From so many claims on, a total is smooth even if the claims are not. Below that its inversion would mostly run to
/// its last node and miss. Above it, the routes for atoms slow down with each claim.
inline constexpr double least_claims_of_smooth_total = 200;

/// Seal's panels cover the whole range for each number of claims, and those of the equation only once. So past this
/// range, in typical claims, the equation goes first.
inline constexpr double largest_quick_seal_range = 1e30;

/// In multiplications. A lattice of less work is about as quick as the panels, and exact, so it goes before them. One
/// of more work waits until they have missed, and then may take a few seconds, as any miss does.
inline constexpr double quick_lattice_work = 2e8, slow_lattice_work = 6e9;

/// In nodes times steps times states, for one grid: a few seconds again.
inline constexpr double fine_steps_work = 8e7;

/// The share of their usual work that the panels get where they are unlikely to succeed, or need not. A larger share
/// delays the routes below them, and a smaller one sends easy books to those slow routes.
inline constexpr double brief_effort = 0.03;

// What the conditions ask of the claims.

/// Of the claims' tail, up to the most that the surplus can be.
inline std::ptrdiff_t kinks_in_reach(const markov_book& book, const curve_request& request) {
  const std::vector<double>& kinks = book.in_time->tail.kinks;
  return std::ranges::upper_bound(kinks, book.in_time->reach(request.range)) - kinks.begin();
}

inline bool has_few_kinks(const markov_book& book, const curve_request& request) {
  return kinks_in_reach(book, request) <= most_followed_kinks;
}

/// Whether a few kinks in reach, or else a narrow peak, send fronts across psi that are still sharp at the horizon.
inline bool has_sharp_fronts(const markov_book& book, const curve_request& request) {
  const rough_book& in_time = *book.in_time;
  return has_few_kinks(book, request) && (kinks_in_reach(book, request) > 0 || in_time.tail.kinks.empty()) &&
         in_time.pace().rate * in_time.time <= most_claims_with_fronts;
}

// The column `covers`. The table has already seen to the horizon.

/// Plain panels see all that such claims do to psi.
inline bool is_smooth(const markov_book& book, const curve_request& /*request*/) { return !book.rough; }

inline bool is_rough(const markov_book& book, const curve_request& /*request*/) { return book.rough; }

/// With Poisson arrivals and no premium, psi is the tail of the discounted total.
inline bool is_total(const markov_book& book, const curve_request& request) {
  constexpr double most_growth = 40;  // A discounted claim is a mean over so many e-folds of the claims' tail.
  const solver_problem& problem = book.problem;
  return problem.states == 1 && problem.premiums[0] == 0 && std::abs(problem.interest * problem.time) <= most_growth &&
         request.range <= largest_total;
}

/// With no premium and no interest, and claims that are all atoms, psi is a staircase. The route needs the law of the
/// number of claims. On first_claims that is binomial, unless the claims can stop for good.
inline bool is_atom_total(const markov_book& book, const curve_request& request) {
  // Each claim costs a convolution, so more would leave no work for a fine grid. A longer range would leave none fine.
  constexpr double most_counted_claims = 5000, largest_range = 1e12;
  const solver_problem& problem = book.problem;
  if (!book.in_time->still() || problem.ultimate()) return false;
  const bool may_stop = std::ranges::find(problem.silent, true) != problem.silent.end();
  const bool countable = book.timed() ? largest_of(book.in_time->leaving) * problem.time <= most_poisson_mean
                                      : !may_stop && static_cast<double>(problem.claims) <= most_counted_claims;
  const double range = near_capitals(request).range;
  return countable && range <= largest_range && all_atoms(book.in_time->tail, atom_totals<>::looks_up_to(range));
}

/// With no interest and one premium rate, the premium line is the same on every path. Whether the claims lie on a
/// lattice depends on how far that line reaches, so the route itself finds that out.
inline bool is_straight(const markov_book& book, const curve_request& /*request*/) { return book.in_time->straight(); }

/// Seal's formula needs Poisson arrivals, a premium and no interest.
inline bool is_seal_book(const markov_book& book, const curve_request& /*request*/) {
  const rough_book& in_time = *book.in_time;
  return in_time.states() == 1 && in_time.interest == 0 && in_time.premiums[0] > 0 &&
         in_time.rate(0) * in_time.time <= most_poisson_mean;
}

// The column `pays`.

/// A curve that is kept has no capitals of its own to test a route on, so it gets the first that is sure to fit.
inline bool rough_at_points(const markov_book& book, const curve_request& request) {
  return book.rough && !request.points.empty();
}

/// A first look needs no more than the quick routes give.
inline bool rough_in_earnest(const markov_book& book, const curve_request& request) {
  return rough_at_points(book, request) && !request.first_look;
}

/// A total of few claims keeps their kinks. If those are few, the inversion is good at most capitals, though not at all
/// of them, as a curve that is kept must be.
inline bool total_is_smooth(const markov_book& book, const curve_request& request) {
  const solver_problem& problem = book.problem;
  if (problem.busiest * problem.time * problem.tail.survival(0) >= least_claims_of_smooth_total) return true;
  return std::ssize(problem.tail.kinks) <= most_followed_kinks && !all_atoms(problem.tail, infinity()) &&
         !(book.rough && request.points.empty());
}

/// Seal's formula is for kinks, which the inversion in time cannot see, and needs them to be few.
inline bool seal_fits(const markov_book& book, const curve_request& request) {
  return kinks_in_reach(book, request) > 0 && has_few_kinks(book, request);
}

inline bool seal_is_quick(const markov_book& book, const curve_request& request) {
  return seal_fits(book, request) && has_sharp_fronts(book, request) && request.range < largest_quick_seal_range;
}

inline bool seal_is_feasible(const markov_book& book, const curve_request& request) {
  return seal_fits(book, request) && rough_in_earnest(book, request);
}

/// With many kinks, the first panels had only a brief effort.
inline bool panels_cut_short(const markov_book& book, const curve_request& request) {
  return !has_few_kinks(book, request) && rough_in_earnest(book, request);
}

}  // namespace ruin::detail::routing
