// A law as a histogram with its atoms kept apart: enough for its characteristic function to two or three digits, at
// any frequency. It needs only the survival function.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/detail/numerics/ties.hpp>
#include <ruin/laws/detail/claim_tail.hpp>
#include <span>
#include <vector>

namespace ruin::detail {

/// Mass that is spread evenly about a position. An atom has no width.
struct law_cell {
  double position, width, mass;
  /// Whether it is an atom, or so narrow that sums of it stay apart as those of an atom do.
  [[nodiscard]] bool narrow() const { return width < position / 32; }
};

/// In increasing order, up to `reach`. Each has at most 1 / `parts` of the mass, unless it is an atom. Past
/// `most_atoms`, neighbouring atoms are joined at one of them, which keeps a lattice.
template <on_demand = void>
std::vector<law_cell> cells_of(const claim_tail& tail, double reach, std::size_t most_atoms, double parts = 32) {
  std::vector<law_cell> cells;
  const std::size_t stride = tail.atoms.size() / most_atoms + 1;
  for (std::size_t i = 0; i < tail.atoms.size() && tail.atoms[i].position <= reach; ++i) {
    if (i % stride == 0 || i + most_atoms / 8 > tail.atoms.size()) cells.push_back({0, 0, 0});
    cells.back() = {tail.atoms[i].position, 0, cells.back().mass + tail.atoms[i].mass};
  }
  const atom_masses<double> atoms(tail.atoms);
  const auto rest = [&](double x) { return tail.survival(x) - atoms.above(x); };
  const double positive = tail.survival(0);
  for (double from = 0, above = rest(0); from < reach && above > 1e-14 * positive;) {
    double to = std::max(1.0 / 256, 1.25 * from), next = rest(to);
    while (from > 0 && to - from > 1e-6 * to && above - next > 1e-7 * positive) {
      const double middle = (from + to) / 2, halfway = rest(middle);
      // The flank of a narrow mode would pass for a wide cell, though its mass lies at one end. That would lower the
      // peaks of the characteristic function, and the sum of many claims would seem far smoother than it is.
      const bool lopsided = std::abs(above + next - 2 * halfway) > 0.6 * (above - next);
      if (!lopsided && above - next <= positive / parts) break;
      // Where the density jumps, halving would never end. The cell ends just past the kink, clear of any atom there.
      const auto first_kink = std::ranges::upper_bound(tail.kinks, from);
      const double past_kink =
          first_kink == tail.kinks.end() ? to : *first_kink + same_amount * (*first_kink + tail.offset());
      const bool at_kink = lopsided && past_kink < to;
      to = at_kink ? past_kink : middle;
      next = at_kink ? rest(to) : halfway;
    }
    if (above - next > 1e-14 * positive) cells.push_back({(from + to) / 2, to - from, above - next});
    from = to;
    above = next;
  }
  std::ranges::sort(cells, {}, &law_cell::position);
  return cells;
}

/// A claim that comes at a uniform time is multiplied by a discount whose range over its mean is the interest times the
/// horizon. This widens the cells by that range, and leaves the mean to the caller.
inline void widen_by_discount(std::span<law_cell> cells, double range) {
  for (law_cell& each : cells) each.width = std::hypot(each.width, range * each.position);
}

/// The total variation of the density of the cells that are not atoms, or more if they overlap.
inline double density_variation(std::span<const law_cell> cells) {
  double sum = 0, density = 0, end = 0;
  for (const auto& [position, width, mass] : cells) {
    if (width == 0) continue;
    const bool adjacent = std::abs(position - width / 2 - end) < 1e-6 * width;
    sum += adjacent ? std::abs(mass / width - density) : mass / width + density;
    density = mass / width;
    end = position + width / 2;
  }
  return sum + density;
}

/// The middles of so many equal parts of the cells' mass.
inline std::vector<double> quantiles(std::span<const law_cell> cells, std::size_t parts) {
  double all = 0, passed = 0;
  for (const law_cell& each : cells) all += each.mass;
  std::vector<double> found;
  for (const law_cell& each : cells) {
    passed += each.mass / all * static_cast<double>(parts);
    while (passed > static_cast<double>(found.size()) + 0.5) found.push_back(each.position);
  }
  return found;
}

}  // namespace ruin::detail
