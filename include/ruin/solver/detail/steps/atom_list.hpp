// Joins the lines that are all atoms into one.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <memory>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/laws/any_law.hpp>
#include <ruin/laws/detail/atoms.hpp>
#include <ruin/laws/detail/convolution/atom_sums.hpp>
#include <ruin/solver/detail/steps/law_regularity.hpp>
#include <span>
#include <utility>
#include <vector>

namespace ruin::detail::steps {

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
    const law_regularity<> regularity(law);
    if (regularity.atomic() && sum.size() * regularity.atoms().size() <= most_products) {
      scale += std::max(-law.support().lower, 0.0);
      if (atom_list more = combined(sum, regularity.atoms(), false, scale); more.size() <= most_atoms) {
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
