// The frequency past which the transform of a Poisson total stays small. That it has become small is not enough: on a
// lattice it comes back, and the tail has jumps that no inversion would see. Along a line s = a + i w it falls by
//
//   exp -D(w),   D(w) = sum over claims x of exp(a x) (1 - cos w x),
//
// and D is bounded from below, bin by bin. A bin's claims count while w x stays within one turn, wherever in it they
// lie. Those that are spread evenly over the bin count at any frequency.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <numbers>
#include <ruin/core/detail/function_ref.hpp>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/solver/detail/claim_counts.hpp>
#include <vector>

namespace ruin::detail {

template <on_demand = void>
class total_smoothing {
 public:
  explicit total_smoothing(const claim_counts<>& counts) : start_(1 / counts.median()) {
    constexpr double ignored_share = 1e-3, ignored_count = 1e-2, least_over_median = 1e-12;
    const double first =
        std::max(counts.amount_with((1 - ignored_share) * counts.above(0)) / step, least_over_median * counts.median());
    const double last = counts.amount_with(ignored_count);
    for (double from = first; from < last; from *= step) add_bins(counts, from, from * step, 0);
  }

  /// The expected number of claims that are known to have a density.
  [[nodiscard]] double spread_claims() const {
    double sum = 0;
    for (const bin& each : bins_) sum += each.spread;
    return sum;
  }

  /// Past this frequency the integral of exp(-D(w)) dw / w is below exp(-depth); infinite if none is known. A claim
  /// between two amounts counts with at least the given weight, which holds exp(a x) and any cap.
  [[nodiscard]] double cutoff(double depth, function_ref<double(double, double)> weight) const {
    constexpr double margin = 5;
    constexpr int most_doublings = 60;
    std::vector<bin> weighted;
    for (const bin& each : bins_) {
      const double factor = weight(each.from, each.to);
      if (factor > 0) weighted.push_back({each.from, each.to, factor * each.claims, factor * each.spread});
    }
    double frequency = start_;
    for (int doublings = 0; !(decay(weighted, frequency, infinity()) >= depth + margin); frequency *= 2) {
      if (++doublings > most_doublings) return infinity();
    }
    for (double integral = std::exp(-margin);; frequency /= step) {
      integral += std::log(step) * std::exp(depth - decay(weighted, frequency / step, frequency));
      if (!(integral <= 1)) return frequency;
    }
  }

 private:
  static constexpr double step = 1.125;  ///< The ratio of a bin's ends, and of one frequency to the next.

  struct bin {
    double from;
    double to;
    double claims;
    double spread;  ///< Those of them that lie under the least density.
  };

  /// The density is probed on intervals so short that they miss any atoms. Bins that hold a narrow peak are halved.
  void add_bins(const claim_counts<>& counts, double from, double to, int halvings) {
    constexpr int probes = 4, most_halvings = 12;
    constexpr double probe_width = 0x1p-20, safety = 0.75, worthwhile_share = 1.0 / 64;
    const double claims = counts.above(from) - counts.above(to), width = to - from;
    double spread = claims;
    for (int probe = 0; probe < probes && spread > 0; ++probe) {
      const double x = from + width * (1 - probe_width) * probe / (probes - 1);
      spread = std::min(spread, safety * (counts.above(x) - counts.above(x + probe_width * width)) / probe_width);
    }
    if (spread < claims / 4 && claims > worthwhile_share * counts.above(0) && halvings < most_halvings) {
      add_bins(counts, from, from + width / 2, halvings + 1);
      add_bins(counts, from + width / 2, to, halvings + 1);
    } else if (claims > 0) {
      bins_.push_back({from, to, claims, std::max(spread, 0.0)});
    }
  }

  /// At most D(w), for all w from `low` to `high`.
  static double decay(const std::vector<bin>& bins, double low, double high) {
    double sum = 0;
    for (const bin& each : bins) {
      // 1 - cos t >= t^2 / 2 - t^4 / 24, and over a width with the half phase h the mean cosine is at most |sin h| / h.
      const double t = std::clamp(std::min(low * each.from, 2 * std::numbers::pi - high * each.to), 0.0, 2.4);
      const double h = low * (each.to - each.from) / 2;
      const double evenly = h < 2 ? h * h / 6 * (1 - h * h / 20) : 1 - 1 / h;
      sum += std::max(each.claims * t * t / 2 * (1 - t * t / 12),
                      each.spread * std::min(evenly, std::max(0.5, 1 - 1 / h)));
    }
    return sum;
  }

  double start_;
  std::vector<bin> bins_;
};

}  // namespace ruin::detail
