// The tails S_n of the sums of 1, 2, 3, ... claims, on panels that end at their kinks:
//
//   S_(n+1) = S_n - S * dS_n,   with S_n = 1 below 0.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <optional>
#include <ruin/core/detail/function_ref.hpp>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/detail/numerics/galerkin_system.hpp>
#include <ruin/laws/detail/convolution/convolution.hpp>
#include <ruin/laws/detail/convolution/panel_edges.hpp>
#include <span>
#include <utility>
#include <vector>

namespace ruin::detail {

/// A tail on one panel. Errors are bounds over the panel.
struct sum_on_panel {
  series<double> tail;
  double error = 0;
  double last_terms = 0;            ///< Their size. In a mixture, unlike its tail's, they do not cancel.
  double area = 0, area_error = 0;  ///< From 0 to the panel's left edge.

  /// From 0 to z on the panel. The integral of P_n is (P_(n+1) - P_(n-1)) / (2 n + 1), which is (z^2 - 1) P_n' / (n (n
  /// + 1)): that form keeps its digits at the left edge.
  [[nodiscard]] double area_to(double z, legendre::interval panel) const {
    double sum = 0, slope = 1, before = 0;
    for (std::size_t k = 1; k < panel_terms; ++k) {
      const auto n = static_cast<double>(k);
      sum += tail[k] * slope * (1 / (n * (n + 1)));
      before = std::exchange(slope, (2 + 1 / n) * z * slope - (1 + 1 / n) * before);
    }
    return area + (panel.to - panel.from) / 2 * (z + 1) * (tail[0] + (z - 1) * sum);
  }
};

template <on_demand = void>
class claim_sums {
 public:
  /// S_0 to S_most. The error is from a second pass with fewer terms.
  claim_sums(const grid_operator& grid, std::size_t most) : edges_(grid.edges), count_(most + 1) {
    const std::size_t panels = grid.panels.size();
    all_.resize(panels * count_);
    std::vector<series<double>> tails(2 * panels);
    for (std::size_t n = 1; n < count_; ++n) {
      increment_history<double> history(2);
      std::array<double, 2> before{1, 1};
      double area = 0, area_error = 0;
      for (std::size_t p = 0; p < panels; ++p) {
        const std::span<series<double>> sums = history.convolve(grid.panels[p]), increments = history.push();
        const std::span<series<double>> both = std::span(tails).subspan(2 * p, 2);
        for (std::size_t k = 0; k < 2; ++k) {
          increments[k] = both[k].derivative();
          increments[k].set(jump_term, both[k].end(-1) - std::exchange(before[k], both[k].end(1)));
        }
        add_mapped<double>(*grid.panels[p].from_self, increments, sums);
        const double width = edges_[p + 1] - edges_[p];
        sum_on_panel& kept = all_[p * count_ + n];
        for (std::size_t j = 0; j < panel_terms; ++j) {
          both[0].plane[0][j] -= inverse_norm(j) / width * sums[0][j];
          if (j < coarse_terms) both[1].plane[0][j] -= inverse_norm(j) / width * sums[1][j];
          kept.error += 2 * std::abs(both[0][j] - both[1][j]) + 64 * epsilon() * std::abs(both[0][j]);
        }
        kept.last_terms = sup_norm(both[0], coarse_terms);
        kept.tail = both[0];
        kept.area = area;
        kept.area_error = area_error;
        area += width * both[0][0];
        area_error += width * kept.error;
      }
    }
  }

  [[nodiscard]] const std::vector<double>& edges() const { return edges_; }
  [[nodiscard]] legendre::interval span_of(std::size_t panel) const { return {edges_[panel], edges_[panel + 1]}; }
  [[nodiscard]] std::size_t panel_of(double x) const {
    return static_cast<std::size_t>(std::upper_bound(edges_.begin() + 1, edges_.end() - 1, x) - edges_.begin()) - 1;
  }

  /// The tail of a Poisson number of claims, and `extra` more.
  [[nodiscard]] sum_on_panel mixture(std::size_t panel, double mean, std::size_t extra) const {
    sum_on_panel result;
    vectorised([&result, terms = &all_[panel * count_ + extra], count = count_ - 1, mean, first = std::exp(-mean)] {
      sum_on_panel sum;
      double weight = first;
      for (std::size_t n = 0; n < count && weight > 1e-290; weight *= mean / static_cast<double>(++n)) {
        sum.tail.add(weight, terms[n].tail);
        sum.error += weight * terms[n].error;
        sum.area += weight * terms[n].area;
        sum.area_error += weight * terms[n].area_error;
      }
      result = sum;
    });
    return result;
  }

  /// The same for any chances of 0, 1, 2, ... claims, without the area.
  [[nodiscard]] sum_on_panel mixture(std::size_t panel, std::span<const double> chances) const {
    sum_on_panel sum;
    vectorised([&sum, terms = &all_[panel * count_], chances] {
      for (std::size_t n = 1; n < chances.size(); ++n) {
        sum.tail.add(chances[n], terms[n].tail);
        sum.error += chances[n] * terms[n].error;
        sum.last_terms += chances[n] * terms[n].last_terms;
      }
    });
    return sum;
  }

 private:
  std::vector<double> edges_;
  std::size_t count_;
  std::vector<sum_on_panel> all_;
};

/// Where a panel is rough; nothing if it is smooth enough.
using panel_judge = function_ref<std::optional<rough_end>(const claim_sums<>&, std::size_t panel)>;

/// Finds the panels for claim_sums. Its callers judge each panel by itself, and only after that form a result with an
/// error. So there is no excess to steer by, as there is in the solver's refine.hpp.
template <on_demand = void>
class sum_grid {
 public:
  sum_grid(const claim_tail& tail, double reach, double tolerance, std::size_t most_terms = ranked_terms)
      : tail_(tail),
        grid_(reach, sums_of_kinks(tail, most_terms)),
        pairs_(tail, std::max(1e-15, 1e-6 * tolerance)),
        reach_(reach) {
    grid_.insert_sharpest_kinks();
  }

  /// Splits panels until `judge` finds none rough. False if that is out of reach of so many multiplications.
  bool refine(std::size_t most, double most_work, panel_judge judge) {
    for (double work = 0;;) {
      if (!sums_ || sums_->edges() != grid_.edges()) {
        grid_operator grid = plan_convolution(grid_.edges(), pairs_.rules);
        work += static_cast<double>(grid.pairs) * (1e5 + 600 * static_cast<double>(most));
        if (sums_ && (work > most_work || grid.edges.size() * most > most_kept)) return false;
        fill_convolution(grid, pairs_, tail_);
        sums_.emplace(grid, most);
      }
      if (!split(judge)) return true;
    }
  }

  [[nodiscard]] const claim_sums<>& sums() const { return sums_.value(); }

 private:
  static constexpr std::size_t most_kept = 1'500'000;

  bool split(panel_judge judge) {
    const claim_sums<>& sums = this->sums();
    const std::size_t panels = sums.panel_of(reach_) + 1;
    for (std::size_t p = 0; p < panels; ++p) {
      if (const std::optional<rough_end> end = judge(sums, p)) grid_.cut(sums.span_of(p), *end);
    }
    return grid_.edges().size() > sums.edges().size();
  }

  const claim_tail& tail_;
  panel_edges<> grid_;
  panel_pairs<> pairs_;
  double reach_;
  std::optional<claim_sums<>> sums_;
};

}  // namespace ruin::detail
