// Draws each path of a batch from one sampler of a mixture, and follows the likelihood ratios of all of them.
//
// Let M_j be the density of the draws so far under tilt j, over their plain density. A sampler stops tilting when M_j
// passes its level: the path is then as unusual as was wanted, and more would only make it less like the paths that
// matter. That rule knows nothing of the model, and under Lundberg's tilt it is Siegmund's: stop at ruin. A path's
// weight is
//
//   L = 1 / sum over samplers of weight M_j(when it stops),
//
// which is at most 1 over the weight of the plain sampler.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/detail/tilts/tilt_mixture.hpp>
#include <ruin/detail/vector/random.hpp>
#include <span>
#include <vector>

namespace ruin::detail {

template <on_demand = void>
class tilted_draws {
 public:
  explicit tilted_draws(const tilt_mixture& mixture)
      : tables_(*mixture.tables),
        samplers_(mixture.samplers),
        width_(tables_.width),
        first_sampler_(width_, samplers_.size()),
        log_m_(lanes * width_),
        next_level_(lanes * width_),
        next_sampler_(lanes * width_),
        stopped_(lanes * samplers_.size()),
        densities_(lanes * samplers_.size()) {
    for (std::size_t s = samplers_.size(); s-- > 0;) first_sampler_[samplers_[s].tilt] = s;
  }

  /// The lanes are spread evenly over the mixture, from a random start.
  void start(std::uint64_t seed, std::uint64_t batch) {
    const double offset = static_cast<double>(derive_seed(seed, batch) >> 11) * 0x1p-53;
    ends_.clear();  // A pilot changes the weights between batches.
    for (const sampler& each : samplers_) ends_.push_back((ends_.empty() ? 0 : ends_.back()) + each.weight);
    std::ranges::fill(log_m_, 0);
    for (std::size_t lane = 0; lane < lanes; ++lane) {
      const double turn = offset + static_cast<double>(lane) / lanes;
      const auto end = std::upper_bound(ends_.begin(), ends_.end() - 1, turn - std::floor(turn));
      const sampler& own = samplers_[static_cast<std::size_t>(end - ends_.begin())];
      own_tilt_[lane] = own.tilt, own_level_[lane] = own.level, context_[lane] = 0;
      for (std::size_t j = 0; j < width_; ++j) await(lane, j, first_sampler_[j]);
    }
    running_.fill(true);
  }

  /// Paths with a discount of 0 have ended, and need no more work.
  void end_paths(const double* discounts) {
    for (std::size_t lane = 0; lane < lanes; ++lane) running_[lane] = discounts[lane] > 0;
  }

  [[nodiscard]] const tilt_tables<>& tables() const { return tables_; }
  [[nodiscard]] std::size_t tilt_of(std::size_t lane) const { return own_tilt_[lane]; }

  /// The most claims that a schedule may draw before the next `end_step`. A power of two.
  [[nodiscard]] std::size_t step() const { return step_; }

  /// Searched from the lane's last one.
  std::size_t context(std::size_t lane, double position) {
    const std::vector<double>& ends = tables_.context_ends;
    std::size_t& at = context_[lane];
    while (at < ends.size() && position > ends[at]) ++at;
    while (at > 0 && position <= ends[at - 1]) --at;
    return at;
  }

  slot slot_at(std::size_t input, std::size_t lane, double position) {
    return tables_.slot_of(input, context(lane, position));
  }

  struct pick {
    double tail;               ///< The draw, as a plain tail probability.
    const double* log_ratios;  ///< To be passed to `weigh`.
  };

  /// By inversion of the uniform number u.
  [[nodiscard]] RUIN_DETAIL_INLINE pick invert(slot s, std::size_t lane, double u) const {
    if (s == 0) return {u, tables_.log_ratios(0, 0)};
    const by_bin& tails = tables_.tails(s, own_tilt_[lane]);
    std::size_t k = 0;
    RUIN_DETAIL_UNROLLED
    for (std::size_t stride = most_bins / 2; stride > 0; stride /= 2) k += stride * (tails[k + stride] >= u);
    const binned_law& law = tables_.law_of(s);
    const double rest = k + 1 < most_bins ? tails[k + 1] : 0, plain_rest = k + 1 < most_bins ? law.tail[k + 1] : 0;
    const double tail = plain_rest + law.mass[k] * ((u - rest) / (tails[k] - rest));
    return {lesser(greater(tail, least_tail), 1 - 0x1p-53), tables_.log_ratios(s, k)};
  }

  /// A wait that outlasts the horizon by showing more than `left` has shown no more than that.
  [[nodiscard]] const double* censored(slot s, const double* log_ratios, double left) const {
    const binned_law& law = tables_.law_of(s);
    const auto drawn = static_cast<std::size_t>(log_ratios - tables_.log_ratios(s, 0)) / width_;
    const auto first = std::lower_bound(law.floor.begin() + 1, law.floor.begin() + law.size, left * (1 + 1e-9));
    const auto beyond = static_cast<std::size_t>(first - law.floor.begin());
    return drawn >= beyond ? tables_.log_tail_ratios(s, beyond) : log_ratios;
  }

  /// Adds a row of the tables, times a factor, to the lane's log M.
  RUIN_DETAIL_INLINE void weigh(std::size_t lane, const double* row, double factor = 1) {
    double* log_m = &log_m_[lane * width_];
    for (std::size_t j = 0; j < width_; j += padding) {
      for_lanes<padding>([&](std::size_t k) { log_m[j + k] += factor * row[j + k]; });
    }
  }

  /// Turns rows of uniform numbers into hazards. `log_ratios` gets what each is to be weighed by.
  void propose(std::span<double> values, const slot* slots, const double** log_ratios) const {
    for (std::size_t i = 0; i < values.size(); ++i) {
      const pick drawn = invert(slots[i], i % lanes, values[i]);
      values[i] = drawn.tail, log_ratios[i] = drawn.log_ratios;
    }
    uniforms_to_hazards(values);
  }

  void weigh_rows(std::span<const double* const> log_ratios) {
    vectorised([log_ratios, all = log_m_.data(), width = width_, running = running_] {
      for (std::size_t lane = 0; lane < lanes; ++lane) {
        for (std::size_t j = 0; j < width && running[lane]; j += padding) {
          std::array<double, padding> sum{};
          for (std::size_t i = lane; i < log_ratios.size(); i += lanes) {
            for_lanes<padding>([&, row = log_ratios[i] + j](std::size_t k) { sum[k] += row[k]; });
          }
          for_lanes<padding>([&](std::size_t k) { all[lane * width + j + k] += sum[k]; });
        }
      }
    });
  }

  /// Both, for at most a step of rows.
  void draw(std::span<double> values, const slot* slots) {
    propose(values, slots, drawn_.data());
    weigh_rows(std::span(drawn_).first(values.size()));
  }

  /// Stops the samplers whose level has been passed.
  void end_step() {
    per_lane<double> over{};
    vectorised([log_m = log_m_.data(), level = next_level_.data(), width = width_, out = over.data()] {
      for (std::size_t lane = 0; lane < lanes; ++lane) {
        std::array<double, padding> most{};
        for (std::size_t j = lane * width; j < (lane + 1) * width; j += padding) {
          for_lanes<padding>([&](std::size_t k) { most[k] = greater(log_m[j + k] - level[j + k], most[k]); });
        }
        out[lane] = (most[0] + most[1]) + (most[2] + most[3]);
      }
    });
    for (std::size_t lane = 0; lane < lanes; ++lane) {
      if (over[lane] > 0) look_at(lane);
    }
  }

  /// The same for one path.
  void look_at(std::size_t lane) {
    if (log_m_[lane * width_ + own_tilt_[lane]] > own_level_[lane]) own_tilt_[lane] = 0;
    for (std::size_t j = 0, at = lane * width_; j < width_; ++j, ++at) {
      while (log_m_[at] > next_level_[at]) stop(lane, j);
    }
  }

  /// A tilt that no path is near needs no close watch. Any rule is unbiased, since all samplers stop by the same one.
  void choose_step() {
    constexpr double far_below = -8;
    step_ = tables_.longest_steps[0];
    for (std::size_t lane = 0; lane < lanes; ++lane) {
      for (std::size_t j = 0, at = lane * width_; j < width_ && running_[lane]; ++j, ++at) {
        if (log_m_[at] > far_below && is_finite(next_level_[at])) step_ = std::min(step_, tables_.longest_steps[j]);
      }
    }
  }

  /// Ends the paths, and adds log L to each one's weight.
  void finish(per_lane<double>& log_weights) {
    per_lane<double> largest{};
    for (std::size_t lane = 0; lane < lanes; ++lane) {
      const std::span<double> own = std::span(densities_).subspan(lane * samplers_.size(), samplers_.size());
      for (std::size_t s = 0; s < own.size(); ++s) {
        own[s] = passed(lane, s) ? stopped_[lane * own.size() + s] : log_m_[lane * width_ + samplers_[s].tilt];
        largest[lane] = greater(own[s], largest[lane]);
      }
      for (double& each : own) each -= largest[lane];
    }
    vector_exp(densities_);
    for (std::size_t lane = 0; lane < lanes; ++lane) {
      totals_[lane] = 0;
      for (std::size_t s = 0; s < samplers_.size(); ++s) {
        totals_[lane] += samplers_[s].weight * densities_[lane * samplers_.size() + s];
      }
      log_weights[lane] -= largest[lane] + std::log(totals_[lane]);
    }
  }

  /// Of a finished path: a sampler's density over the mixture's, and whether its level was passed.
  [[nodiscard]] double relative_density(std::size_t lane, std::size_t s) const {
    return densities_[lane * samplers_.size() + s] / totals_[lane];
  }
  [[nodiscard]] bool passed(std::size_t lane, std::size_t s) const {
    return s < next_sampler_[lane * width_ + samplers_[s].tilt];
  }

 private:
  static constexpr std::size_t padding = tilt_tables<>::padding;
  static constexpr double least_tail = 1e-305;

  void await(std::size_t lane, std::size_t tilt, std::size_t s) {
    next_sampler_[lane * width_ + tilt] = s;
    next_level_[lane * width_ + tilt] =
        s < samplers_.size() && samplers_[s].tilt == tilt ? samplers_[s].level : infinity();
  }

  void stop(std::size_t lane, std::size_t tilt) {
    const std::size_t s = next_sampler_[lane * width_ + tilt];
    stopped_[lane * samplers_.size() + s] = log_m_[lane * width_ + tilt];
    await(lane, tilt, s + 1);
  }

  const tilt_tables<>& tables_;
  const std::vector<sampler>& samplers_;
  std::size_t width_;
  std::vector<double> ends_;                ///< The weights, summed.
  std::vector<std::size_t> first_sampler_;  ///< By tilt.
  // By lane and tilt.
  std::vector<double> log_m_, next_level_;
  std::vector<std::size_t> next_sampler_;
  // By lane and sampler.
  std::vector<double> stopped_;  ///< log M.
  std::vector<double> densities_;
  per_lane<double> own_level_{}, totals_{};
  per_lane<bool> running_{};
  per_lane<std::size_t> own_tilt_{}, context_{};
  std::array<const double*, 32 * lanes> drawn_{};
  std::size_t step_ = 1;
};

}  // namespace ruin::detail
