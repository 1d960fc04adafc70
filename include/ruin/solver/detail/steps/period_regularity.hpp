// What the atoms and kinks of the lines do to the multi-risk model's psi, and the errors that a comparison of two
// solves cannot see: a regular ripple much finer than a panel projects to nothing in both.
//
// ripple_bound.hpp does not serve here. It sums a Poisson number of claims from one law, whereas each period has
// exactly one claim from each line, and a discount that stretches the ripple.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/detail/numerics/ties.hpp>
#include <ruin/solver/detail/steps/period_book.hpp>
#include <ruin/solver/detail/steps/step_trial.hpp>
#include <vector>

namespace ruin::detail::steps {

/// A law's atoms without the rest of it.
struct atomic_part {
  using tail_class = tail::unclassified;
  atom_masses<double> masses;
  std::vector<double> positions;

  [[nodiscard]] double survival(double x) const { return std::min(masses.above(x), 1.0); }
  [[nodiscard]] std::vector<double> breakpoints() const { return positions; }
};

template <on_demand = void>
class period_regularity {
 public:
  explicit period_regularity(const period_book<>& book) : book_(book) {
    follow_kinks();
    take_last_atoms();
    find_ripples();
  }

  /// Of all the functions on the way.
  [[nodiscard]] const std::vector<kink>& kinks() const { return kinks_; }
  /// Of the part of psi that is kept on the panels.
  [[nodiscard]] const std::vector<kink>& jumps() const { return jumps_; }

  /// Many atoms of the last line are summed at each capital, so that the jumps of the first period need no edges.
  [[nodiscard]] bool summed_at_points() const { return !atoms_.empty(); }
  [[nodiscard]] const claim_tail& last_atoms() const { return *last_atoms_; }

  /// From the function that the last line is applied to, as the two solves have it.
  void sum_atoms_at_points(step_trial<>& found, const grid_function<double>& fine, const grid_function<double>& coarse,
                           double range) const {
    const auto sum = [atoms = atoms_, income = book_.income, edges = found.edges](const grid_function<double>& f,
                                                                                  double below, double x) {
      double total = 0;
      for (const auto& [position, mass] : atoms) {
        const double v = x + income - position, clear = v + same_amount * (x + std::abs(income));
        total += mass * (clear < 0 ? below : value_on(edges, f, panel_at(edges, clear), v));
      }
      return total;
    };
    grid_function<double> gap = fine;
    add_multiple(gap, -1.0, coarse);
    // The gap may vanish at one point by chance, so it is also sampled all over the panel.
    for (std::size_t p = 0; p <= panel_at(found.edges, range); ++p) {
      double largest = 0;
      for (const double fraction : {0.07, 0.26, 0.41, 0.62, 0.79, 0.95}) {
        const double x = found.edges[p] + fraction * (found.edges[p + 1] - found.edges[p]);
        largest = std::max(largest, std::abs(sum(gap, 0, x)));
        found.work += atom_work * static_cast<double>(atoms_.size());
      }
      found.errors[p] += 3 * largest;
    }
    found.pointwise = [sum, fine, gap](double x) {
      return estimate<double>{sum(fine, 1, x), 3 * std::abs(sum(gap, 0, x))};
    };
  }

  /// Atoms a gap d apart make a staircase, which strays from its projection by up to d psi' / 2. Each later line and
  /// discount passes on a part of that ripple, and it takes k periods to reach a capital past k - 1 of the last kinks.
  void add_ripples(step_trial<>& found, const grid_function<double>& psi) const {
    double widest = 0;
    for (std::size_t p = panel_at(found.edges, 0); p < psi.size(); ++p) {
      const double width = found.edges[p + 1] - found.edges[p];
      widest = std::max(widest, width);
      for (const ripple& each : ripples_) {
        const double cycles = std::max(periods_to(found.edges[p], each.last_kink) - 1, each.exact_at_first ? 1.0 : 0.0);
        // Over several periods a ripple that the panels do not resolve dies out, and is lost to all later ones.
        const bool seen = cycles < 3 ? width < visible_steps * each.gap : widest < resolved_steps * each.gap;
        if (seen || !(cycles < (book_.endless ? infinity() : static_cast<double>(book_.periods)))) continue;
        const double slope = std::abs(psi[p].end(-1) - psi[p].end(1)) / width;
        found.add_unseen(p, slope * each.gap * each.first * std::pow(each.each_period, cycles));
      }
    }
  }

 private:
  static constexpr std::size_t few_atoms = 16;
  /// A panel's last terms show a staircase of up to so many steps, and its series follows one of so many.
  static constexpr double visible_steps = 8, resolved_steps = 2.5;
  static constexpr double atom_work = 50;

  struct ripple {
    double gap;
    double first;  ///< The part that is left at the end of its own period.
    double each_period;
    double last_kink;  ///< Of a period's net loss.
    bool exact_at_first;
  };

  void take_last_atoms() {
    const shifted_line<>& last = book_.lines.back();
    const auto two_sided = [](const shifted_line<>& line) { return line.two_sided; };
    const std::size_t few = book_.discount.atoms().empty() ? 2 : few_atoms;
    if (last.regularity.atoms().size() <= few || std::ranges::any_of(book_.lines, two_sided)) return;
    std::vector<double> positions;
    for (const auto& [position, mass] : last.regularity.atoms()) {
      positions.push_back((position - last.origin) / book_.unit);
      atoms_.push_back({positions.back(), mass});
    }
    last_atoms_ = tail_of(atomic_part{atom_masses<double>(atoms_), positions}, 1);
    jumps_.clear();
  }

  void follow_kinks() {
    kink_trail<> trail;
    for (std::int64_t period = 0; period < book_.periods && (period < 2 || !trail.exhausted()); ++period) {
      trail.average(book_.discount.kinks(), [](double x, double factor) { return x > 0 ? x * factor : missing(); });
      trail.restart_at_zero();
      for (const shifted_line<>& line : book_.lines) {
        trail.average(line.regularity.kinks(), [&](double x, double y) { return x + (y - line.origin) / book_.unit; });
      }
      trail.average({kink{}}, [this](double x, double /*none*/) { return x - book_.income; });
      for (const kink& each : trail.current()) {
        if (each.order == 0) jumps_.push_back(each);
      }
    }
    kinks_ = trail.all();
    std::ranges::sort(jumps_, {}, &kink::position);
  }

  void find_ripples() {
    for (std::size_t s = 0; s < book_.lines.size(); ++s) {
      const shifted_line<>& line = book_.lines[s];
      const std::vector<atom<double>>& atoms = line.regularity.atoms();
      for (const double gap : line.regularity.mode_spacings()) add_ripple(s, gap, gap, line.regularity.passed(gap));
      if (const double gap = line.regularity.median_gap(); gap > 0) {
        add_ripple(s, gap, std::max(atoms[atoms.size() / 2].position - line.origin, gap),
                   line.regularity.mass_of_atoms());
      }
    }
  }

  /// Made by line s, near the amount `place`. A discount with a density spreads it over `place` times its own range.
  void add_ripple(std::size_t s, double gap, double place, double height) {
    ripple made{
        gap / book_.unit, height,
        book_.discount.mass_of_atoms() + book_.discount.concentration(book_.usual_factors.lower * gap / place) / 2,
        -book_.income, s + 1 == book_.lines.size() && summed_at_points()};
    for (std::size_t other = 0; other < book_.lines.size(); ++other) {
      const shifted_line<>& line = book_.lines[other];
      const double passed = line.regularity.passed(gap);
      made.each_period *= passed;
      if (other > s) made.first *= passed;
      made.last_kink += std::max(line.above.kinks.empty() ? 0 : line.above.kinks.back(),
                                 (line.regularity.end_of_mode(gap) - line.origin) / book_.unit);
    }
    ripples_.push_back(made);
  }

  /// The fewest periods in which kinks alone add up to x.
  [[nodiscard]] double periods_to(double x, double last_kink) const {
    if (x < last_kink) return 1;
    const double growth = book_.usual_factors.upper - 1, sums = x / last_kink;
    if (last_kink <= 0 || growth * sums <= -1) return infinity();
    return std::floor(growth == 0 ? sums : std::log1p(growth * sums) / std::log1p(growth)) + 1;
  }

  const period_book<>& book_;
  std::vector<kink> kinks_;
  std::vector<kink> jumps_;
  std::vector<atom<double>> atoms_;
  std::optional<claim_tail> last_atoms_;
  std::vector<ripple> ripples_;
};

}  // namespace ruin::detail::steps
