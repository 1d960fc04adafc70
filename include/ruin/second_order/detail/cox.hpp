// The Cox model: chain_integral.hpp, or level_shift.hpp for `ever` with no interest.
#pragma once

#include <algorithm>
#include <concepts>
#include <ruin/asymptotics/xu_wu_zhu.hpp>
#include <ruin/second_order/detail/chain_shift.hpp>
#include <ruin/second_order/detail/level_shift.hpp>
#include <vector>

namespace ruin::detail {

template <real Real>
modulated_book<double> in_double(const modulated_book<Real>& book) {
  const auto plain = [](const std::vector<Real>& values) {
    std::vector<double> made;
    for (const Real& each : values) made.push_back(static_cast<double>(each));
    return made;
  };
  matrix<double> generator(book.states(), book.states());
  std::ranges::copy(plain(book.generator.entries()), generator.entries().begin());
  return {{generator, plain(book.intensities), plain(book.initial)}, plain(book.premiums)};
}

template <cox_type Model>
struct correction<Model> {
  using value = typename Model::value_type;

  template <horizon Horizon, bool Explain>
  static constexpr bool covers() {
    if constexpr (covers_chain < Horizon, at_horizon<Horizon> || std::same_as<value, double>, Explain > ()) {
      return covers_smooth<smooth_tailed<typename Model::claim_law>, Explain>();
    }
    return false;
  }

  template <timed_horizon Horizon, std::invocable<value> First>
  static auto prepare(const Model& model, const Horizon& until, const First& /*first*/) {
    return chain_formula(model, in_double(book_of(model)), until);
  }

  template <std::invocable<value> First>
  static auto prepare(const Model& model, ever_t until, const First& /*first*/) {
    const auto shift_for = [&](const estimate<double>& lingering) {
      return chain_level_shift(
          {book_of(model), model.claims(), model.claims().mean(), 0, infinity(), worst_loss_means_of(model, until)},
          model_traits<Model>::margin(model), lingering);
    };
    return either_formula(
        model.interest() > 0, [&] { return chain_formula(model, book_of(model), until); },
        [&] { return level_formula(model, shift_for); });
  }
};

}  // namespace ruin::detail
