// The samplers of a run, and their weights before the pilot. Any weights are unbiased, and with a share w no sampler's
// paths are served worse than 1 / w times as badly as by it alone (Hesterberg 1995; Owen and Zhou 2000).
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <functional>
#include <map>
#include <memory>
#include <numeric>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/simulation/detail/routes.hpp>
#include <ruin/simulation/detail/tilts/tilt_mixture.hpp>
#include <span>
#include <utility>
#include <vector>

namespace ruin::detail {

template <on_demand = void>
class first_mixture {
 public:
  /// The rungs that the survey must have past each capital.
  static std::size_t spare_rungs(bool bold) { return static_cast<std::size_t>(neighbours_of(bold).back().at); }

  /// A `bold` one is for routes that have proved far rarer than the survey has them.
  first_mixture(tilt_family& family, const route_survey<>& survey, const busier_tilts& busier, const run_design& plain,
                bool bold)
      : family_(family), survey_(survey), bold_(bold) {
    constexpr double plain_share = 0.08, large_claims_share = 0.12, busier_share = 0.2, routes_share = 0.7;
    shares_[{0, infinity()}] = plain_share;
    choose_tilts(plain.capitals.size());
    for (std::size_t r = 0; r < survey.routes.size(); ++r)
      add_route(survey.routes[r], routes_share * importance_[r], busier.needed);
    for (std::size_t k = 0; busier.needed && k < busier.tilts.size(); ++k) {
      tilts_.push_back(busier.tilts[k]);
      add_far_levels(tilts_.size() - 1, 0, far_levels, busier_share / static_cast<double>(busier.tilts.size()));
    }

    // Where claims are few, a second large one needs more claims too.
    const double claims = plain.tuning.claims;
    std::vector<stretch> stretches{{0.7, plain.tilts.empty() ? 2 : plain.tilts[0].stretch, claims, {}},
                                   {2, 6, claims, {}}};
    for (const tilt& each : busier.early) stretches.push_back({0.5, each == busier.early[0] ? 12.0 : 4.0, 1, each});
    const auto tables = std::make_shared<tilt_tables<>>(family, tilts_.size() + stretches.size());
    for (std::size_t j = 0; j < tilts_.size(); ++j) tables->set(j, family, floored(j));
    for (std::size_t k = 0; k < stretches.size(); ++k) {
      tables->set(tilts_.size() + k, family, stretched(stretches[k]));
      for (const double level : {6, 45}) shares_[{tilts_.size() + k, level}] = large_claims_share / 4;
      if (stretches[k].clock == tilt{}) continue;
      // An early claim can be ruin, and must stop the tilt before the path has time to recover.
      for (const double level : {0.75, 1.5, 3.0, 4.5, 7.5, 9.0, 12.0, 15.0, 18.0})
        shares_[{tilts_.size() + k, level}] = large_claims_share / 10;
    }
    mixture.tables = tables;
    double total = 0;
    for (const auto& each : shares_) total += each.second;
    for (const auto& each : shares_)
      mixture.samplers.push_back({each.first.first, each.first.second, each.second / total});
  }

  /// The sampler whose level is passed by the paths on a route, or 0 if the route has none.
  [[nodiscard]] std::size_t sampler_of(const route& way) const {
    std::size_t best = 0;
    double most = 0;
    each_neighbour(way, [&](const tilt_ladder::rung& rung, double share) {
      const std::size_t j = place_of(rung.how);
      const auto found = shares_.lower_bound({j, level_near(way.rarity)});
      if (j == tilts_.size() || found == shares_.end() || found->first.first != j || share < most) return;
      best = static_cast<std::size_t>(std::distance(shares_.begin(), found)), most = share;
    });
    return best;
  }

  /// Below this share of a capital's routes, one gets no sampler.
  static constexpr double negligible = 1e-5;

  tilt_mixture mixture;

 private:
  struct weighted {
    double at, share;
  };

  /// About `moved` more of so many `claims` are large, with a hazard `factor` times as long as usual.
  struct stretch {
    double moved, factor, claims;
    tilt clock;  ///< For the other inputs.
  };

  /// The survey is rough, so a route's share goes to the rungs beside its own too.
  static std::span<const weighted> neighbours_of(bool bold) {
    static constexpr std::array<weighted, 7> all{
        {{-1, 0.1}, {0, 0.5}, {1, 0.27}, {2, 0.13}, {3, 0.4}, {5, 0.4}, {8, 0.3}}};
    return std::span(all).first(bold ? all.size() : 4);
  }

  /// And to the levels around its own, which are this far apart.
  static constexpr double spacing = 1.5;
  static constexpr std::array<weighted, 7> overshoots{
      {{-2, 0.04}, {-1, 0.1}, {0, 0.24}, {1, 0.26}, {2, 0.18}, {3, 0.1}, {4, 0.08}}};
  /// The survey's rarity leaves out the chance of a rare start, such as a catastrophe's. If there may be one, levels
  /// go on evenly for this many more.
  static constexpr double far_levels = 16;

  static double level_near(double rarity) { return spacing * std::max(1.0, std::round(rarity / spacing)); }

  [[nodiscard]] std::size_t place_of(const tilt& how) const {
    return static_cast<std::size_t>(std::ranges::find(tilts_, how) - tilts_.begin());
  }

  void each_neighbour(const route& way, function_ref<void(const tilt_ladder::rung&, double)> visit) const {
    const std::vector<tilt_ladder::rung>& rungs = survey_.ladders[way.ladder].rungs;
    for (const weighted& each : neighbours_of(bold_)) {
      const double k = std::clamp(static_cast<double>(way.rung) + each.at, 0.0, static_cast<double>(rungs.size() - 1));
      visit(rungs[static_cast<std::size_t>(k)], each.share);
    }
  }

  /// Each capital counts alike. The root of a route's share favours the small ones, whose worth may be understated.
  void choose_tilts(std::size_t capitals) {
    const std::size_t most_tilts = capitals > 3 || family_.windows.size() > 4 ? 53 : 21;
    for (const route& way : survey_.routes) {
      double share = 0;
      for (std::size_t c = 0; c < capitals; ++c) {
        if (way.worth[c] > negligible * survey_.totals[c]) share = std::max(share, way.worth[c] / survey_.totals[c]);
      }
      importance_.push_back(std::sqrt(share));
    }
    const double total = std::accumulate(importance_.begin(), importance_.end(), 1e-300);
    struct candidate {
      tilt how;
      double rarity, share;
    };
    std::vector<candidate> ranked;
    for (std::size_t r = 0; r < importance_.size(); ++r) {
      if (!((importance_[r] /= total) > 0)) continue;
      each_neighbour(survey_.routes[r], [&](const tilt_ladder::rung& rung, double share) {
        auto found = std::ranges::find(ranked, rung.how, &candidate::how);
        if (found == ranked.end()) found = ranked.insert(found, {rung.how, 1, 0});
        found->rarity = std::max(found->rarity, survey_.routes[r].rarity);
        found->share += share * importance_[r];
      });
    }
    std::ranges::stable_sort(ranked, std::greater(), &candidate::share);
    ranked.resize(std::min(ranked.size(), most_tilts));
    for (const candidate& each : ranked) tilts_.push_back(each.how), rarities_.push_back(each.rarity);
  }

  void add_route(const route& way, double importance, bool bursts) {
    constexpr double least_share = 1e-3;  // A sampler costs time on every path.
    each_neighbour(way, [&](const tilt_ladder::rung& rung, double share) {
      const std::size_t j = place_of(rung.how);
      if (j == tilts_.size() || !(importance > 0)) return;
      const double level = level_near(way.rarity), whole = importance * share;
      for (const weighted& over : overshoots) {
        if (over.at == 0 || whole > least_share)
          shares_[{j, level_near(level + spacing * over.at)}] += whole * over.share;
      }
      if (!(whole > least_share)) return;
      if (bursts || way.lumpy) add_far_levels(j, level, bursts ? far_levels : far_levels / 2, whole / 2);
      // The claim that is integrated out may be small in the path, and then log M falls short of the route's rarity.
      if (family_.profitable())
        add_far_levels(j, std::max(0.0, level - spacing * far_levels / 2), far_levels / 2, whole);
      if (bold_)
        add_far_levels(j, std::max(level, level_near(std::min(rung.rarity, most_rarity) - spacing * far_levels)),
                       far_levels, whole);
    });
  }

  void add_far_levels(std::size_t tilt, double from, double count, double share) {
    for (double k = 1; k <= count; ++k) shares_[{tilt, from + k * spacing}] += share / count;
  }

  /// The claim that is integrated out may be of any size, but a strong tilt starves the small ones. So no bin falls
  /// below a part of its plain mass: about one claim of a path, since a path has some rarity / distance of them.
  [[nodiscard]] tilt_weights floored(std::size_t j) const {
    constexpr double most_share = 0.25, claims_a_path = 0.5;
    tilt_weights made = family_.weights(tilts_[j]);
    for (std::size_t s = 0; s < made.exponents.size() && j < rarities_.size(); ++s) {
      const tilted_input& input = family_.inputs[s / family_.context_ends.size()];
      if (input.kind != tilted_input::role::claims) continue;
      const tilted_law tilted = tilt_by(input.law, made.exponents[s]);
      const double distance = tilted.mean_of(made.exponents[s]) - tilted.log_total;
      if (!(distance > 0)) continue;
      const double least = tilted.log_total + std::log(std::min(most_share, claims_a_path * distance / rarities_[j]));
      for (double& exponent : made.exponents[s]) exponent = std::max(exponent, least);
    }
    return made;
  }

  /// The plain design's oversampling of a second large claim, as one of the tilts.
  [[nodiscard]] tilt_weights stretched(const stretch& how) const {
    const double share = std::min(0.5, how.moved / how.claims), knee = std::min(1.0, 3 / how.claims);
    const auto tail = [&](double s) {
      return (1 - share) * s + share * std::min(1.0, std::pow(s / knee, 1 / how.factor));
    };
    tilt_weights made = family_.weights(how.clock);
    const std::size_t contexts = family_.context_ends.size();
    for (std::size_t i = 0; i < family_.inputs.size(); ++i) {
      if (family_.inputs[i].kind != tilted_input::role::claims) continue;
      const binned_law& law = family_.inputs[i].law;
      by_bin exponents{};
      for (std::size_t k = 0; k < law.size; ++k) {
        exponents[k] = std::log((tail(law.tail[k]) - tail(k + 1 < law.size ? law.tail[k + 1] : 0)) / law.mass[k]);
      }
      std::fill_n(&made.exponents[i * contexts], contexts, exponents);
    }
    return made;
  }

  tilt_family& family_;
  const route_survey<>& survey_;
  bool bold_;
  std::vector<double> importance_;  ///< By route; they add up to 1.
  std::vector<tilt> tilts_{tilt{}};
  std::vector<double> rarities_{1};  ///< Of the rarest route that each of the first tilts serves.
  std::map<std::pair<std::size_t, double>, double> shares_;  ///< By tilt and level.
};

}  // namespace ruin::detail
