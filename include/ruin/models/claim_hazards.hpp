// The unit exponential numbers behind claim sizes, drawn with a stretched tail.
//
// Once the largest claim is integrated out, what is left of the error comes from paths with a second large claim. They
// are too rare to show in a plain sample, whose standard error is then far too small. So past a knee the hazard's
// density falls `stretch` times more slowly than it should, and each path carries its likelihood ratio.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <ruin/detail/random.hpp>
#include <ruin/detail/vector_math.hpp>
#include <span>

namespace ruin::detail {

struct hazard_tilt {
  double stretch = 1;
  double knee = 0;
  std::size_t rows = 0;  ///< Later claims are drawn plainly, which bounds the likelihood ratio.
};

class claim_hazards {
 public:
  explicit claim_hazards(const hazard_tilt& tilt = {})
      : tilt_(tilt),
        past_knee_(std::exp(-tilt.knee)),
        normaliser_(1 + (tilt.stretch - 1) * past_knee_),
        log_normaliser_(std::log(normaliser_)) {}

  void start(std::uint64_t seed, std::uint64_t batch) {
    random_.start(seed, batch);
    log_ratio_.fill(0);
    drawn_ = 0;
  }

  /// Rows of hazards. Those whose `discount` is 0 belong to no claim, and are drawn plainly.
  void draw(std::span<double> out, std::span<const double> discount) {
    const std::size_t rows = out.size() / lanes;
    const std::size_t tilted = std::min(rows, tilt_.rows - std::min(drawn_, tilt_.rows));
    drawn_ += rows;
    if (tilted > 0) draw_tilted(out.first(tilted * lanes), discount.data());
    if (tilted < rows) random_.exponentials(out.subspan(tilted * lanes));
  }

  /// Of the draws so far. A schedule that changes the measure further adds to it.
  per_lane<double>& log_likelihood_ratio() { return log_ratio_; }

 private:
  void draw_tilted(std::span<double> out, const double* discount) {
    random_.uniforms(out);
    const double far_share = tilt_.stretch * past_knee_ / normaliser_;
    vectorised([data = out.data(), rows = out.size() / lanes, discount, far_share, to_far = 1 / far_share,
                scale = normaliser_, shift = past_knee_ - far_share * normaliser_, tilt = tilt_,
                log_normaliser = log_normaliser_, ratio = log_ratio_.data()] {
      for_rows(rows, [&](std::size_t i, std::size_t lane) {
        const double u = data[i];
        const bool live = discount[i] > 0;
        const bool far = select(live, u, 1) < far_share;
        const double plain = -kernel::log_normal_range(select(far, u * to_far, select(live, u * scale + shift, u)));
        const double extra = select(far, (tilt.stretch - 1) * plain, 0);
        // The cap keeps e^-hazard positive; no probability that a double holds lies past it.
        data[i] = lesser(700, greater(0, plain + extra + select(far, tilt.knee, 0)));
        ratio[lane] += select(live, log_normaliser, 0) - extra;
      });
    });
  }

  random_lanes random_;
  alignas(64) per_lane<double> log_ratio_{};
  hazard_tilt tilt_;
  double past_knee_;
  double normaliser_;
  double log_normaliser_;
  std::size_t drawn_ = 0;
};

}  // namespace ruin::detail
