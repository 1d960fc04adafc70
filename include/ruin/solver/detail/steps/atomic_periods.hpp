// The multi-risk model when the lines and the discount are all atoms. psi_n is then the tail of
//
//   M_n = max(0, loss + factor M_(n-1)),
//
// whose atoms are listed. The first periods are summed forwards from the capital, which doubles the horizon that is
// exact. Past that, light neighbours are joined at their mean, and a second list with fewer atoms gives the error.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/detail/numerics/ties.hpp>
#include <ruin/solver/detail/problem/posed_problem.hpp>
#include <ruin/solver/detail/steps/atom_list.hpp>
#include <ruin/solver/detail/steps/period_book.hpp>
#include <span>
#include <utility>
#include <vector>

namespace ruin::detail::steps {

/// The law of M, as it is carried from period to period.
template <on_demand = void>
class worst_loss {
 public:
  /// A chance below this is dropped.
  static constexpr double least_mass = 1e-60;

  [[nodiscard]] std::size_t size() const { return atoms_.size(); }
  [[nodiscard]] bool exact() const { return exact_; }

  void add_period(const atom_list& losses, const atom_list& factors, double scale) {
    const atom_list sums = combined(combined(atoms_, factors, true, scale), losses, false, scale);
    atoms_ = {{0, 0}};
    for (const atom<double>& each : sums) {
      if (each.position <= same_sum * scale) {
        atoms_[0].mass += each.mass;
      } else if (each.mass > least_mass) {
        atoms_.push_back(each);
      }
    }
  }

  /// Leaves about `most` atoms. A joined atom has a part of the tail that grows slowly as the tail falls.
  void thin(std::size_t most) {
    if (atoms_.size() <= most) return;
    exact_ = false;
    const double grain = 4 / static_cast<double>(most);
    atom_list kept;
    double tail = 0, room = 0;
    for (std::size_t i = atoms_.size(); i-- > 1; tail += atoms_[i].mass) {
      const auto [position, mass] = atoms_[i];
      if (mass > room) {
        kept.push_back(atoms_[i]);
        room = tail * std::min(widest_share, grain / std::sqrt(std::sqrt(tail + least_mass)));
      } else {
        kept.back().mass += mass;
        kept.back().position += (position - kept.back().position) * (mass / kept.back().mass);
      }
      room -= mass;
    }
    kept.push_back(atoms_[0]);
    atoms_.assign(kept.rbegin(), kept.rend());
  }

  [[nodiscard]] atom_masses<double> masses() const { return atom_masses<double>(atoms_); }

 private:
  static constexpr double widest_share = 0.1;

  atom_list atoms_{{0, 1}};
  bool exact_ = true;
};

template <on_demand = void>
class atomic_curve final : public solved_curve {
 public:
  /// Whether the lines and the discount are all atoms, over a finite horizon.
  static bool covers(const period_book<>& book) {
    const auto atomic = [](const shifted_line<>& line) { return line.regularity.atomic(); };
    return !book.endless && book.discount.atomic() && std::ranges::all_of(book.lines, atomic);
  }

  /// Null unless the lists are exact, or a period has few atoms.
  static shared_solved_curve solve(const period_book<>& book, const curve_request& request) {
    atom_list losses{{-book.income, 1}};
    for (const shifted_line<>& line : book.lines) {
      atom_list claims = line.regularity.atoms();
      if (losses.size() * claims.size() > most_products) return nullptr;
      for (atom<double>& each : claims) each.position = (each.position - line.origin) / book.unit;
      losses = combined(losses, claims, false, std::abs(book.income));
    }
    const auto curve = std::make_shared<atomic_curve>(book, std::move(losses), request.range);
    return curve->recurse(book.periods, request.tolerance) ? curve : nullptr;
  }

  atomic_curve(const period_book<>& book, atom_list losses, double range)
      : solved_curve(range),
        losses_(std::move(losses)),
        factors_(book.discount.atoms()),
        scale_(std::abs(book.income)) {
    for (const shifted_line<>& line : book.lines)
      unlisted_ += static_cast<double>(book.periods) * line.regularity.past_atoms();
  }

  [[nodiscard]] double tie_width(double x) const override { return 2 * same_sum * (x + scale_); }

 private:
  static constexpr std::size_t most_products = 4'000'000, most_branches = 256, most_paths = 60'000;
  /// The products of atoms in all periods together, and in those of a book that is exact.
  static constexpr double most_work = 4e7, most_exact_work = 6e8;
  static constexpr std::size_t rough_part = 6, least_atoms = 1500;

  struct sums {
    double value = 0, gap = 0, squared_gaps = 0;
  };

  /// False if the book is better left to the panels.
  bool recurse(std::int64_t periods, double tolerance) {
    const std::size_t branches = losses_.size() * factors_.size();
    const auto count = static_cast<double>(periods), each = static_cast<double>(branches);
    const auto forward = static_cast<std::int64_t>(
        std::max(1.0, std::log(static_cast<double>(most_paths)) / std::log(std::max(each, 2.0))));
    const double affordable =
        std::min({most_work / count / each, static_cast<double>(most_products) / each, 30 / tolerance});
    const std::size_t most = std::max(rough_part * least_atoms, static_cast<std::size_t>(affordable));
    worst_loss<> full, rough;
    double work = 0;
    bool lattice = false;
    for (forward_ = periods; forward_ > 0; --forward_) {
      const std::size_t before = full.size();
      if (forward_ <= forward && (!full.exact() || (!lattice && before * branches > most_paths))) break;
      work += static_cast<double>(before * branches);
      if (work > most_exact_work || (!lattice && before * branches > 2 * most_products)) return false;
      full.add_period(losses_, factors_, scale_);
      // On a lattice the atoms grow in number as the periods do, and all are kept.
      lattice = full.exact() && full.size() <= 2 * before && full.size() <= before + 64 * losses_.size();
      if (lattice || (full.exact() && full.size() <= (forward_ <= forward + 1 ? most_products : most))) continue;
      if (branches > most_branches) return false;
      if (full.exact()) {
        rough = full;
      } else {
        rough.add_period(losses_, factors_, scale_);
      }
      // The last periods are averaged least, and so keep the most.
      const std::size_t kept =
          forward_ <= forward + 3
              ? std::max(most, std::min(most_products / branches, static_cast<std::size_t>(30 / tolerance)))
              : most;
      full.thin(kept);
      rough.thin(std::min(kept, full.size()) / rough_part);
    }
    full_ = full.masses();
    if (!full.exact()) rough_ = rough.masses();
    rounding_ = (256 + count * (8 + std::log2(each))) * epsilon();
    dropped_ = work * worst_loss<>::least_mass;
    return true;
  }

  void sum_paths(double capital, double chance, std::int64_t periods, sums& found) const {
    const double clear = capital + same_sum * (capital + scale_);
    if (periods == 0) {
      const double value = full_.above(clear), gap = rough_ ? chance * (value - rough_->above(clear)) : 0;
      found = {found.value + chance * value, found.gap + gap, found.squared_gaps + gap * gap};
      return;
    }
    for (const auto& [loss, mass] : losses_) {
      if (loss > clear) {
        found.value += chance * mass;
        continue;
      }
      for (const auto& [factor, share] : factors_) {
        sum_paths(std::max(capital - loss, 0.0) / factor, chance * mass * share, periods - 1, found);
      }
    }
  }

  /// The gaps between the two lists have either sign, so their sum may vanish by chance and their squares count too.
  [[nodiscard]] estimate<double> inside(double x, std::span<const double> /*weights*/) const override {
    sums found;
    sum_paths(x, 1, forward_, found);
    const double rounding =
        rounding_ + (forward_ > 0 ? std::sqrt(static_cast<double>(most_paths)) * 16 * epsilon() : 0);
    return {found.value, 2 * std::abs(found.gap) + 3 * std::sqrt(found.squared_gaps) + rounding * found.value +
                             dropped_ + unlisted_};
  }

  atom_list losses_;  ///< Of one period, net of the premium.
  atom_list factors_;
  double scale_;
  std::int64_t forward_ = 0;  ///< The periods that are summed from the capital.
  atom_masses<double> full_{atom_list()};
  std::optional<atom_masses<double>> rough_;
  double rounding_ = 0;
  double dropped_ = 0, unlisted_ = 0;
};

}  // namespace ruin::detail::steps
