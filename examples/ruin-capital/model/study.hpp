// The steps of an assessment, and what they share.
#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "command_line/progress.hpp"
#include "command_line/settings.hpp"
#include "model/methods.hpp"

namespace ruin_capital {

/// What the steps of an assessment share.
struct study {
  const settings& asked;
  std::span<const double> losses;  ///< Increasing.
  double years;
  const loss_model& model;
  business_terms terms;
  const insurer& company;
  progress_line& progress;
  std::vector<std::string>& notices;

  /// Says what is missing from the answer, and why.
  void note(const requirement& answer, const std::string& text) const;
  [[nodiscard]] std::int64_t most_paths(const requirement& answer) const;
  [[nodiscard]] ruin::simulation simulation(std::int64_t paths, double relative_error = 0) const;
  /// Empty if the solver failed, here or on the capital.
  [[nodiscard]] std::vector<solved> solve_curve(const requirement& answer, const std::vector<double>& capitals,
                                                double tolerance) const;
  /// The required capital, unless the target is so lax that none is needed.
  [[nodiscard]] double typical_capital(const requirement& answer) const;
};

std::vector<double> log_spaced(double first, double last, int count);

/// Empty if no resamples were asked for, or for a reason that it notes.
std::optional<fit_interval> find_interval(const study& work, const requirement& answer);

plot_data gather_plots(const study& work, const requirement& answer);
void add_sample_paths(const study& work, const requirement& answer, plot_data& data);

}  // namespace ruin_capital
