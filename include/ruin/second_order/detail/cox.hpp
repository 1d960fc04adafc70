// The Cox model: chain_shift.hpp, or level_shift.hpp for `ever` with no interest.
#pragma once

#include <algorithm>
#include <concepts>
#include <cstddef>
#include <ruin/asymptotics/xu_wu_zhu.hpp>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/second_order/detail/chain_shift.hpp>
#include <ruin/second_order/detail/level_shift.hpp>
#include <vector>

namespace ruin::detail {

template <real Real>
modulated_book<double> book_in_double(const modulated_book<Real>& book) {
  const auto plain = [](const std::vector<Real>& values) {
    std::vector<double> made;
    for (const Real& each : values) made.push_back(static_cast<double>(each));
    return made;
  };
  matrix<double> generator(book.states(), book.states());
  std::ranges::copy(plain(book.generator.entries()), generator.entries().begin());
  return {{generator, plain(book.intensities), plain(book.initial)}, plain(book.premiums)};
}

/// With the stationary law pi, the intensities a, the drifts D and the mean gain g a claim, the claims by level have
/// the transform p (-Q - theta D - theta^2 diag(a) E X^2 / 2 - ...)^-1 a. Its expansion at theta = 0 gives
///
///   w = E X^2 / (2 g) + p h + pi D h / (g pi a) + pi (a E M) / pi a,   where -Q h = g a + D 1.
template <on_demand = void>
estimate<double> chain_level_shift(const chain_terms& terms, double gain, const estimate<double>& lingering) {
  const modulated_book<double>& book = terms.book;
  const std::vector<double> stationary = stationary_law(book.generator).value(), drifts = terms.drifts();
  const std::size_t home = place_of_largest(stationary);
  std::vector<double> side = drifts;
  add_multiple<double>(side, gain, book.intensities);
  side[home] = 0;
  const std::vector<double> h = stopped_chain(book.generator, unit_vector<double>(book.states(), home)).solve(side);
  double shift = lingering.value + dot(book.initial, h);
  const double rate = dot(stationary, book.intensities);
  for (std::size_t j = 0; j < book.states(); ++j) {
    shift += stationary[j] * (drifts[j] * h[j] / gain + book.intensities[j] * terms.worst->at(j, infinity())) / rate;
  }
  return {shift, lingering.error + terms.worst->error};
}

template <cox_type Model>
struct correction<Model> {
  template <horizon Horizon, bool Explain>
  static constexpr bool covers() {
    if constexpr (covers_chain < Horizon, at_horizon<Horizon> || std::same_as<typename Model::value_type, double>,
                  Explain > ()) {
      return covers_smooth<smooth_tailed<typename Model::claim_law>, Explain>();
    }
    return false;
  }

  template <timed_horizon Horizon>
  static auto prepare(const Model& model, const Horizon& until) {
    return chain_formula(model, book_in_double(book_of(model)), until);
  }

  static auto prepare(const Model& model, ever_t until) {
    const auto shift_for = [&](const estimate<double>& lingering) {
      return chain_level_shift(
          {book_of(model), model.claims().mean(), 0, infinity(), worst_loss_means_of(model, until)},
          model_traits<Model>::margin(model), lingering);
    };
    return either_formula(
        model.interest() > 0, [&] { return chain_formula(model, book_of(model), until); },
        [&] { return level_formula(model, shift_for); });
  }
};

RUIN_DETAIL_COMPILED_ELSEWHERE(chain_level_shift<>);

}  // namespace ruin::detail
