#pragma once

#include <algorithm>
#include <cstddef>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/core/real.hpp>
#include <span>
#include <vector>

namespace ruin::detail {

template <real Real>
struct atom {
  Real position;
  Real mass;
};

/// In increasing order, unless a comment says otherwise.
using atom_list = std::vector<atom<double>>;

inline double mass_of(std::span<const atom<double>> atoms) {
  long double sum = 0;
  for (const atom<double>& each : atoms) sum += each.mass;
  return static_cast<double>(sum);
}

template <on_demand = void>
void sort_by_position(atom_list& atoms) {
  std::sort(atoms.begin(), atoms.end(), [](const auto& x, const auto& y) { return x.position < y.position; });
}

/// The mass of the atoms on either side of a point, each side summed from its own end.
template <real Real>
class atom_masses {
 public:
  explicit atom_masses(const std::vector<atom<Real>>& atoms) {
    for (std::size_t i = 0; i < atoms.size(); ++i) {
      positions_.push_back(atoms[i].position);
      first_.push_back(first_.back() + atoms[i].mass);
      last_.push_back(last_.back() + atoms[atoms.size() - 1 - i].mass);
    }
  }

  [[nodiscard]] const Real& total() const { return first_.back(); }
  [[nodiscard]] const Real& up_to(const Real& x) const { return first_[count_up_to(x)]; }
  [[nodiscard]] const Real& above(const Real& x) const { return last_[positions_.size() - count_up_to(x)]; }

 private:
  [[nodiscard]] std::size_t count_up_to(const Real& x) const {
    return static_cast<std::size_t>(std::upper_bound(positions_.begin(), positions_.end(), x) - positions_.begin());
  }

  std::vector<Real> positions_;
  std::vector<Real> first_{Real(0)}, last_{Real(0)};  ///< The mass of the first, and of the last, k atoms.
};

}  // namespace ruin::detail
