// Reads a solve on panels for refinement.hpp: how large each cause of error is, and which panels are to blame.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/solver/detail/panels/grid.hpp>
#include <ruin/solver/detail/panels/kink_fronts.hpp>
#include <ruin/solver/detail/panels/panel_curve.hpp>
#include <ruin/solver/detail/problem/posed_problem.hpp>
#include <ruin/solver/detail/shared/refine.hpp>
#include <vector>

namespace ruin::detail {

template <on_demand = void>
struct panel_review {
  const panel_curve& curve;
  const curve_request& request;
  double floor;  ///< A smaller probability needs only the accuracy of this one.

  /// The excess of each cause, at the requested capital where their sum is largest. A request with no points asks for
  /// every panel and state in its range.
  [[nodiscard]] error_causes worst_excess() const {
    error_causes worst;
    const auto consider = [&](const error_causes& errors, double psi) {
      error_causes excess;
      excess.add(1 / (request.tolerance * psi), errors);
      if (!(excess.total() <= worst.total())) worst = is_nan(excess.total()) ? error_causes{infinity()} : excess;
    };
    for (std::size_t s = 0; request.points.empty() && s < (curve.panel_of(request.range) + 1) * states(); ++s) {
      consider(curve.found.errors[s], level(s / states(), s % states()));
    }
    for (const double x : request.points) {
      error_causes mixed;
      for (std::size_t i = 0; i < states(); ++i) {
        mixed.add(request.weights[i], curve.found.errors[curve.panel_of(x) * states() + i]);
      }
      consider(mixed, std::max(curve.at(x, request.weights).value, floor));
    }
    return worst;
  }

  [[nodiscard]] bool misses_at(double x) const {
    const estimate<double> found = curve.at(x, request.weights);
    return found.error > request.tolerance * std::max(found.value, floor);
  }

  /// The panels up to `reach` that are rough: the last terms of their series pass `share` of the allowed error, and are
  /// not mere rounding. A panel that holds no requested capital acts on those only through means over about the length
  /// `averaged_over`, so a narrower one is allowed more in proportion. Otherwise each kink would be cut without end.
  [[nodiscard]] panel_cuts rough(double share, double averaged_over = 0, double reach = infinity()) const {
    std::vector<bool> requested(curve.edges.size(), request.points.empty());
    for (const double x : request.points) requested[curve.panel_of(x)] = true;
    panel_cuts cuts;
    for (std::size_t s = 0; s < curve.found.errors.size() && curve.edges[s / states()] < reach; ++s) {
      const std::size_t p = s / states();
      const double last_terms = sup_norm(curve.found.psi[s], coarse_terms) - 4 * curve.found.errors[s].rounding;
      const double slack = requested[p] ? 1 : std::max(1.0, averaged_over / width(p));
      if (last_terms > slack * share * request.tolerance * level(p, s % states())) {
        cuts.emplace(p, rough_end_of(curve.found.psi[s]));
      }
    }
    return cuts;
  }

  /// In a book that loses on average, psi falls steeply from 1 to 0 at a capital that grows with time: a front. By the
  /// horizon it has crossed the panels where ruin is likely. psi is smooth there, so they do not look rough, but a wide
  /// one distorted the front while it passed. This adds those that are over a third as wide as the widest, unless
  /// that one spans at most 32 typical claims.
  void add_crossed_by_losses(panel_cuts& cuts) const {
    constexpr double likely = 0.1, narrow = 32;
    const std::size_t last = curve.panel_of(request.top());
    std::size_t crossed = 0;
    double widest = 0;
    while (crossed <= last && curve.at(curve.edges[crossed], request.weights).value > likely) {
      widest = std::max(widest, width(crossed++));
    }
    for (std::size_t p = 0; p < crossed && widest > narrow; ++p) {
      if (width(p) > widest / 3) cuts.emplace(p, rough_end::neither);
    }
  }

  /// The fronts of kinks leave no trace in psi at the horizon either. But the Laplace transforms oscillate on the
  /// panels that they have crossed. This adds those that are too wide for the oscillation, if their transforms are
  /// rough.
  void add_crossed_by_kinks(const kink_fronts<>& fronts, std::size_t half_periods, panel_cuts& cuts) const {
    constexpr double cancelled = 1e3;  // Most of what the transforms miss cancels in their sum.
    for (std::size_t p = 0; p + 2 < curve.edges.size() && curve.edges[p] < fronts.reach(); ++p) {
      if (curve.found.transforms_last_terms[p] > cancelled * request.tolerance * level(p, 0) &&
          fronts.too_wide({curve.edges[p], curve.edges[p + 1]}, half_periods)) {
        cuts.emplace(p, rough_end::neither);
      }
    }
  }

  /// The sweep takes psi as 0 past the last edge. That may matter unless psi is negligible where the last two begin.
  [[nodiscard]] bool ends_too_soon() const {
    constexpr double negligible = 0.01;
    const std::size_t p = curve.edges.size() - 3;
    for (std::size_t i = 0; i < states(); ++i) {
      const double allowed = request.tolerance * level(curve.panel_of(curve.range), i);
      if (std::abs(curve.found.psi[p * states() + i].end(-1)) > negligible * allowed) return true;
    }
    return false;
  }

 private:
  [[nodiscard]] std::size_t states() const { return request.weights.size(); }
  [[nodiscard]] double width(std::size_t p) const { return curve.edges[p + 1] - curve.edges[p]; }

  /// What an error on a panel is relative to: the least that psi is there, for one state. No state's level is below
  /// 1e-4 of the riskiest state's. Past the range only the effect inside it counts, so the level falls no more.
  [[nodiscard]] double level(std::size_t panel, std::size_t state) const {
    const series<double>* psi = &curve.found.psi[std::min(panel, curve.panel_of(curve.range)) * states()];
    double highest = 0;
    for (std::size_t i = 0; i < states(); ++i) highest = std::max(highest, psi[i].end(1));
    return std::max({psi[state].end(1), 1e-4 * highest, floor});
  }
};

}  // namespace ruin::detail
