// Fits a function by Chebyshev series on panels: a panel whose series is not good enough is halved, and both halves are
// tried in turn. The panels are settled from left to right, so a caller can append them, and carry a sum across them.
//
// What is good enough is the caller's mathematics: an error relative to the smaller tail, to a logarithm, to a running
// sum. A test that is too lax returns a wrong number. One that is too strict chases rounding, which halving never
// cures, so the panel offers the two signs of rounding, and each caller must bound the number of its panels.
#pragma once

#include <ruin/core/detail/function_ref.hpp>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/core/real.hpp>
#include <ruin/detail/panels/chebyshev.hpp>

namespace ruin::detail {

/// A panel that is being tried.
struct trial_panel {
  double from;
  double to;
  int depth = 0;                     ///< The number of halvings that led to it.
  double parent_error = infinity();  ///< Of the panel that it is half of.

  [[nodiscard]] double width() const { return to - from; }
  [[nodiscard]] double middle() const { return from + width() / 2; }

  /// Where to sample the function, both ends included.
  [[nodiscard]] panel_series::samples points() const { return panel_series::points(from, to); }
  [[nodiscard]] panel_series through(const panel_series::samples& y) const {
    return panel_series::through(from, to, y);
  }
  [[nodiscard]] panel_series line(double first, double last) const { return panel_series::line(from, to, first, last); }

  /// The share of the width by which rounding moves a point, where x is known only to epsilon times x + origin. The
  /// samples are then off by that share of the function's rise over the panel.
  [[nodiscard]] double blur(double origin = 0) const { return epsilon() * (to + origin) / width(); }

  /// Whether halving has failed to halve the error. For a smooth function it cuts the error many thousandfold, so what
  /// is left is a singularity, or noise in the samples.
  [[nodiscard]] bool has_stalled(double error) const { return error > parent_error / 2; }
};

/// What becomes of a panel that has been tried.
struct panel_verdict {
  bool halves;
  double error;

  /// The caller has kept the panel, or wants nothing more of it.
  static panel_verdict settled() { return {false, 0}; }
  /// The halves get the error as their parent's.
  static panel_verdict halve(double error = infinity()) { return {true, error}; }
};

template <on_demand = void>
void fit_by_halving(const trial_panel& panel, function_ref<panel_verdict(const trial_panel&)> attempt) {
  const panel_verdict verdict = attempt(panel);
  if (!verdict.halves) return;
  fit_by_halving({panel.from, panel.middle(), panel.depth + 1, verdict.error}, attempt);
  fit_by_halving({panel.middle(), panel.to, panel.depth + 1, verdict.error}, attempt);
}

}  // namespace ruin::detail
