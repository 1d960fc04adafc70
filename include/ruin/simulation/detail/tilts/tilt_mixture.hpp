// The samplers from which a run draws its paths, as tables.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/detail/vector/compiler.hpp>
#include <ruin/simulation/detail/tilts/tilt_family.hpp>
#include <span>
#include <vector>

namespace ruin::detail {

/// One input in one context. Slot 0 is any input, drawn plainly.
using tilt_slot = std::uint32_t;

/// Takes a uniform number to a draw from a tilted law, as its plain tail probability.
class bin_inverse {
 public:
  struct draw {
    double tail;
    std::size_t bin;
  };

  bin_inverse() = default;

  bin_inverse(const binned_law& law, const by_bin& tilted_mass) {
    double rest = 0;
    for (std::size_t k = law.size; k-- > 0; rest += tilted_mass[k]) {
      bins_[k] = {rest, k + 1 < law.size ? law.tail[k + 1] : 0, law.mass[k] / std::max(tilted_mass[k], 1e-300)};
    }
    std::size_t k = 0;
    for (std::size_t cell = cells; cell-- > 0;) {
      while (bins_[k].rest >= static_cast<double>(cell + 1) / cells) ++k;
      first_[cell] = static_cast<std::uint8_t>(k);
    }
  }

  [[nodiscard]] RUIN_DETAIL_INLINE draw operator()(double u) const {
    std::size_t k = first_[static_cast<std::size_t>(static_cast<int>(u * cells))];
    k += static_cast<std::size_t>(bins_[k].rest >= u);
    while (bins_[k].rest >= u) [[unlikely]]++ k;
    return {std::clamp(bins_[k].plain_rest + (u - bins_[k].rest) * bins_[k].slope, 1e-305, 1 - 0x1p-53), k};
  }

 private:
  static constexpr std::size_t cells = 256;

  struct bin {
    double rest, plain_rest;  ///< The chance of the later bins, tilted and plain.
    double slope;
  };

  std::array<std::uint8_t, cells> first_{};  ///< The first bin that each cell of uniform numbers meets.
  std::array<bin, most_bins> bins_{{{0, 0, 1}}};
};

/// Tilt 0 is the plain law. A row holds one number for each tilt, and is padded for the vector path.
template <on_demand = void>
class tilt_tables {
 public:
  static constexpr std::size_t padding = 4;

  RUIN_DETAIL_COLD tilt_tables(const tilt_family& family, std::size_t tilts)
      : context_ends(family.context_ends),
        width((tilts + padding - 1) / padding * padding),
        longest_steps(width, longest_step),
        minor_stride(family.profitable ? 1 : 4),
        inputs_(1, {binned_law{}, tilted_input::role::other}),
        places_(1 + family.inputs.size() * context_ends.size()),
        least_rows_(family.least_rows) {
    std::size_t rows = 1, slot = 1;
    for (const tilted_input& input : family.inputs) {
      for (std::size_t c = 0; c < context_ends.size(); ++c) {
        places_[slot++] = {inputs_.size(), rows};
        rows += input.law.size * (input.kind == tilted_input::role::waits ? 2 : 1);
      }
      inputs_.push_back(input);
    }
    inverses_ = std::vector<bin_inverse>(places_.size() * width);
    log_ratios_.resize(rows * width);
  }

  void set(std::size_t tilt, const tilt_weights& weights) {
    // Of what one claim adds to the logarithm of the likelihood ratio.
    double mean_square = std::min(weights.mean_square, 4.0);
    for (tilt_slot s = 1; s < places_.size(); ++s) {
      const binned_law& law = law_of(s);
      const by_bin& exponents = weights.exponents[s - 1];
      const tilted_law tilted = tilt_by(law, exponents);
      const tilted_input& input = inputs_[places_[s].input];
      inverses_[s * width + tilt] = bin_inverse(law, tilted.mass);
      double tail = 0, square = 0;
      for (std::size_t k = law.size; k-- > 0;) {
        const double log_ratio = std::max(exponents[k] - tilted.log_total, least_log_ratio);
        tail += tilted.mass[k];
        log_ratios_[(places_[s].row + k) * width + tilt] = log_ratio;
        square += tilted.mass[k] * std::min(log_ratio * log_ratio, 4.0);
        if (input.kind != tilted_input::role::waits) continue;
        log_ratios_[(places_[s].row + law.size + k) * width + tilt] =
            std::max(std::log(tail / law.tail[k]), least_log_ratio);
      }
      mean_square = std::max(mean_square, input.draws_a_claim * square);
    }
    std::size_t& rows = longest_steps[tilt];
    while (rows > least_rows_ && static_cast<double>(rows) * mean_square > mean_square_a_step) rows /= 2;
    numbers_.resize(weights.numbers.size() * width);
    for (std::size_t r = 0; r < weights.numbers.size(); ++r) numbers_[r * width + tilt] = weights.numbers[r];
  }

  [[nodiscard]] tilt_slot slot_of(std::size_t input, std::size_t context) const {
    return context < context_ends.size() ? static_cast<tilt_slot>(1 + input * context_ends.size() + context) : 0;
  }

  [[nodiscard]] std::size_t inputs() const { return inputs_.size() - 1; }
  [[nodiscard]] const binned_law& law_of(tilt_slot s) const { return inputs_[places_[s].input].law; }
  [[nodiscard]] const bin_inverse& inverse(tilt_slot s, std::size_t tilt) const { return inverses_[s * width + tilt]; }
  /// Of a draw in the bin.
  [[nodiscard]] const double* log_ratios(tilt_slot s, std::size_t bin) const {
    return &log_ratios_[(places_[s].row + bin) * width];
  }
  /// Of a wait known only to be in the bin or a later one.
  [[nodiscard]] const double* log_tail_ratios(tilt_slot s, std::size_t bin) const {
    return log_ratios(s, law_of(s).size + bin);
  }
  [[nodiscard]] const double* numbers(std::size_t row) const { return &numbers_[row * width]; }

  std::vector<double> context_ends;
  std::size_t width;
  /// By tilt: how many claims may pass between two looks at whether it should stop.
  std::vector<std::size_t> longest_steps;
  /// The factor on that for a tilt with little weight. In a profitable book a look that is one wait late is too late.
  std::size_t minor_stride;

 private:
  static constexpr std::size_t longest_step = 32;
  static constexpr double mean_square_a_step = 0.7;
  static constexpr double least_log_ratio = -1e3;

  struct place {
    std::size_t input, row;
  };

  std::vector<tilted_input> inputs_;  ///< The first is that of slot 0.
  std::vector<place> places_;         ///< By slot.
  std::size_t least_rows_;
  std::vector<bin_inverse> inverses_;
  std::vector<double> log_ratios_, numbers_;
};

/// A tilt, kept up until its likelihood ratio passes e^limit. The rest of the path is plain.
struct sampler {
  std::size_t tilt;
  double limit;
  double weight;
};

struct tilt_mixture {
  std::shared_ptr<const tilt_tables<>> tables{};  ///< Null if paths are not tilted.
  std::vector<sampler> samplers{};                ///< By tilt, then limit. The first is plain. Weights add up to 1.
};

}  // namespace ruin::detail
