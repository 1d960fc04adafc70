// The total of a number of independent claims: M(s) = G(1 + w(s)).
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/laws/detail/totals/fine_structure.hpp>
#include <ruin/laws/detail/totals/generating_function.hpp>
#include <ruin/laws/detail/totals/total_source.hpp>
#include <vector>

namespace ruin::detail {

/// On the paths with more than `fewest` claims. No claim is 0.
template <on_demand = void>
class counted_total final : public total_source {
 public:
  counted_total(const claim_number& count, std::int64_t fewest, const claim_tail& tail, const fine_structure& structure)
      : mean_(count.mean), many_(count, fewest), some_(count, -1), claim_(tail), cells_(structure.cells) {
    mass = many_.mass;
    typical_claim = claim_.median;
    step = structure.atomic ? structure.step : 0;
    for (const characteristic_peak& each : leading_peaks(cells_, structure.step)) add_peak(each);
    // The spikes of a count show at any frequency until the claims themselves blur them.
    constexpr double slowest = 1e-7, fastest = 64;
    for (double frequency = slowest; count.spiky && frequency < fastest; frequency *= 2)
      add_peak({frequency, characteristic_at(cells_, frequency).modulus()});
  }

  real_transform on_axis(double cap, double depth) override {
    const capped_rule<> rule = claim_.rule(cap, depth);
    // z = 1 + w has only an absolute accuracy, so no slope is wanted at which it is smaller.
    constexpr double least_z = 1e-4;
    return {[this, rule](double s) { return many_.log_at(std::max(rule.at(s), least_z - 1)); }, rule.steepest,
            many_.mean * rule.mean()};
  }

  /// Their transform is G'(z) / E N, and for z below 1 that is at most G(z) / z.
  real_transform of_others(double cap, double depth) override {
    const capped_rule<> rule = claim_.rule(cap, depth);
    return {[this, rule](double s) {
              const double w = std::max(rule.at(s), 1e-10 - 1);
              return some_.log_at(w) - std::log1p(w);
            },
            rule.steepest};
  }

  /// A tilt adds no more to the size of the transform than it does at frequency 0.
  real_transform at_peak(std::size_t k, double cap) override {
    constexpr double depth = 100;
    const capped_rule<> rule = claim_.rule(std::min(cap, last_coherent_amount(cells_, peaks[k])), depth);
    return {[this, rule, lost = 1 - peak_heights[k]](double s) { return many_.log_at(rule.at(s) - lost); },
            rule.steepest};
  }

  line_transform on_line(const vertical_line& line, double cap, double origin, double log_scale) override {
    constexpr double terms_a_node = 400;
    const claim_waves claims = claim_.on_line(line, cap, fft);
    const double drift = std::fma(mean_, claims.linear, -origin);
    line_transform found{.work =
                             static_cast<double>(line.nodes) * (1 + static_cast<double>(many_.terms()) / terms_a_node)};
    for (std::size_t n = 0; n <= line.nodes; ++n) {
      const complex_number s = line.node(n), rest = claims.rest[n];
      const generated there =
          many_.at({s * claims.linear + rest, -s * origin - log_scale, s * drift + mean_ * rest - log_scale});
      found.values.push_back(there.value);
      found.errors.push_back(epsilon() *
                             (there.rounding + there.slope * (magnitude(s) * claims.size + magnitude(rest))));
    }
    return found;
  }

  [[nodiscard]] double claims_above(double x) const override { return mean_ * claim_.tail.survival(x); }

  [[nodiscard]] double excess_over(double x) const override {
    return many_.mass * many_.mean * claim_.tail.stop_loss(x);
  }

  std::vector<double> peak_heights;  ///< The modulus of a claim's characteristic function at each of the peaks.

 private:
  void add_peak(characteristic_peak peak) {
    peaks.push_back(peak.frequency);
    peak_heights.push_back(peak.height);
  }

  double mean_;
  generating_function<> many_, some_;
  capped_claim<> claim_;
  std::vector<law_cell> cells_;
};

}  // namespace ruin::detail
