// The total of a number of independent claims: M(s) = G(1 + w(s)).
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/detail/numerics/ties.hpp>
#include <ruin/laws/detail/totals/claim_number.hpp>
#include <ruin/laws/detail/totals/echo_peaks.hpp>
#include <ruin/laws/detail/totals/total_source.hpp>
#include <vector>

namespace ruin::detail {

/// What says whether the total of some claims has steps.
struct claim_texture {
  std::vector<law_lump> lumps;
  double step = 0;      ///< Of the atoms' lattice, or 0.
  bool atomic = false;  ///< Whether there is nothing but atoms.
};

/// Of claims that are discounted from a uniform time, where `growth` is the interest times the horizon.
template <on_demand = void>
claim_texture texture_of(const claim_tail& tail, double growth = 0) {
  constexpr std::size_t most_listed = 20'000;
  constexpr double finest = 1e-10, farthest = 1e30;
  claim_texture found{lumps_of(tail, farthest, most_listed)};
  if (growth != 0) {
    for (law_lump& each : found.lumps) {
      each.width = std::hypot(each.width, growth * each.position) * -std::expm1(-growth) / growth;
      each.position *= -std::expm1(-growth) / growth;
    }
  } else if (!tail.atoms.empty()) {
    const double largest = tail.atoms.back().position;
    found.step = lattice_step(tail.atoms, largest, finest * largest);
    found.atomic = tail.survival(largest * (1 + same_amount)) == 0 && all_atoms(tail, largest * (1 + same_amount));
  }
  return found;
}

/// On the paths with more than `fewest` claims. No claim is 0.
template <on_demand = void>
class counted_total final : public total_source {
 public:
  counted_total(const claim_number& count, std::int64_t fewest, const claim_tail& tail, const claim_texture& texture)
      : mean_(count.mean), many_(count, fewest), some_(count, -1), claim_(tail), lumps_(texture.lumps) {
    mass = many_.mass;
    typical_claim = claim_.median;
    step = texture.atomic ? texture.step : 0;
    echoes = echo_peaks(lumps_, texture.step);
    // The spikes of a count show at any frequency until the claims themselves blur them.
    constexpr double slowest = 1e-7, fastest = 64;
    for (double frequency = slowest; count.spiky && frequency < fastest; frequency *= 2)
      echoes.push_back({frequency, kept_at(lumps_, frequency)});
    for (const echo_peak& each : echoes) peaks.push_back(each.frequency);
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
  real_transform in_step(std::size_t k, double cap) override {
    constexpr double depth = 100;
    const capped_rule<> rule = claim_.rule(std::min(cap, last_rough_amount(lumps_, peaks[k])), depth);
    return {[this, rule, lost = 1 - echoes[k].kept](double s) { return many_.log_at(rule.at(s) - lost); },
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

  std::vector<echo_peak> echoes;

 private:
  double mean_;
  generating_function<> many_, some_;
  capped_claim<> claim_;
  std::vector<law_lump> lumps_;
};

}  // namespace ruin::detail
