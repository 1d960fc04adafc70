// The tilt of a mixed Poisson rate, which each path draws once. Given the factor p, the rate over its mean,
//
//   log E exp(theta Y(t)) = p G(t) - theta income(t).
//
// So each factor is weighted by the largest that this gets.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/simulation/detail/tilts/binned_law.hpp>
#include <span>

namespace ruin::detail {

template <on_demand = void>
class mixing_tilt {
 public:
  /// What one epoch adds to G, and to theta times the income.
  struct growth {
    double claims, income;
  };

  /// At the `ruinous` factor, ordinary claims use up the capital.
  mixing_tilt(const any_law<>& factors, double capital, double ruinous)
      : law_(bin_law(factors, std::max(std::min(2 * ruinous, factors.inverse_hazard(deepest)),
                                       factors.inverse_hazard(shallowest)))),
        capital_(capital) {}

  [[nodiscard]] const binned_law& law() const { return law_; }

  /// The largest is over the ends of `least` epochs or more. A factor counts as no more than enough to ruin, or a heavy
  /// tail would draw only its last bin.
  [[nodiscard]] by_bin exponents(std::span<const growth> epochs, std::size_t least, double theta) const {
    constexpr double spare = 3;
    const auto largest = [&](double factor) {
      double sum = 0, most = 0;
      for (std::size_t e = 0; e < epochs.size(); ++e) {
        sum += (factor > 0 ? factor * epochs[e].claims : 0) - epochs[e].income;
        most = e < least ? sum : std::max(most, sum);
      }
      return most;
    };
    const double usual = largest(1), enough = theta > 0 ? std::max(theta * capital_, usual) + spare : infinity();
    by_bin made{};
    for (std::size_t k = 0; k < law_.size; ++k) made[k] = std::min({largest(law_.value[k]), enough, 1e300});
    return made;
  }

  /// With a part of the mass spread over all high factors. Each smaller capital has one of them that ruins it.
  [[nodiscard]] by_bin for_drawing(const by_bin& exponents) const {
    constexpr double spread = 0.25, high = 0.2;
    if (exponents == by_bin{}) return exponents;
    const tilted_law tilted = tilt_by(law_, exponents);
    by_bin made{};
    for (std::size_t k = 0; k < law_.size; ++k) {
      const double even = law_.tail[k] < high ? 1 / static_cast<double>(law_.size) : law_.mass[k];
      made[k] = std::log(((1 - spread) * tilted.mass[k] + spread * even) / law_.mass[k]);
    }
    return made;
  }

 private:
  static constexpr double shallowest = 5, deepest = 60;

  binned_law law_;
  double capital_;
};

}  // namespace ruin::detail
