// Sums of independent waits whose laws are lists of atoms.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <ruin/arrivals/detail/walk/entries.hpp>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/core/errors.hpp>
#include <ruin/detail/numerics/matrix.hpp>
#include <ruin/laws/detail/convolution/atom_sums.hpp>
#include <span>
#include <utility>
#include <vector>

namespace ruin::detail::walk {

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

/// a * b + extra. Sums within the relative `margin` of each other are one atom.
template <on_demand = void>
atomic_part convolve_atoms(const atomic_part& a, const atomic_part& b, const atomic_part& extra, double end,
                           double margin) {
  if (a.atoms.size() * b.atoms.size() > std::size_t{1} << 23) fail_as_too_rough();
  atomic_part sum = cut_at(merge_atoms(combined(b.atoms, a.atoms, false, 0, margin), extra.atoms, 0, margin), end);
  sum.beyond += extra.beyond + a.beyond * b.total() + mass_of(a.atoms) * b.beyond;
  std::erase_if(sum.atoms, [](const atom<double>& each) { return each.mass <= 1e-290; });
  return sum;
}

/// The Gauss rule of a list of atoms: eight positive masses with the same first sixteen moments (Golub and Welsch).
template <on_demand = void>
class gauss_summary {
 public:
  static constexpr std::size_t most = 8;

  static void append(std::span<const atom<double>> atoms, atom_list& out) {
    if (atoms.size() <= most) {
      out.insert(out.end(), atoms.begin(), atoms.end());
      return;
    }
    const double low = atoms.front().position, width = std::max(atoms.back().position - low, 1e-300),
                 mass = mass_of(atoms);
    gauss_summary rule;
    rule.lanczos(atoms, low, width, mass);
    for (int sweep = 0; sweep < 10; ++sweep) {
      for (std::size_t p = 0; p < rule.size_; ++p) {
        for (std::size_t q = 0; q < p; ++q) rule.rotate(p, q);
      }
    }
    for (std::size_t i = 0; i < rule.size_; ++i) {
      const double share = rule.first_[i] * rule.first_[i];
      if (share > 0) out.push_back({low + width * std::clamp(rule.matrix_[i][i], 0.0, 1.0), mass * share});
    }
  }

 private:
  void lanczos(std::span<const atom<double>> atoms, double origin, double width, double mass) {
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
struct smooth_cells {
  double finest;
  double width;

  [[nodiscard]] double index(double x) const {
    return x >= width ? std::floor(x / width) : std::floor(std::logb(std::max(x, finest) / width) / 4);
  }

  /// The masses must be positive.
  [[nodiscard]] atom_list summarised(const atom_list& atoms) const {
    atom_list out;
    for (auto first = atoms.begin(); first != atoms.end();) {
      const double cell = index(first->position);
      const auto last =
          std::partition_point(first, atoms.end(), [&](const atom<double>& a) { return index(a.position) == cell; });
      gauss_summary<>::append({first, last}, out);
      first = last;
    }
    sort_by_position(out);
    return out;
  }
};

}  // namespace ruin::detail::walk
