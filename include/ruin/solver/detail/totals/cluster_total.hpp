// The discounted claims that Poisson accidents have brought by a time T. With w1 and w2 the transforms less 1 of a main
// and a delayed claim, each paid at a time, and H the law of a delay,
//
//   log M(s) = rate * integral over t in [0, T] of (1 + w1(s, t)) G(1 + W(s, t)) - 1,                (1)
//   W(s, t) = integral over d in [0, T - t] of w2(s, t + d) dH(d).                                    (2)
//
// The w are interpolated in the time of payment. Both rules in time are refined until M no longer changes.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <map>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/detail/numerics/quadrature.hpp>
#include <ruin/laws/detail/totals/counted_total.hpp>
#include <ruin/laws/detail/totals/fine_structure.hpp>
#include <ruin/solver/detail/shared/law_weights.hpp>
#include <span>
#include <utility>
#include <vector>

namespace ruin::detail {

/// Times are over the horizon, and amounts in one unit.
struct cluster_terms {
  claim_tail main, delayed, delay;
  claim_number count;
  double accidents;  ///< The mean number by the horizon.
  double growth;     ///< The interest times the horizon.
};

/// The rules of (1) and (2), with each panel cut into some parts.
template <on_demand = void>
struct cluster_rule {
  std::vector<double> discounts;  ///< At the times of payment.
  std::vector<double> weights;    ///< Of the accidents' times.
  matrix<double> main, delayed;   ///< By accident and payment: what takes the w to w1(t), and to W(t).

  /// `lags` are edges in T - t, between which H is smooth.
  cluster_rule(law_weights<>& delay, std::span<const double> lags, double growth, std::size_t parts) {
    constexpr std::size_t size = node_series::degree + 1;
    const std::size_t panels = growth == 0 ? 0 : parts * static_cast<std::size_t>(std::ceil(2 * std::abs(growth)));
    const double width = 1 / static_cast<double>(std::max<std::size_t>(panels, 1));
    for (std::size_t p = 0; p < panels; ++p) {
      for (const double time : node_series::points(0, width))
        discounts.push_back(std::exp(-growth * (static_cast<double>(p) * width + time)));
    }
    if (panels == 0) discounts = {1};
    std::vector<double> left;  // T - t.
    for (std::size_t k = 0; k + 1 < lags.size(); ++k) {
      const double span = lags[k + 1] - lags[k], pieces = std::max(static_cast<double>(parts), std::ceil(span / width));
      for (double piece = 0; piece < pieces; ++piece) {
        for (std::size_t i = 0; i < legendre::terms; ++i) {
          left.push_back(lags[k] + span * (piece + legendre::gauss().points[i]) / pieces);
          weights.push_back(span / pieces * legendre::gauss().weights[i]);
        }
      }
    }
    main = delayed = matrix<double>(left.size(), discounts.size());
    for (std::size_t i = 0; i < left.size(); ++i) {
      if (panels == 0) {
        main(i, 0) = 1;
        delayed(i, 0) = 1 - delay.tail.survival(left[i]);
      }
      for (std::size_t p = panels; p-- > 0;) {
        const double to = left[i] - static_cast<double>(panels - 1 - p) * width, from = to - width;  // As delays.
        const node_series::samples paid = delay.over({std::max(from, 0.0), to}, {from, to});
        std::ranges::copy(paid, &delayed(i, p * size));
        if (from > 0 && p > 0) continue;
        for (std::size_t j = 0; j < size; ++j)
          main(i, p * size + j) = law_weights<>::cardinals()[j].first.at_fraction(-from / width);
        break;
      }
    }
  }
};

template <on_demand = void>
class cluster_total final : public total_source {
 public:
  explicit cluster_total(const cluster_terms& terms)
      : terms_(terms), main_(terms.main), delayed_(terms.delayed), delay_(terms.delay), count_(terms.count, -1) {
    add_lags(0, 1);
    const cluster_rule<>& first = rule_with(1);
    for (std::size_t i = 0; i < first.weights.size(); ++i) paid_ += first.weights[i] * sum_of(first.delayed.row(i));
    mass = -std::expm1(-terms.accidents);
    typical_claim = terms.main.survival(0) > 0 ? main_.median : delayed_.median;
    find_peaks();
  }

  real_transform on_axis(double cap, double depth) override {
    real_transform whole = exponent_on_axis(cap, depth, {});
    whole.log_at = [this, log_at = whole.log_at](double s) { return without_none(log_at(s)); };
    whole.mean /= mass;
    return whole;
  }

  /// Given one claim, the other accidents are as they were.
  real_transform of_others(double cap, double depth) override { return exponent_on_axis(cap, depth, {}); }

  real_transform at_peak(std::size_t k, double cap) override {
    constexpr double depth = 100;
    const double coherent = last_coherent_amount(cells_, peaks[k]) * std::exp(std::abs(terms_.growth));
    real_transform whole = exponent_on_axis(std::min(cap, coherent), depth, lost_[k]);
    whole.log_at = [this, log_at = whole.log_at](double s) { return without_none(log_at(s)); };
    return whole;
  }

  line_transform on_line(const vertical_line& line, double cap, double origin, double log_scale) override {
    constexpr double most_work = 3e8, noise_in_change = 8, settled = 1e-15;
    line_transform found = line_with(rule_with(1), line, cap, origin, log_scale);
    for (std::size_t parts = 2;; parts *= 2) {
      const cluster_rule<>& rule = rule_with(parts);
      line_transform finer = line_with(rule, line, cap, origin, log_scale);
      double change = 0, rounding = 0;
      for (std::size_t n = 0; n <= line.nodes; ++n) {
        const double moved = magnitude(finer.values[n] - found.values[n]), weight = 1 / static_cast<double>(n + 1);
        change += weight * moved;
        rounding += weight * finer.errors[n];
        found.errors[n] = finer.errors[n] + moved;
      }
      found.values = std::move(finer.values);
      const auto work = static_cast<double>(line.nodes * rule.weights.size() * (rule.discounts.size() + 30));
      if (change <= noise_in_change * rounding + settled || 4 * work > most_work) return found;
    }
  }

  [[nodiscard]] double claims_above(double x) const override {
    x *= std::exp(std::min(terms_.growth, 0.0));
    return terms_.accidents * (terms_.main.survival(x) + terms_.count.mean * paid_ * terms_.delayed.survival(x));
  }

  /// Delayed claims are paid at a time t at the rate of the accidents, times their count, times H(t).
  [[nodiscard]] double excess_over(double x) const override {
    auto sum = scalar_panel_sum<double>(
        [&](double t) {
          const double discount = std::exp(-terms_.growth * t),
                       later = terms_.count.mean * (1 - delay_.tail.survival(t));
          return discount * (terms_.main.stop_loss(x / discount) +
                             (later > 0 ? later * terms_.delayed.stop_loss(x / discount) : 0));
        },
        1e-13);
    add_between_cuts(sum, 0.0, 1.0, lags_);
    return terms_.accidents * sum.finish().value;
  }

 private:
  /// What a main and a delayed claim lose of their transforms' size at a frequency.
  using losses = std::array<double, 2>;

  void add_lags(double from, double to) {
    constexpr double smooth = 1e-14, narrowest = 1e-9;
    const std::vector<double>& kinks = delay_.tail.kinks;
    const auto kink = std::ranges::upper_bound(kinks, from);
    node_series::samples tails = node_series::points(from + 1e-13 * (to - from), to - 1e-13 * (to - from));
    delay_.tail.survivals(tails);
    const bool kinked = kink != kinks.end() && *kink < to;
    if (!kinked && (node_series::through(0, 1, tails).error() * (to - from) < smooth || to - from < narrowest))
      return lags_.push_back(to);
    const double middle = kinked ? *kink : from + (to - from) / (from == 0 ? 4 : 2);
    add_lags(from, middle);
    add_lags(middle, to);
  }

  const cluster_rule<>& rule_with(std::size_t parts) {
    return rules_.try_emplace(parts, delay_, lags_, terms_.growth, parts).first->second;
  }

  /// Of the two kinds of claim together. A claim of 0 has the same phase at any frequency.
  void find_peaks() {
    const double delayed = terms_.count.mean * paid_;
    std::array<std::vector<law_cell>, 2> own{fine_structure_of(terms_.main, terms_.growth).cells,
                                             fine_structure_of(terms_.delayed, terms_.growth).cells};
    std::vector<atom<double>> both = terms_.main.atoms;
    if (delayed > 0) both.insert(both.end(), terms_.delayed.atoms.begin(), terms_.delayed.atoms.end());
    std::ranges::sort(both, {}, &atom<double>::position);
    const double largest = both.empty() ? 0 : both.back().position;
    const double lattice = terms_.growth == 0 ? lattice_step(both, largest, 1e-10 * largest) : 0;
    const auto atomic = [&](const claim_tail& tail) {
      return tail.survival(1.01 * largest) == 0 && all_atoms(tail, 1.01 * largest);
    };
    if (atomic(terms_.main) && (delayed == 0 || atomic(terms_.delayed))) step = lattice;
    for (std::size_t kind = 0; kind < (delayed > 0 ? 2U : 1U); ++kind) {
      for (law_cell each : own[kind]) {
        each.mass *= (kind == 0 ? 1 : delayed) / (1 + delayed);
        cells_.push_back(each);
      }
      own[kind].push_back({0, 0, 1 - (kind == 0 ? terms_.main : terms_.delayed).survival(0)});
    }
    std::ranges::sort(cells_, {}, &law_cell::position);
    for (const characteristic_peak& each : leading_peaks(cells_, lattice)) {
      peaks.push_back(each.frequency);
      lost_.push_back({1 - characteristic_at(own[0], each.frequency).modulus(),
                       1 - characteristic_at(own[1], each.frequency).modulus()});
    }
  }

  /// log(M - P(no accident)), from log M.
  [[nodiscard]] double without_none(double exponent) const {
    constexpr double cancelled = 1e-6;
    return exponent + std::log(std::max(-std::expm1(-exponent - terms_.accidents), cancelled * mass));
  }

  /// (1). A cap on the discounted claim is one on the claim itself, over the discount.
  real_transform exponent_on_axis(double cap, double depth, losses lost) {
    const cluster_rule<>& rule = rule_with(1);
    std::array<std::vector<capped_rule<>>, 2> claims;
    std::array<std::vector<double>, 2> means;
    real_transform made{.steepest = infinity()};
    for (const double discount : rule.discounts) {
      for (std::size_t kind = 0; kind < 2; ++kind) {
        claims[kind].push_back((kind == 0 ? main_ : delayed_).rule(cap / discount, depth));
        means[kind].push_back(discount * claims[kind].back().mean());
        if (means[kind].back() > 0) made.steepest = std::min(made.steepest, claims[kind].back().steepest / discount);
      }
    }
    for (std::size_t i = 0; i < rule.weights.size(); ++i) {
      made.mean += terms_.accidents * rule.weights[i] *
                   (dot(rule.main.row(i), means[0]) + terms_.count.mean * dot(rule.delayed.row(i), means[1]));
    }
    made.log_at = [this, &rule, claims, lost, w = means](double s) mutable {
      for (std::size_t kind = 0; kind < 2; ++kind) {
        for (std::size_t j = 0; j < w[kind].size(); ++j)
          w[kind][j] = claims[kind][j].at(s * rule.discounts[j]) - lost[kind];
      }
      double sum = 0;
      for (std::size_t i = 0; i < rule.weights.size(); ++i) {
        const double first = dot(rule.main.row(i), w[0]);
        sum += rule.weights[i] * (first + (1 + first) * std::expm1(count_.log_at(dot(rule.delayed.row(i), w[1]))));
      }
      return is_nan(sum) ? infinity() : terms_.accidents * sum;
    };
    return made;
  }

  /// The w at each time of payment, with the real and imaginary parts of each node side by side. Adds their rounding.
  matrix<double> claims_on(capped_claim<>& claim, const cluster_rule<>& rule, const vertical_line& line, double cap,
                           double& size) {
    matrix<double> all(rule.discounts.size(), 2 * (line.nodes + 1));
    for (std::size_t j = 0; j < rule.discounts.size(); ++j) {
      const double discount = rule.discounts[j];
      const vertical_line seen{line.slope * discount, line.period / discount, line.nodes, line.step};
      const claim_waves waves = claim.on_line(seen, cap / discount, fft);
      size = std::max(size, discount * (waves.size + waves.linear));
      for (std::size_t n = 0; n <= line.nodes; ++n) {
        const complex_number w = seen.node(n) * waves.linear + waves.rest[n];
        all(j, 2 * n) = w.real();
        all(j, 2 * n + 1) = w.imag();
      }
    }
    return all;
  }

  line_transform line_with(const cluster_rule<>& rule, const vertical_line& line, double cap, double origin,
                           double log_scale) {
    losses sizes{};
    const matrix<double> main = claims_on(main_, rule, line, cap, sizes[0]),
                         delayed = claims_on(delayed_, rule, line, cap, sizes[1]);
    complex_values exponents(line.nodes + 1);
    std::vector<double> noise(line.nodes + 1);
    for (std::size_t i = 0; i < rule.weights.size(); ++i) {
      const auto at_accident = [&](const matrix<double>& map, const matrix<double>& values) {
        std::vector<double> sum(values.columns());
        for (std::size_t j = 0; j < values.rows(); ++j) {
          if (map(i, j) != 0) add_multiple<double>(sum, map(i, j), values.row(j));
        }
        return sum;
      };
      const std::vector<double> first = at_accident(rule.main, main), later = at_accident(rule.delayed, delayed);
      for (std::size_t n = 0; n <= line.nodes; ++n) {
        const complex_number w(first[2 * n], first[2 * n + 1]);
        const generated cluster = count_.less_one({later[2 * n], later[2 * n + 1]});
        const double weight = terms_.accidents * rule.weights[i], s = magnitude(line.node(n));
        exponents[n] += weight * (w + times(1.0 + w, cluster.value));
        noise[n] += weight * (s * sizes[0] * magnitude(1.0 + cluster.value) +
                              magnitude(1.0 + w) * (cluster.rounding + cluster.slope * s * sizes[1]));
      }
    }
    line_transform found;
    for (std::size_t n = 0; n <= line.nodes; ++n) {
      const complex_number shift = -line.node(n) * origin - log_scale, whole = std::exp(exponents[n] + shift);
      const complex_number some = exponents[n] + terms_.accidents;
      found.values.push_back(some.real() > 0 ? -times(whole, exp_less_one(-some))
                                             : times(std::exp(shift - terms_.accidents), exp_less_one(some)));
      found.errors.push_back(epsilon() * (magnitude(whole) * (noise[n] + std::min(terms_.accidents, 4.0)) +
                                          magnitude(found.values[n]) * magnitude(shift)));
    }
    return found;
  }

  cluster_terms terms_;
  capped_claim<> main_, delayed_;
  law_weights<> delay_;
  generating_function<> count_;
  std::vector<double> lags_{0.0};
  std::map<std::size_t, cluster_rule<>> rules_;
  double paid_ = 0;  ///< The share of the delayed claims that is paid by the horizon.
  std::vector<law_cell> cells_;
  std::vector<losses> lost_;  ///< By peak.
};

}  // namespace ruin::detail
