// No premium, no interest and claims that are all atoms: psi is a staircase, the tail of the total,
//
//   psi(x) = the sum over n of P(n claims) S_n(x).
//
// The sums of up to k claims are listed exactly, and two lists meet in the middle to give S_n up to n = 2 k. The steps
// of the later S_n are minute, and they are taken on an even grid. On a lattice the grid is exact for all n.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <map>
#include <memory>
#include <mutex>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/detail/numerics/fast_convolution.hpp>
#include <ruin/detail/numerics/matrix.hpp>
#include <ruin/detail/numerics/ties.hpp>
#include <ruin/detail/panels/interpolation.hpp>
#include <ruin/laws/detail/convolution/atom_sums.hpp>
#include <ruin/solver/detail/problem/posed_problem.hpp>
#include <ruin/solver/detail/rough/claim_numbers.hpp>
#include <span>
#include <utility>
#include <vector>

namespace ruin::detail {

template <on_demand = void>
class atom_totals final : public solved_curve {
 public:
  /// The grids reach a little past the range, and the claims must be atoms that far.
  static double looks_up_to(double range) { return 1.02 * range + 2e-3; }

  atom_totals(std::shared_ptr<const rough_book> book, claim_numbers numbers, const curve_request& request,
              double neglected)
      : solved_curve(request.range),
        book_(std::move(book)),
        numbers_(std::move(numbers)),
        neglected_(neglected),
        ripple_bounds_(book_->tail, book_->pace(), request.tolerance) {}

  /// `numbers` leaves out the chance `neglected`. Refines the grid until the tolerance is met or out of reach.
  static shared_solved_curve make(const std::shared_ptr<const rough_book>& book, claim_numbers numbers,
                                  double neglected, const curve_request& request) {
    constexpr double most_work = 1e8, fewest_nodes = 1 << 12;
    const auto claims = static_cast<double>(numbers[0].size());
    const double most_nodes = std::min(most_work / claims, 0x1p21), end = request.range * (1 + 2 * same_sum) + 1e-3;
    const auto curve = std::make_shared<atom_totals>(book, std::move(numbers), request, neglected);
    if (const double step = lattice_step(book->tail.atoms, end, end / most_nodes); step > 0) {
      curve->on_lattice_ = true;
      curve->fine_ = curve->on_grid(step);
      return curve;
    }
    curve->list_sums(end);
    curve->fine_ = curve->on_grid(end / fewest_nodes);
    const auto met = [&](double x) { return request.met_by(curve->at(x, request.weights)); };
    do {
      curve->coarse_ = std::exchange(curve->fine_, curve->on_grid(curve->fine_.width / 2));
    } while (2 * end / curve->fine_.width <= most_nodes && !std::ranges::all_of(request.points, met));
    return curve;
  }

  [[nodiscard]] double tie_width(double x) const override { return 2 * same_sum * x; }

 private:
  static constexpr std::size_t spare_nodes = 24;

  /// The part of psi that is not listed, for each state, half a cell past each node.
  struct level {
    double width = 0, noise = 0, tilt = 0;
    std::vector<std::vector<double>> tails;
  };

  /// What passes `end` is put at twice that.
  void list_sums(double end) {
    constexpr std::size_t most_products = 1'000'000, most_kept = 3'000'000;
    const auto gather = [end](atom_list law) {
      double beyond = 0;
      for (; !law.empty() && law.back().position > end; law.pop_back()) beyond += law.back().mass;
      law.push_back({2 * end, beyond});
      return law;
    };
    atom_list claim = gather(book_->tail.atoms);
    claim.back().mass = book_->tail.survival(end);
    lists_ = {claim};
    for (std::size_t kept = 0; listed() + 1 < numbers_[0].size(); kept += lists_.back().size()) {
      if (lists_.back().size() * claim.size() > most_products || kept > most_kept) break;
      lists_.push_back(gather(combined(lists_.back(), claim, false, 0)));
    }
  }

  [[nodiscard]] std::size_t listed() const { return 2 * lists_.size(); }

  /// Off the lattice an atom shares its mass among four nodes, which keeps its first three moments.
  [[nodiscard]] std::vector<double> masses_on(double width, std::size_t nodes, double& beyond) const {
    static const lagrange_basis<double, 4> cubic({0, 1, 2, 3});
    std::vector<double> masses(nodes);
    const double end = on_lattice_ ? range() * (1 + 2 * same_sum) : width * static_cast<double>(nodes - 4);
    for (const atom<double>& each : book_->tail.atoms) {
      if (each.position > end) break;
      const double place = on_lattice_ ? std::round(each.position / width) : each.position / width;
      const double first = on_lattice_ ? place : std::max(std::floor(place) - 1, 0.0);
      add_multiple<double>(std::span(masses).subspan(static_cast<std::size_t>(first), 4), each.mass,
                           cubic(place - first));
    }
    beyond = book_->tail.survival(end);
    return masses;
  }

  [[nodiscard]] level on_grid(double width) const {
    const std::size_t nodes = static_cast<std::size_t>(range() / width) + spare_nodes;
    std::vector<double> first(nodes), next(nodes);
    const std::vector<double> masses = masses_on(width, nodes, first.back());
    for (std::size_t j = nodes - 1; j-- > 0;) first[j] = first[j + 1] + masses[j + 1];
    double mean = 0;
    for (std::size_t n = 0; n < numbers_[0].size(); ++n) mean += static_cast<double>(n) * numbers_[0][n];
    level found{width, 0, levelling_tilt(masses, mean), {numbers_.size(), std::vector<double>(nodes)}};
    fast_convolution<> convolution(masses, nodes, found.tilt);
    std::vector<double> tail = first;
    for (std::size_t n = 1; n < numbers_[0].size() && listed() + 1 < numbers_[0].size(); ++n) {
      for (std::size_t i = 0; i < numbers_.size() && n > listed(); ++i)
        add_multiple<double>(found.tails[i], numbers_[i][n], tail);
      convolution.apply(tail, next);
      add_multiple<double>(next, 1, first);
      tail.swap(next);
    }
    for (const std::vector<double>& each : found.tails) {
      found.noise = std::max(found.noise, static_cast<double>(numbers_[0].size()) * convolution.noise(each, 0));
    }
    return found;
  }

  [[nodiscard]] double unlisted(const level& grid, double x, std::span<const double> weights) const {
    const double place =
        on_lattice_ ? std::floor(x / grid.width * (1 + same_amount)) : std::max(x / grid.width - 0.5, 0.0);
    const auto node = static_cast<std::size_t>(place);
    double sum = 0;
    for (std::size_t i = 0; i < weights.size(); ++i) {
      sum += weights[i] * std::lerp(grid.tails[i][node], grid.tails[i][node + 1], place - std::floor(place));
    }
    return sum;
  }

  [[nodiscard]] double listed_part(double x, std::span<const double> weights) const {
    const std::lock_guard lock(guard_);
    const auto [place, added] = mixtures_.try_emplace({weights.begin(), weights.end()});
    if (added) place->second = {mixture(weights, 0), mixture(weights, lists_.size())};
    const double clear = x * (1 + same_sum);
    double sum = place->second[0].above(clear);
    for (const auto& [position, mass] : lists_.back()) sum += mass * place->second[1].above(clear - position);
    return sum;
  }

  /// Of the lists, each with the chance of `more` claims than it has.
  [[nodiscard]] atom_masses<double> mixture(std::span<const double> weights, std::size_t more) const {
    atom_list all;
    for (std::size_t k = 0; k < lists_.size() && k + 1 + more < numbers_[0].size(); ++k) {
      double chance = 0;
      for (std::size_t i = 0; i < weights.size(); ++i) chance += weights[i] * numbers_[i][k + 1 + more];
      for (const auto& [position, mass] : lists_[k]) all.push_back({position, chance * mass});
    }
    std::ranges::sort(all, {}, &atom<double>::position);
    return atom_masses<double>(all);
  }

  [[nodiscard]] estimate<double> inside(double x, std::span<const double> weights) const override {
    constexpr double safety = 3, rounding = 1e-11;
    const double rest = unlisted(fine_, x, weights), psi = rest + (on_lattice_ ? 0 : listed_part(x, weights));
    double difference = 0;
    for (int k = -4; k <= 4 && !on_lattice_; ++k) {
      const double y = std::max(x + 0.7 * k * coarse_.width, 0.0);
      difference = std::max(difference, std::abs(unlisted(fine_, y, weights) - unlisted(coarse_, y, weights)));
    }
    const double slope = (unlisted(fine_, x + fine_.width, weights) - rest) / fine_.width;
    const double hidden = on_lattice_ ? 0 : ripple_bounds_.hidden(x, {rest, slope}, 1 / fine_.width);
    return {psi, safety * difference + hidden + neglected_ + rounding * psi +
                     fine_.noise * std::exp(-fine_.tilt * x / fine_.width)};
  }

  std::shared_ptr<const rough_book> book_;
  claim_numbers numbers_;
  double neglected_;
  ripple_bounds<> ripple_bounds_;
  bool on_lattice_ = false;
  std::vector<atom_list> lists_;  ///< Of the sums of 1, 2, ... k claims.
  level fine_, coarse_;
  mutable std::mutex guard_;
  mutable std::map<std::vector<double>, std::vector<atom_masses<double>>> mixtures_;  ///< By the weights of the states.
};

}  // namespace ruin::detail
