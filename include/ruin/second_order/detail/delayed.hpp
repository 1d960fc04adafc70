// The delayed-claims model on `at`: each of Liu and Fu's two terms has its own shift, from accident_shift.hpp.
#pragma once

#include <cstdint>
#include <ruin/asymptotics/liu_fu.hpp>
#include <ruin/second_order/detail/accident_shift.hpp>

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
        "the "
        "path; use ruin::asymptotic or ruin::simulation",
        untimed_sizes<Model>)
    if constexpr (covers_accidents < Horizon, steady_tailed<main_law> && steady_tailed<delayed_law>, Explain > ()) {
      return covers_smooth < smooth_tailed<main_law> && smooth_tailed<delayed_law>, Explain > ();
    }
    return false;
  }

  template <at_horizon Horizon>
  static auto prepare(const Model& model, const Horizon& until) {
    const value count = model.delayed().count().mean();
    const auto main = main_measure(model, until);
    const auto delayed = delayed_measure(model, until);
    accident_book terms{parts_in_double(main.by_time()), end_time<double>(until), static_cast<double>(model.interest()),
                        static_cast<double>(model.premium()), static_cast<double>(checked_mean(model.main().claims()))};
    if (count > 0) {
      terms.delayed_mean = static_cast<double>(checked_mean(model.delayed().claims()));
      terms.delay = parts_in_double(law_measure(model.delayed().delay(), end_time<value>(until)));
      terms.delayed = parts_in_double(delayed.by_time());
      terms.count = static_cast<double>(count), terms.other_count = other_count(model.delayed().count());
    }
    return
        [&model, count, main, delayed, main_shift = shift_by_capital(terms, large_claim::main, model.main().claims()),
         delayed_shift =
             shift_by_capital(terms, large_claim::delayed, model.delayed().claims())](const value& capital) {
          const estimate<value> first = shifted_jump(main, model.main().claims(), capital, main_shift(capital));
          const estimate<value> each =
              count > 0 ? shifted_jump(delayed, model.delayed().claims(), capital, delayed_shift(capital))
                        : estimate<value>{};
          return main_and_delayed(first, each, count, shifted_name);
        };
  }
};

}  // namespace ruin::detail
