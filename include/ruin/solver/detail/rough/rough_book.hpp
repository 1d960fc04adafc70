// A Markov book on a finite horizon, as the routes in the time domain take it. State by state, with psi = 1 below 0,
//
//   d psi / dt = (c + r u) psi' - leaving psi + quiet psi + claiming E psi(u - X).
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/detail/numerics/matrix.hpp>
#include <ruin/detail/numerics/roots.hpp>
#include <ruin/laws/detail/claim_tail.hpp>
#include <ruin/solver/detail/problem/motion.hpp>
#include <ruin/solver/detail/problem/terms.hpp>
#include <ruin/solver/detail/shared/ripple_bounds.hpp>
#include <span>
#include <vector>

namespace ruin::detail {

struct rough_book {
  claim_tail tail;  ///< A claim of 0 counts as a quiet move.
  matrix<double> quiet;
  matrix<double> claiming;
  std::vector<double> leaving;
  std::vector<double> premiums;
  double interest;
  double time;
  double claims;  ///< As in book_pace.

  [[nodiscard]] std::size_t states() const { return premiums.size(); }
  [[nodiscard]] double rate(std::size_t state) const { return sum_of(claiming.row(state)); }

  /// Whether the premium line is one straight line on every path.
  [[nodiscard]] bool straight() const { return interest == 0 && std::ranges::min(premiums) == largest_of(premiums); }

  /// Whether only claims move the surplus.
  [[nodiscard]] bool still() const { return interest == 0 && largest_of(premiums) == 0; }

  /// The most that the surplus can be.
  [[nodiscard]] double reach(double capital) const {
    return std::max(capital, flow{largest_of(premiums), interest}.after(capital, time));
  }

  /// A quiet state counts at the rate at which it is left.
  [[nodiscard]] book_pace pace() const {
    const double mean = sum_of(claiming.entries()) / static_cast<double>(states());
    double least = mean;
    for (const double each : leaving) least = each > 0 ? std::min(least, each) : least;
    return {least, std::ranges::min(premiums), interest, time, claims, largest_of(leaving) / least};
  }
};

template <on_demand = void>
rough_book rough_book_of(const claim_tail& tail, const markov_terms& terms) {
  const markov_form& form = terms.form;
  const double claims = terms.book.count < 0 ? infinity() : static_cast<double>(terms.book.count) * tail.survival(0);
  rough_book book{
      given_positive(tail), form.quiet_moves, form.claim_moves, {}, {}, terms.book.interest, terms.book.time, claims};
  const double positive = tail.survival(0);
  for (std::size_t i = 0; i < form.premiums.size(); ++i) {
    for (std::size_t j = 0; j < form.premiums.size(); ++j) {
      book.quiet(i, j) = i == j ? 0 : form.quiet_moves(i, j) + (1 - positive) * form.claim_moves(i, j);
      book.claiming(i, j) *= positive;
    }
    book.leaving.push_back(sum_of(book.quiet.row(i)) + book.rate(i));
    book.premiums.push_back(form.premiums[i] / tail.unit);
  }
  return book;
}

/// The tilt for a fast_convolution of psi with the masses of a lattice: under it the claims just reach the last point,
/// unless that would lift the kernel so far that its rounding swamps the first ones.
template <on_demand = void>
double levelling_tilt(std::span<const double> masses, double claims) {
  constexpr double most_log_lift = 8;
  const auto size = static_cast<double>(masses.size());
  const auto excess = [&](double tilt) {
    double mean = 0, lift = 0, factor = 1;
    const double ratio = std::exp(tilt);
    for (std::size_t l = 0; l < masses.size(); ++l, factor *= ratio) {
      mean += claims * std::abs(masses[l]) * factor * static_cast<double>(l);
      lift += claims * std::abs(masses[l]) * (factor - 1);
    }
    return std::max(mean / size, lift / most_log_lift) - 1;
  };
  // psi falls no lower than the chance of a claim past the last point.
  double beyond = 1;
  for (const double mass : masses) beyond -= mass;
  const double most = (2 - std::log(std::clamp(claims * beyond, 1e-15, 1.0))) / size;
  const double at_zero = excess(0), at_most = excess(most);
  return at_zero >= 0 ? 0 : at_most < 0 ? most : narrow_crossing<double>(excess, 0, at_zero, most, at_most, 0.02);
}

}  // namespace ruin::detail
