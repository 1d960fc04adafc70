// The steps of an assessment, and what they share.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "command_line/progress.hpp"
#include "model/methods.hpp"
#include "model/scenario.hpp"

namespace ruin_capital {

struct study {
  study(const scenario& fitted, progress_line& shown, std::vector<std::string>& said);

  const scenario& subject;
  const settings& asked;
  insurer company;
  progress_line& progress;
  std::vector<std::string>& notices;

  /// Says what is missing from the answer, and why.
  void note(const requirement& answer, const std::string& text) const;
  [[nodiscard]] std::int64_t most_paths(const requirement& answer) const;
  [[nodiscard]] ruin::simulation simulation(std::int64_t paths, double relative_error = 0) const;
  /// By each method that gave the answer a capital and does not fail here, and by simulation unless `paths` is 0.
  [[nodiscard]] std::vector<probability_row> probabilities(const requirement& answer,
                                                           const std::vector<double>& capitals, double tolerance,
                                                           std::int64_t paths) const;
  /// The required capital, unless the target is so lax that none is needed.
  [[nodiscard]] double typical_capital(const requirement& answer) const;
};

std::vector<double> log_spaced(double first, double last, int count);

plot_data gather_plots(const study& work, const requirement& answer);
void add_sample_paths(const study& work, const requirement& answer, plot_data& data);

}  // namespace ruin_capital
