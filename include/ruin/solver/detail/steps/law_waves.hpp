// The characteristic function of a law, roughly, and its peaks: the frequencies at which sums of the law keep a ripple.
#pragma once

#include <algorithm>
#include <cmath>
#include <complex>
#include <cstddef>
#include <numbers>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/laws/any_law.hpp>
#include <utility>
#include <vector>

namespace ruin::detail::steps {

struct wave_peak {
  double frequency;
  double height;
};

/// A fixed number of terms keeps a ripple where the modulus peaks. A running sum needs the phase to be 0 as well.
enum class peak_of { modulus, real_part };

/// The law is taken as uniform between quantiles, with each cell at its median.
template <on_demand = void>
class law_waves {
 public:
  explicit law_waves(const any_law<>& law) {
    constexpr int count = 256;
    const auto level = [](double i) { return std::pow(std::sin(std::numbers::pi / 2 * i / count), 2); };
    double low = law.quantile(level(0.25)), density = 0;
    for (int i = 0; i < count; ++i) {
      const double high = law.quantile(level(std::min(i + 1.0, count - 0.25))), mass = level(i + 1) - level(i);
      const double middle = law.quantile(level(i + 0.5));
      cells_.push_back({middle, (high - low) / 2, mass});
      const double before = std::exchange(density, mass / (high - low + 1e-300));
      low = high;
      rise_ += i > 1 ? std::max(density - 1.001 * before, 0.0) : 0;
      densest_ = std::max(densest_, density);
    }
    size_ = law.quantile(0.9) - std::min(law.quantile(0.1), 0.0);
    starts_at_zero_ = law.support().lower == 0;
  }

  [[nodiscard]] std::complex<double> at(double frequency) const {
    std::complex<double> sum = 0;
    for (const auto& [middle, half_width, mass] : cells_) {
      const double half = frequency * half_width;
      if (half < 1e3) sum += mass * (half > 0 ? std::sin(half) / half : 1) * std::polar(1.0, frequency * middle);
    }
    return sum;
  }

  /// Those above `least`, past the one at 0. A density that only falls has none that matter.
  [[nodiscard]] std::vector<wave_peak> peaks(peak_of kind, double least) const {
    constexpr int most_steps = 4000;
    std::vector<wave_peak> found;
    if (rise_ == 0 && (starts_at_zero_ || kind == peak_of::modulus)) return found;
    const double step = 0.2 / size_, last = 2 * std::max(rise_, densest_) / least;
    double earlier = 1, latest = 1;
    for (int k = 1; k <= most_steps && k * step < last; ++k) {
      const std::complex<double> value = at(k * step);
      const double height = kind == peak_of::modulus ? std::abs(value) : value.real();
      if (latest > std::max({earlier, height, least})) {
        // The top of the parabola through the three.
        const double frequency = step * (k - 1 + (earlier - height) / (2 * (earlier - 2 * latest + height)));
        found.push_back({frequency, std::abs(at(frequency))});
      }
      earlier = std::exchange(latest, height);
    }
    return found;
  }

 private:
  struct cell {
    double middle, half_width, mass;
  };

  std::vector<cell> cells_;
  double rise_ = 0;  ///< Of the density, in all.
  double densest_ = 0;
  double size_ = 1;
  bool starts_at_zero_ = false;
};

}  // namespace ruin::detail::steps
