// The samplers of a run, and their weights before the pilot. Any weights are unbiased, and with a share w no sampler's
// paths are served worse than 1 / w times as badly as by it alone (Hesterberg 1995; Owen and Zhou 2000). So a sampler
// too many costs only time, while a missing one costs variance, and each decision here errs towards more.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <memory>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/detail/vector/compiler.hpp>
#include <ruin/simulation/detail/falling_order.hpp>
#include <ruin/simulation/detail/survey/survey.hpp>
#include <ruin/simulation/detail/tilts/tilt_mixture.hpp>
#include <span>
#include <vector>

namespace ruin::detail {

template <on_demand = void>
class first_mixture {
 public:
  /// The segments that the survey must have past each capital.
  static std::size_t spare_segments(bool strong) { return static_cast<std::size_t>(neighbours_of(strong).back().at); }

  /// A `strong` one is for ways to ruin that have proved far rarer than the survey has them.
  RUIN_DETAIL_COLD first_mixture(const ruin_survey<>& survey, const busier_tilts& busier, bool strong)
      : family_(survey.family), survey_(survey), strong_(strong) {
    constexpr double plain_share = 0.08, busier_share = 0.2, ways_share = 0.7;
    add(0, infinity(), plain_share);
    choose_tilts();
    for (std::size_t w = 0; w < survey.ways.size(); ++w)
      add_way(survey.ways[w], ways_share * importance_[w], busier.needed);
    for (std::size_t k = 0; busier.needed && k < busier.tilts.size(); ++k) {
      tilts_.push_back(busier.tilts[k]);
      add_far_limits(tilts_.size() - 1, 0, far_limits, busier_share / static_cast<double>(busier.tilts.size()));
    }
    const auto tables = std::make_shared<tilt_tables<>>(family_, tilts_.size() + 2 + busier.early);
    for (std::size_t j = 0; j < tilts_.size(); ++j) tables->set(j, floored(j));

    const run_design& plain = survey.plain;
    const double factor = plain.oversampling.empty() ? 2 : plain.oversampling[0].stretch;
    add_large_claims(*tables, tilts_.size(), {0.7, factor, plain.tuning.claims, {}});
    add_large_claims(*tables, tilts_.size() + 1, {2, 6, plain.tuning.claims, {}});
    // Where claims are few, a second large one needs more claims too.
    for (std::size_t k = 0; k < busier.early; ++k) {
      add_large_claims(*tables, tilts_.size() + 2 + k, {0.5, k == 0 ? 12.0 : 4.0, 1, busier.tilts[k]});
    }
    mixture.tables = tables;
    double total = 0;
    for (const sampler& each : mixture.samplers) total += each.weight;
    for (sampler& each : mixture.samplers) each.weight /= total;
  }

  /// The sampler whose limit is passed by the paths that go this way, or 0 if there is none.
  [[nodiscard]] RUIN_DETAIL_COLD std::size_t sampler_of(const way_to_ruin& way) const {
    std::size_t best = 0;
    double most = 0;
    for (const weighted& near : neighbours_of(strong_)) {
      const std::size_t j = place_of(tilts_, segment_near(way, near).how), s = first_from(j, limit_near(way.rarity));
      if (j == tilts_.size() || s == mixture.samplers.size() || mixture.samplers[s].tilt != j || near.share < most)
        continue;
      best = s;
      most = near.share;
    }
    return best;
  }

  /// A way with less than this share of a capital's total gets no sampler.
  static constexpr double negligible = 1e-5;

  tilt_mixture mixture;

 private:
  struct weighted {
    double at, share;
  };

  /// About `moved` more of so many `claims` are large, with a hazard `factor` times as long as usual.
  struct stretch {
    double moved, factor, claims;
    tilt others;  ///< For the other inputs.
  };

  /// The survey is rough, so a way's share goes to the tilts of the segments beside its own too.
  static std::span<const weighted> neighbours_of(bool strong) {
    static constexpr std::array<weighted, 7> all{
        {{-1, 0.1}, {0, 0.5}, {1, 0.27}, {2, 0.13}, {3, 0.4}, {5, 0.4}, {8, 0.3}}};
    return {all.data(), strong ? all.size() : 4};
  }

  /// It also goes to the limits around the way's rarity, which are this far apart.
  static constexpr double spacing = 1.5;
  static constexpr std::array<weighted, 7> near_limits{
      {{-2, 0.04}, {-1, 0.1}, {0, 0.24}, {1, 0.26}, {2, 0.18}, {3, 0.1}, {4, 0.08}}};
  /// The survey's rarity leaves out the chance of a rare start, such as a catastrophe's. If there may be one, limits
  /// go on evenly for this many more.
  static constexpr double far_limits = 16;

  static double limit_near(double rarity) { return spacing * std::max(1.0, std::round(rarity / spacing)); }

  /// It is the size of the list if the tilt is not in it.
  static std::size_t place_of(const std::vector<tilt>& tilts, const tilt& how) {
    std::size_t place = 0;
    while (place < tilts.size() && tilts[place] != how) ++place;
    return place;
  }

  [[nodiscard]] const rate_function::segment& segment_near(const way_to_ruin& way, const weighted& near) const {
    const std::vector<rate_function::segment>& all = survey_.functions[way.function].segments;
    const double k = std::clamp(static_cast<double>(way.segment) + near.at, 0.0, static_cast<double>(all.size() - 1));
    return all[static_cast<std::size_t>(k)];
  }

  /// The place of the first sampler that does not come before the one with tilt j and this limit.
  [[nodiscard]] std::size_t first_from(std::size_t j, double limit) const {
    const auto before = [=](const sampler& each) { return each.tilt < j || (each.tilt == j && each.limit < limit); };
    const sampler* all = mixture.samplers.data();
    return static_cast<std::size_t>(std::partition_point(all, all + mixture.samplers.size(), before) - all);
  }

  RUIN_DETAIL_NOT_INLINED void add(std::size_t j, double limit, double share) {
    std::vector<sampler>& all = mixture.samplers;
    const std::size_t s = first_from(j, limit);
    if (s == all.size() || all[s].tilt != j || all[s].limit != limit) {
      all.insert(all.begin() + static_cast<std::ptrdiff_t>(s), {j, limit, 0});
    }
    all[s].weight += share;
  }

  void add_far_limits(std::size_t j, double from, double count, double share) {
    for (double k = 1; k <= count; ++k) add(j, from + k * spacing, share / count);
  }

  /// Keeps the tilts that the ways ask for most, since each one costs time on every draw. All capitals count alike. A
  /// way's importance is the root of its share, which favours the small ones, whose contribution may be understated.
  RUIN_DETAIL_COLD void choose_tilts() {
    const std::size_t most_tilts = survey_.capitals() > 3 || family_.windows.size() > 4 ? 53 : 21;
    double total = 1e-300;
    for (const way_to_ruin& way : survey_.ways) {
      double share = 0;
      for (std::size_t c = 0; c < survey_.capitals(); ++c) {
        if (way.contributions[c] > negligible * survey_.totals[c])
          share = std::max(share, way.contributions[c] / survey_.totals[c]);
      }
      importance_.push_back(std::sqrt(share));
      total += importance_.back();
    }
    std::vector<tilt> candidates;
    std::vector<double> rarities, shares;
    for (std::size_t w = 0; w < importance_.size(); ++w) {
      importance_[w] /= total;
      if (!(importance_[w] > 0)) continue;
      for (const weighted& near : neighbours_of(strong_)) {
        const tilt& how = segment_near(survey_.ways[w], near).how;
        const std::size_t k = place_of(candidates, how);
        if (k == candidates.size()) {
          candidates.push_back(how);
          rarities.push_back(1);
          shares.push_back(0);
        }
        rarities[k] = std::max(rarities[k], survey_.ways[w].rarity);
        shares[k] += near.share * importance_[w];
      }
    }
    const std::vector<std::size_t> order = falling_order(shares);
    for (std::size_t k = 0; k < std::min(order.size(), most_tilts); ++k) {
      tilts_.push_back(candidates[order[k]]);
      rarities_.push_back(rarities[order[k]]);
    }
  }

  RUIN_DETAIL_COLD void add_way(const way_to_ruin& way, double importance, bool bursts) {
    constexpr double least_share = 1e-3;  // A sampler costs time on every path.
    if (!(importance > 0)) return;
    for (const weighted& near : neighbours_of(strong_)) {
      const rate_function::segment& segment = segment_near(way, near);
      const std::size_t j = place_of(tilts_, segment.how);
      if (j == tilts_.size()) continue;
      const double limit = limit_near(way.rarity), whole = importance * near.share;
      for (const weighted& beside : near_limits) {
        if (beside.at == 0 || whole > least_share)
          add(j, limit_near(limit + spacing * beside.at), whole * beside.share);
      }
      if (!(whole > least_share)) continue;
      if (bursts || way.overshoots) add_far_limits(j, limit, bursts ? far_limits : far_limits / 2, whole / 2);
      // The claim that is integrated out may be small in the path, and then log M falls short of the way's rarity.
      if (family_.profitable) add_far_limits(j, std::max(0.0, limit - spacing * far_limits / 2), far_limits / 2, whole);
      if (!strong_) continue;
      const double from = limit_near(std::min(segment.rarity, most_rarity) - spacing * far_limits);
      add_far_limits(j, std::max(limit, from), far_limits, whole);
    }
  }

  /// The claim that is integrated out may be of any size, but a strong tilt starves the small ones. So no bin falls
  /// below a part of its plain mass: about one claim of a path, since a path has some rarity / divergence of them.
  [[nodiscard]] tilt_weights floored(std::size_t j) const {
    constexpr double most_share = 0.25, claims_a_path = 0.5;
    tilt_weights made = family_.weights(tilts_[j]);
    for (std::size_t s = 0; s < made.exponents.size() && j < rarities_.size(); ++s) {
      const tilted_input& input = family_.inputs[s / family_.context_ends.size()];
      if (input.kind != tilted_input::role::claims) continue;
      const tilted_law tilted = tilt_by(input.law, made.exponents[s]);
      const double divergence = tilted.mean_of(made.exponents[s]) - tilted.log_total;
      if (!(divergence > 0)) continue;
      const double least = tilted.log_total + std::log(std::min(most_share, claims_a_path * divergence / rarities_[j]));
      for (double& exponent : made.exponents[s]) exponent = std::max(exponent, least);
    }
    return made;
  }

  /// Makes tilt j oversample a second large claim, as the plain design does, and adds its samplers.
  RUIN_DETAIL_COLD void add_large_claims(tilt_tables<>& tables, std::size_t j, const stretch& how) {
    constexpr double large_claims_share = 0.12;
    const double share = std::min(0.5, how.moved / how.claims), knee = std::min(1.0, 3 / how.claims);
    const auto tail = [&](double s) {
      return (1 - share) * s + share * std::min(1.0, std::pow(s / knee, 1 / how.factor));
    };
    tilt_weights made = family_.weights(how.others);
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
    tables.set(j, made);
    for (const double limit : {6.0, 45.0}) add(j, limit, large_claims_share / 4);
    if (how.others == tilt{}) return;
    // An early claim can be ruin, and must stop the tilt before the path has time to recover.
    for (const double limit : {0.75, 1.5, 3.0, 4.5, 7.5, 9.0, 12.0, 15.0, 18.0}) add(j, limit, large_claims_share / 10);
  }

  tilt_family& family_;
  const ruin_survey<>& survey_;
  bool strong_;
  std::vector<double> importance_;  ///< By way; they add up to 1.
  std::vector<tilt> tilts_{tilt{}};
  std::vector<double> rarities_{1};  ///< Of the rarest way that each of the first tilts serves.
};

}  // namespace ruin::detail
