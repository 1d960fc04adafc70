// The mean, over the law of a rate, of functions that are costly, smooth and rising in it. They are found at the
// Chebyshev points of a few panels, and their interpolants are integrated against the law.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <limits>
#include <map>
#include <optional>
#include <ruin/core/detail/function_ref.hpp>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/detail/numerics/matrix.hpp>
#include <ruin/laws/any_law.hpp>
#include <ruin/laws/detail/claim_tail.hpp>
#include <ruin/solver/detail/shared/law_weights.hpp>
#include <span>
#include <vector>

namespace ruin::detail {

/// One function for each capital x. All are 0 at the rate 0. Rates are in the unit of `law`. The positive rates
/// that are solved are the nodes, and are numbered in that order. A subclass keeps its answers by those numbers.
template <on_demand = void>
class rate_rule {
 public:
  using node_values = function_ref<estimate<double>(std::size_t node)>;

  explicit rate_rule(const any_law<>& rates) : law(tail_of_claims(rates)), rates_(rates) {}
  virtual ~rate_rule() = default;

  /// Until the error at each capital is within tolerance * the greater of the mean and floor, or that is out of reach.
  void refine(std::span<const double> capitals, double tolerance, double floor) {
    constexpr std::size_t most_solves = 600;
    if (law.tail.atoms.size() <= 2 * node_series::degree && all_atoms(law.tail, infinity())) {
      atoms_ = law.tail.atoms;
      std::vector<double> rates;
      for (const atom<double>& each : atoms_) rates.push_back(each.position);
      return solve_new(rates, 0);
    }
    top_ = rates_.support().lower / law.tail.unit * (1 - 4 * epsilon());
    extend();
    while (nodes_.size() < most_solves && mend_worst(capitals, tolerance, floor)) continue;
  }

  [[nodiscard]] estimate<double> mean(node_values at) const {
    estimate<double> sum = atoms_.empty() ? past_top(at) : estimate<double>{};
    const auto add = [&](double weight, const estimate<double>& part) {
      sum.value += weight * part.value;
      sum.error += weight * part.error;
    };
    for (const auto& [rate, mass] : atoms_) add(mass, at_rate(at, rate));
    for (const panel& each : panels_) add(1, part_of(each, at).sum);
    return sum;
  }

 protected:
  /// Adds the next nodes. An error of the tolerance times `least` does no harm at these rates.
  virtual void solve(std::span<const double> rates, double least) = 0;
  [[nodiscard]] virtual estimate<double> value(std::size_t node, double x) const = 0;
  /// The part of the mean from the rates past `top`, given a value there and one at a lower rate.
  [[nodiscard]] virtual estimate<double> beyond(double top, estimate<double> last, double lower,
                                                estimate<double> before) const = 0;

  law_weights<> law;

 private:
  struct panel {
    node_series::samples rates, weights;
    double mass;
  };

  struct panel_part {
    estimate<double> sum;
    double solves;  ///< The part of the error that more panels would not cut.
  };

  [[nodiscard]] estimate<double> at_rate(node_values at, double rate) const {
    return rate > 0 ? at(nodes_.at(rate)) : estimate<double>{};
  }

  /// A rare rate needs fewer digits.
  void solve_new(std::span<const double> rates, double chance) {
    std::vector<double> fresh;
    for (const double rate : rates) {
      if (rate > 0 && nodes_.emplace(rate, nodes_.size()).second) fresh.push_back(rate);
    }
    solve(fresh, chance > 0 ? level_ / (8 * chance) : 0);
  }

  void add_panel(double from, double to) {
    const double chance = from > 0 ? law.tail.survival(from) : 1;
    const panel made{node_series::points(from, to), law.over({from, to}, {from, to}), chance - law.tail.survival(to)};
    if (!(made.mass > 0)) return solve_new(std::array{to}, chance);
    solve_new(made.rates, chance);
    panels_.push_back(made);
  }

  /// By a good part of the rate's hazard, or at most so far that the panel has one scale.
  void extend() {
    constexpr double hazard_a_panel = 8, most_ratio = 16;
    const double hazard = -std::log(law.tail.survival(lower_ = top_));
    top_ = rates_.inverse_hazard(std::min(1.5 * hazard + hazard_a_panel, 700.0)) / law.tail.unit;
    top_ = std::min(top_, most_ratio * std::max(lower_, 1.0)) * (1 + 4 * epsilon());
    add_panel(lower_, top_);
  }

  [[nodiscard]] panel_part part_of(const panel& each, node_values at) const {
    constexpr double rounding = 64 * std::numeric_limits<double>::epsilon();
    node_series::samples values{};
    double solves = 0;
    for (std::size_t j = 0; j < values.size(); ++j) {
      const estimate<double> there = at_rate(at, each.rates[j]);
      values[j] = there.value;
      solves += std::abs(each.weights[j]) * there.error;
    }
    solves += rounding * (each.mass + law.tail.survival(each.rates.back())) * values.back();
    return {{dot(each.weights, values), solves + each.mass * node_series::through(0, 1, values).error()}, solves};
  }

  [[nodiscard]] estimate<double> past_top(node_values at) const {
    if (law.tail.survival(top_) == 0) return {};
    const double lower = nodes_.contains(lower_) ? lower_ : 0;
    return beyond(top_, at_rate(at, top_), lower, at_rate(at, lower));
  }

  /// The largest error at the worst capital. False if none is left that can be.
  bool mend_worst(std::span<const double> capitals, double tolerance, double floor) {
    double worst = 0.1 / static_cast<double>(panels_.size() + 1);
    std::optional<std::size_t> chosen;
    level_ = capitals.empty() ? 0 : infinity();
    for (const double x : capitals) {
      const auto at = [&](std::size_t node) { return value(node, x); };
      const estimate<double> whole = mean(at);
      const double allowed = tolerance * std::max(whole.value, floor);
      level_ = std::min(level_, std::max(whole.value - whole.error, floor));
      for (std::size_t p = 0; p <= panels_.size() && whole.error > allowed; ++p) {
        const panel_part part = p < panels_.size()
                                    ? part_of(panels_[p], at)
                                    : panel_part{past_top(at), law.tail.survival(top_) * at_rate(at, top_).error};
        if (const double excess = (part.sum.error - 2 * part.solves) / allowed; excess > worst) {
          worst = excess;
          chosen = p;
        }
      }
    }
    if (!chosen) return false;
    if (*chosen == panels_.size()) {
      extend();
      return true;
    }
    const node_series::samples rates = panels_[*chosen].rates;
    const double middle = rates[0] > 0 && rates.back() > 4 * rates[0] ? std::sqrt(rates[0] * rates.back())
                                                                      : rates[node_series::degree / 2];
    panels_.erase(panels_.begin() + static_cast<std::ptrdiff_t>(*chosen));
    add_panel(rates[0], middle);
    add_panel(middle, rates.back());
    return true;
  }

  any_law<> rates_;
  std::vector<atom<double>> atoms_;  ///< Only if there is nothing else, and they are few.
  std::vector<panel> panels_;
  std::map<double, std::size_t> nodes_;  ///< By rate.
  double lower_ = 0, top_ = 0;           ///< The ends of the last stretch added.
  double level_ = 0;                     ///< The least that a mean is known to be.
};

}  // namespace ruin::detail
