#pragma once

#include <algorithm>
#include <cstddef>
#include <ruin/core/real.hpp>
#include <vector>

namespace ruin::detail {

template <real Real>
struct atom {
  Real position;
  Real mass;
};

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
