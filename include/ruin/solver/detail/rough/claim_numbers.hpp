// The law of the number of claims that are not 0, for each state at the start.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/detail/numerics/matrix.hpp>
#include <ruin/solver/detail/rough/poisson_weights.hpp>
#include <ruin/solver/detail/rough/rough_book.hpp>
#include <vector>

namespace ruin::detail {

using claim_numbers = std::vector<std::vector<double>>;

/// Up to the horizon, through the events of the busiest state's clock. The chances left out add up to `neglected`.
template <on_demand = void>
claim_numbers numbers_in_time(const rough_book& book, double neglected) {
  const double busiest = largest_of(book.leaving);
  const std::vector<double> events = poisson_weights(busiest * book.time, neglected);
  const claim_numbers none(book.states(), std::vector<double>(events.size()));
  claim_numbers sum = none;
  for (std::size_t k = events.size(); k-- > 0;) {
    claim_numbers next = none;
    for (std::size_t i = 0; i < book.states(); ++i) {
      next[i][0] = events[k];
      for (std::size_t j = 0; j < book.states(); ++j) {
        add_multiple<double>(next[i], i == j ? 1 - book.leaving[i] / busiest : book.quiet(i, j) / busiest, sum[j]);
        add_multiple<double>(std::span(next[i]).subspan(1), book.claiming(i, j) / busiest, sum[j]);
      }
    }
    sum = std::move(next);
  }
  return sum;
}

/// Among the first `claims`, if each is positive with this chance.
template <on_demand = void>
claim_numbers numbers_among(std::size_t claims, double positive, std::size_t states) {
  std::vector<double> law(claims + 1);
  law[0] = 1;
  for (std::size_t k = 1; k <= claims; ++k) {
    for (std::size_t n = k + 1; n-- > 0;) law[n] = (1 - positive) * law[n] + (n > 0 ? positive * law[n - 1] : 0);
  }
  return {states, law};
}

}  // namespace ruin::detail
