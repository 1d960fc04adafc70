// The multi-risk model, whose formula is in period_sums.hpp.
#pragma once

#include <concepts>
#include <ruin/asymptotics/hua_yang.hpp>
#include <ruin/laws/any_law.hpp>
#include <ruin/second_order/detail/correction.hpp>
#include <ruin/second_order/detail/shifts.hpp>
#include <utility>
#include <vector>

#if !defined(RUIN_DETAIL_COMPILED)
#include <ruin/second_order/detail/period_sums.hpp>
#endif

namespace ruin::detail {

template <multi_risk_type Model>
struct correction<Model> {
  template <horizon Horizon, bool Explain>
  static constexpr bool covers() {
    RUIN_DETAIL_REQUIRES(
        "second_order needs regularly varying claims in every line, whose index says how poor the returns are before a "
        "large claim; use ruin::asymptotic, ruin::solver or ruin::simulation",
        lines_have_tail<Model, tail::regularly_varying>)
    RUIN_DETAIL_REQUIRES(
        "here second_order takes its shift from the solver, which works in double; use ruin::asymptotic",
        std::same_as<typename Model::value_type, double>)
    return covers_smooth<lines_are_smooth<Model>, Explain>();
  }

  template <discrete_horizon Horizon, std::invocable<double> First>
  static auto prepare(const Model& model, const Horizon& until, const First& /*first*/) {
    std::vector<line<any_law<>>> lines;
    std::vector<double> indices;
    model.for_each_line([&](const auto& each) {
      lines.push_back({each.claims(), {.premium = each.premium()}, each.link()});
      indices.push_back(each.claims().tail_index());
    });
    return shift_by_period({multi_risk_model(any_law<>(model.discount()), std::move(lines)), std::move(indices)},
                           until);
  }
};

}  // namespace ruin::detail
