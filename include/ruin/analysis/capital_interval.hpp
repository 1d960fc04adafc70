// How far the capital could move had the same book produced other losses: a percentile bootstrap.
#pragma once

#include <algorithm>
#include <cmath>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <ranges>
#include <ruin/core/detail/checks.hpp>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/detail/numerics/parallel.hpp>
#include <ruin/detail/vector/random.hpp>
#include <stdexcept>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace ruin {

struct bootstrap {
  std::size_t resamples = 399;
  double level = 0.9;
  std::uint64_t seed = 1;
  /// 0 means all available cores. The result does not depend on it.
  int threads = 0;
  /// Called on the calling thread with a number of resamples that have been started.
  std::function<void(std::size_t)> progress = {};
};

struct bootstrap_interval {
  /// Failed resamples count as 0 for `lower` and as infinite for `upper`, so they can only widen the interval.
  double lower;
  double upper;
  double level;
  std::size_t resamples;
  /// How many resamples have an infinite capital. They are answers, and are among `capitals`.
  std::size_t infinite;
  /// How many resamples gave no capital, and the message of the first.
  std::size_t failures;
  std::string first_failure;
  /// Of the resamples that did not fail, increasing.
  std::vector<double> capitals;
};

namespace detail {

inline constexpr std::string_view bootstrap_name = "capital_interval";

template <class Records>
concept record_sample = std::ranges::input_range<Records> && std::copyable<std::ranges::range_value_t<Records>>;

template <class Function, class Record>
concept capital_function = requires(const Function& f, const std::vector<Record>& resample) {
  static_cast<double>(f(resample));
};

/// Each record a Poisson(1) number of times, which is a Poisson(n) number of draws with replacement.
template <std::copyable Record>
std::vector<Record> poisson_resample(const std::vector<Record>& records, std::uint64_t seed, std::uint64_t number) {
  constexpr double one_over_e = 0.36787944117144233;
  random_lanes<> random;
  random.start(seed, number);
  std::vector<Record> resample;
  resample.reserve(records.size() + records.size() / 8);
  for (const Record& record : records) {
    for (double product = random.uniform(0); product > one_over_e; product *= random.uniform(0)) {
      resample.push_back(record);
    }
  }
  return resample;
}

struct resample_outcome {
  double capital = missing();
  std::string failure = {};
};

template <std::copyable Record, capital_function<Record> Function>
resample_outcome outcome_of(const Function& capital_of, const std::vector<Record>& resample) {
  try {
    const auto capital = static_cast<double>(capital_of(resample));
    check(capital >= 0, bootstrap_name, "the capital of a resample", capital, "be non-negative");
    return {.capital = capital};
  } catch (const std::domain_error& error) {
    return {.failure = error.what()};
  } catch (const convergence_error& error) {
    return {.failure = error.what()};
  }
}

/// The interval runs from the capital of this rank to that of the same rank from the top.
inline std::size_t end_rank(const bootstrap& how) {
  check_open_probability(bootstrap_name, "level", how.level);
  check(how.resamples <= 10'000'000, bootstrap_name, "resamples", how.resamples, "be at most 10000000");
  // The margin keeps a level such as 0.9, which no double holds, from losing a rank.
  const double share = (1 - how.level) / 2 * (1 + 1e-9);
  const auto rank = static_cast<std::size_t>(share * static_cast<double>(how.resamples + 1));
  check(rank >= 1 && rank <= how.resamples, bootstrap_name, "resamples", how.resamples,
        "be at least " + text(std::ceil(1 / share) - 1) + " at the level " + text(how.level));
  return rank;
}

template <on_demand = void>
bootstrap_interval percentile_interval(const std::vector<resample_outcome>& outcomes, double level, std::size_t rank) {
  bootstrap_interval found{0, infinity(), level, outcomes.size(), 0, 0, {}, {}};
  for (const resample_outcome& outcome : outcomes) {
    if (outcome.capital == infinity()) ++found.infinite;
    if (!is_nan(outcome.capital)) {
      found.capitals.push_back(outcome.capital);
    } else if (found.failures++ == 0) {
      found.first_failure = outcome.failure;
    }
  }
  if (found.capitals.empty()) {
    throw std::domain_error(std::string(bootstrap_name) +
                            ": every resample failed, the first with: " + found.first_failure);
  }
  std::sort(found.capitals.begin(), found.capitals.end());
  if (found.failures < rank) {
    found.lower = found.capitals[rank - 1 - found.failures];
    found.upper = found.capitals[outcomes.size() - rank];
  }
  return found;
}

}  // namespace detail

/// `capital_of` takes a resample, a std::vector of the elements of `losses` (numbers, or records of any kind), and
/// returns its capital. It is called from several threads at once. It should
///  - take the claim rate from the size of the resample, which is Poisson;
///  - fit with `.significance = 1`, so that a resample that happens to look light-tailed has its capital too;
///  - return infinity where no capital suffices, as when the premium rests on a mean that is infinite.
/// A std::domain_error or convergence_error from it counts as a failure; any other exception reaches the caller.
template <detail::record_sample Losses, detail::capital_function<std::ranges::range_value_t<Losses>> Function>
[[nodiscard]] bootstrap_interval capital_interval(Losses&& losses, const Function& capital_of,
                                                  const bootstrap& how = {}) {
  const std::size_t rank = detail::end_rank(how);
  const std::size_t workers = detail::thread_count(detail::bootstrap_name, how.threads);
  std::vector<std::ranges::range_value_t<Losses>> records;
  for (const auto& record : losses) records.push_back(record);
  detail::check(records.size() >= 2, detail::bootstrap_name, "the number of losses", records.size(), "be at least 2");

  const std::uint64_t seed = detail::derive_seed(how.seed, 0xb007);
  std::vector<detail::resample_outcome> outcomes(how.resamples);
  detail::share_out(how.resamples, workers, [&](std::size_t worker, std::size_t number) {
    outcomes[number] = detail::outcome_of(capital_of, detail::poisson_resample(records, seed, number));
    if (worker == 0 && how.progress) how.progress(number + 1);
    return true;
  });
  return detail::percentile_interval(outcomes, how.level, rank);
}

}  // namespace ruin
