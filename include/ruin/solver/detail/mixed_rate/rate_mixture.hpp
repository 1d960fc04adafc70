// A rate that is drawn once: psi, and its integral, are the means over it of the Poisson book's.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <functional>
#include <map>
#include <memory>
#include <ruin/core/detail/function_ref.hpp>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/detail/numerics/parallel.hpp>
#include <ruin/solver/detail/mixed_rate/rate_rule.hpp>
#include <ruin/solver/detail/questions/curve_area.hpp>
#include <ruin/solver/detail/routes/markov_routes.hpp>
#include <span>
#include <vector>

namespace ruin::detail {

struct rate_terms {
  any_law<> rates;
  std::function<posed_problem(double rate)> pose;
  std::function<double()> losses;  ///< The mean discounted claims at rate 1.
};

/// Keeps what `solve_one` gives for each rate. It is told how many threads it has.
template <std::copyable Answer>
void solve_rates(std::span<const double> rates, std::size_t threads,
                 function_ref<Answer(double, std::size_t)> solve_one, std::map<double, Answer>& kept) {
  std::vector<Answer> solved(rates.size());
  share_out(rates.size(), threads, [&](std::size_t /*worker*/, std::size_t i) {
    solved[i] = solve_one(rates[i], rates.size() > 1 ? 1 : threads);
    return true;
  });
  for (std::size_t i = 0; i < rates.size(); ++i) kept.emplace(rates[i], solved[i]);
}

template <on_demand = void>
class mixed_curve final : public solved_curve, rate_rule<> {
 public:
  mixed_curve(const rate_terms& terms, const curve_request& request)
      : solved_curve(request.range), rate_rule<>(terms.rates), pose_(terms.pose), request_(request) {
    // A kept curve has no points of its own, and is refined at some.
    std::vector<double> capitals = request.points;
    for (double x = 1; request.points.empty() && x < std::min(range(), 1e6); x *= 8) capitals.push_back(x);
    refine(capitals, request.tolerance, request.floor());
  }

  [[nodiscard]] double value_at(double x, std::span<const double> weights) const override {
    return std::max(mean([&](double rate) { return estimate<double>{curves_.at(rate)->value_at(x, weights)}; }).value,
                    0.0);
  }

 private:
  [[nodiscard]] estimate<double> inside(double x, std::span<const double> /*weights*/) const override {
    return mean([&](double rate) { return value(rate, x); });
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

  [[nodiscard]] estimate<double> value(double rate, double x) const override {
    return curves_.at(rate)->at(x, request_.weights);
  }

  /// psi lies between its last value and 1.
  [[nodiscard]] estimate<double> beyond(double top, estimate<double> last, double /*lower*/,
                                        estimate<double> /*before*/) const override {
    const double mass = law.tail.survival(top);
    return {mass * last.value, mass * (1 - last.value + last.error)};
  }

  std::function<posed_problem(double)> pose_;
  curve_request request_;
  std::map<double, shared_solved_curve> curves_;
};

template <on_demand = void>
class mixed_area final : rate_rule<> {
 public:
  /// `unit` is the problem's.
  mixed_area(const rate_terms& terms, const area_request& request, double unit)
      : rate_rule<>(terms.rates), terms_(terms), request_(request), steepest_(terms.losses() * law.tail.unit / unit) {}

  estimate<double> find() {
    refine(std::array{request_.from}, request_.tolerance, request_.beside);
    return mean([&](double rate) { return areas_.at(rate); });
  }

 private:
  void solve(std::span<const double> rates, double least) override {
    const auto solve_one = [&](double rate, std::size_t threads) {
      return solve_area(terms_.pose(rate * law.tail.unit),
                        {request_.from, request_.tolerance / 4, std::max(request_.beside, least), threads});
    };
    solve_rates<estimate<double>>(rates, request_.threads, solve_one, areas_);
  }

  [[nodiscard]] estimate<double> value(double rate, double /*x*/) const override { return areas_.at(rate); }

  /// The integral is convex in the rate, and rises no faster than the mean claims do.
  [[nodiscard]] estimate<double> beyond(double top, estimate<double> last, double lower,
                                        estimate<double> before) const override {
    const double least =
        std::clamp((last.value - last.error - before.value - before.error) / (top - lower), 0.0, steepest_);
    const double mass = law.tail.survival(top), excess = law.tail.stop_loss(top);
    return {mass * last.value + excess * (steepest_ + least) / 2, mass * last.error + excess * (steepest_ - least) / 2};
  }

  const rate_terms& terms_;
  const area_request& request_;
  double steepest_;
  std::map<double, estimate<double>> areas_;
};

template <on_demand = void>
posed_problem pose_mixture(const rate_terms& terms) {
  posed_problem posed = terms.pose(typical_amount(terms.rates));
  if (posed.known_probability) return posed;
  if (posed.first_guess) {
    posed.first_guess = [terms](double target) {
      const posed_problem busy = terms.pose(terms.rates.inverse_survival(target * terms.rates.survival(0)));
      return busy.first_guess ? busy.first_guess(target) : 1;
    };
  }
  posed.solve = [terms](const curve_request& request) { return std::make_shared<const mixed_curve<>>(terms, request); };
  posed.area = [terms, unit = posed.unit](const area_request& request) {
    return mixed_area<>(terms, request, unit).find();
  };
  return posed;
}

template <mixed_type Model, continuous_horizon Horizon>
requires independent_claims<Model> posed_problem pose_problem(const Model& model, const Horizon& until) {
  check_horizon(model, until);
  const double time = end_time<double>(until), annuity = flow{.growth = -model.interest()}.span(time);
  return pose_mixture({model.arrivals().rates(),
                       [model, until](double rate) {
                         return pose_problem(renewal_model(model.claims(), poisson_process({.rate = rate}),
                                                           {model.premium(), model.interest()}),
                                             until);
                       },
                       [claims = model.claims(), annuity] { return annuity * claims.mean(); }});
}

RUIN_DETAIL_COMPILED_ELSEWHERE(pose_mixture<>);

}  // namespace ruin::detail
