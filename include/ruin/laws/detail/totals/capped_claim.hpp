// The transform of one claim with a cap R. By parts it needs only the survival function, and keeps its digits near 0:
//
//   w(s) = E exp(s min(X, R)) - 1 = s * integral over [0, R] of exp(s x) S(x) dx.   (2)
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <map>
#include <numbers>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/detail/numerics/fourier.hpp>
#include <ruin/detail/numerics/matrix.hpp>
#include <ruin/detail/numerics/roots.hpp>
#include <ruin/detail/vector/vector_math.hpp>
#include <ruin/laws/detail/convolution/tail_rules.hpp>
#include <ruin/laws/detail/totals/gridding.hpp>
#include <span>
#include <utility>
#include <vector>

namespace ruin::detail {

/// The points s_n = slope + 2 pi i n / period.
struct vertical_line {
  double slope = 0;
  double period = 1;
  std::size_t nodes = 0;  ///< A power of two.
  /// If not 0, all amounts are multiples of it, and the period is 2 nodes steps: the line holds every frequency.
  double step = 0;

  [[nodiscard]] complex_number node(std::size_t n) const {
    return {slope, 2 * std::numbers::pi * static_cast<double>(n) / period};
  }
};

/// A rule for integrals against S(x) dx.
template <on_demand = void>
struct capped_rule {
  std::vector<double> amounts, weights;
  double steepest = 0;  ///< The greatest |s| that it serves.

  [[nodiscard]] double mean() const { return sum_of(weights); }

  /// (2) on the real axis.
  [[nodiscard]] double at(double s) const {
    std::vector<double> factors = amounts;
    vector_exp(factors, {.scale = s});
    return s * dot(weights, factors);
  }
};

/// (2) at nodes 0 to `nodes`, as s * linear + rest. Many small claims then cancel against an origin once, and not with
/// fresh rounding at every node.
struct claim_waves {
  double linear = 0;
  complex_values rest{};
  double size = 0;  ///< Times |s|, that of the terms whose rounding is in `rest`.
};

template <on_demand = void>
class capped_claim {
 public:
  /// Of the survival function, relative.
  static constexpr double noise = 1e-14;

  explicit capped_claim(claim_tail law)
      : tail(std::move(law)),
        median(amount_with(tail.survival(0) / 2)),
        rules_(tail, noise),
        end_(amount_with(vanishing)) {}
  capped_claim(const capped_claim&) = delete;
  capped_claim& operator=(const capped_claim&) = delete;

  /// For real arguments, up to `depth` over the cap.
  capped_rule<> rule(double cap, double depth) { return rule_for(cap, depth / std::min(cap, end_)); }

  claim_waves on_line(const vertical_line& line, double cap, fourier<>& fft) {
    if (line.step > 0) return on_lattice(line, cap, fft);
    constexpr std::size_t powers = 19;  // 1 / 19! is below rounding.
    const double small = 1 / std::abs(line.node(line.nodes));
    const capped_rule<> claims = rule_for(cap, 1 / small);
    const std::size_t size = gridding::points_a_wave * line.nodes;
    std::array<double, powers> moments{};
    long double linear = 0;
    complex_grid grid(size);
    std::vector<double> padded(size + gridding::width), tilts = claims.amounts;
    vector_exp(tilts, {.scale = line.slope});
    claim_waves found;
    for (std::size_t i = 0; i < claims.amounts.size(); ++i) {
      const double x = claims.amounts[i];
      double term = claims.weights[i];
      if (x <= small) {
        linear += term;
        const double part = x / small;
        for (std::size_t j = 1; j < powers; ++j) moments[j] += term *= part;
        continue;
      }
      found.size += std::abs(term *= tilts[i]);
      const gridding::stencil spread(x / line.period * static_cast<double>(size));
      add_multiple<double>(std::span(padded).subspan(spread.first & (size - 1), gridding::width), term, spread.weights);
    }
    for (std::size_t j = 0; j < padded.size(); ++j) grid.real[(j - gridding::width / 2) & (size - 1)] += padded[j];
    const std::vector<double> corrections = gridding::corrections(line.nodes);
    double factorial = 1;
    for (std::size_t j = 1; j < powers; ++j) moments[j] /= factorial *= static_cast<double>(j);
    if (found.size > 0) fft.transform(grid);
    complex_grid sums(line.nodes + 1);
    std::vector<double> turns(line.nodes + 1);
    for (std::size_t n = 0; n <= line.nodes; ++n) turns[n] = line.node(n).imag() * small;
    for (std::size_t j = powers; j-- > 0;) {
      for_each_term(turns.size(), [re = sums.real.data(), im = sums.imaginary.data(), b = turns.data(),
                                   a = line.slope * small, moment = moments[j]](std::size_t n) {
        const double x = re[n], y = im[n];
        re[n] = x * a - y * b[n] + moment;
        im[n] = x * b[n] + y * a;
      });
    }
    for (std::size_t n = 0; n <= line.nodes; ++n)
      found.rest.push_back(times(line.node(n), sums[n] + grid[fft.place(n, size)] * corrections[n]));
    found.linear = static_cast<double>(linear);
    return found;
  }

  const claim_tail tail;
  const double median;  ///< Of the claims that are not 0, roughly.

 private:
  static constexpr double vanishing = 1e-295;

  /// Just past the least amount with that tail.
  [[nodiscard]] double amount_with(double chance) const {
    constexpr double least = 1e-200, most = 1e290;
    const auto past = [&](double x) { return x > most || tail.survival(x) <= chance ? 1.0 : -1.0; };
    return std::max(least, positive_crossing(past, 1.0, 0.02));
  }

  /// On pieces of one width. Below the first they halve down to the median, so that rounding is relative to each
  /// moment and not to the integral, and also wherever the tail's own cells are too coarse for a singular density.
  capped_rule<> rule_for(double cap, double steepest) {
    constexpr double widest_phase = 16;  // Over which a piece's rule integrates exp(s x) to rounding.
    constexpr double least_cell = 1e-5, graded = 0x1p-46;
    const double width = power_of_two_below(widest_phase / steepest), top = std::min(cap, end_);
    capped_rule<> sum{{}, {}, steepest};
    rules_.cover(top);
    double edge = std::min(width, power_of_two_below(median));
    if (edge < least_cell && tail.survival(1e-18) < tail.survival(0) * (1 - 1e-12)) edge *= graded;
    add_piece(sum, 0, std::min(edge, top));
    for (; edge < top; edge += std::min(edge, width)) add_piece(sum, edge, std::min(edge + std::min(edge, width), top));
    return sum;
  }

  void add_piece(capped_rule<>& sum, double from, double to) {
    constexpr std::size_t most_kept = 4096;
    if (pieces_.size() > most_kept) pieces_.clear();
    const auto [piece, fresh] = pieces_.try_emplace({from, to});
    if (fresh) piece->second = rules_.rule(from, to);
    for (std::size_t q = 0; q < rule_size; ++q) {
      sum.amounts.push_back(from + (to - from) * long_gauss::get().points[q]);
      sum.weights.push_back(piece->second[q] * (to - from));
    }
  }

  /// S is constant between two steps, so (2) is (e^(s step) - 1) times a sum over them.
  claim_waves on_lattice(const vertical_line& line, double cap, fourier<>& fft) const {
    std::vector<double> tails(static_cast<std::size_t>(std::ceil(std::min(cap, end_) / line.step)));
    for (std::size_t j = 0; j < tails.size(); ++j) tails[j] = (static_cast<double>(j) + 0.5) * line.step;
    tail.survivals(tails);
    complex_grid grid(2 * line.nodes);
    claim_waves found;
    for (std::size_t j = 0; j < tails.size(); ++j) {
      const double term = tails[j] * std::exp(line.slope * line.step * static_cast<double>(j));
      grid.real[j & (2 * line.nodes - 1)] += term;
      found.size += term * line.step;
    }
    fft.transform(grid);
    for (std::size_t n = 0; n <= line.nodes; ++n)
      found.rest.push_back(times(exp_less_one(line.node(n) * line.step), grid[fft.place(n, 2 * line.nodes)]));
    return found;
  }

  tail_rules<> rules_;
  double end_;  ///< No claim is larger.
  std::map<std::pair<double, double>, rule_values> pieces_;
};

}  // namespace ruin::detail
