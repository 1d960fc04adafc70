// The rate function I of Y, the discounted claims less premiums: Y reaches a level v with a chance of about e^-I(v), or
// less. A value of I is called a rarity.
#pragma once

#include <cstddef>
#include <ruin/core/real.hpp>
#include <vector>

namespace ruin::detail {

struct tilt {
  double theta = 0;
  /// A claim counts as no more than this. Without a cap a heavy tail has no exponential tilt.
  double cap = infinity();
  /// Adds to the exponent of each claim; in the multi-risk model it is a power of the discount factors.
  double activity = 0;
  double aim = 0;           ///< Where the tilt leads, in the model's own terms, if it needs that.
  std::size_t variant = 0;  ///< Of a model that has several families of tilts.
  std::size_t window = 0;   ///< Counted from 1: the tilt ends with that window. 0 is the whole ordinary horizon.

  friend bool operator==(const tilt&, const tilt&) = default;
};

/// For one cap on the claims, in straight segments. Each has the tilt under which its levels are the usual ones.
struct rate_function {
  /// It starts where the one before ends.
  struct segment {
    tilt how;
    double level;         ///< At its end.
    double rarity;        ///< At its end.
    double discount = 1;  ///< The largest before Y gets there.
  };

  /// The first segment that ends at this rarity or past it, or else the last.
  [[nodiscard]] std::size_t segment_at(double rarity) const {
    std::size_t k = 0;
    while (k + 1 < segments.size() && segments[k].rarity < rarity) ++k;
    return k;
  }

  /// The inverse of I, which stops at the last segment's end.
  [[nodiscard]] double level_at(double rarity) const {
    const std::size_t k = segment_at(rarity);
    const segment& end = segments[k];
    if (rarity >= end.rarity) return end.level;
    const double level = k > 0 ? segments[k - 1].level : usual_level, from = k > 0 ? segments[k - 1].rarity : 0;
    return level + (end.level - level) * (rarity - from) / (end.rarity - from);
  }

  double usual_level = 0;  ///< Where I is 0, and the first segment starts.
  std::vector<segment> segments{};
  /// The rarity of a counted horizon's lasting into the window. The segments' rarities add to it.
  double window_rarity = 0;
};

/// Which rate function is wanted, and how far: up to the level or the rarity, whichever comes first.
struct rate_request {
  std::size_t variant;
  double cap;
  double level;
  double rarity;
  /// Segments past that. Where Y moves in rare, large steps, a tilt that reaches a level on average seldom reaches it.
  std::size_t spare;
  std::size_t window = 0;  ///< Its place in tilt_family::windows.
};

}  // namespace ruin::detail
