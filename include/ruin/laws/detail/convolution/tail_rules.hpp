// Quadrature rules with the claims' tail built into their weights: on any interval, the mean of S times a polynomial
// of degree 31 from 32 values of the polynomial, whatever jumps or singularities S has there. The axis is cut into
// cells on which S is smooth, and a binary tree keeps the rules of runs of cells.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstddef>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/core/errors.hpp>
#include <ruin/core/real.hpp>
#include <ruin/detail/panels/gauss.hpp>
#include <ruin/detail/vector/dispatch.hpp>
#include <ruin/laws/detail/claim_tail.hpp>
#include <unordered_map>
#include <vector>

namespace ruin::detail {

inline constexpr std::size_t rule_size = 32;
using rule_values = std::array<double, rule_size>;

using long_gauss = gauss_rule<rule_size>;

/// The greatest power of two that is at most x.
inline double power_of_two_below(double x) { return std::ldexp(1.0, std::ilogb(x)); }

/// Joins the rules of parts of an interval, through their Legendre moments.
template <on_demand = void>
class rule_sum {
 public:
  rule_sum(double from, double to) : from_(from), scale_(1 / (to - from)) {}

  void add(const rule_values& part, double from, double to) {
    vectorised([this, &part, nodes = &long_gauss::get().points, start = (from - from_) * scale_,
                width = (to - from) * scale_] {
      rule_values z, previous{}, current;
      for_lanes<rule_size>([&](std::size_t i) {
        z[i] = 2 * (start + width * (*nodes)[i]) - 1;
        current[i] = width * part[i];
      });
      for (std::size_t n = 0; n < rule_size; ++n) {
        const double ratio = static_cast<double>(n) / static_cast<double>(n + 1);
        for_lanes<8>([&](std::size_t i) {
          moments_[n][i] += (current[i] + current[i + 8]) + (current[i + 16] + current[i + 24]);
        });
        for_lanes<rule_size>([&](std::size_t i) {
          const double product = z[i] * current[i], next = product + ratio * (product - previous[i]);
          previous[i] = current[i];
          current[i] = next;
        });
      }
    });
  }

  [[nodiscard]] rule_values rule() const {
    rule_values sum{};
    vectorised([this, &sum, gauss = &long_gauss::get()] {
      for (std::size_t n = 0; n < rule_size; ++n) {
        const std::array<double, 8>& m = moments_[n];
        const double moment =
            static_cast<double>(2 * n + 1) * (((m[0] + m[1]) + (m[2] + m[3])) + ((m[4] + m[5]) + (m[6] + m[7])));
        for_lanes<rule_size>([&](std::size_t i) { sum[i] += moment * gauss->legendre[n][i]; });
      }
      for_lanes<rule_size>([&](std::size_t i) { sum[i] *= gauss->weights[i]; });
    });
    return sum;
  }

 private:
  std::array<std::array<double, 8>, rule_size> moments_{};
  double from_;
  double scale_;
};

template <on_demand = void>
class tail_rules {
 public:
  /// `noise` is the relative roughness of S that is put down to rounding.
  tail_rules(const claim_tail& tail, double noise) : tail_(tail), noise_(noise) {}

  /// Makes the cells up to `top`.
  void cover(double top) {
    auto kink = std::ranges::upper_bound(tail_.kinks, edges_.back());
    while (edges_.back() <= top) {
      const double from = edges_.back(), octave = from < 1 ? 1 : std::ldexp(2.0, std::ilogb(from));
      add_cells(from, kink != tail_.kinks.end() && *kink <= octave ? *kink++ : octave);
    }
  }

  rule_values rule(double from, double to) {
    const std::size_t first = cell_of(from);
    if (to <= edges_[first + 1]) return sample(from, to);
    rule_sum<> sum(from, to);
    const std::size_t last = cell_of(to);
    std::size_t cell = first;
    if (from > edges_[first]) sum.add(sample(from, edges_[first + 1]), from, edges_[++cell]);
    while (cell < last) {
      const std::size_t count = std::min(cell == 0 ? last : cell & (0 - cell), last - cell);
      sum.add(run_rule(cell, std::bit_floor(count)), edges_[cell], edges_[cell + std::bit_floor(count)]);
      cell += std::bit_floor(count);
    }
    if (to > edges_[last]) sum.add(sample(edges_[last], to), edges_[last], to);
    return sum.rule();
  }

  /// Whether S(y - v) is a polynomial of low degree in v in [0, reach], for each y in [from, to].
  [[nodiscard]] bool flat_over(double from, double to, double reach) const {
    const double height = tail_.survival(from - reach);
    if (height < 1e-300) return true;
    const auto kink = std::ranges::upper_bound(tail_.kinks, from - reach);
    if (height > 8 * tail_.survival(from) || (kink != tail_.kinks.end() && *kink < to)) return false;
    for (std::size_t cell = cell_of(from - reach); edges_[cell] < to; ++cell) {
      if (edges_[cell + 1] - edges_[cell] < 2 * reach) return false;
    }
    return true;
  }

 private:
  [[nodiscard]] std::size_t cell_of(double y) const {
    return static_cast<std::size_t>(std::ranges::upper_bound(edges_, y) - edges_.begin()) - 1;
  }

  [[nodiscard]] rule_values sample(double from, double to) const {
    const long_gauss& gauss = long_gauss::get();
    rule_values values;
    for (std::size_t i = 0; i < rule_size; ++i) values[i] = from + (to - from) * gauss.points[i];
    tail_.survivals(values);
    for (std::size_t i = 0; i < rule_size; ++i) values[i] *= gauss.weights[i];
    return values;
  }

  [[nodiscard]] bool resolved(double from, double to) const {
    const double height = tail_.survival(from + 1e-14 * (to - from) + 4 * epsilon() * (from + tail_.offset()));
    if (height < 1e-300 || to < 1e-18 || to - from < 1e-13 * (to + tail_.offset())) return true;
    const double low = tail_.survival(to * (1 - 4 * epsilon()));
    if (height == low) return true;
    const rule_values weighted = sample(from, to);
    const long_gauss& gauss = long_gauss::get();
    double roughness = 0, mean = 0;
    for (std::size_t n = rule_size - 4; n < rule_size; ++n) {
      double moment = 0;
      for (std::size_t i = 0; i < rule_size; ++i) moment += weighted[i] * gauss.legendre[n][i];
      roughness += std::abs(moment);
    }
    for (const double each : weighted) mean += each;
    // A drop that lies wholly before the first node leaves the samples smooth.
    const double first = weighted[0] / gauss.weights[0], last = weighted.back() / gauss.weights.back();
    const double rounding =
        noise_ * (1 - std::log(height)) * height + 4 * epsilon() * (height - low) * (to + tail_.offset()) / (to - from);
    return roughness <= rounding && height - first <= (first - last) / 8 + rounding &&
           last - low <= (first - last) / 8 + rounding && mean > 0;
  }

  void add_cells(double from, double to) {
    if (resolved(from, to)) return edges_.push_back(to);
    if (edges_.size() > 200'000 + 2 * tail_.kinks.size()) {
      throw convergence_error(
          "solver: the claims' survival function is too noisy for the tolerance. Use a looser one, or ruin::simulation",
          missing(), infinity());
    }
    const double middle = from + (to - from) / 2;
    add_cells(from, middle);
    add_cells(middle, to);
  }

  /// Of `count` cells, a power of two that divides `first`.
  rule_values run_rule(std::size_t first, std::size_t count) {
    if (count == 1) return sample(edges_[first], edges_[first + 1]);
    const std::size_t key = 2 * first + count, middle = first + count / 2;
    if (const auto known = runs_.find(key); known != runs_.end()) return known->second;
    rule_sum<> sum(edges_[first], edges_[first + count]);
    sum.add(run_rule(first, count / 2), edges_[first], edges_[middle]);
    sum.add(run_rule(middle, count / 2), edges_[middle], edges_[first + count]);
    return count >= 16 || edges_.size() < 10'000 ? runs_[key] = sum.rule() : sum.rule();
  }

  const claim_tail& tail_;
  double noise_;
  std::vector<double> edges_{0.0};
  std::unordered_map<std::size_t, rule_values> runs_;
};

}  // namespace ruin::detail
