// The tail of the total T of N claims at any one amount, as the sum of two parts:
//
//   P(T > x) = P(T > x, N <= m) + P(T > x, N > m).
//
// N counts the claims above 0. The values go into the table that is the compound law (table_builder.hpp).
// Two methods are needed because each fails where the other works.
//
// - A sum of few claims keeps the jumps and kinks of the claims' law, such as a policy limit and its multiples.
//   Convolution on panels that end at those points is exact there, but its cost grows with the number of claims. It
//   gives the first part (convolved_claims.hpp).
// - Each further claim smooths the sum. Inverting a Laplace transform costs the same for any number of claims, but
//   converges slowly near a kink. It gives the second part (total_tail.hpp).
//
// total_routes.hpp chooses m, which is at least 1: one claim is the roughest sum of all, and its tail is the law's own.
// Every value comes with its error, so a poor m costs time or makes the route fail, and does not give a wrong number.
// convolved_claims.hpp names the one decision that could.
#pragma once

#include <algorithm>
#include <cstdint>
#include <memory>
#include <optional>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/detail/numerics/just_below.hpp>
#include <ruin/laws/detail/compound/convolved_claims.hpp>
#include <ruin/laws/detail/compound/total_terms.hpp>
#include <ruin/laws/detail/totals/counted_total.hpp>
#include <ruin/laws/detail/totals/total_tail.hpp>
#include <utility>
#include <vector>

namespace ruin::detail {

/// How the tail is read where it has steps.
enum class tail_reading {
  exact,            ///< With the steps of a lattice, and from the right at a jump.
  smooth,           ///< On the smooth curve that equals the tail halfway between lattice points. From the right.
  smooth_from_left  ///< The same, but from the left at a jump.
};

template <on_demand = void>
class split_total {
 public:
  /// `convolved` is m. `most_nodes` is the most values of the transform that one inversion may sum.
  split_total(const total_terms& terms, std::int64_t convolved, double most_nodes)
      : terms_(terms),
        positive_(terms.claims.survival(0)),
        no_claim_(terms.count.pmf(0)),
        one_claim_(terms.count.pmf(1)),
        many_(std::make_unique<counted_total<>>(terms.count, convolved, terms.tail, terms.structure), most_nodes) {
    if (convolved == 1) {
      // Each edge costs the table a panel, so the claims' kinks are left out if a lone claim is too rare to show them.
      // Should one show after all, the table finds it by halving, which is only slower.
      if (one_claim_ > 1e-6 * terms.tolerance * terms.count.survival(0)) edges_ = terms.claims.breakpoints();
      return;
    }
    // If more than m claims all but never come, their part is not inverted, and its whole chance counts as error.
    double& chance_of_more = many_.source->mass;
    if (chance_of_more <= total_terms::neglected) left_out_ = std::exchange(chance_of_more, 0);
    std::vector<double> chances;
    for (std::int64_t n = 0; n <= convolved; ++n) chances.push_back(terms.count.pmf(n));
    edges_ = few_.emplace(terms, std::move(chances), chance_of_more).edges();
  }

  /// P(T > x) and P(T <= x), with their error. Amounts are in money, here and below.
  total_value at(double x, tail_reading reading) {
    const bool from_left = reading == tail_reading::smooth_from_left;
    const total_value few = few_ ? few_->at(x, from_left) : of_one_claim(from_left ? just_below(x) : x);
    const total_value many = of_many_claims(x, few.above, reading != tail_reading::exact);
    return {.above = few.above + many.above,
            .below = few.below + many.below,
            .error = few.error + many.error + left_out_,
            .exact = many.exact};
  }

  /// Where the tail may jump or have a kink.
  [[nodiscard]] const std::vector<double>& edges() const { return edges_; }
  /// The step of which every claim is a multiple, or 0.
  [[nodiscard]] double lattice_step() const { return many_.source->step * terms_.tail.unit; }
  /// A total of more than m claims is below this with a chance of e^-45, and below `start` with one of e^-38.
  [[nodiscard]] double floor() const { return many_.floor() * terms_.tail.unit; }
  [[nodiscard]] double start() const { return many_.source->mass > 0 ? many_.start * terms_.tail.unit : 0; }
  /// The values of the transform that have been computed so far.
  [[nodiscard]] double work() const { return many_.work; }

 private:
  /// The chance that a positive claim is at most x, in the form that keeps more digits.
  [[nodiscard]] double claim_cdf(double x) const {
    return positive_ > 0.5 ? (terms_.claims.cdf(x) - terms_.claims.cdf(0)) / positive_
                           : 1 - terms_.claims.survival(x) / positive_;
  }

  /// The first part, for m = 1.
  [[nodiscard]] total_value of_one_claim(double x) const {
    return {one_claim_ * terms_.claims.survival(x) / positive_, no_claim_ + one_claim_ * claim_cdf(x)};
  }

  /// The second part, given the first part's tail.
  total_value of_many_claims(double x, double of_few, bool smooth) {
    // Two claims or more stay below x only if each does. Near 0 that is so rare that the part is all above x, to
    // rounding, and an inversion at so small an amount is spared.
    const double each = few_ ? 1 : claim_cdf(x), chance = many_.source->mass;
    if (each * each < epsilon() / 64) return {.above = chance, .error = chance * each * each, .exact = true};

    // The error is measured against the whole tail, so a part that is small beside the first needs few digits. It aims
    // at a fifth of the tolerance. Where the tolerance is absolute it still asks for seven digits, since the table
    // fits the logarithm of the tail, and would have to end where that is noise.
    constexpr double share = 0.2, seven_digits = 1e-7;
    const auto allowed = [&](double of_many) {
      const double whole = std::max(of_few + of_many, total_terms::last_tail);
      return share * std::max(terms_.tolerance * whole, std::min(terms_.allowed(0), seven_digits * whole));
    };
    return many_.at(x / terms_.tail.unit, allowed, smooth);
  }

  const total_terms& terms_;
  double positive_;                        ///< The chance that a claim is not 0.
  double no_claim_, one_claim_;            ///< P(N = 0) and P(N = 1).
  total_tail<> many_;                      ///< In the tail's unit.
  std::optional<convolved_claims<>> few_;  ///< Only for m > 1.
  double left_out_ = 0;
  std::vector<double> edges_;
};

}  // namespace ruin::detail
