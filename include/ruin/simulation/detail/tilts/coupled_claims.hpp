// Claims that a copula ties to the one before. Such a claim is drawn as a conditional tail probability, and what that
// comes to depends on the partner. So it has one table for each range of the partner, in which a bin is tilted by the
// mean of e^exponent over the claims that it can give. However strong the tilt, no bin that can give a large claim is
// starved.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <ruin/core/detail/function_ref.hpp>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/dependence/detail/any_copula.hpp>
#include <ruin/detail/vector/compiler.hpp>
#include <ruin/simulation/detail/falling_order.hpp>
#include <ruin/simulation/detail/tilts/binned_law.hpp>
#include <vector>

namespace ruin::detail {

/// The ends of the ranges, in the partner's tail probability.
inline constexpr std::array<double, 12> partner_tails{1, 0.95, 0.85, 0.7, 0.5, 0.3, 0.15, 0.06, 0.02, 4e-3, 4e-4, 0};
inline constexpr std::size_t partner_groups = partner_tails.size() - 1;

inline std::size_t partner_group(double tail) {
  return static_cast<std::size_t>(std::count_if(partner_tails.begin() + 1, partner_tails.end() - 1,
                                                [tail](double upper) { return tail <= upper; }));
}

template <on_demand = void>
class coupled_claims {
 public:
  using by_group = std::array<double, partner_groups>;

  RUIN_DETAIL_COLD coupled_claims(const binned_law& claims, const conditional_law& given) : law_(regridded(claims)) {
    // Simpson's rule over each range, from just inside its ends.
    constexpr std::array<std::array<double, 2>, 3> rule{{{0.02, 1.0 / 6}, {0.5, 2.0 / 3}, {0.98, 1.0 / 6}}};
    for (std::size_t k = 0; k < law_.size; ++k) groups_[k] = partner_group(law_.tail[k] - law_.mass[k] / 2);
    for (std::size_t g = 0; g < partner_groups; ++g) {
      for (const auto& point : rule) {
        by_bin tails{};
        const double level = 1 - std::lerp(partner_tails[g + 1], partner_tails[g], point[0]);
        for (std::size_t k = 0; k < law_.size; ++k) tails[k] = given.survival(law_.tail[k], level);
        each_overlap(law_.tail, law_.size, tails, law_.size, [&](std::size_t drawn, std::size_t claim, double mass) {
          outcomes_[g].push_back({drawn, claim, point[1] * mass / law_.mass[drawn]});
          masses_[g][claim] += point[1] * mass;
        });
      }
    }
    for (int round = 0; round < 4; ++round) balance();
  }

  /// In bins that serve the conditional tail probability too.
  [[nodiscard]] const binned_law& law() const { return law_; }

  /// Adds to each claim's exponent what it does to the next one, which has the exponents `next`.
  [[nodiscard]] by_bin with_next(by_bin exponents, const by_bin& next) const {
    by_group of_next{};
    for (std::size_t g = 0; g < partner_groups; ++g) {
      binned_law given = law_;
      given.mass = masses_[g];
      of_next[g] = std::max(tilt_by(given, next).log_total, -700.0);
    }
    for (std::size_t k = 0; k < law_.size; ++k) exponents[k] += of_next[groups_[k]];
    return exponents;
  }

  struct chain_tilt {
    by_bin exponents;  ///< With what each claim does to all later ones.
    double growth;     ///< Of log E e^(sum of the exponents), with each claim.
  };

  /// Along an endless chain, by the power method.
  [[nodiscard]] chain_tilt along_chain(const by_bin& exponents) const {
    constexpr int rounds = 6;  // The FGM copula forgets by a factor of 3 or more with each.
    chain_tilt made{exponents, 0};
    for (int round = 0; round < rounds; ++round) {
      const by_bin longer = with_next(exponents, made.exponents);
      made = {longer, tilt_by(law_, longer).log_total - tilt_by(law_, made.exponents).log_total};
    }
    return made;
  }

  /// Of the conditional tail probability, for claims with these exponents.
  [[nodiscard]] by_bin given(std::size_t group, const by_bin& exponents) const {
    const tilted_law tilted = tilt_by(law_, exponents);
    by_bin sums{};
    for (const outcome& each : outcomes_[group]) {
      sums[each.drawn] += each.chance * (tilted.mass[each.claim] / law_.mass[each.claim]);
    }
    for (double& sum : sums) sum = std::log(std::max(sum, 1e-300));
    return sums;
  }

 private:
  struct outcome {
    std::size_t drawn, claim;  ///< Bins.
    double chance;             ///< Of the claim, given the draw.
  };

  /// Of two partitions of (0, 1], each given by the falling upper ends of its parts.
  static void each_overlap(const by_bin& first, std::size_t first_size, const by_bin& second, std::size_t second_size,
                           function_ref<void(std::size_t, std::size_t, double)> visit) {
    for (std::size_t i = 0, j = 0; i < first_size && j < second_size;) {
      const double first_low = i + 1 < first_size ? first[i + 1] : 0,
                   second_low = j + 1 < second_size ? second[j + 1] : 0;
      const double mass = std::min(first[i], second[j]) - std::max(first_low, second_low);
      if (mass > 0) visit(i, j, mass);
      ++(first_low > second_low ? i : j);
    }
  }

  /// An atom must be split, since the partner's place within it matters. Its ends are kept, and so are the ranges'.
  static binned_law regridded(const binned_law& claims) {
    constexpr double first_step = 0.3, least_depth = 9;
    std::vector<double> depths;
    for (std::size_t k = 0; k < claims.size; ++k) depths.push_back(claims.mass[k] / claims.tail[k]);
    std::vector<std::size_t> kept = falling_order(depths);
    kept.resize(claims.size <= 16 ? claims.size : 4);
    std::vector<double> tails(partner_tails.begin(), partner_tails.end() - 1);
    for (const std::size_t k : kept)
      tails.insert(tails.end(), {claims.tail[k], claims.tail[std::min(k + 1, claims.size - 1)]});
    const auto tidy = [&] {
      std::sort(tails.begin(), tails.end());
      std::reverse(tails.begin(), tails.end());
      tails.erase(std::unique(tails.begin(), tails.end(), [](double a, double b) { return b > a * (1 - 1e-9); }),
                  tails.end());
    };
    tidy();
    const auto steps = static_cast<double>(most_bins - tails.size());
    const double reach = std::asinh(std::max(least_depth, -std::log(tails.back())) / first_step);
    for (double k = 1; k <= steps; ++k) tails.push_back(std::exp(-first_step * std::sinh(reach * k / (steps + 1))));
    tidy();

    binned_law made{.size = tails.size(), .whole = claims.whole};
    for (std::size_t k = 0; k < made.size; ++k) {
      made.tail[k] = tails[k];
      made.mass[k] = tails[k] - (k + 1 < made.size ? tails[k + 1] : 0);
    }
    each_overlap(made.tail, made.size, claims.tail, claims.size, [&](std::size_t k, std::size_t old, double mass) {
      made.value[k] += mass / made.mass[k] * claims.value[old];
    });
    return made;
  }

  /// Over all partners a claim has its plain law. The rule misses that a little, and a busy book would add that up.
  void balance() {
    for (std::size_t k = 0; k < law_.size; ++k) {
      double total = 1e-320;
      for (std::size_t g = 0; g < partner_groups; ++g)
        total += (partner_tails[g] - partner_tails[g + 1]) * masses_[g][k];
      for (by_bin& each : masses_) each[k] = each[k] / total * law_.mass[k];
    }
    for (by_bin& each : masses_) {
      const double total = sum_of(each);
      for (double& mass : each) mass /= total;
    }
  }

  binned_law law_;
  std::array<std::size_t, most_bins> groups_{};
  std::array<by_bin, partner_groups> masses_{};  ///< The law of a claim, given its partner's range.
  std::array<std::vector<outcome>, partner_groups> outcomes_;
};

}  // namespace ruin::detail
