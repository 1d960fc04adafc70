#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <limits>
#include <ruin/core/real.hpp>
#include <ruin/laws/checked_law.hpp>
#include <vector>

namespace ruin::detail {

template <real Real>
struct atom {
  Real position;
  Real mass;
};

/// The jumps of a law, in increasing order. Only breakpoints are looked at.
template <complete_law Law>
std::vector<atom<real_of<Law>>> atoms_of(const Law& x) {
  using std::abs;
  using value = real_of<Law>;
  std::vector<atom<value>> found;
  value previous = -infinity<value>();
  for (const value& point : x.breakpoints()) {
    const value step = abs(point) * epsilon<value>() + std::numeric_limits<double>::denorm_min();
    // Never looks past the last breakpoint: data can hold values that differ by rounding alone.
    const auto steps_back = [&](int count) { return x.survival(std::max<value>(point - count * step, previous)); };
    const value before = steps_back(1);
    const value jump = before - x.survival(point);
    // A continuous law falls over the last step too, but falls more over the thousand before it.
    if (jump > 8 * epsilon<value>() * before && jump > steps_back(1024) - before) {
      found.push_back({point, jump});
    }
    previous = point;
  }
  return found;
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

template <real Real>
std::vector<atom<double>> in_double(const std::vector<atom<Real>>& atoms) {
  std::vector<atom<double>> rounded;
  for (const atom<Real>& a : atoms) rounded.push_back({static_cast<double>(a.position), static_cast<double>(a.mass)});
  return rounded;
}

}  // namespace ruin::detail
