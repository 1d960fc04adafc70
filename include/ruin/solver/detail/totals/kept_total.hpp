// Books whose psi is the tail of a total of discounted claims: Poisson arrivals with no premium, and delayed claims on
// the horizon `at`. That is far easier than the equation, whose front in time grows sharper with the number of claims.
#pragma once

#include <algorithm>
#include <cmath>
#include <map>
#include <memory>
#include <mutex>
#include <optional>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/detail/numerics/roots.hpp>
#include <ruin/detail/numerics/ties.hpp>
#include <ruin/laws/detail/totals/counted_total.hpp>
#include <ruin/laws/detail/totals/kept_count.hpp>
#include <ruin/laws/detail/totals/total_tail.hpp>
#include <ruin/solver/detail/problem/posed_problem.hpp>
#include <ruin/solver/detail/problem/problem.hpp>
#include <ruin/solver/detail/totals/discounted_tail.hpp>
#include <span>
#include <utility>

namespace ruin::detail {

/// The inversion takes no larger amount.
inline constexpr double largest_total = 1e200;

/// A total whose bands serve all the solves of one problem.
template <on_demand = void>
class kept_total {
 public:
  static constexpr double most_nodes = 0x1p15;

  /// The source leaves out the paths with one claim, if they have a chance `one` and that `claim`.
  explicit kept_total(std::shared_ptr<total_source> source, double one = 0, std::optional<claim_tail> claim = {})
      : tail_(std::move(source), most_nodes), one_(one), claim_(std::move(claim)) {}

  [[nodiscard]] estimate<double> at(double x, double tolerance, double floor) const {
    const std::scoped_lock lock(mutex_);
    const double few = one_ > 0 ? one_ * claim_->survival(x * (1 + same_amount)) : 0;
    const total_value found = tail_.at(x, [&](double above) { return tolerance / 4 * std::max(few + above, floor); });
    return {few + found.above, found.error + 4 * capped_claim<>::noise * (few + found.above)};
  }

  /// Nothing if it misses the tolerance.
  [[nodiscard]] std::optional<estimate<double>> area(const area_request& request) const {
    constexpr double of_claims = 1e-11;  // What a law's stop loss may be off by.
    const std::scoped_lock lock(mutex_);
    if (tail_.source->step > 0) return std::nullopt;
    const double few = one_ > 0 ? one_ * claim_->stop_loss(request.from) : 0;
    const auto allowed = [&](double above) { return request.tolerance / 4 * (few + above + request.beside); };
    const total_value many = total_tail<>(tail_.source, most_nodes, true).at(request.from, allowed);
    const estimate<double> found{few + many.above, many.error + of_claims * (few + many.above)};
    return request.met_by(found) ? std::optional(found) : std::nullopt;
  }

  /// One claim of that chance, or a normal law's reach, on top of the usual rest.
  [[nodiscard]] double first_guess(double target) const {
    const std::scoped_lock lock(mutex_);
    total_source& source = *tail_.source;
    const auto rarer = [&](double x) { return std::log(target / source.claims_above(x)); };
    const double large =
        std::clamp(positive_crossing<double>(rarer, source.typical_claim, 0.02), source.typical_claim, largest_total);
    const double mean = source.mass * source.on_axis(large, 16).mean;
    return mean + std::max(large, tail_.floor() > 0 ? (mean - tail_.floor()) * std::sqrt(-std::log(target) / 70) : 0);
  }

 private:
  mutable std::mutex mutex_;
  mutable total_tail<> tail_;
  double one_;
  std::optional<claim_tail> claim_;
};

using shared_kept_total = std::shared_ptr<const kept_total<>>;

/// A total can guess a capital, and integrate psi, without a curve.
template <on_demand = void>
void add_shortcuts(const shared_kept_total& total, posed_problem& posed) {
  posed.first_guess = [total](double target) { return total->first_guess(target); };
  posed.area = [total](const area_request& request) { return total->area(request); };
}

/// Each value is inverted when it is asked for.
template <on_demand = void>
class total_curve final : public solved_curve {
 public:
  total_curve(shared_kept_total total, const curve_request& request)
      : solved_curve(request.range),
        total_(std::move(total)),
        tolerance_(request.tolerance),
        floor_(std::max(request.least, least_floor)) {}

  /// Whether the total is smooth enough for the tolerance at all the capitals. Their values are kept.
  bool meets(const curve_request& request) {
    for (const double capital : request.points) {
      const double x = std::min(capital, range());
      const estimate<double> found = inside(x, request.weights);
      known_.emplace(x, found);
      if (!request.met_by(found)) return false;
    }
    return true;
  }

 private:
  static constexpr double least_floor = 1e-200;

  [[nodiscard]] estimate<double> inside(double x, std::span<const double> /*weights*/) const override {
    const auto known = known_.find(x);
    return known != known_.end() ? known->second : total_->at(x, tolerance_, floor_);
  }

  shared_kept_total total_;
  double tolerance_, floor_;
  std::map<double, estimate<double>> known_;
};

template <on_demand = void>
shared_solved_curve by_total(const shared_kept_total& total, const curve_request& request) {
  return std::make_shared<const total_curve<>>(total, request);
}

/// Null unless it meets the tolerance at all the capitals. Where the inversion misses, each value costs all its nodes,
/// so a search along a curve that held it would be slow.
template <on_demand = void>
shared_solved_curve by_smooth_total(const shared_kept_total& total, const curve_request& request) {
  const auto curve = std::make_shared<total_curve<>>(total, request);
  return curve->meets(request) ? curve : nullptr;
}

/// For a problem with one state and no premium.
template <on_demand = void>
shared_kept_total poisson_total(const solver_problem& problem) {
  const double claims = problem.busiest * problem.time * problem.tail.survival(0),
               growth = problem.interest * problem.time;
  const claim_tail positive = given_positive(problem.tail),
                   tail = discounted_tail(positive, growth, capped_claim<>::noise);
  return std::make_shared<const kept_total<>>(
      std::make_unique<counted_total<>>(number_in_family(claims, 0), 1, tail, fine_structure_of(positive, growth)),
      claims * std::exp(-claims), tail);
}

RUIN_DETAIL_COMPILED_ELSEWHERE(add_shortcuts<>);
RUIN_DETAIL_COMPILED_ELSEWHERE(by_total<>);
RUIN_DETAIL_COMPILED_ELSEWHERE(by_smooth_total<>);
RUIN_DETAIL_COMPILED_ELSEWHERE(poisson_total<>);

}  // namespace ruin::detail
