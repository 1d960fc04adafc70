// The delayed-claims model on `at`: each of Liu and Fu's two terms has its own shift, from accident_shift.hpp.
#pragma once

#include <concepts>
#include <cstdint>
#include <ruin/arrivals/detail/measures/numeric_measures.hpp>
#include <ruin/asymptotics/liu_fu.hpp>
#include <ruin/laws/detail/in_double.hpp>
#include <ruin/second_order/detail/accidents.hpp>
#include <ruin/second_order/detail/correction.hpp>

namespace ruin::detail {

/// E N (N - 1) / E N: the mean number of the others, beside a given one.
template <count_law Count>
double other_count(const Count& count) {
  constexpr std::int64_t most = 20'000'000;
  const auto mean = static_cast<double>(count.mean());
  double pairs = 0;
  for (std::int64_t k = 1; mean > 0; ++k) {
    const double term = 2 * static_cast<double>(k) * static_cast<double>(count.survival(k));
    pairs += term;
    if (term * static_cast<double>(k) <= 1e-14 * pairs) return pairs / mean;
    if (k == most) fail_to_converge("second_order", "the variance of the number of delayed claims", pairs, infinity());
  }
  return 0;
}

template <delayed_model_type Model>
struct correction<Model> {
  using value = typename Model::value_type;
  using main_law = typename Model::main_type::claim_law;
  using delayed_law = typename Model::delayed_type::claim_law;

  template <horizon Horizon, bool Explain>
  static constexpr bool covers() {
    RUIN_DETAIL_REQUIRES(
        "second_order needs claims that are independent of their times, since a large one otherwise moves the rest of "
        "the path; use ruin::asymptotic or ruin::simulation",
        untimed_sizes<Model>)
    if constexpr (covers_accidents < Horizon, steady_tailed<main_law> && steady_tailed<delayed_law>, Explain > ()) {
      return covers_smooth < smooth_tailed<main_law> && smooth_tailed<delayed_law>, Explain > ();
    }
    return false;
  }

  template <at_horizon Horizon, std::invocable<value> First>
  static auto prepare(const Model& model, const Horizon& until, const First& first) {
    accident_book terms{in_double(first.main.times.by_time()), end_time<double>(until),
                        static_cast<double>(model.interest()), static_cast<double>(model.premium()),
                        static_cast<double>(checked_mean(model.main().claims()))};
    if (first.count > 0) {
      terms.delayed_mean = static_cast<double>(checked_mean(model.delayed().claims()));
      terms.delay = measure_of(as_time(in_double(model.delayed().delay())), terms.end);
      terms.delayed = in_double(first.delayed.times.by_time());
      terms.count = static_cast<double>(first.count);
      terms.other_count = other_count(model.delayed().count());
    }
    return main_and_delayed{
        shifted_formula{first.main, shift_by_capital(terms, large_claim::main, model.main().claims())},
        shifted_formula{first.delayed, shift_by_capital(terms, large_claim::delayed, model.delayed().claims())},
        first.count, shifted_name};
  }
};

}  // namespace ruin::detail
