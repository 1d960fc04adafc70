// The multi-risk model with its types erased.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/laws/any_law.hpp>
#include <ruin/laws/detail/claim_tail.hpp>
#include <ruin/models/book.hpp>
#include <ruin/solver/detail/problem/terms.hpp>
#include <ruin/solver/detail/steps/atom_list.hpp>
#include <ruin/solver/detail/steps/law_regularity.hpp>
#include <vector>

namespace ruin::detail::steps {

/// The logarithm of a positive variable.
struct logarithm_law {
  using tail_class = tail::unclassified;
  any_law<> of;

  [[nodiscard]] bounds<double> support() const { return {-infinity(), infinity()}; }
  [[nodiscard]] double survival(double t) const { return of.survival(std::exp(t)); }
  [[nodiscard]] double cdf(double t) const { return of.cdf(std::exp(t)); }
  [[nodiscard]] std::vector<double> breakpoints() const {
    std::vector<double> points = of.breakpoints();
    for (double& point : points) point = std::log(point);
    return points;
  }
};

/// A line's claims less an origin, which is their least value if they have one, and else their median.
template <on_demand = void>
struct shifted_line {
  law_regularity<> regularity;
  double origin = 0;
  claim_tail above;
  claim_tail below;
  bool two_sided = false;
};

/// In the unit of the largest line's typical claim. The origins of the lines are taken off the premium.
template <on_demand = void>
struct period_book {
  law_regularity<> discount;
  claim_tail shrinking;  ///< The tail of -log(factor).
  claim_tail growing;    ///< The tail of log(factor).
  bounds<double> factors;
  bounds<double> usual_factors;         ///< The same, but far quantiles where those are 0 or infinite.
  std::vector<shifted_line<>> lines{};  ///< The line with the most atoms is the last.
  double unit = 0;
  double income = 0;
  double greatest_loss = 0;  ///< In one period, net of the premium.
  std::int64_t periods;
  bool heavy, endless;

  explicit period_book(const multi_risk_terms& terms)
      : discount(terms.discount),
        shrinking(tail_of(logarithm_law{terms.discount}, -1)),
        growing(tail_of(shrinking.law, 1)),
        factors(terms.discount.support()),
        usual_factors{factors.lower > 0 ? factors.lower : terms.discount.quantile(1e-3),
                      is_finite(factors.upper) ? factors.upper : terms.discount.inverse_survival(1e-9)},
        periods(terms.periods),
        heavy(std::ranges::any_of(terms.lines, [](const any_law<>& line) { return far_tail_of(line).heavy; })),
        endless(terms.endless) {
    const std::vector<any_law<>> laws = with_atoms_joined(terms.lines);
    double origins = 0, tops = 0;
    const auto origin_of = [](const any_law<>& law) {
      return is_finite(law.support().lower) ? law.support().lower : law.quantile(0.5);
    };
    for (const any_law<>& law : laws) {
      const double origin = origin_of(law), positive = law.survival(origin);
      unit =
          std::max({unit, positive > 0 ? law.inverse_survival(positive / 2) - origin : 0, origin - law.quantile(0.25)});
      origins += origin;
      tops += law.support().upper;
    }
    if (unit == 0) unit = origins != terms.premium ? std::abs(origins - terms.premium) : 1;
    income = net_loss(terms.premium, origins) / unit;
    greatest_loss = net_loss(tops, terms.premium) / unit;
    for (const any_law<>& law : laws) {
      const double origin = origin_of(law);
      lines.push_back({law_regularity<>(law), origin, tail_of(law, unit, origin), tail_of(law, -unit, origin),
                       !is_finite(law.support().lower)});
    }
    std::ranges::stable_sort(lines, {}, [](const shifted_line<>& line) { return line.regularity.atoms().size(); });
  }

  /// The chance, to first order, that one line passes its origin by x.
  [[nodiscard]] double survival(double x) const {
    double sum = 0;
    for (const shifted_line<>& line : lines) sum += line.above.survival(x);
    return sum;
  }

  /// The discounted sum of a loss in every period, with the greatest factors.
  [[nodiscard]] double accumulated(double loss) const {
    const double count = endless ? infinity() : static_cast<double>(periods), rate = std::log(factors.upper);
    if (!is_finite(rate)) return count > 1 ? infinity() : loss;
    return loss * (rate == 0 ? count : std::expm1(count * rate) / std::expm1(rate));
  }
};

}  // namespace ruin::detail::steps
