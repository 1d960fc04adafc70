// Sums of independent waits whose laws are lists of atoms.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <map>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/core/errors.hpp>
#include <ruin/detail/numerics/atom.hpp>
#include <ruin/detail/numerics/matrix.hpp>
#include <ruin/detail/numerics/ties.hpp>
#include <ruin/laws/detail/convolution/atom_sums.hpp>
#include <utility>
#include <vector>

namespace ruin::detail::walk {

/// A measure's atoms up to the end, in increasing order, and the mass of those past it.
struct atomic_part {
  atom_list atoms;
  double beyond = 0;

  [[nodiscard]] double total() const { return mass_of(atoms) + beyond; }

  /// Doubling would double an error in the total mass each time.
  void rescale(double target) {
    const double factor = target / total();
    for (atom<double>& a : atoms) a.mass *= factor;
    beyond *= factor;
  }
};

[[noreturn]] inline void fail_as_too_rough() {
  throw convergence_error(
      "first_claims: the law of the claim times has too many atoms or peaks to resolve to 1e-10: use simulation",
      missing(), infinity());
}

template <on_demand = void>
atomic_part cut_at(atom_list atoms, double end) {
  const auto past = std::ranges::upper_bound(atoms, end, {}, &atom<double>::position);
  const double beyond = mass_of({past, atoms.end()});
  atoms.erase(past, atoms.end());
  return {std::move(atoms), beyond};
}

/// The mass of a * b + extra that is past the end before any pair is added. Refuses too many pairs.
inline double mass_already_beyond(const atomic_part& a, const atomic_part& b, const atomic_part& extra) {
  if (a.atoms.size() * b.atoms.size() > std::size_t{1} << 23) fail_as_too_rough();
  return extra.beyond + a.beyond * b.total() + mass_of(a.atoms) * b.beyond;
}

/// A lighter atom is about to underflow.
inline constexpr double least_mass = 1e-290;

/// a * b + extra, exactly. Doubling takes few additions, so only sums that tie as amounts are one atom.
template <on_demand = void>
atomic_part convolve_atoms(const atomic_part& a, const atomic_part& b, const atomic_part& extra, double end) {
  const double beyond = mass_already_beyond(a, b, extra);
  atomic_part sum =
      cut_at(merge_atoms(combined(b.atoms, a.atoms, false, 0, same_amount), extra.atoms, 0, same_amount), end);
  sum.beyond += beyond;
  std::erase_if(sum.atoms, [](const atom<double>& each) { return each.mass <= least_mass; });
  return sum;
}

/// The Gauss rule of a list of atoms: eight positive masses with the same first sixteen moments (Golub and Welsch).
template <on_demand = void>
class gauss_summary {
 public:
  static constexpr std::size_t most = 8;

  static void append(const atom_list& atoms, atom_list& out) {
    if (atoms.size() <= most) {
      out.insert(out.end(), atoms.begin(), atoms.end());
      return;
    }
    const auto [low, high] = std::ranges::minmax(atoms, {}, &atom<double>::position);
    const double width = std::max(high.position - low.position, 1e-300), mass = mass_of(atoms);
    gauss_summary rule;
    rule.lanczos(atoms, low.position, width, mass);
    for (int sweep = 0; sweep < 10; ++sweep) {
      for (std::size_t p = 0; p < rule.size_; ++p) {
        for (std::size_t q = 0; q < p; ++q) rule.rotate(p, q);
      }
    }
    for (std::size_t i = 0; i < rule.size_; ++i) {
      const double share = rule.first_[i] * rule.first_[i];
      if (share > 0) out.push_back({low.position + width * std::clamp(rule.matrix_[i][i], 0.0, 1.0), mass * share});
    }
  }

 private:
  void lanczos(const atom_list& atoms, double origin, double width, double mass) {
    std::vector<double> x, current, previous(atoms.size());
    for (const atom<double>& a : atoms) {
      x.push_back((a.position - origin) / width);
      current.push_back(std::sqrt(a.mass / mass));
    }
    for (double link = 0;;) {
      for (std::size_t i = 0; i < x.size(); ++i) previous[i] = x[i] * current[i] - link * previous[i];
      matrix_[size_][size_] = dot(previous, current);
      add_multiple<double>(previous, -matrix_[size_][size_], current);
      link = std::sqrt(dot(previous, previous));
      if (++size_ == most || link < 1e-13) return;
      matrix_[size_][size_ - 1] = matrix_[size_ - 1][size_] = link;
      for (double& v : previous) v *= 1 / link;
      current.swap(previous);
    }
  }

  /// Jacobi's rotation, which also turns the first row of the eigenvectors.
  void rotate(std::size_t p, std::size_t q) {
    if (std::abs(matrix_[p][q]) < 1e-30) return;
    const double ratio = (matrix_[q][q] - matrix_[p][p]) / (2 * matrix_[p][q]);
    const double tangent = std::copysign(1.0, ratio) / (std::abs(ratio) + std::sqrt(1 + ratio * ratio));
    const double c = 1 / std::sqrt(1 + tangent * tangent), s = tangent * c;
    const auto turn = [c, s](double& x, double& y) { y = s * std::exchange(x, c * x - s * y) + c * y; };
    for (std::size_t i = 0; i < size_; ++i) turn(matrix_[i][p], matrix_[i][q]);
    for (std::size_t i = 0; i < size_; ++i) turn(matrix_[p][i], matrix_[q][i]);
    matrix_[p][q] = matrix_[q][p] = 0;
    turn(first_[p], first_[q]);
  }

  std::array<std::array<double, most>, most> matrix_{};
  std::array<double, most> first_{1};
  std::size_t size_ = 0;
};

/// Cells on which a smooth integrand is a polynomial of degree 15. Below `width` they shrink towards `finest`, so that
/// a short wait keeps its digits, however many of them are added.
template <on_demand = void>
struct smooth_cells {
  double finest;
  double width;

  [[nodiscard]] double index(double x) const {
    return x >= width ? std::floor(x / width) : std::floor(std::logb(std::max(x, finest) / width) / 4);
  }

  /// a * b + extra, with a Gauss rule for the atoms of each cell. The atoms of b may be in any order. A rule needs
  /// neither order nor ties, so the sums go straight into their cells: to merge them first takes half as long again.
  [[nodiscard]] atomic_part convolve(const atomic_part& a, const atomic_part& b, const atomic_part& extra,
                                     double end) const {
    long double beyond = mass_already_beyond(a, b, extra);
    std::map<double, atom_list> cells;
    auto cell = cells.end();
    const auto add = [&](double position, double mass) {
      if (position > end) beyond += mass;
      if (position > end || !(mass > least_mass)) return;
      const double key = index(position);
      if (cell == cells.end() || cell->first != key) cell = cells.try_emplace(key).first;
      cell->second.push_back({position, mass});
    };
    for (const atom<double>& x : extra.atoms) add(x.position, x.mass);
    for (const atom<double>& x : a.atoms) {
      for (const atom<double>& y : b.atoms) add(x.position + y.position, x.mass * y.mass);
    }
    atomic_part sum{{}, static_cast<double>(beyond)};
    for (const auto& entry : cells) gauss_summary<>::append(entry.second, sum.atoms);
    sort_by_position(sum.atoms);
    return sum;
  }
};

}  // namespace ruin::detail::walk
