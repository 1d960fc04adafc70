// The options, with their defaults.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "input/loss_file.hpp"

namespace ruin_capital {

/// The least that --max-paths takes, and the least that it is by default.
inline constexpr std::int64_t fewest_paths = 128;

/// What the user asked for.
struct settings {
  std::vector<std::string> arguments;  ///< As typed.
  std::optional<std::string> file;     ///< "-" is standard input.
  read_options reading;
  std::optional<double> threshold;
  std::optional<double> significance;
  std::optional<double> years;
  std::optional<double> rate;
  double rate_variation = 0;
  bool fit_rate_variation = false;
  double inflation = 0;
  std::optional<double> max_loss;
  std::optional<double> premium;
  std::optional<double> capital;
  double loading = 0.1;
  double interest = 0.03;
  std::vector<double> horizons{1};
  std::vector<double> targets{0.005};
  std::optional<double> retention;
  std::optional<double> limit;  ///< Empty for an unlimited layer.
  std::optional<double> reinsurance_loading;
  std::optional<std::size_t> resamples;
  double precision = 0.003;
  std::optional<std::int64_t> max_paths;
  std::uint64_t seed = 1;
  int threads = 0;
  std::string format = "text";
  std::optional<std::string> report;
};

}  // namespace ruin_capital
