#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>
#include <map>
#include <ruin/core/detail/on_demand.hpp>
#include <utility>

namespace ruin::detail {

struct tilted_moments {
  double mean = 0;
  double divergence = 0;  ///< Kullback and Leibler's, from the plain law.
};

/// Those of a sum of inputs that share a slope, interpolated between slopes at which they are kept.
template <on_demand = void>
class tilted_sum {
 public:
  using moments = tilted_moments;

  explicit tilted_sum(std::function<moments(double)> exact) : exact_(std::move(exact)), plain_(exact_(0)) {}

  moments at(double slope) {
    if (!(slope > 1e-300)) return plain_;
    // Slopes change slowly along a path.
    if (!(slope > last_[0].slope && slope < last_[1].slope)) {
      const double place = std::floor(std::log2(std::min(slope, 1e300)) * nodes_an_octave);
      last_ = {node_at(place), node_at(place + 1)};
    }
    const auto& [below, above] = last_;
    const double t = std::min(1.0, (slope - below.slope) / (above.slope - below.slope));
    const double mean = below.sum.mean + t * (above.sum.mean - below.sum.mean);
    // The divergence grows by the slope times the growth of the mean. A mean from differences can seem to fall.
    return {mean, below.sum.divergence +
                      std::max(mean - below.sum.mean, 0.0) * (below.slope + t * (above.slope - below.slope) / 2)};
  }

 private:
  static constexpr double nodes_an_octave = 4;

  struct node {
    double slope;
    moments sum;
  };

  const node& node_at(double place) {
    const auto [found, added] = nodes_.try_emplace(place);
    if (added) found->second = {std::exp2(place / nodes_an_octave), exact_(std::exp2(place / nodes_an_octave))};
    return found->second;
  }

  std::function<moments(double)> exact_;
  moments plain_;
  std::map<double, node> nodes_;
  std::array<node, 2> last_{};
};

}  // namespace ruin::detail
