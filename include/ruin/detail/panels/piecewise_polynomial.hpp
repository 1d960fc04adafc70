// A function on [0, end] that is a polynomial on each panel, and exact integrals of products of two of them.
#pragma once

#include <algorithm>
#include <concepts>
#include <cstddef>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/detail/panels/legendre.hpp>
#include <vector>

namespace ruin::detail {

/// Zero past its last edge.
template <on_demand = void>
class piecewise_polynomial {
 public:
  using block = legendre::block;
  using interval = legendre::interval;

  [[nodiscard]] std::size_t size() const { return series_.size(); }
  [[nodiscard]] const std::vector<double>& edges() const { return edges_; }
  [[nodiscard]] double end() const { return edges_.back(); }
  [[nodiscard]] const block& series(std::size_t panel) const { return series_[panel]; }

  /// The panel that holds x >= 0, or size().
  [[nodiscard]] std::size_t panel_of(double x) const {
    return static_cast<std::size_t>(std::upper_bound(edges_.begin(), edges_.end(), x) - edges_.begin()) - 1;
  }

  [[nodiscard]] double value(std::size_t panel, double x) const {
    return legendre::value(series_[panel], 2 * ((x - edges_[panel]) / (edges_[panel + 1] - edges_[panel])) - 1);
  }

  [[nodiscard]] double integral() const { return integral_; }

  void append(double to, const block& series) {
    integral_ += series[0] * (to - end());
    edges_.push_back(to);
    series_.push_back(series);
    block moments{};
    for_rules(0, to, [&](const interval& part, const block& weights) {
      legendre::add_moments(moments, legendre::nodes_within(part, {0, to}), weights);
    });
    block weights = legendre::values(legendre::from_moments(moments), legendre::gauss().nodes);
    for (std::size_t i = 0; i < legendre::terms; ++i) weights[i] *= legendre::gauss().weights[i];
    prefixes_.push_back(weights);
  }

  /// Calls use(part, weights) with rules that together integrate this function times a polynomial over [from, to].
  /// The weights belong to the part's Gauss nodes.
  template <std::invocable<const interval&, const block&> Use>
  void for_rules(double from, double to, const Use& use) const {
    const auto& gauss = legendre::gauss();
    std::size_t panel = from > 0 ? panel_of(from) : std::min(panel_of(to), prefixes_.size());
    if (from <= 0 && panel > 0) use(interval{0, edges_[panel]}, prefixes_[panel - 1]);
    for (; panel < size() && edges_[panel] < to; ++panel) {
      const interval whole{edges_[panel], edges_[panel + 1]};
      const interval part{std::max(from, whole.from), std::min(to, whole.to)};
      block weights = legendre::values(series_[panel], legendre::nodes_within(part, whole));
      for (std::size_t i = 0; i < legendre::terms; ++i) weights[i] *= gauss.weights[i] * (part.to - part.from);
      use(part, weights);
    }
  }

 private:
  std::vector<double> edges_{0.0};
  std::vector<block> series_;
  /// One rule for all of [0, edge], so that the many small panels near 0 cost as much as one.
  std::vector<block> prefixes_;
  double integral_ = 0;
};

/// The integral of f(y) g(t - y) over y in [0, t / 2], where t less an edge of g is exact however large t is. Adds the
/// number of rules used to `work`.
template <on_demand = void>
double half_convolution(const piecewise_polynomial<>& f, const piecewise_polynomial<>& g, double t, std::size_t& work) {
  const double limit = std::min(t / 2, f.end());
  double sum = 0;
  for (std::size_t panel = std::min(g.panel_of(t) + 1, g.size()); panel-- > 0;) {
    const double near = t - g.edges()[panel + 1];
    const double far = t - g.edges()[panel];
    if (near >= limit) break;
    f.for_rules(near, std::min(far, limit), [&](const legendre::interval& part, const legendre::block& weights) {
      sum += legendre::dot(weights, legendre::values(g.series(panel), legendre::nodes_within(part, {far, near})));
      ++work;
    });
  }
  return sum;
}

template <on_demand = void>
double convolution(const piecewise_polynomial<>& f, const piecewise_polynomial<>& g, double t, std::size_t& work) {
  return half_convolution(f, g, t, work) + half_convolution(g, f, t, work);
}

}  // namespace ruin::detail
