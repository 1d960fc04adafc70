// The number of claims that are kept, when each of a count is kept with the same chance. A total keeps those above 0.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <ruin/core/detail/checks.hpp>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/detail/numerics/matrix.hpp>
#include <ruin/laws/counts.hpp>
#include <ruin/laws/detail/claim_number.hpp>
#include <ruin/laws/detail/totals/generating_function.hpp>
#include <vector>

namespace ruin::detail {

/// Of the family that `generating_function` has in closed form. Keeping claims at random changes only its mean.
template <on_demand = void>
claim_number number_in_family(double mean, double dispersion) {
  const double trials = dispersion < 0 ? std::round(-1 / dispersion) : 0;
  claim_number made = dispersion == 0 ? members_of_count(poisson_count({.mean = mean}))
                      : dispersion > 0
                          ? members_of_count(negative_binomial_count({.size = 1 / dispersion, .mean = mean}))
                          : members_of_count(binomial_count({.trials = static_cast<std::int64_t>(trials),
                                                             .probability = std::min(mean / trials, 1.0)}));
  made.pairs = mean * mean * (1 + dispersion);
  made.dispersion = dispersion;
  made.first = static_cast<std::int64_t>(mean >= trials ? trials : 0);
  made.last = trials > 0 ? static_cast<std::int64_t>(trials) : std::numeric_limits<std::int64_t>::max();
  return made;
}

inline constexpr double least_listed_chance = 1e-45;

/// A user's count, from its pmf. Its survival function may have no digits far out, so it only says where to look.
template <on_demand = void>
count_list list_count(const claim_number& given) {
  constexpr std::int64_t farthest = 8'000'000;
  constexpr std::size_t longest = 60'000;
  constexpr double rounding = 1e-14, largest_miss = 1e-9;
  const auto refuse = [&] {
    throw convergence_error("compound: the count's chances must fall below " + text(least_listed_chance) + " within " +
                                text(longest) +
                                " consecutive values, but do not. The library's own counts have no such limit",
                            missing(), infinity());
  };
  count_list list;
  const std::int64_t likely = given.reach(rounding, farthest);
  for (std::int64_t k = 0, idle = 0; k <= likely || idle < std::max<std::int64_t>(16, likely / 16); ++k) {
    if (k >= farthest || list.chances.size() > longest + static_cast<std::size_t>(idle)) refuse();
    const double chance = given.pmf(k);
    if (!(chance >= 0 && chance <= 1)) check_probability("compound", "the count's pmf at " + text(k), chance);
    idle = chance < least_listed_chance ? idle + 1 : 0;
    if (list.chances.empty()) list.first = k;
    if (idle == 0 || !list.chances.empty()) list.chances.push_back(chance);
  }
  while (!list.chances.empty() && list.chances.back() < least_listed_chance) list.chances.pop_back();
  const double total = sum_of(list.chances);
  check(std::abs(total - 1) <= largest_miss, "compound", "the sum of the count's pmf", total, "be 1");
  for (double& chance : list.chances) chance /= total;
  const double mean = list.mean();
  check(std::abs(mean - given.mean) <= largest_miss * mean, "compound", "the count's mean", given.mean,
        "be that of its pmf, " + text(mean));
  return list;
}

/// Each claim is kept with the given chance.
template <on_demand = void>
count_list thinned(const count_list& all, double kept) {
  if (kept == 1) return all;
  std::vector<double> sum(static_cast<std::size_t>(all.first) + all.chances.size());
  const double odds = kept / (1 - kept);
  for (std::size_t j = 0; j < all.chances.size(); ++j) {
    const std::size_t claims = static_cast<std::size_t>(all.first) + j;
    const auto n = static_cast<double>(claims), mode = std::floor(n * kept);
    const double peak =
        all.chances[j] * binomial_count({.trials = static_cast<std::int64_t>(claims), .probability = kept})
                             .pmf(static_cast<std::int64_t>(mode));
    for (double k = mode, term = peak; k <= n && term > least_listed_chance; term *= odds * (n - k) / (k + 1), ++k)
      sum[static_cast<std::size_t>(k)] += term;
    for (double k = mode, term = peak; k > 0 && term > least_listed_chance; --k)
      sum[static_cast<std::size_t>(k) - 1] += term *= k / (odds * (n - k + 1));
  }
  while (sum.back() == 0) sum.pop_back();
  const auto first = std::ranges::find_if(sum, [](double chance) { return chance > 0; });
  return {first - sum.begin(), {first, sum.end()}};
}

template <on_demand = void>
claim_number number_from_list(const count_list& list) {
  const auto size = static_cast<std::int64_t>(list.chances.size());
  claim_number made{.first = list.first, .last = list.first + size - 1};
  std::vector<double> from(list.chances.size() + 1);
  for (std::size_t j = list.chances.size(); j-- > 0;) {
    const double n = static_cast<double>(list.first) + static_cast<double>(j);
    from[j] = from[j + 1] + list.chances[j];
    made.mean += n * list.chances[j];
    made.pairs += n * (n - 1) * list.chances[j];
  }
  std::size_t summits = 0;
  for (std::size_t j = 1; j + 1 < list.chances.size(); ++j)
    summits += list.chances[j] > list.chances[j - 1] && list.chances[j] >= list.chances[j + 1] ? 1U : 0U;
  made.spiky = summits > 2;
  made.pmf = [list, size](std::int64_t k) {
    return k < list.first || k - list.first >= size ? 0 : list.chances[static_cast<std::size_t>(k - list.first)];
  };
  made.survival = [from, size, first = list.first](std::int64_t k) {
    return k < first ? 1 : std::min(from[static_cast<std::size_t>(std::min(k - first, size - 1) + 1)], 1.0);
  };
  return made;
}

/// From erase_count.
template <on_demand = void>
claim_number number_kept(const claim_number& given, double kept) {
  check_non_negative("compound", "the count's mean", given.mean);
  if (given.mean == 0 || kept == 0) return number_from_list({0, {1}});
  return given.dispersion ? number_in_family(given.mean * kept, *given.dispersion)
                          : number_from_list(thinned(list_count(given), kept));
}

}  // namespace ruin::detail
