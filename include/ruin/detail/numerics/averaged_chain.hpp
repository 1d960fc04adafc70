// A chain that switches a billion times a claim cannot be simulated switch by switch, and need not be: states that mix
// far faster than anything else happens act as one, with their mean intensity and premium.
#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <ruin/detail/numerics/markov_chain.hpp>
#include <vector>

namespace ruin::detail {

template <real Real>
struct modulated_book {
  matrix<Real> generator;
  column_vector<Real> intensities;
  column_vector<Real> premiums;
  column_vector<Real> initial;
  /// The time that merged states take to mix, over the time in which anything else happens; 0 if none were merged.
  Real blur = 0;
};

/// Merges the classes that rates above `fast` close, and passes at once through the states that lead to them.
template <real Real>
modulated_book<Real> merge_fast_states(const modulated_book<Real>& book, const Real& fast, const Real& pace) {
  const state_index n = book.generator.rows();
  const auto classes = closed_classes(book.generator, fast);
  const auto count = static_cast<state_index>(classes.size());
  matrix<Real> laws(count, n), entry = matrix<Real>::Zero(n, count);
  column_vector<Real> in_class = column_vector<Real>::Zero(n), at_centre = in_class;
  for (state_index c = 0; c < count; ++c) {
    const std::vector<state_index>& members = classes[static_cast<std::size_t>(c)];
    laws.row(c) = class_law(book.generator, members).transpose();
    for (const state_index i : members) in_class[i] = entry(i, c) = 1;
    state_index centre = 0;
    laws.row(c).maxCoeff(&centre);
    at_centre[centre] = 1;
  }
  const killed_chain<Real> entering = stopped_chain(book.generator, in_class);
  for (state_index c = 0; c < count; ++c) entry.col(c) = entering.solve(entry.col(c));

  matrix<Real> rates = book.generator;
  rates.diagonal().setZero();
  matrix<Real> merged = laws * rates * entry;
  merged.diagonal().setZero();
  const column_vector<Real> leaving = merged.rowwise().sum();
  merged.diagonal() = -leaving;
  const Real mixing = longest_wait_for(book.generator, at_centre);
  return {merged, laws * book.intensities, laws * book.premiums, entry.transpose() * book.initial,
          mixing * std::max<Real>(pace, leaving.maxCoeff())};
}

/// Merges as many states as keeps the blur below `most_blur`. `pace` is the fastest rate other than the chain's.
template <real Real>
modulated_book<Real> average_fast_states(const modulated_book<Real>& book, const Real& pace, const Real& most_blur) {
  for (Real fast = pace / most_blur / 10; fast > 0 && fast < book.generator.maxCoeff(); fast *= 10) {
    modulated_book<Real> merged = merge_fast_states(book, fast, pace);
    if (merged.blur <= most_blur) return merged;
  }
  return book;
}

}  // namespace ruin::detail
