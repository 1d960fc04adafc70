// Where to cut a panel. Kinks of the tail, and their sums, are kinks of psi.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <ruin/detail/numerics/ties.hpp>
#include <ruin/detail/panels/legendre.hpp>
#include <ruin/laws/detail/claim_tail.hpp>
#include <ruin/laws/detail/convolution/series.hpp>
#include <utility>
#include <vector>

namespace ruin::detail {

class echoes {
 public:
  static constexpr std::size_t ranked_orders = 16;

  /// Of very many kinks, only the largest jumps are kept.
  explicit echoes(const claim_tail& tail, std::size_t most_orders = ranked_orders) {
    constexpr std::size_t most = 24;
    std::vector<double> kinks = tail.kinks;
    if (kinks.size() > most) {
      std::vector<std::pair<double, double>> jumps;
      for (const double kink : kinks)
        jumps.emplace_back(tail.survival(kink * (1 + same_amount)) - tail.survival(kink * (1 - same_amount)), kink);
      std::ranges::sort(jumps);
      kinks = {kinks.front(), kinks.back()};
      for (std::size_t i = 0; i < most && jumps[i].first < -0.005; ++i) kinks.push_back(jumps[i].second);
    }
    for (orders_ = {kinks}; orders_.size() < most_orders && !kinks.empty() && orders_.back().size() < 300;) {
      std::vector<double> sums;
      for (const double echo : orders_.back()) {
        for (const double kink : kinks) sums.push_back(echo + kink);
      }
      std::ranges::sort(sums);
      sums.erase(std::unique(sums.begin(), sums.end(), [](double a, double b) { return b - a < same_amount * b; }),
                 sums.end());
      orders_.push_back(std::move(sums));
    }
    // The later sums are about equally sharp.
    for (; orders_.size() > ranked_orders + 1; orders_.pop_back())
      orders_[ranked_orders].insert(orders_[ranked_orders].end(), orders_.back().begin(), orders_.back().end());
  }

  /// Makes an edge of the point, if it lies inside a panel.
  static void add_edge(double point, std::vector<double>& edges) {
    const auto next = std::ranges::lower_bound(edges, point);
    if (next != edges.begin() && next != edges.end() && splits({*(next - 1), *next}, point)) edges.insert(next, point);
  }

  void add_kinks(std::vector<double>& edges) const {
    for (const double kink : orders_[0]) add_edge(kink, edges);
  }

  /// At most `most` of those up to `reach`: the kinks, then the sums of two, and so on.
  [[nodiscard]] std::vector<double> sharpest(double reach, std::size_t most) const {
    std::vector<double> found;
    for (const std::vector<double>& order : orders_) {
      for (const double x : order) {
        if (x <= reach && found.size() < most) found.push_back(x);
      }
    }
    return found;
  }

  /// Appends the edges that split the panel, if it is wide enough for any. They crowd towards a rough end at a kink.
  void cut(legendre::interval panel, rough_end end, std::vector<double>& edges) const {
    if (panel.from == 0) {
      for (double edge = panel.to / 2; edge > panel.to / 32 && edge > 1e-200; edge /= 2) edges.push_back(edge);
    } else if (panel.to - panel.from > 1e-12 * panel.to) {
      const double middle = cut_of(panel), edge = end == rough_end::left ? panel.from : panel.to;
      edges.push_back(middle);
      if (end == rough_end::neither || !holds(edge) || panel.to - panel.from < 1e-9 * panel.to) return;
      for (const double part : {1.0 / 4, 1.0 / 16}) edges.push_back(edge + part * (middle - edge));
    }
  }

 private:
  static bool splits(legendre::interval panel, double x) {
    return x > panel.from * (1 + same_amount) && x < panel.to * (1 - same_amount);
  }

  [[nodiscard]] bool holds(double edge) const {
    const auto near = [edge](double x) { return std::abs(x - edge) <= 2e-13 * edge; };
    return std::ranges::any_of(orders_,
                               [&](const std::vector<double>& order) { return std::ranges::any_of(order, near); });
  }

  /// The sharpest kink inside, else the middle.
  [[nodiscard]] double cut_of(legendre::interval panel) const {
    if (panel.to > 3 * panel.from) return std::ldexp(1.0, (std::ilogb(panel.from) + std::ilogb(panel.to) + 1) >> 1);
    const double middle = panel.from + (panel.to - panel.from) / 2;
    for (const std::vector<double>& order : orders_) {
      double best = infinity();
      for (const double x : order) {
        if (splits(panel, x) && std::abs(x - middle) < std::abs(best - middle)) best = x;
      }
      if (is_finite(best)) return best;
    }
    return middle;
  }

  std::vector<std::vector<double>> orders_;  ///< The kinks, then the sums of two, of three, and so on.
};

}  // namespace ruin::detail
