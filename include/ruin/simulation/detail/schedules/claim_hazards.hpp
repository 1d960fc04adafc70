// The unit exponential numbers behind claim sizes, drawn with a stretched tail.
//
// Once the largest claim is integrated out, what is left of the error comes from paths with a second large claim. They
// are too rare to show in a plain sample, whose standard error is then far too small. So past a knee the hazard's
// density falls `stretch` times more slowly than it should, and before it a little more slowly, for the tails where
// many claims share the ruin. Each path carries its likelihood ratio.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/detail/vector/random.hpp>
#include <ruin/detail/vector/vector_math.hpp>
#include <ruin/simulation/detail/tilts/tilted_draws.hpp>
#include <span>
#include <vector>

namespace ruin::detail {

struct hazard_stretch {
  hazard_stretch(double bulk_factor, double far_factor, double at_knee, std::size_t up_to)
      : bulk_stretch(bulk_factor), stretch(far_factor), knee(at_knee), rows(up_to) {
    const double past_knee = std::exp(-knee / bulk_stretch);
    const double total = bulk_stretch + (stretch - bulk_stretch) * past_knee, scale = total / bulk_stretch;
    far_share = stretch * past_knee / total;
    to_bulk = {scale, past_knee - far_share * scale};
    log_total = std::log(total);
  }

  double bulk_stretch, stretch, knee;
  std::size_t rows;  ///< It holds for the claims of a path up to this one.
  double far_share;  ///< The chance of a draw past the knee.
  affine to_bulk;    ///< Takes the other uniform numbers to a stretched tail probability.
  double log_total;
};

template <on_demand = void>
class claim_hazards {
 public:
  /// Each stretch takes over from the one before. Later claims are drawn plainly, which bounds the likelihood ratio.
  /// Where whole paths are `tilted`, those tilts take the place of the stretches. Both must outlive this.
  claim_hazards(const std::vector<hazard_stretch>& stretches, tilted_draws<>* tilted)
      : stretches_(stretches), tilted_(tilted) {}

  void start(std::uint64_t seed, std::uint64_t batch) {
    random_.start(seed, batch);
    log_ratio_.fill(0);
    drawn_ = 0;
  }

  /// Rows of hazards. Those whose `discount` is 0 carry no weight, so nothing may depend on them.
  void draw(std::span<double> out, std::span<const double> discount, const tilt_slot* slots) {
    if (tilted_ != nullptr) {
      random_.uniforms(out);
      return tilted_->draw(out, slots);
    }
    for (const hazard_stretch& each : stretches_) {
      if (drawn_ >= each.rows || out.empty()) continue;
      const std::size_t size = std::min(out.size(), (each.rows - drawn_) * lanes);
      draw_stretched(each, out.first(size), discount.data());
      out = out.subspan(size);
      discount = discount.subspan(size);
      drawn_ += size / lanes;
    }
    if (!out.empty()) random_.exponentials(out);
  }

  /// Of the draws so far. A schedule that changes the measure further adds to it.
  per_lane<double>& log_likelihood_ratio() { return log_ratio_; }

 private:
  void draw_stretched(const hazard_stretch& now, std::span<double> out, const double* discount) {
    random_.uniforms(out);
    on_rows([out, discount, far_share = now.far_share, to_far = 1 / now.far_share, scale = now.to_bulk.scale,
             shift = now.to_bulk.shift, bulk = now.bulk_stretch, stretch = now.stretch, knee = now.knee,
             weight = now.log_total, far_weight = now.knee / now.bulk_stretch,
             ratio = log_ratio_.data()]<row_type Row>(std::size_t lane) RUIN_DETAIL_INLINED {
      Row sum = Row::load(ratio + lane);
      for (std::size_t i = lane; i < out.size(); i += lanes) {
        Row u = Row::load(&out[i]);
        Row plain = -kernel::log_normal_range(if_less(u, far_share, u * to_far, lesser(u * scale + shift, 1)));
        Row hazard = if_less(u, far_share, plain * stretch + knee, plain * bulk);
        // The cap keeps e^-hazard positive; no probability that a double holds lies past it.
        lesser(hazard, 700).store(&out[i]);
        Row term = if_less(u, far_share, weight + far_weight, weight) + (plain - hazard);
        sum = sum + if_less(0, Row::load(discount + i), term, 0);
      }
      sum.store(ratio + lane);
    });
  }

  random_lanes<> random_;
  alignas(64) per_lane<double> log_ratio_{};
  const std::vector<hazard_stretch>& stretches_;
  tilted_draws<>* tilted_;
  std::size_t drawn_ = 0;
};

}  // namespace ruin::detail
