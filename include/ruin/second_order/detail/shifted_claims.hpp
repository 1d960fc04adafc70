// The single-jump integral with a shift that varies in time, over streams j of one law of claims:
//
//   sum over j of the integral of S(e^(r t) (u - w_j(t))) rate_j(t) dt.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <map>
#include <ruin/core/detail/checks.hpp>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/detail/numerics/matrix.hpp>
#include <ruin/detail/numerics/quadrature.hpp>
#include <ruin/detail/numerics/roots.hpp>
#include <ruin/laws/any_law.hpp>
#include <ruin/laws/detail/batch.hpp>
#include <span>
#include <tuple>
#include <utility>
#include <vector>

namespace ruin::detail {

struct shifted_streams {
  struct moment {
    double rate, shift;
  };

  any_law<> claims;
  std::size_t count = 1;
  std::function<moment(std::size_t stream, double time)> at{};
  std::vector<double> edges{};  ///< From 0 to the end. Rates and shifts are smooth between them.
  double interest = 0;
  bool endless = false;    ///< Then the end is where the shifts have settled, and discounts have left nothing.
  bool steep_end = false;  ///< Whether the shifts change ever faster towards the end, as a root of the time left does.
  double shift_error = 0;  ///< Absolute.
  double rate_error = 0;   ///< Relative.
};

/// Past this growth no claim with a finite mean counts.
inline constexpr double last_growth = 700;

/// For one thread at a time.
template <on_demand = void>
class shifted_claims {
 public:
  explicit shifted_claims(shifted_streams given)
      : streams_(std::move(given)), breakpoints_(streams_.claims.breakpoints()) {
    const double r = streams_.interest, end = streams_.edges.back();
    std::vector<double> edges{0};
    for (const double edge : streams_.edges) {
      // As in discounted_claims, so that the first look cannot step over the part that matters.
      while (edges.back() < edge)
        edges.push_back(std::min(edge, edges.back() + (r > 0 ? edges.back() + 2 / r : r < 0 ? -2 / r : edge)));
    }
    if (streams_.steep_end) {
      bent_ = (end - edges.end()[-2]) / 4;
      edges.insert(edges.end() - 1, end - bent_);
    }
    for (std::size_t j = 0; j < streams_.count; ++j) {
      for (std::size_t k = 0; k + 1 < edges.size(); ++k) pieces_.push_back(piece_of(j, edges[k], edges[k + 1]));
      if (streams_.endless && largest_of(pieces_.back().rates) > 0)
        last_shift_ = std::max(last_shift_, streams_.at(j, end).shift);
      rule::values twice;
      for (std::size_t i = 0; i < twice.size(); ++i)
        twice[i] = (r > 0 ? std::min(end, 8 / r) : end) * rule::get().points[i / 2 * 2];
      probes_.push_back(piece_at(j, twice));
    }
    for (const piece& each : pieces_) {
      for (const double shift : each.shifts) widest_shift_ = std::max(widest_shift_, std::abs(shift));
    }
    least_growth_ = std::exp(std::min(r * end, 0.0));
  }

  [[nodiscard]] estimate<double> single_jump(double capital) const {
    if (capital <= last_shift_) return {infinity(), 0};
    const bool kinked = (capital - 2 * widest_shift_) * least_growth_ <= breakpoints_.back();
    bool whole = false;
    const auto integrand = [&](std::span<double> times, std::size_t k) {
      if (whole) return evaluate(pieces_[k], capital, times);
      evaluate(part_at(pieces_[k].stream, times), capital, times);
    };
    const double relative_doubt = streams_.rate_error + 16 * epsilon() + effect_of_shift_error(capital);
    panel_sum<double, decltype(integrand)> sum(integrand,
                                               std::clamp(relative_doubt, quadrature_tolerance<double>(), 1e-6));
    for (std::size_t k = 0; k < pieces_.size(); ++k) {
      const std::vector<double> cuts = kinked ? kinks_in(pieces_[k], capital) : std::vector<double>();
      whole = cuts.empty();
      add_between_cuts(sum, pieces_[k].from, pieces_[k].to, cuts, k);
    }
    whole = false;
    estimate<double> found = sum.finish();
    const double doubt = relative_doubt * found.value;
    if (!converged(found) && !(found.error <= 2 * doubt))
      fail_to_converge("second_order", "the integral over time", found.value, found.error);
    found.error += doubt;
    return found;
  }

 private:
  using rule = kronrod_rule<double>;

  /// All that does not depend on the capital, at the points of the rule.
  struct piece {
    std::size_t stream;
    double from = 0, to = 0;
    rule::values rates{}, growths{}, shifts{};
  };

  struct point {
    double rate, growth, shift;
  };

  /// Over the last stretch the time left is the cube of what the variable x has left, which makes a steep end smooth.
  [[nodiscard]] point point_at(std::size_t stream, double x) const {
    const double end = streams_.edges.back(), left = end - x < bent_ ? (end - x) / bent_ : 1;
    const double time = left < 1 ? end - bent_ * left * left * left : x;
    const shifted_streams::moment then = streams_.at(stream, time);
    return {then.rate * (left < 1 ? 3 * left * left : 1), std::exp(std::min(streams_.interest * time, last_growth)),
            then.shift};
  }

  [[nodiscard]] piece piece_at(std::size_t stream, std::span<const double> times) const {
    piece made{stream};
    for (std::size_t i = 0; i < times.size(); ++i) {
      const point then = point_at(stream, times[i]);
      made.rates[i] = then.rate;
      made.shifts[i] = then.shift;
      made.growths[i] = then.growth;
    }
    return made;
  }

  /// Refinement asks for the same halves at every capital, so they are kept.
  [[nodiscard]] const piece& part_at(std::size_t stream, std::span<const double> times) const {
    constexpr std::size_t most_kept = 4096;
    const std::tuple key{stream, times[0], times[1]};
    if (const auto known = parts_.find(key); known != parts_.end()) return known->second;
    if (parts_.size() == most_kept) parts_.clear();
    return parts_.emplace(key, piece_at(stream, times)).first->second;
  }

  [[nodiscard]] piece piece_of(std::size_t stream, double from, double to) const {
    rule::values times = rule::get().points;
    for (double& t : times) t = from + (to - from) * t;
    piece made = piece_at(stream, times);
    made.from = from;
    made.to = to;
    return made;
  }

  void evaluate(const piece& part, double capital, std::span<double> out) const {
    for (std::size_t i = 0; i < rule::size; ++i) out[i] = std::max(part.growths[i] * (capital - part.shifts[i]), 0.0);
    survivals(streams_.claims, out);
    for (std::size_t i = 0; i < rule::size; ++i) out[i] *= part.rates[i];
  }

  /// The times at which the amount that ruins passes a breakpoint. It need not be monotone.
  [[nodiscard]] std::vector<double> kinks_in(const piece& part, double capital) const {
    std::vector<double> cuts;
    const auto time = [&](std::size_t i) { return part.from + (part.to - part.from) * rule::get().points[i]; };
    const auto amount = [&](std::size_t i) { return part.growths[i] * (capital - part.shifts[i]); };
    // In time, the rule's two probes come first and last.
    for (std::size_t step = 0, i = rule::order; step <= rule::order; ++step) {
      const std::size_t next = step < rule::order ? step : rule::order + 1;
      const double first = amount(i), last = amount(next), sign = first < last ? 1 : -1;
      for (auto kink = std::ranges::upper_bound(breakpoints_, std::min(first, last));
           kink != breakpoints_.end() && *kink < std::max(first, last); ++kink) {
        const auto past = [&](double t) {
          const point then = point_at(part.stream, t);
          return sign * (then.growth * (capital - then.shift) - *kink);
        };
        cuts.push_back(narrow_crossing<double>(past, time(i), sign * (first - *kink), time(next), sign * (last - *kink),
                                               4 * epsilon()));
      }
      i = next;
    }
    std::ranges::sort(cuts);
    return cuts;
  }

  /// Relative. It is twice what a few times show, over a step that is long enough to see atoms as a slope.
  [[nodiscard]] double effect_of_shift_error(double capital) const {
    constexpr double relative_step = 1e-3;
    const double step = std::max(streams_.shift_error, relative_step * (capital + widest_shift_));
    double here = 0, below = 0;
    for (piece part : probes_) {
      for (std::size_t i = 1; i < rule::size; i += 2) part.shifts[i] += step;
      rule::values values;
      evaluate(part, capital, values);
      for (std::size_t i = 0; i < rule::size; i += 2) {
        here += values[i];
        below += values[i + 1];
      }
    }
    return here > 0 && step > 0 ? 2 * std::abs(std::log(below / here)) * streams_.shift_error / step : 0;
  }

  shifted_streams streams_;
  std::vector<double> breakpoints_;
  std::vector<piece> pieces_, probes_;
  mutable std::map<std::tuple<std::size_t, double, double>, piece> parts_;
  double last_shift_ = -infinity();  ///< With no more capital than this, endlessly many claims ruin.
  double bent_ = 0;                  ///< The length of the last stretch.
  double widest_shift_ = 0, least_growth_ = 1;
};

}  // namespace ruin::detail
