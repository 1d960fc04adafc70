// The integral of a polynomial p against a law. By parts it needs only the survival function, whatever atoms it has:
//
//   integral over (a, b] of p dF = p(a) S(a) - p(b) S(b) + integral over [a, b] of p'(x) S(x) dx.
#pragma once

#include <array>
#include <cstddef>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/detail/panels/chebyshev.hpp>
#include <ruin/detail/panels/legendre.hpp>
#include <ruin/laws/detail/convolution/tail_rules.hpp>
#include <utility>

namespace ruin::detail {

using node_series = chebyshev<16>;

template <on_demand = void>
class law_weights {
 public:
  explicit law_weights(claim_tail law) : tail(std::move(law)), rules_(tail, 1e-15) {}
  law_weights(const law_weights&) = delete;
  law_weights& operator=(const law_weights&) = delete;

  /// Of the samples of p at the points of a panel, over a part of it. A part from 0 holds the atom there.
  node_series::samples over(legendre::interval part, legendre::interval panel) {
    rules_.cover(part.to);
    const double width = panel.to - panel.from, from = (part.from - panel.from) / width,
                 share = (part.to - part.from) / width;
    const rule_values rule = share > 0 ? rules_.rule(part.from, part.to) : rule_values{};
    const double first = part.from > 0 ? tail.survival(part.from) : 1, last = tail.survival(part.to);
    node_series::samples weights{};
    for (std::size_t j = 0; j < weights.size(); ++j) {
      const auto& [p, slope] = cardinals()[j];
      weights[j] = p.at_fraction(from) * (first - last);
      for (std::size_t q = 0; q < rule_size; ++q) {
        const long_gauss& gauss = long_gauss::get();
        weights[j] += share * (rule[q] - last * gauss.weights[q]) * slope.at_fraction(from + share * gauss.points[q]);
      }
    }
    return weights;
  }

  /// The polynomials on [0, 1] that are 1 at one point and 0 at the others, and their derivatives.
  static const auto& cardinals() {
    static const auto all = [] {
      std::array<std::pair<node_series, node_series>, node_series::degree + 1> made;
      for (std::size_t j = 0; j < made.size(); ++j) {
        node_series::samples unit{};
        unit[j] = 1;
        made[j].first = node_series::through(0, 1, unit);
        made[j].second = made[j].first.derivative();
      }
      return made;
    }();
    return all;
  }

  const claim_tail tail;

 private:
  tail_rules<> rules_;
};

}  // namespace ruin::detail
