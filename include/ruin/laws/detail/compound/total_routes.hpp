// Chooses how a total is found.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/detail/numerics/ties.hpp>
#include <ruin/laws/detail/claim_tail.hpp>
#include <ruin/laws/detail/compound/erase_count.hpp>
#include <ruin/laws/detail/compound/table_builder.hpp>
#include <ruin/laws/detail/convolution/atom_sums.hpp>
#include <utility>
#include <vector>

namespace ruin::detail {

/// Lists every sum of claims that are all atoms. Null if there are too many.
template <on_demand = void>
shared_total list_total(const total_terms& terms) {
  constexpr std::size_t most_products = 30'000'000, most_listed = 1'000'000;
  constexpr double least_mass = 1e-30, least_tail = 1e-24;
  const std::int64_t most = terms.count.reach(total_terms::neglected, most_products);
  // Atoms that tie in a long sum would be joined again and again, and drift.
  const double tie = 100 * same_sum * static_cast<double>(most) * terms.tail.atoms.back().position;
  const auto close = [tie](const atom<double>& a, const atom<double>& b) { return b.position - a.position < tie; };
  if (std::ranges::adjacent_find(terms.tail.atoms, close) != terms.tail.atoms.end() ||
      terms.tail.atoms[0].position < tie)
    return nullptr;
  atom_list sum{{0, 1}}, all;
  for (std::size_t n = 1, work = 0; std::cmp_less_equal(n, most); ++n) {
    work += (sum.size() + 100) * terms.tail.atoms.size();
    if (work > most_products || all.size() > 4 * most_listed || sum.size() * terms.tail.atoms.size() > 4 * most_listed)
      return nullptr;
    sum = combined(sum, terms.tail.atoms, false, 0);
    const double chance = terms.count.pmf(static_cast<std::int64_t>(n)),
                 later = terms.count.survival(static_cast<std::int64_t>(n) - 1);
    std::erase_if(sum, [&](const atom<double>& each) { return each.mass * later < least_mass; });
    for (const auto& [position, mass] : sum) {
      if (chance * mass > least_mass) all.push_back({position, chance * mass});
    }
  }
  std::ranges::sort(all, {}, &atom<double>::position);
  const atom_masses<double> masses(all);
  const std::vector<double> own = terms.claims.breakpoints();
  const bounds<double> ends = support_of(terms);
  hazard_table<> table(ends.lower, first_hazard(terms.count));
  std::vector<double> kinks;
  for (std::size_t i = 0; i < all.size() && table.hazards().back() < -std::log(least_tail);) {
    const double x = std::clamp(terms.amount_at(all[i].position, own), ends.lower, ends.upper),
                 past = all[i].position * (1 + same_sum);
    const double hazard = hazard_of({masses.above(past), terms.count.pmf(0) + masses.up_to(past)});
    x > table.edges().back() ? table.add_step(x, hazard) : table.jump_to(hazard);
    kinks.push_back(x);
    while (i < all.size() && all[i].position <= past) ++i;
  }
  return kinks.size() > most_listed ? nullptr : complete_table(terms, std::move(table), 0, std::move(kinks), false);
}

/// The table is made with no knowledge of the mean, which therefore checks it.
template <on_demand = void>
void check_mean(const tabulated_total<>& total, const total_terms& terms) {
  if (!total.has_mean()) return;
  const double mean = terms.count.mean / terms.claims.survival(0) * terms.claims.mean();
  const double found = total.support.lower + total.stop_loss(total.support.lower);
  if (!(std::abs(found - mean) <= terms.tolerance * mean))
    fail_to_converge("compound", "the mean", found, std::abs(found - mean));
}

struct total_attempt {
  std::int64_t few;
  double most_nodes, most_work;
};

/// In the order in which they are likely to serve, for their cost.
inline std::vector<total_attempt> attempts_for(const total_terms& terms) {
  constexpr std::size_t few_kinks = 24, most_kinks = 400;
  constexpr std::int64_t long_count = 1500;
  constexpr double quick_nodes = 0x1p12, many_nodes = 0x1p17, quick_work = 1e6, much_work = 4e6;
  const total_attempt thorough{1, many_nodes, much_work};
  const std::size_t kinks = terms.tail.kinks.size();
  const std::int64_t last = terms.count.reach(total_terms::neglected, long_count + 1);
  if (terms.texture.atomic && terms.texture.step > 0) return {{1, quick_nodes, quick_work}, thorough};
  if (kinks > most_kinks || last < 2) return {thorough};
  if (kinks == 0 || kinks > few_kinks) {
    if (last > long_count) return {thorough};
    return {thorough, {last, 0, 0}};
  }
  std::vector<total_attempt> found{{1, quick_nodes, quick_work}};
  if (last > 100 && terms.count.survival(24) < 1) found.push_back({24, 4 * quick_nodes, quick_work});
  if (last > 600 && terms.count.survival(300) < 1) found.push_back({300, many_nodes, much_work});
  if (last <= long_count) found.push_back({last, 0, 0});
  found.push_back(thorough);
  return found;
}

/// `count` is from erase_count.
template <on_demand = void>
shared_total tabulate_total(const claim_number& count, const any_law<>& claims, double tolerance) {
  constexpr double fine_lattice = 1e-4;
  const claim_number positive = number_kept(count, claims.survival(0));
  if (positive.mean == 0) {
    return std::make_shared<const tabulated_total<>>(hazard_table<>(0, infinity()),
                                                     far_total<>(claims, 0, 0, 0, 0, false), bounds<double>{0, 0},
                                                     infinity(), 0, std::vector<double>());
  }
  const claim_tail tail = given_positive(tail_of_claims(claims));
  const total_terms terms{claims, positive, tail, texture_of(tail), tolerance};
  if (terms.texture.atomic && terms.texture.step < fine_lattice * terms.tail.atoms.back().position) {
    if (shared_total listed = list_total(terms)) return listed;
  }
  double missed_at = 0;
  total_value missed{0, 0, infinity()};
  for (const total_attempt& attempt : attempts_for(terms)) {
    split_total<> total(terms, attempt.few, attempt.most_nodes);
    table_builder<> builder(terms, total, attempt.most_work);
    if (const shared_total made = builder.build()) return check_mean(*made, terms), made;
    if (builder.missed_at >= missed_at) missed_at = builder.missed_at, missed = builder.missed;
  }
  missed.error = std::min(missed.error, 1.0);
  throw convergence_error("compound: the tail at " + text(missed_at) + ", to a tolerance of " + text(tolerance) +
                              ", did not converge: the best estimate is " + text(missed.above) +
                              ", with an error of about " + text(missed.error) + ". Pass a looser .tolerance" +
                              (terms.tail.atoms.size() > 1 ? ", or round the claims to a coarser unit" : ""),
                          missed.above, missed.error);
}

RUIN_DETAIL_COMPILED_ELSEWHERE(tabulate_total<>);

}  // namespace ruin::detail
