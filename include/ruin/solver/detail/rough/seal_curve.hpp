// Poisson arrivals, a premium c > 0 and no interest: Seal's formula, which needs no inversion in time.
//
// Let S_n be the tail of a sum of n claims, and G(x, t) that of the claims up to t: a Poisson mixture of the S_n, and
// so smooth in t. By the ballot theorem, and by Seal's formula after an integration by parts,
//
//   psi(0, t) = the mean of G(x, t) over x in [0, c t],                                                        (1)
//   psi(u, T) = integral over s in [0, T] of (1 - psi(0, T - s)) G_t(u + c s, s) + psi_t(0, T - s) G(u + c s, s).  (2)
//
// The S_n come from the solver's convolution, on panels that end at their kinks, and (2) is cut at those ends.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <memory>
#include <optional>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/laws/detail/convolution/claim_sums.hpp>
#include <ruin/solver/detail/problem/posed_problem.hpp>
#include <ruin/solver/detail/rough/poisson_weights.hpp>
#include <ruin/solver/detail/rough/rough_book.hpp>
#include <span>
#include <utility>
#include <vector>

namespace ruin::detail {

template <on_demand = void>
class seal_curve final : public solved_curve {
 public:
  static constexpr double most_work = 4e9;

  seal_curve(const rough_book& book, claim_sums<> sums, double range, double neglected)
      : solved_curve(range),
        sums_(std::move(sums)),
        rate_(book.rate(0)),
        premium_(book.premiums[0]),
        time_(book.time),
        neglected_(neglected) {}

  /// Refines the panels until the tolerance is met or out of reach.
  static shared_solved_curve make(const rough_book& book, const curve_request& request) {
    const double floor = request.floor();
    const double neglected = request.negligible(), lead = book.premiums[0] * book.time;
    const double mean = book.rate(0) * book.time;
    const std::size_t most = poisson_weights(mean, neglected / (1 + mean)).size() + 1;
    sum_grid<> grid(book.tail, book.reach(request.range), request.tolerance);
    std::shared_ptr<const seal_curve> curve;
    for (double share = 0.25; share > 1e-4; share /= 16) {
      // A panel counts in (2) by its share of the premium line, and through the later sums in the same way.
      const auto allowed = [&](legendre::interval panel, double level) {
        const double line = std::min(lead, 1.0);
        return share * request.tolerance * std::max(level, floor) * std::max(1.0, line / (8 * (panel.to - panel.from)));
      };
      const bool settled =
          grid.refine(most, most_work, [&](const claim_sums<>& sums, std::size_t p) -> std::optional<rough_end> {
            // The premium line passes a panel at any time up to the horizon, and what matters then is the next claim.
            for (double part = mean;; part = std::pow(std::sqrt(part) - 1, 2)) {
              const series<double> tail = sums.mixture(p, part, 1).tail;
              if (sup_norm(tail, coarse_terms) >
                  std::max(allowed(sums.span_of(p), tail.end(1)), 1e3 * epsilon() * tail[0]))
                return rough_end_of(tail);
              if (part <= 1) return std::nullopt;
            }
          });
      curve = std::make_shared<seal_curve>(book, grid.sums(), request.range, neglected);
      if (!settled || std::ranges::all_of(request.points,
                                          [&](double x) { return request.met_by(curve->at(x, request.weights)); })) {
        break;
      }
    }
    return curve;
  }

 private:
  /// What (1) and (2) need of G at one point and time.
  struct total {
    estimate<double> tail, rise;  ///< G and G_t.
    double area = 0, area_rise = 0, area_error = 0;
  };

  [[nodiscard]] total total_at(std::size_t panel, double x, double time) const {
    const legendre::interval span = sums_.span_of(panel);
    const double mean = rate_ * time, z = std::clamp(2 * (x - span.from) / (span.to - span.from) - 1, -1.0, 1.0);
    const sum_on_panel now = sums_.mixture(panel, mean, 0), next = sums_.mixture(panel, mean, 1);
    const double tail = legendre::value(now.tail.plane[0], z), later = legendre::value(next.tail.plane[0], z);
    const double area = now.area_to(z, span), later_area = next.area_to(z, span);
    return {{tail, now.error},
            {rate_ * (later - tail), rate_ * (now.error + next.error)},
            area,
            rate_ * (later_area - area),
            now.area_error + now.error * (x - span.from) + next.area_error + next.error * (x - span.from)};
  }

  /// The times at which the integrand of (2) may have a kink, and enough others for its Poisson weights.
  [[nodiscard]] std::vector<double> cuts(double capital) const {
    std::vector<double> times{0, time_};
    const auto add = [&](double time) {
      if (time > 0 && time < time_) times.push_back(time);
    };
    for (const double edge : sums_.edges()) {
      add((edge - capital) / premium_);
      add(time_ - edge / premium_);
    }
    // A Poisson weight is a bell of width 1/2 in the root of the mean.
    for (int k = 1; k * k < rate_ * time_; ++k) {
      add(k * k / rate_);
      add(time_ - k * k / rate_);
    }
    std::ranges::sort(times);
    return times;
  }

  [[nodiscard]] estimate<double> inside(double capital, std::span<const double> /*weights*/) const override {
    const std::vector<double> times = cuts(capital);
    const auto& gauss = legendre::gauss();
    estimate<double> sum{0, 2 * neglected_};
    for (std::size_t piece = 0; piece + 1 < times.size(); ++piece) {
      const double from = times[piece], width = times[piece + 1] - from, to_go = time_ - times[piece + 1];
      if (width <= 0) continue;
      const std::size_t high = sums_.panel_of(capital + premium_ * (from + width / 2));
      const std::size_t low = sums_.panel_of(premium_ * (to_go + width / 2));
      for (std::size_t g = 0; g < panel_terms; ++g) {
        const double s = from + width * gauss.points[g], left = to_go + width * (1 - gauss.points[g]);
        const double line = premium_ * left, weight = width * gauss.weights[g];
        const total there = total_at(high, capital + premium_ * s, s), start = total_at(low, line, left);
        const double psi = start.area / line, slope = (start.tail.value - psi) / left + start.area_rise / line;
        const double psi_error = start.area_error / line;
        const double slope_error = (start.tail.error + psi_error) / left + rate_ * psi_error;
        sum.value += weight * ((1 - psi) * there.rise.value + slope * there.tail.value);
        sum.error += weight * (std::abs(1 - psi) * there.rise.error + std::abs(slope) * there.tail.error +
                               psi_error * std::abs(there.rise.value) + slope_error * std::abs(there.tail.value));
      }
    }
    // A short premium line is cut at edges that are rounded as the capital is.
    sum.error += epsilon() * (64 + capital / (premium_ * time_)) * std::abs(sum.value);
    return sum;
  }

  claim_sums<> sums_;
  double rate_;
  double premium_;
  double time_;
  double neglected_;
};

}  // namespace ruin::detail
