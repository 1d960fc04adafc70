// Laws that are all atoms, and their sums and products.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <memory>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/laws/any_law.hpp>
#include <ruin/laws/detail/atoms.hpp>
#include <ruin/solver/detail/steps/roughness.hpp>
#include <span>
#include <utility>
#include <vector>

namespace ruin::detail::steps {

/// In increasing order.
using atom_list = std::vector<atom<double>>;

/// Positions closer than this part are one position: thousands of periods add up their rounding.
inline constexpr double atom_tie = 4e-12;

/// The law of x + y, or of x y, for y from `by`. `scale` is the size of the amounts that have been added.
template <on_demand = void>
atom_list combined(const atom_list& law, std::span<const atom<double>> by, bool multiply, double scale) {
  atom_list joined;
  if (by.size() == 1) {
    joined = law;
    for (auto& [position, mass] : joined) {
      position = multiply ? position * by[0].position : position + by[0].position;
      mass *= by[0].mass;
    }
    return joined;
  }
  const atom_list first = combined(law, by.first(by.size() / 2), multiply, scale);
  const atom_list second = combined(law, by.subspan(by.size() / 2), multiply, scale);
  joined.reserve(first.size() + second.size());
  for (std::size_t i = 0, j = 0; i + j < first.size() + second.size();) {
    const bool from_first = j == second.size() || (i < first.size() && first[i].position <= second[j].position);
    const atom<double>& next = from_first ? first[i++] : second[j++];
    if (!joined.empty() && next.position - joined.back().position <= atom_tie * (std::abs(next.position) + scale)) {
      joined.back().mass += next.mass;
    } else {
      joined.push_back(next);
    }
  }
  return joined;
}

template <on_demand = void>
class listed_law {
 public:
  using tail_class = tail::unclassified;

  explicit listed_law(const atom_list& atoms)
      : masses_(std::make_shared<const atom_masses<double>>(atoms)),
        ends_{atoms.front().position, atoms.back().position} {
    std::vector<double> positions;
    for (const atom<double>& each : atoms) positions.push_back(each.position);
    positions_ = std::make_shared<const std::vector<double>>(std::move(positions));
  }

  [[nodiscard]] bounds<double> support() const { return ends_; }
  [[nodiscard]] std::vector<double> breakpoints() const { return *positions_; }
  [[nodiscard]] double survival(double x) const { return std::min(masses_->above(x), 1.0); }

  [[nodiscard]] double inverse_survival(double q) const {
    return *std::ranges::partition_point(*positions_, [&](double x) { return survival(x) > q; });
  }

 private:
  std::shared_ptr<const atom_masses<double>> masses_;
  std::shared_ptr<const std::vector<double>> positions_;
  bounds<double> ends_;
};

/// The same sum, with the laws that are all atoms as one, as far as that has few atoms.
template <on_demand = void>
std::vector<any_law<>> with_atoms_joined(const std::vector<any_law<>>& laws) {
  constexpr std::size_t most_products = 1'000'000, most_atoms = 20'000;
  std::vector<any_law<>> kept;
  atom_list sum{{0, 1}};
  double scale = 0;
  for (const any_law<>& law : laws) {
    const law_texture<> texture(law);
    if (texture.atomic() && sum.size() * texture.atoms().size() <= most_products) {
      scale += std::max(-law.support().lower, 0.0);
      if (atom_list more = combined(sum, texture.atoms(), false, scale); more.size() <= most_atoms) {
        sum = std::move(more);
        continue;
      }
    }
    kept.push_back(law);
  }
  if (kept.size() + 1 >= laws.size()) return laws;
  kept.emplace_back(listed_law<>(sum));
  return kept;
}

}  // namespace ruin::detail::steps
