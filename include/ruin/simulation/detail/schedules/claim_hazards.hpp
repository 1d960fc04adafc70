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

struct hazard_tilt {
  double bulk_stretch = 1;
  double stretch = 1;
  double knee = 0;
  std::size_t rows = 0;  ///< It holds for the claims of a path up to this one.
};

template <on_demand = void>
class claim_hazards {
 public:
  /// Each tilt takes over from the one before. Later claims are drawn plainly, which bounds the likelihood ratio.
  /// Where whole paths are `tilted`, those tilts take the place of these.
  claim_hazards(const std::vector<hazard_tilt>& tilts, tilted_draws<>* tilted) : tilted_(tilted) {
    for (const hazard_tilt& tilt : tilts) {
      const double past_knee = std::exp(-tilt.knee / tilt.bulk_stretch);
      const double total = tilt.bulk_stretch + (tilt.stretch - tilt.bulk_stretch) * past_knee;
      const double far_share = tilt.stretch * past_knee / total, scale = total / tilt.bulk_stretch;
      stages_.push_back({tilt, far_share, {scale, past_knee - far_share * scale}, std::log(total)});
    }
  }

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
    for (const stage& each : stages_) {
      if (drawn_ >= each.tilt.rows || out.empty()) continue;
      const std::size_t size = std::min(out.size(), (each.tilt.rows - drawn_) * lanes);
      draw_tilted(each, out.first(size), discount.data());
      out = out.subspan(size);
      discount = discount.subspan(size);
      drawn_ += size / lanes;
    }
    if (!out.empty()) random_.exponentials(out);
  }

  /// Of the draws so far. A schedule that changes the measure further adds to it.
  per_lane<double>& log_likelihood_ratio() { return log_ratio_; }

 private:
  struct stage {
    hazard_tilt tilt;
    double far_share;  ///< The chance of a draw past the knee.
    affine to_bulk;    ///< Takes the other uniform numbers to a stretched tail probability.
    double log_total;
  };

  void draw_tilted(const stage& now, std::span<double> out, const double* discount) {
    random_.uniforms(out);
    on_rows([out, discount, far_share = now.far_share, to_far = 1 / now.far_share, scale = now.to_bulk.scale,
             shift = now.to_bulk.shift, tilt = now.tilt, weight = now.log_total,
             far_weight = now.tilt.knee / now.tilt.bulk_stretch,
             ratio = log_ratio_.data()]<row_type Row>(std::size_t lane) RUIN_DETAIL_INLINED {
      Row sum = Row::load(ratio + lane);
      for (std::size_t i = lane; i < out.size(); i += lanes) {
        Row u = Row::load(&out[i]);
        Row plain = -kernel::log_normal_range(if_less(u, far_share, u * to_far, lesser(u * scale + shift, 1)));
        Row hazard = if_less(u, far_share, plain * tilt.stretch + tilt.knee, plain * tilt.bulk_stretch);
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
  std::vector<stage> stages_;
  tilted_draws<>* tilted_;
  std::size_t drawn_ = 0;
};

}  // namespace ruin::detail
