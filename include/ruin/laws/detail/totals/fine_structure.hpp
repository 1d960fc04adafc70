// What gives a total of claims steps or ripples: their lattice, and the peaks of their characteristic function. At such
// a peak the total's transform rises again, and an inversion that stops before it would miss the ripple.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <numbers>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/detail/numerics/ties.hpp>
#include <ruin/laws/detail/claim_tail.hpp>
#include <ruin/laws/detail/convolution/characteristic.hpp>
#include <span>
#include <vector>

namespace ruin::detail {

struct fine_structure {
  std::vector<law_cell> cells;
  double step = 0;      ///< Of the atoms' lattice, or 0.
  bool atomic = false;  ///< Whether there is nothing but atoms.
};

/// Of claims that are discounted from a uniform time, where `growth` is the interest times the horizon.
template <on_demand = void>
fine_structure fine_structure_of(const claim_tail& tail, double growth = 0) {
  constexpr std::size_t most_atoms = 20'000;
  constexpr double finest = 1e-10, farthest = 1e30;
  fine_structure found{cells_of(tail, farthest, most_atoms)};
  if (growth != 0) {
    widen_by_discount(found.cells, growth);
    const double discount = -std::expm1(-growth) / growth;
    for (law_cell& each : found.cells) each = {discount * each.position, discount * each.width, each.mass};
  } else if (!tail.atoms.empty()) {
    const double largest = tail.atoms.back().position;
    found.step = lattice_step(tail.atoms, largest, finest * largest);
    found.atomic = tail.survival(largest * (1 + same_amount)) == 0 && all_atoms(tail, largest * (1 + same_amount));
  }
  return found;
}

/// Adds the peaks near the multiples of a frequency that are higher than all before them. The others are harmonics of
/// an earlier ripple, and an inversion that passes the earlier one sees the steps.
template <on_demand = void>
void add_record_peaks(std::span<const law_cell> cells, double base, std::vector<characteristic_peak>& peaks) {
  constexpr std::size_t most_work = 200'000, fewest = 32;
  constexpr double alike = 1e-9, long_climb = 0.05;
  harmonic_scan<> scan(cells, base);
  double highest = 0;
  for (std::size_t j = 0, work = 0; j < fewest || work < most_work; ++j) {
    const characteristic_value value = scan.next();
    if (scan.ceiling() <= highest + alike) return;
    characteristic_peak peak = value.climb(peak_of::modulus, base / 8);
    // A long climb can overshoot, and a false record would hide the true ones after it. So its top is looked at.
    if (peak.height > highest + alike && peak.height > value.modulus() + long_climb) {
      const double move = std::abs(peak.frequency - value.frequency);
      peak = characteristic_at(cells, peak.frequency).climb(peak_of::modulus, move / 4);
      if (peak.height < value.modulus()) peak = {value.frequency, value.modulus()};
      work += 4 * scan.size();
    }
    peak.height = std::min(peak.height, 1.0);
    if (peak.height > highest + alike) {
      peaks.push_back(peak);
      highest = peak.height;
    }
    work += scan.size() + 8;
  }
}

/// The peaks of the modulus, in increasing order, and only the highest of each half octave. `step` is that of the
/// atoms' lattice, or 0.
template <on_demand = void>
std::vector<characteristic_peak> leading_peaks(std::span<const law_cell> cells, double step) {
  std::vector<characteristic_peak> all, found;
  // The number of claims may be anything from fixed to Poisson. Large claims count by what they add to the variance.
  std::vector<double> periods;
  for (const peak_of kind : {peak_of::real_part, peak_of::modulus}) {
    for (const double period : likely_periods(
             cells, [](double x) { return x * x; }, kind))
      periods.push_back(period);
  }
  // Periods this close lead to the same peaks.
  std::ranges::sort(periods);
  periods.erase(std::unique(periods.begin(), periods.end(), [](double a, double b) { return b < 1.02 * a; }),
                periods.end());
  for (const double period : periods) add_record_peaks(cells, full_turn / period, all);
  if (step > 0) all.push_back({full_turn / step, characteristic_at(cells, full_turn / step).modulus()});
  std::ranges::sort(all, {}, &characteristic_peak::frequency);
  double start = 0;
  for (const characteristic_peak& each : all) {
    if (each.frequency > std::numbers::sqrt2 * start) {
      start = each.frequency;
      found.push_back(each);
    }
    if (each.height >= found.back().height) found.back() = each;
  }
  return found;
}

}  // namespace ruin::detail
