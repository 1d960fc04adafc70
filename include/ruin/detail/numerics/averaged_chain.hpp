// A chain that switches a billion times a claim cannot be simulated switch by switch, and need not be: states that mix
// far faster than anything else happens act as one, with their mean intensity and premium.
#pragma once

#include <algorithm>
#include <cstddef>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/detail/numerics/markov_chain.hpp>
#include <vector>

namespace ruin::detail {

/// Merges the classes that rates above `fast` close, and passes at once through the states that lead to them.
template <real Real>
modulated_book<Real> merge_fast_states(const modulated_book<Real>& book, const Real& fast, const Real& pace) {
  const std::size_t n = book.states();
  const auto classes = closed_classes(book.generator, fast);
  // By class: its stationary law, and the chance from each state of being the first class entered.
  matrix<Real> laws(classes.size(), n), entry(classes.size(), n);
  std::vector<Real> in_class(n, Real(0)), at_centre = in_class;
  for (std::size_t c = 0; c < classes.size(); ++c) {
    const std::vector<Real> weights = class_law(book.generator, classes[c]);
    std::copy(weights.begin(), weights.end(), laws.row(c).begin());
    for (const std::size_t i : classes[c]) in_class[i] = entry(c, i) = 1;
    at_centre[place_of_largest(weights)] = 1;
  }
  const killed_chain<Real> entering = stopped_chain(book.generator, in_class);
  for (std::size_t c = 0; c < classes.size(); ++c) {
    const std::vector<Real> chances = entering.solve({entry.row(c).begin(), entry.row(c).end()});
    std::copy(chances.begin(), chances.end(), entry.row(c).begin());
  }

  matrix<Real> rates = book.generator;
  for (std::size_t i = 0; i < n; ++i) rates(i, i) = 0;
  matrix<Real> merged = product(product(laws, rates), entry.transposed());
  for (std::size_t c = 0; c < classes.size(); ++c) {
    merged(c, c) = 0;
    merged(c, c) = -sum_of(merged.row(c));
  }
  const Real mixing = longest_wait_for(book.generator, at_centre);
  return {{merged, product(laws, book.intensities), product(entry, book.initial)},
          product(laws, book.premiums),
          mixing * std::max<Real>(pace, largest_of(leaving_rates(merged)))};
}

/// Merges as many states as keeps the blur below `most_blur`, for claims up to the time `end`.
template <real Real>
modulated_book<Real> average_fast_states(modulated_book<Real> book, const Real& interest, const Real& end,
                                         const Real& most_blur) {
  // Once no claim can come, the chain is of no more interest.
  const state_set active = states_reaching(book.generator, states_where_positive(book.intensities));
  for (std::size_t i = 0; i < book.states(); ++i) {
    if (!active[i]) std::fill(book.generator.row(i).begin(), book.generator.row(i).end(), Real(0));
  }
  const Real pace = std::max<Real>({largest_of(book.intensities), interest, -interest, 1 / end});
  for (Real fast = pace / most_blur / 10; fast > 0 && fast < largest_of(book.generator.entries()); fast *= 10) {
    modulated_book<Real> merged = merge_fast_states(book, fast, pace);
    if (merged.blur <= most_blur) return merged;
  }
  return book;
}

RUIN_DETAIL_COMPILED_ELSEWHERE(average_fast_states<double>);

}  // namespace ruin::detail
