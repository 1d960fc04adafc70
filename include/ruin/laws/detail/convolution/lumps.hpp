// A law in rough cells, for asking how far its claims are in step at a frequency.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/laws/detail/claim_tail.hpp>
#include <span>
#include <vector>

namespace ruin::detail {

/// An atom, or the rest of the law on a cell.
struct law_lump {
  double position, width, mass;
  [[nodiscard]] bool sharp() const { return width < position / 32; }
};

/// In increasing order, up to `reach`. Past `most_listed`, neighbouring atoms are joined.
template <on_demand = void>
std::vector<law_lump> lumps_of(const claim_tail& tail, double reach, std::size_t most_listed) {
  std::vector<law_lump> lumps;
  const std::size_t stride = tail.atoms.size() / most_listed + 1;
  for (std::size_t i = 0; i < tail.atoms.size() && tail.atoms[i].position <= reach; ++i) {
    if (i % stride == 0 || i + most_listed / 8 > tail.atoms.size()) lumps.push_back({0, 0, 0});
    lumps.back() = {tail.atoms[i].position, 0, lumps.back().mass + tail.atoms[i].mass};
  }
  const atom_masses<double> atoms(tail.atoms);
  const auto rest = [&](double x) { return tail.survival(x) - atoms.above(x); };
  const double positive = tail.survival(0);
  for (double from = 0, above = rest(0); from < reach && above > 1e-14 * positive;) {
    double to = std::max(1.0 / 256, 1.25 * from), next = rest(to);
    while (from > 0 && to - from > 1e-6 * to && above - next > 1e-7 * positive) {
      // The flank of a peak would pass for a wide cell, though its mass lies at one end.
      const double middle = (from + to) / 2, halfway = rest(middle);
      const bool smooth = std::ranges::upper_bound(tail.kinks, from) == std::ranges::upper_bound(tail.kinks, to);
      const bool lopsided = smooth && std::abs(above + next - 2 * halfway) > 0.6 * (above - next);
      if (!lopsided && above - next <= positive / 32) break;
      to = middle, next = halfway;
    }
    if (above - next > 1e-14 * positive) lumps.push_back({(from + to) / 2, to - from, above - next});
    from = to, above = next;
  }
  std::ranges::sort(lumps, {}, &law_lump::position);
  return lumps;
}

/// The positions that cut the mass of the lumps, or of the sharp ones, into equal parts.
inline std::vector<double> quantiles(std::span<const law_lump> lumps, std::size_t parts, bool sharp_only) {
  const auto mass = [sharp_only](const law_lump& each) { return sharp_only && !each.sharp() ? 0 : each.mass; };
  double all = 0, passed = 0;
  for (const law_lump& each : lumps) all += mass(each);
  std::vector<double> found;
  for (const law_lump& each : lumps) {
    passed += mass(each) / all * static_cast<double>(parts);
    while (passed > static_cast<double>(found.size()) + 0.5) found.push_back(each.position);
  }
  return found;
}

}  // namespace ruin::detail
