#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <ruin/core/detail/checks.hpp>

namespace ruin {

enum class estimator {
  conditional,  ///< Integrates the largest claim out, and samples every way to ruin.
  counting      ///< Counts ruined plain paths. For cross-checks.
};

struct simulation_progress {
  std::int64_t paths = 0;    ///< Done so far.
  std::int64_t planned = 0;  ///< Grows while a relative error is being pursued.
};

/// The true probability, by Monte Carlo.
struct simulation {
  /// The number of paths, 100,000 if not given. With a relative error it is the cap, 100,000,000 if not given.
  std::optional<std::int64_t> paths{};
  /// If positive, paths are added until the standard error over the value is below this.
  double relative_error = 0;
  std::uint64_t seed = 0;
  /// 0 means all available cores. The result does not depend on it.
  int threads = 0;
  ruin::estimator estimator = ruin::estimator::conditional;
  /// Whether the conditional estimator uses the single-jump formula as a control, and oversamples large claims.
  bool control_variate = true;
  /// A run that would take more claims than this is refused, or capped if it pursues a relative error.
  double max_claims = 2e10;
  /// Both are called now and then on the calling thread. Once `cancel` returns true, the result so far is returned.
  std::function<void(const simulation_progress&)> progress{};
  std::function<bool()> cancel{};
};

namespace detail {

inline constexpr std::int64_t default_paths = 100'000;

inline void check_options(const simulation& options) {
  if (options.paths) check(*options.paths >= 2, "simulation", "paths", *options.paths, "be at least 2");
  check(options.relative_error >= 0 && options.relative_error < 1, "simulation", "relative_error",
        options.relative_error, "lie in [0, 1)");
  check(options.max_claims > 0, "simulation", "max_claims", options.max_claims, "be positive");
}

}  // namespace detail
}  // namespace ruin
