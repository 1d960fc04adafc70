// What a fit takes: losses, and where to cut them.
#pragma once

#include <algorithm>
#include <ranges>
#include <ruin/core/checks.hpp>
#include <ruin/fit/losses.hpp>
#include <string>
#include <string_view>
#include <vector>

namespace ruin {

template <real Real = double>
struct tail_fit_options {
  /// The losses strictly above this make up the tail.
  Real threshold = detail::missing<Real>();
};

namespace detail {

template <real Real>
struct split_sample {
  Real threshold;
  std::vector<Real> body;
  std::vector<Real> tail;  ///< Increasing, so that no sum depends on the order of the losses.
};

template <loss_sample Losses, real Real>
split_sample<Real> split_at(std::string_view who, Losses&& losses, const Real& threshold) {
  check_non_negative(who, "threshold", threshold);
  split_sample<Real> sample{.threshold = threshold, .body = {}, .tail = {}};
  for (const Real& loss : losses) {
    if (!(loss >= 0 && is_finite(loss))) {
      check_non_negative(who, "the loss at index " + text(sample.body.size() + sample.tail.size()), loss);
    }
    (loss > threshold ? sample.tail : sample.body).push_back(loss);
  }
  std::sort(sample.tail.begin(), sample.tail.end());
  return sample;
}

}  // namespace detail
}  // namespace ruin
