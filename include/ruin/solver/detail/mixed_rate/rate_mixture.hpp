// A rate that is drawn once: psi, and its integral, are the means over it of the Poisson book's.
#pragma once

#include <algorithm>
#include <array>
#include <concepts>
#include <cstddef>
#include <functional>
#include <memory>
#include <ruin/core/detail/function_ref.hpp>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/detail/numerics/parallel.hpp>
#include <ruin/solver/detail/mixed_rate/rate_rule.hpp>
#include <ruin/solver/detail/problem/posed_problem.hpp>
#include <ruin/solver/detail/questions/curve_area.hpp>
#include <span>
#include <vector>

namespace ruin::detail {

struct mixed_book {
  any_law<> rates;
  std::function<posed_problem(double rate)> at_rate;
  any_law<> claims;
  double annuity;  ///< The discounted length of the horizon.
};

/// Appends what `solve_one` gives for each rate. It is told how many threads it has.
template <std::copyable Answer>
void solve_rates(std::span<const double> rates, std::size_t threads,
                 function_ref<Answer(double, std::size_t)> solve_one, std::vector<Answer>& answers) {
  const std::size_t first = answers.size();
  answers.resize(first + rates.size());
  share_out(rates.size(), threads, [&](std::size_t /*worker*/, std::size_t i) {
    answers[first + i] = solve_one(rates[i], rates.size() > 1 ? 1 : threads);
    return true;
  });
}

template <on_demand = void>
class mixed_curve final : public solved_curve, rate_rule<> {
 public:
  mixed_curve(const mixed_book& book, const curve_request& request)
      : solved_curve(request.range), rate_rule<>(book.rates), pose_(book.at_rate), request_(request) {
    // A kept curve has no points of its own, and is refined at some.
    std::vector<double> capitals = request.points;
    for (double x = 1; request.points.empty() && x < std::min(range(), 1e6); x *= 8) capitals.push_back(x);
    refine(capitals, request.tolerance, request.floor());
  }

  [[nodiscard]] double value_at(double x, std::span<const double> weights) const override {
    return std::max(mean([&](std::size_t node) { return estimate<double>{curves_[node]->value_at(x, weights)}; }).value,
                    0.0);
  }

 private:
  [[nodiscard]] estimate<double> inside(double x, std::span<const double> /*weights*/) const override {
    return mean([&](std::size_t node) { return value(node, x); });
  }

  void solve(std::span<const double> rates, double least) override {
    const auto solve_one = [&](double rate, std::size_t threads) {
      curve_request request = request_;
      request.threads = threads;
      if (law.tail.atoms.size() != 1 || law.tail.atoms[0].mass < 1) request.tolerance /= 4;
      if (!request.points.empty()) request.least = std::clamp(least, request.least, 1.0);
      return pose_(rate * law.tail.unit).solve(request);
    };
    solve_rates<shared_solved_curve>(rates, request_.threads, solve_one, curves_);
  }

  [[nodiscard]] estimate<double> value(std::size_t node, double x) const override {
    return curves_[node]->at(x, request_.weights);
  }

  /// psi lies between its last value and 1.
  [[nodiscard]] estimate<double> beyond(double top, estimate<double> last, double /*lower*/,
                                        estimate<double> /*before*/) const override {
    const double mass = law.tail.survival(top);
    return {mass * last.value, mass * (1 - last.value + last.error)};
  }

  std::function<posed_problem(double)> pose_;
  curve_request request_;
  std::vector<shared_solved_curve> curves_;  ///< By node.
};

template <on_demand = void>
class mixed_area final : rate_rule<> {
 public:
  /// `unit` is the problem's.
  mixed_area(const mixed_book& book, const area_request& request, double unit)
      : rate_rule<>(book.rates),
        book_(book),
        request_(request),
        steepest_(book.annuity * book.claims.mean() * law.tail.unit / unit) {}

  estimate<double> find() {
    refine(std::array{request_.from}, request_.tolerance, request_.beside);
    return mean([&](std::size_t node) { return areas_[node]; });
  }

 private:
  void solve(std::span<const double> rates, double least) override {
    const auto solve_one = [&](double rate, std::size_t threads) {
      return solve_area(book_.at_rate(rate * law.tail.unit),
                        {request_.from, request_.tolerance / 4, std::max(request_.beside, least), threads});
    };
    solve_rates<estimate<double>>(rates, request_.threads, solve_one, areas_);
  }

  [[nodiscard]] estimate<double> value(std::size_t node, double /*x*/) const override { return areas_[node]; }

  /// The integral is convex in the rate, and rises no faster than the mean claims do.
  [[nodiscard]] estimate<double> beyond(double top, estimate<double> last, double lower,
                                        estimate<double> before) const override {
    const double least =
        std::clamp((last.value - last.error - before.value - before.error) / (top - lower), 0.0, steepest_);
    const double mass = law.tail.survival(top), excess = law.tail.stop_loss(top);
    return {mass * last.value + excess * (steepest_ + least) / 2, mass * last.error + excess * (steepest_ - least) / 2};
  }

  const mixed_book& book_;
  const area_request& request_;
  double steepest_;
  std::vector<estimate<double>> areas_;  ///< By node.
};

template <on_demand = void>
shared_solved_curve by_rate_mixture(const mixed_book& book, const curve_request& request) {
  return std::make_shared<const mixed_curve<>>(book, request);
}

}  // namespace ruin::detail
