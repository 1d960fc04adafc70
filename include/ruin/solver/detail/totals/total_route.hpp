// With Poisson arrivals and no premium, ruin by a time is the tail of the total of the discounted claims. That is far
// easier than the equation, whose front in time grows sharper with the number of claims.
#pragma once

#include <ruin/core/detail/on_demand.hpp>
#include <ruin/detail/numerics/ties.hpp>
#include <ruin/laws/detail/compound/erase_count.hpp>
#include <ruin/laws/detail/totals/counted_total.hpp>
#include <ruin/laws/detail/totals/total_tail.hpp>
#include <ruin/solver/detail/problem/posed_problem.hpp>
#include <ruin/solver/detail/problem/problem.hpp>
#include <ruin/solver/detail/totals/discounted_tail.hpp>

namespace ruin::detail {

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
        std::clamp(positive_crossing<double>(rarer, source.typical_claim, 0.02), source.typical_claim, 1e200);
    const double mean = source.mass * source.on_axis(large, 16).mean;
    return mean + std::max(large, tail_.floor() > 0 ? (mean - tail_.floor()) * std::sqrt(-std::log(target) / 70) : 0);
  }

 private:
  mutable std::mutex mutex_;
  mutable total_tail<> tail_;
  double one_;
  std::optional<claim_tail> claim_;
};

template <on_demand = void>
class total_curve final : public solved_curve {
 public:
  static constexpr double largest_range = 1e200;

  total_curve(std::shared_ptr<const kept_total<>> total, const curve_request& request)
      : solved_curve(std::min(request.range, largest_range)),
        total_(std::move(total)),
        tolerance_(request.tolerance),
        floor_(std::max(request.least, least_floor)) {}

  /// Whether the total is smooth enough for the tolerance, where it is wanted.
  [[nodiscard]] bool serves(const curve_request& request) const {
    return request.range <= largest_range && std::ranges::all_of(request.points, [&](double x) {
             return request.met_by(at(std::min(x, range()), request.weights));
           });
  }

 private:
  static constexpr double least_floor = 1e-200;

  [[nodiscard]] estimate<double> inside(double x, std::span<const double> /*weights*/) const override {
    return total_->at(x, tolerance_, floor_);
  }

  std::shared_ptr<const kept_total<>> total_;
  double tolerance_, floor_;
};

/// Null unless psi is such a total. Few claims with many kinks, or with nothing but atoms, have routes of their own.
template <on_demand = void>
std::shared_ptr<const kept_total<>> poisson_total(const solver_problem& problem) {
  constexpr double least_rough_claims = 200, most_growth = 40;
  constexpr std::size_t few_kinks = 6;
  const bool rough = problem.tail.kinks.size() > few_kinks || all_atoms(problem.tail, infinity());
  const double claims = problem.busiest * problem.time * problem.tail.survival(0),
               growth = problem.interest * problem.time;
  if (problem.states != 1 || problem.premiums[0] != 0 || !is_finite(problem.time) ||
      (rough && claims < least_rough_claims) || std::abs(growth) > most_growth) {
    return nullptr;
  }
  const claim_tail positive = given_positive(problem.tail),
                   tail = discounted_tail(positive, growth, capped_claim<>::noise);
  return std::make_shared<const kept_total<>>(
      std::make_unique<counted_total<>>(number_in_family(claims, 0), 1, tail, texture_of(positive, growth)),
      claims * std::exp(-claims), tail);
}

}  // namespace ruin::detail
