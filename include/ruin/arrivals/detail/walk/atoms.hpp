// Sums of independent waits whose laws are lists of atoms.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <map>
#include <ruin/arrivals/detail/walk/step.hpp>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/core/errors.hpp>
#include <ruin/detail/numerics/ties.hpp>
#include <vector>

namespace ruin::detail::walk {

using atom_list = std::vector<atom<double>>;

inline double mass_of(const atom_list& atoms) {
  long double sum = 0;
  for (const atom<double>& a : atoms) sum += a.mass;
  return static_cast<double>(sum);
}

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

/// a * b + extra, with the atoms in no order.
template <on_demand = void>
atomic_part pair_sums(const atomic_part& a, const atomic_part& b, atomic_part extra, double end) {
  if (a.atoms.size() * b.atoms.size() > std::size_t{1} << 23) fail_as_too_rough();
  extra.beyond += a.beyond * b.total() + mass_of(a.atoms) * b.beyond;
  for (const atom<double>& x : a.atoms) {
    double beyond = 0;
    for (const atom<double>& y : b.atoms) {
      if (x.position + y.position > end) {
        beyond += y.mass;
      } else if (x.mass * y.mass > 1e-290) {
        extra.atoms.push_back({x.position + y.position, x.mass * y.mass});
      }
    }
    extra.beyond += x.mass * beyond;
  }
  return extra;
}

template <on_demand = void>
void sort_by_position(atom_list& atoms) {
  std::sort(atoms.begin(), atoms.end(), [](const auto& x, const auto& y) { return x.position < y.position; });
}

/// Sorts, and joins the atoms that differ by rounding alone, as those of a lattice do.
template <on_demand = void>
atom_list merged(atom_list atoms) {
  sort_by_position(atoms);
  atom_list out;
  for (const atom<double>& a : atoms) {
    if (out.empty() || a.position - out.back().position > same_amount * a.position) {
      out.push_back(a);
    } else {
      out.back().mass += a.mass;
      out.back().position += (a.position - out.back().position) * (a.mass / out.back().mass);
    }
  }
  return out;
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
    const auto [low, high] = std::minmax_element(atoms.begin(), atoms.end(),
                                                 [](const auto& x, const auto& y) { return x.position < y.position; });
    const double width = std::max(high->position - low->position, 1e-300), mass = mass_of(atoms);
    gauss_summary rule;
    rule.lanczos(atoms, low->position, width, mass);
    for (int sweep = 0; sweep < 10; ++sweep) {
      for (std::size_t p = 0; p < rule.size_; ++p) {
        for (std::size_t q = 0; q < p; ++q) rule.rotate(p, q);
      }
    }
    for (std::size_t i = 0; i < rule.size_; ++i) {
      const double share = rule.first_[i] * rule.first_[i];
      if (share > 0) out.push_back({low->position + width * std::clamp(rule.matrix_[i][i], 0.0, 1.0), mass * share});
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
      double centre = 0, norm = 0;
      for (std::size_t i = 0; i < x.size(); ++i) {
        previous[i] = x[i] * current[i] - link * previous[i];
        centre += previous[i] * current[i];
      }
      for (std::size_t i = 0; i < x.size(); ++i) {
        previous[i] -= centre * current[i];
        norm += previous[i] * previous[i];
      }
      matrix_[size_][size_] = centre;
      link = std::sqrt(norm);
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
struct smooth_cells {
  double finest;
  double width;

  [[nodiscard]] double index(double x) const {
    return x >= width ? std::floor(x / width) : std::floor(std::logb(std::max(x, finest) / width) / 4);
  }

  [[nodiscard]] atom_list summarised(const atom_list& atoms) const {
    std::map<double, atom_list> cells;
    auto cell = cells.end();
    for (const atom<double>& a : atoms) {
      const double key = index(a.position);
      if (cell == cells.end() || cell->first != key) cell = cells.try_emplace(key).first;
      if (a.mass > 0) cell->second.push_back(a);
    }
    atom_list out;
    for (const auto& entry : cells) gauss_summary<>::append(entry.second, out);
    sort_by_position(out);
    return out;
  }
};

}  // namespace ruin::detail::walk
