// The routes by which `compound` finds the law of a total, and the order in which they are tried.
//
//   route         how                                               serves
//   listing       adds up every sum of claims, exactly              claims that are all atoms, if their sums are few
//   inversion     inverts the transform of two claims or more       smooth claims, a lattice, or many claims
//   split         convolves up to 24 or 300 claims, inverts more    kinked claims, if few and many can both come
//   convolution   convolves as many claims as can come              kinked claims, up to 1,500 of them
//
// The last three are one split_total, with different numbers of claims convolved, and table_builder tabulates it.
//
// Each route checks its own error, and the first that meets the tolerance wins. So the order decides only the time: a
// route that fails has wasted its budget. A route that is wrongly left out can make `compound` throw.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <ruin/core/detail/checks.hpp>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/detail/numerics/ties.hpp>
#include <ruin/laws/detail/claim_tail.hpp>
#include <ruin/laws/detail/compound/split_total.hpp>
#include <ruin/laws/detail/compound/table_builder.hpp>
#include <ruin/laws/detail/compound/tabulated_total.hpp>
#include <ruin/laws/detail/compound/total_terms.hpp>
#include <ruin/laws/detail/convolution/atom_sums.hpp>
#include <ruin/laws/detail/totals/kept_count.hpp>
#include <utility>
#include <vector>

namespace ruin::detail {

/// The most atoms that a listed total may have.
inline constexpr std::size_t most_listed_totals = 1'000'000;

/// Each sum of claims that are all atoms, with the chance that it is the total. Nothing if there are too many.
template <on_demand = void>
std::optional<atom_list> sums_of_atoms(const total_terms& terms) {
  constexpr std::size_t most_products = 30'000'000, most_held = 4 * most_listed_totals;
  const atom_list& claims = terms.tail.atoms;
  const std::int64_t most_claims = terms.count.reach(total_terms::neglected, most_products);
  // Claims so close that long sums of them tie would be joined again and again, and the sums would drift unseen.
  const double tie = 100 * same_sum * static_cast<double>(most_claims) * claims.back().position;
  const auto close = [tie](const atom<double>& a, const atom<double>& b) { return b.position - a.position < tie; };
  if (claims[0].position < tie || std::ranges::adjacent_find(claims, close) != claims.end()) return std::nullopt;

  atom_list sum{{0, 1}}, all;
  std::size_t products = 0;
  for (std::int64_t n = 1; n <= most_claims; ++n) {
    products += (sum.size() + 100) * claims.size();
    if (products > most_products || all.size() > most_held || sum.size() * claims.size() > most_held)
      return std::nullopt;
    sum = combined(sum, claims, false, 0);
    // A sum is dropped once it cannot matter to n claims or to more.
    const double exactly = terms.count.pmf(n), at_least = terms.count.survival(n - 1);
    std::erase_if(sum, [&](const atom<double>& each) { return each.mass * at_least < total_terms::last_tail; });
    for (const auto& [position, mass] : sum) {
      if (exactly * mass > total_terms::last_tail) all.push_back({position, exactly * mass});
    }
  }
  sort_by_position(all);
  return all;
}

/// The route by listing. Null if there are too many sums.
template <on_demand = void>
shared_total list_total(const total_terms& terms) {
  constexpr double least_tail = 1e-24;  // Below it the sums that were dropped would show.
  const std::optional<atom_list> sums = sums_of_atoms(terms);
  if (!sums) return nullptr;
  const atom_masses<double> masses(*sums);
  const std::vector<double> claims = terms.claims.breakpoints();
  const bounds<double> ends = terms.support();
  hazard_table<> table(ends.lower, first_hazard(terms.count));
  std::vector<double> kinks;
  for (auto next = sums->begin(); next != sums->end() && table.hazards().back() < -std::log(least_tail);) {
    const double x = std::clamp(terms.amount_at(next->position, claims), ends.lower, ends.upper);
    // Different numbers of claims can have the same sum, and then make one step.
    const double past = next->position * (1 + same_sum);
    const double hazard = hazard_of({masses.above(past), terms.count.pmf(0) + masses.up_to(past)});
    x > table.edges().back() ? table.add_step(x, hazard) : table.jump_to(hazard);
    kinks.push_back(x);
    while (next != sums->end() && next->position <= past) ++next;
  }
  if (kinks.size() > most_listed_totals) return nullptr;
  return complete_table(terms, std::move(table), 0, std::move(kinks), false);
}

/// Listing is tried for atoms on no lattice, or on one so fine that the largest claim is 10,000 steps. On a coarser
/// lattice the inversion is exact too, and its cost does not grow with the number of claims.
inline bool is_worth_listing(const total_terms& terms) {
  return terms.structure.atomic && terms.structure.step < 1e-4 * terms.tail.atoms.back().position;
}

/// Any route but listing: how to split the total, and when to give up.
struct compound_route {
  std::int64_t convolved;  ///< The m of split_total.
  double most_nodes;       ///< The values of the transform in one inversion.
  double most_work;        ///< Those in all the inversions of a table.
};

/// The cheapest of those that are likely to serve comes first.
inline std::vector<compound_route> compound_routes(const total_terms& terms) {
  constexpr std::size_t few_kinks = 24, most_kinks = 400;
  constexpr std::int64_t most_convolved = 1500;
  constexpr compound_route quick_inversion{1, 0x1p12, 1e6}, thorough_inversion{1, 0x1p17, 4e6};
  constexpr compound_route short_split{24, 0x1p14, 1e6}, long_split{300, 0x1p17, 4e6};
  const std::size_t kinks = terms.tail.kinks.size();
  const std::int64_t most_claims = terms.count.reach(total_terms::neglected, most_convolved + 1);
  const compound_route convolution{most_claims, 0, 0};

  // On a lattice the inversion is a finite sum, so kinks do not slow it.
  if (terms.structure.atomic && terms.structure.step > 0) return {quick_inversion, thorough_inversion};
  // There is nothing to convolve, or the sums of the kinks are more than a grid can hold.
  if (most_claims < 2 || kinks > most_kinks) return {thorough_inversion};

  // With no kinks the inversion nearly always serves. With many, each is slight, and a grid for their sums is costly.
  const bool inversion_first = kinks == 0 || kinks > few_kinks;
  std::vector<compound_route> routes{inversion_first ? thorough_inversion : quick_inversion};
  if (!inversion_first) {
    // A few kinks, such as a limit and a deductible, defeat the quick inversion unless the claims are many. A split
    // helps if so few claims can come at all, and is worth a try if it convolves far fewer than can come.
    if (most_claims > 100 && terms.count.survival(short_split.convolved) < 1) routes.push_back(short_split);
    if (most_claims > 600 && terms.count.survival(long_split.convolved) < 1) routes.push_back(long_split);
  }
  if (most_claims <= most_convolved) routes.push_back(convolution);
  if (!inversion_first) routes.push_back(thorough_inversion);
  return routes;
}

/// The table is made with no knowledge of the mean, E N E X, which therefore checks it.
template <on_demand = void>
void check_mean(const tabulated_total<>& total, const total_terms& terms) {
  if (!total.has_mean()) return;
  const double mean = terms.all_claims() * terms.claims.mean();
  const double found = total.support.lower + total.stop_loss(total.support.lower);
  if (!(std::abs(found - mean) <= terms.tolerance * mean))
    fail_to_converge("compound", "the mean", found, std::abs(found - mean));
}

[[noreturn]] inline void fail_to_tabulate(const total_terms& terms, const missed_tail& missed) {
  const double error = std::min(missed.value.error, 1.0);
  throw convergence_error("compound: the tail at " + text(missed.amount) + ", to a tolerance of " +
                              text(terms.tolerance) + ", did not converge: the best estimate is " +
                              text(missed.value.above) + ", with an error of about " + text(error) +
                              ". Pass a looser .tolerance" +
                              (terms.tail.atoms.size() > 1 ? ", or round the claims to a coarser unit" : ""),
                          missed.value.above, error);
}

template <on_demand>
shared_total tabulate_total(const claim_number& count, const any_law<>& claims, double tolerance) {
  const claim_number positive = number_kept(count, claims.survival(0));
  if (positive.mean == 0) {
    // The total is surely 0.
    return std::make_shared<const tabulated_total<>>(hazard_table<>(0, infinity()),
                                                     far_total<>(claims, 0, 0, 0, 0, false), bounds<double>{0, 0},
                                                     infinity(), 0, std::vector<double>());
  }
  const claim_tail tail = given_positive(tail_of_claims(claims));
  const total_terms terms{claims, positive, tail, fine_structure_of(tail), tolerance};
  if (is_worth_listing(terms)) {
    if (shared_total listed = list_total(terms)) return listed;
  }
  missed_tail farthest;  // If all routes fail, the error names the miss of the one that got farthest.
  for (const compound_route& route : compound_routes(terms)) {
    split_total<> total(terms, route.convolved, route.most_nodes);
    table_builder<> builder(terms, total, route.most_work);
    if (shared_total made = builder.build()) {
      check_mean(*made, terms);
      return made;
    }
    if (builder.missed().amount >= farthest.amount) farthest = builder.missed();
  }
  fail_to_tabulate(terms, farthest);
}

}  // namespace ruin::detail
