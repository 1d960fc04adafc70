// A total as its inversion sees it: by M(s) = E exp(s total), with a cap on each claim so that it exists for s > 0.
#pragma once

#include <algorithm>
#include <cstddef>
#include <functional>
#include <ruin/laws/detail/convolution/law_cells.hpp>
#include <ruin/laws/detail/totals/capped_claim.hpp>
#include <span>
#include <vector>

namespace ruin::detail {

/// log M on the real axis.
struct real_transform {
  std::function<double(double)> log_at{};  ///< May be infinite.
  double steepest = 0;                     ///< The greatest |s| that it serves.
  double mean = 0;                         ///< Of the capped total, roughly.
};

/// M(s_n) exp(-s_n origin - log_scale), for n up to the line's nodes.
struct line_transform {
  complex_values values{};
  std::vector<double> errors{};
  double work = 0;  ///< In nodes of a plain total.
};

/// M may leave out the paths with few claims, and then has a mass below 1. It serves one thread at a time.
class total_source {
 public:
  virtual ~total_source() = default;

  /// For |s| up to about `depth` over the cap.
  virtual real_transform on_axis(double cap, double depth) = 0;
  /// The same for the total of the other claims, given one of them, and for s below 0. Any bound from above will do.
  virtual real_transform of_others(double cap, double depth) = 0;
  /// A bound on log |M(s + i peaks[k])| for s from 0 on, over the paths that have no claim smooth at that frequency.
  virtual real_transform at_peak(std::size_t k, double cap) = 0;
  virtual line_transform on_line(const vertical_line& line, double cap, double origin, double log_scale) = 0;
  /// The mean number of claims above an amount.
  [[nodiscard]] virtual double claims_above(double x) const = 0;

  /// The mean sum of the claims' parts above an amount.
  [[nodiscard]] virtual double excess_over(double x) const = 0;

  double mass = 1;
  double typical_claim = 1;
  double step = 0;            ///< Of which all amounts are multiples; 0 if there is none.
  std::vector<double> peaks;  ///< Frequencies at which M rises again: see fine_structure.hpp.
  fourier<> fft;
};

/// The amount past which claims are smooth at a frequency: there the tail hardly changes over one period.
inline double last_coherent_amount(std::span<const law_cell> cells, double frequency) {
  constexpr double smooth_phase = 30;
  double last = smooth_phase / frequency;
  for (const law_cell& each : cells) {
    if (each.width * frequency < smooth_phase) last = std::max(last, 1.01 * each.position + each.width);
  }
  return last;
}

}  // namespace ruin::detail
