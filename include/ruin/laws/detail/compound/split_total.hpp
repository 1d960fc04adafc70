// The tail of a total, split by the number of claims. Sums of few claims keep the claims' kinks and atoms, so they are
// convolved on panels that end there. Sums of more are smooth, and are inverted from their transform.
#pragma once

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <map>
#include <memory>
#include <optional>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/detail/numerics/just_below.hpp>
#include <ruin/detail/numerics/ties.hpp>
#include <ruin/laws/any_law.hpp>
#include <ruin/laws/detail/convolution/claim_sums.hpp>
#include <ruin/laws/detail/totals/counted_total.hpp>
#include <ruin/laws/detail/totals/total_tail.hpp>
#include <span>
#include <string>
#include <utility>
#include <vector>

namespace ruin::detail {

struct total_terms {
  any_law<> claims;
  claim_number count;  ///< Of those that are not 0.
  claim_tail tail;     ///< Likewise.
  claim_texture texture;
  double tolerance;

  /// Below it the tolerance is relative to this.
  static constexpr double least_tail = 1e-12;
  /// The table ends here at the latest.
  static constexpr double last_tail = 1e-30;
  /// Counts with less of a chance are left out of a sum.
  static constexpr double neglected = 1e-26;

  /// Half of the tolerance is left for the table.
  [[nodiscard]] double allowed(double above) const { return tolerance / 2 * std::max(above, least_tail); }

  /// A sum of kinks, in money. It has the rounding of a kink if it is one, and else the lower of its two forms.
  [[nodiscard]] double amount_at(double place, std::span<const double> kinks) const {
    const double x = place * tail.unit;
    const auto kink = std::ranges::lower_bound(kinks, x * (1 - same_amount));
    if (kink != kinks.end() && *kink <= x * (1 + same_amount)) return *kink;
    constexpr int digits = 14;
    std::array<char, 32> buffer{};
    std::to_chars(buffer.data(), buffer.data() + buffer.size() - 1, x, std::chars_format::scientific, digits);
    // Without its point the number reads the same in any locale.
    const std::string written(buffer.data());
    const std::string whole = written.substr(0, 1) + written.substr(2, digits) + "e" +
                              std::to_string(std::stoi(written.substr(digits + 3)) - digits);
    return std::min(x, std::strtod(whole.c_str(), nullptr));
  }
};

template <on_demand = void>
class split_total {
 public:
  /// Up to `few` claims are convolved.
  split_total(const total_terms& terms, std::int64_t few, double most_nodes)
      : many(std::make_unique<counted_total<>>(terms.count, few, terms.tail, terms.texture), most_nodes),
        terms_(terms),
        positive_(terms.claims.survival(0)) {
    for (std::int64_t n = 0; n <= few; ++n) chances_.push_back(terms.count.pmf(n));
    if (few > 1 && many.source->mass <= total_terms::neglected) left_out_ = std::exchange(many.source->mass, 0);
    const std::vector<double> kinks = terms.claims.breakpoints();
    if (few > 1) {
      convolve();
      for (const double edge : edges_) edges.push_back(terms.amount_at(edge, kinks));
    } else if (chances_[1] > 1e-6 * terms.tolerance * terms.count.survival(0)) {
      edges = kinks;
    }
  }

  /// At an edge, from the side that is asked for.
  total_value at(double x, bool from_left, bool smoothed) {
    constexpr double aim = 0.2, deep_aim = 1e-7;
    total_value found = of_few(x, from_left);
    const auto allowed = [&, few = found.above](double above) {
      const double whole = std::max(few + above, total_terms::last_tail);
      return aim * std::max(terms_.tolerance * whole, std::min(terms_.allowed(0), deep_aim * whole));
    };
    // Two claims or more stay below x only if each does.
    const double each = chances_.size() == 2 ? below_one(x) : 1, mass = many.source->mass;
    const total_value rest = each * each < epsilon() / 64 ? total_value{mass, 0, mass * each * each, false, true}
                                                          : many.at(x / terms_.tail.unit, allowed, smoothed);
    return {found.above + rest.above, found.below + rest.below, found.error + rest.error + left_out_, false,
            rest.exact};
  }

  total_tail<> many;
  std::vector<double> edges;  ///< Where the tail may jump or have a kink, in money.

 private:
  [[nodiscard]] double below_one(double x) const {
    return positive_ > 0.5 ? (terms_.claims.cdf(x) - terms_.claims.cdf(0)) / positive_
                           : 1 - terms_.claims.survival(x) / positive_;
  }

  [[nodiscard]] total_value of_few(double x, bool from_left) const {
    if (panels_.empty()) {
      if (from_left) x = just_below(x);
      return {chances_[1] * terms_.claims.survival(x) / positive_, chances_[0] + chances_[1] * below_one(x)};
    }
    const auto next = from_left ? std::ranges::lower_bound(edges, x) : std::ranges::upper_bound(edges, x);
    const std::size_t p = std::min(static_cast<std::size_t>(next - edges.begin()), panels_.size()) - 1;
    const double z = 2 * (x - edges[p]) / (edges[p + 1] - edges[p]) - 1;
    const double above = std::max(legendre::value(panels_[p].tail.plane[0], std::min(z, 1.0)), 0.0);
    return {above, std::max(sum_of(chances_) - above, chances_[0]), panels_[p].error + (z > 1 ? above : 0)};
  }

  /// Past it the few claims add nothing to the table.
  [[nodiscard]] double reach() const {
    constexpr double farthest = 1e250;
    const auto few = static_cast<double>(chances_.size());
    const double largest =
        terms_.claims.inverse_survival(positive_ * total_terms::last_tail / (few + terms_.count.mean));
    return std::min(few * largest / terms_.tail.unit, farthest);
  }

  /// The widest panel that shows the steps at x. Of peaks that are about as high, the first stands for all.
  [[nodiscard]] double widest_panel(double x, double allowed) const {
    constexpr double phase_a_panel = 13, alike = 1.4;
    auto& whole = *whole_;
    const std::vector<double> ripples = ripples_at(whole, x, 2 * x, x, allowed);
    double widest = infinity(), highest = -infinity();
    for (std::size_t k = 0; k < ripples.size(); ++k) {
      const double height = whole.echoes[k].kept * static_cast<double>(chances_.size());
      if (ripples[k] <= allowed || height < highest + alike) continue;
      highest = height, widest = phase_a_panel / whole.peaks[k];
    }
    return widest;
  }

  /// Where the panel is rough, if the last terms pass a share of the tolerance.
  std::optional<rough_end> judge(const claim_sums<>& sums, std::size_t p, double share, double share_of_fewer) {
    constexpr double least_level = 1e-14, most_range = 1e4, narrowest = 1e-10;
    const auto [from, to] = sums.span_of(p);
    if (to - from < narrowest * to) return std::nullopt;
    // The error of one sum is handed on to the next, so fewer claims than are likely must be resolved too.
    const double of_many = many.source->mass * terms_.tail.survival(to);
    for (std::size_t fewer = 0; fewer + 1 < chances_.size(); fewer += fewer / 2 + 1) {
      const sum_on_panel part = sums.mixture(p, std::span(chances_).subspan(fewer));
      // A value that is all error is mended where that error is made.
      const double level = std::max({part.tail.end(1), part.error, of_many, least_level});
      const double allowed = (fewer > 0 ? share_of_fewer : share) * terms_.tolerance * level;
      if (part.last_terms > std::max({allowed, 1e3 * epsilon() * part.tail[0], part.error / 1e3}))
        return rough_end_of(part.tail);
      if (fewer > 0) continue;
      if (part.tail[0] > most_range * level) return rough_end::neither;
      if (from == 0 || part.tail[0] < least_level) continue;
      const auto [place, fresh] = widest_.try_emplace(power_of_two_below(from));
      if (fresh) place->second = widest_panel(place->first, terms_.allowed(level) / 4);
      if (to - from > place->second) return rough_end::neither;
    }
    return std::nullopt;
  }

  void convolve() {
    constexpr std::size_t most_orders = 400;
    constexpr double most_work = 2e10;
    whole_ = std::make_unique<counted_total<>>(terms_.count, 1, terms_.tail, terms_.texture);
    sum_grid<> grid(terms_.tail, reach(), terms_.tolerance / 10, most_orders);
    for (const std::array<double, 2> shares : {std::array{3e-2, 1e4}, {3e-3, 1.0}, {3e-4, 1e-3}}) {
      const bool settled = grid.refine(chances_.size() - 1, most_work, [&](const claim_sums<>& sums, std::size_t p) {
        return judge(sums, p, shares[0], shares[1]);
      });
      if (keep_panels(grid.sums()) || !settled) return;
    }
  }

  /// Returns whether their errors are allowed.
  bool keep_panels(const claim_sums<>& sums) {
    constexpr double narrow = 1e-8;
    edges_ = sums.edges();
    panels_.clear();
    bool met = true;
    for (std::size_t p = 0; p + 1 < edges_.size(); ++p) {
      sum_on_panel& kept = panels_.emplace_back(sums.mixture(p, chances_));
      const double width = edges_[p + 1] - edges_[p];
      const auto limit = p > 0 ? widest_.find(power_of_two_below(edges_[p])) : widest_.end();
      if (limit != widest_.end() && width > limit->second) kept.error += kept.tail[0];
      met = met && (kept.error <= terms_.allowed(kept.tail.end(1)) / 4 || width < narrow * edges_[p]);
    }
    return met;
  }

  const total_terms& terms_;
  double positive_;
  std::vector<double> chances_;
  double left_out_ = 0;
  std::unique_ptr<counted_total<>> whole_;
  std::vector<double> edges_;  ///< In the tail's unit.
  std::vector<sum_on_panel> panels_;
  std::map<double, double> widest_;  ///< By octave.
};

}  // namespace ruin::detail
