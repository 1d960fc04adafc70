// Draws each path of a batch from one sampler of a mixture, and follows the likelihood ratios of all of them.
//
// Let M_j be the density of the draws so far under tilt j, over their plain density. A sampler stops tilting when M_j
// passes its limit: the path is then as unusual as was wanted, and more would only make it less like the paths that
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
#include <ruin/detail/numerics/matrix.hpp>
#include <ruin/detail/vector/compiler.hpp>
#include <ruin/detail/vector/random.hpp>
#include <ruin/simulation/detail/tilts/tilt_mixture.hpp>
#include <span>
#include <vector>

namespace ruin::detail {

template <on_demand = void>
class tilted_draws {
 public:
  RUIN_DETAIL_COLD explicit tilted_draws(const tilt_mixture& mixture)
      : tables_(*mixture.tables),
        samplers_(mixture.samplers),
        width_(tables_.width),
        shares_(samplers_.size()),
        ends_(samplers_.size()),
        first_sampler_(width_ + 1, samplers_.size()),
        steps_(width_),
        log_m_(lanes * width_),
        next_limit_(lanes * width_),
        next_sampler_(lanes * width_),
        stopped_(lanes * samplers_.size()),
        densities_(lanes * samplers_.size()) {
    for (std::size_t s = samplers_.size(); s-- > 0;) std::fill_n(first_sampler_.begin(), samplers_[s].tilt + 1, s);
    reweigh();
  }

  /// Takes up the mixture's weights, which a pilot changes between batches.
  RUIN_DETAIL_COLD void reweigh() {
    constexpr double minor_share = 0.05;  // A tilt with less may be watched less closely.
    for (std::size_t s = 0; s < samplers_.size(); ++s) {
      shares_[s] = samplers_[s].weight;
      ends_[s] = (s > 0 ? ends_[s - 1] : 0) + shares_[s];
    }
    for (std::size_t j = 0; j < width_; ++j) {
      const auto own = std::span(shares_).subspan(first_sampler_[j], first_sampler_[j + 1] - first_sampler_[j]);
      steps_[j] = tables_.longest_steps[j] * (sum_of(own) < minor_share ? tables_.minor_stride : 1);
    }
  }

  /// The lanes are spread evenly over the mixture, from a random start.
  void start(std::uint64_t seed, std::uint64_t batch) {
    const double offset = static_cast<double>(derive_seed(seed, batch) >> 11) * 0x1p-53;
    std::fill(log_m_.begin(), log_m_.end(), 0.0);
    for (std::size_t lane = 0; lane < lanes; ++lane) {
      const double turn = offset + static_cast<double>(lane) / lanes;
      const auto end = std::upper_bound(ends_.begin(), ends_.end() - 1, turn - std::floor(turn));
      const sampler& own = samplers_[static_cast<std::size_t>(end - ends_.begin())];
      own_tilt_[lane] = own.tilt;
      own_limit_[lane] = own.limit;
      context_[lane] = 0;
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

  tilt_slot slot_at(std::size_t input, std::size_t lane, double position) {
    return tables_.slot_of(input, context(lane, position));
  }

  struct pick {
    double tail;               ///< The draw, as a plain tail probability.
    const double* log_ratios;  ///< To be passed to `weigh`.
  };

  /// By inversion of the uniform number u.
  [[nodiscard]] RUIN_DETAIL_INLINE pick invert(tilt_slot s, std::size_t lane, double u) const {
    const bin_inverse::draw drawn = tables_.inverse(s, own_tilt_[lane])(u);
    return {drawn.tail, tables_.log_ratios(s, drawn.bin)};
  }

  /// A wait that outlasts the horizon by showing more than `left` has shown no more than that.
  [[nodiscard]] const double* censored(tilt_slot s, const double* log_ratios, double left) const {
    const binned_law& law = tables_.law_of(s);
    const auto drawn = static_cast<std::size_t>(log_ratios - tables_.log_ratios(s, 0)) / width_;
    const auto first = std::lower_bound(law.floor.begin() + 1, law.floor.begin() + law.size, left * (1 + 1e-9));
    const auto beyond = static_cast<std::size_t>(first - law.floor.begin());
    return drawn >= beyond ? tables_.log_tail_ratios(s, beyond) : log_ratios;
  }

  /// The plain chance of what a censored wait has shown.
  [[nodiscard]] double plain_tail(tilt_slot s, const double* shown) const {
    return tables_.law_of(s).tail[static_cast<std::size_t>(shown - tables_.log_tail_ratios(s, 0)) / width_];
  }

  /// Adds a row of the tables, times a factor, to the lane's log M.
  RUIN_DETAIL_INLINE void weigh(std::size_t lane, const double* row, double factor = 1) {
    add_row(&log_m_[lane * width_], row, width_, factor);
  }

  /// Turns rows of uniform numbers into hazards. `log_ratios` gets what each is to be weighed by.
  void propose(std::span<double> values, const tilt_slot* slots, const double** log_ratios) const {
    for (std::size_t lane = 0; lane < lanes; ++lane) {
      for (std::size_t i = lane; i < values.size() && running_[lane]; i += lanes) {
        const pick drawn = invert(slots[i], lane, values[i]);
        values[i] = drawn.tail;
        log_ratios[i] = drawn.log_ratios;
      }
    }
    uniforms_to_hazards(values);
  }

  void weigh_rows(std::span<const double* const> log_ratios) {
    vectorised([log_ratios, all = log_m_.data(), width = width_, running = running_] {
      for (std::size_t lane = 0; lane < lanes; ++lane) {
        for (std::size_t i = lane; i < log_ratios.size() && running[lane]; i += lanes) {
          add_row(all + lane * width, log_ratios[i], width, 1);
        }
      }
    });
  }

  /// Both, for at most a step of rows.
  void draw(std::span<double> values, const tilt_slot* slots) {
    propose(values, slots, drawn_.data());
    weigh_rows(std::span(drawn_).first(values.size()));
  }

  /// The same for one path and one slot. Many draws are weighed by the bin.
  void draw(std::span<double> values, tilt_slot s, std::size_t lane) {
    const bin_inverse& inverse = tables_.inverse(s, own_tilt_[lane]);
    const bool many = values.size() > most_bins;
    std::array<double, most_bins> counts;
    if (many) counts.fill(0);
    for (double& value : values) {
      const bin_inverse::draw drawn = inverse(value);
      value = drawn.tail;
      if (many) {
        ++counts[drawn.bin];
      } else {
        weigh(lane, tables_.log_ratios(s, drawn.bin));
      }
    }
    for (std::size_t k = 0; many && k < tables_.law_of(s).size; ++k) weigh(lane, tables_.log_ratios(s, k), counts[k]);
    uniforms_to_hazards(values);
  }

  /// Stops the samplers whose limit has been passed.
  void end_step() {
    per_lane<double> over{};
    vectorised([log_m = log_m_.data(), limit = next_limit_.data(), width = width_, out = over.data()] {
      for (std::size_t lane = 0; lane < lanes; ++lane) {
        std::array<double, padding> most{};
        for (std::size_t j = lane * width; j < (lane + 1) * width; j += padding) {
          for_lanes<padding>([&](std::size_t k) { most[k] = greater(log_m[j + k] - limit[j + k], most[k]); });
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
    if (log_m_[lane * width_ + own_tilt_[lane]] > own_limit_[lane]) own_tilt_[lane] = 0;
    for (std::size_t j = 0, at = lane * width_; j < width_; ++j, ++at) {
      while (log_m_[at] > next_limit_[at]) stop(lane, j);
    }
  }

  /// A tilt that no path is near needs no close watch. Any rule is unbiased, since all samplers stop by the same one.
  void choose_step() {
    constexpr double far_below = -8;
    step_ = tables_.longest_steps[0];
    for (std::size_t lane = 0; lane < lanes; ++lane) {
      for (std::size_t j = 0, at = lane * width_; j < width_ && running_[lane]; ++j, ++at) {
        if (log_m_[at] > far_below && is_finite(next_limit_[at])) step_ = std::min(step_, steps_[j]);
      }
    }
  }

  /// Ends the paths, and multiplies each one's weight by L.
  void finish(per_lane<double>& weights) {
    const std::size_t count = samplers_.size();
    std::copy(stopped_.begin(), stopped_.end(), densities_.begin());
    for (std::size_t lane = 0; lane < lanes; ++lane) {
      for (std::size_t j = 0, at = lane * width_; j < width_; ++j, ++at) {
        double* own = &densities_[lane * count];
        std::fill(own + next_sampler_[at], own + first_sampler_[j + 1], kept_in_range(log_m_[at]));
      }
    }
    vector_exp(densities_);
    for (std::size_t lane = 0; lane < lanes; ++lane) {
      totals_[lane] = dot(shares_, std::span(densities_).subspan(lane * count, count));
      weights[lane] /= totals_[lane];
    }
  }

  /// Of a finished path: a sampler's density over the mixture's, and whether its limit was passed.
  [[nodiscard]] double relative_density(std::size_t lane, std::size_t s) const {
    return densities_[lane * samplers_.size() + s] / totals_[lane];
  }
  [[nodiscard]] bool passed(std::size_t lane, std::size_t s) const {
    return s < next_sampler_[lane * width_ + samplers_[s].tilt];
  }

 private:
  static constexpr std::size_t padding = tilt_tables<>::padding;

  RUIN_DETAIL_FLATTENED static void add_row(double* sum, const double* row, std::size_t width, double factor) {
    for (std::size_t j = 0; j < width; j += padding) {
      for_lanes<padding>([&](std::size_t k) { sum[j + k] += factor * row[j + k]; });
    }
  }

  /// Above, e^log M would overflow. Below, it is nothing beside the plain sampler's 1, and subnormal numbers are slow.
  static double kept_in_range(double log_m) { return lesser(greater(log_m, -60), 700); }

  void await(std::size_t lane, std::size_t tilt, std::size_t s) {
    next_sampler_[lane * width_ + tilt] = s;
    next_limit_[lane * width_ + tilt] = s < first_sampler_[tilt + 1] ? samplers_[s].limit : infinity();
  }

  void stop(std::size_t lane, std::size_t tilt) {
    const std::size_t s = next_sampler_[lane * width_ + tilt];
    stopped_[lane * samplers_.size() + s] = kept_in_range(log_m_[lane * width_ + tilt]);
    await(lane, tilt, s + 1);
  }

  const tilt_tables<>& tables_;
  const std::vector<sampler>& samplers_;
  std::size_t width_;
  std::vector<double> shares_, ends_;               ///< The weights, and their running sum.
  std::vector<std::size_t> first_sampler_, steps_;  ///< By tilt.
  // By lane and tilt.
  std::vector<double> log_m_, next_limit_;
  std::vector<std::size_t> next_sampler_;
  // By lane and sampler.
  std::vector<double> stopped_;  ///< log M.
  std::vector<double> densities_;
  per_lane<double> own_limit_{}, totals_{};
  per_lane<bool> running_{};
  per_lane<std::size_t> own_tilt_{}, context_{};
  std::array<const double*, 32 * lanes> drawn_{};
  std::size_t step_ = 1;
};

}  // namespace ruin::detail
