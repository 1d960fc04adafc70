// The atoms of a renewal measure: the times that are reached by jumps of the laws alone.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <ruin/arrivals/detail/measures/basic_measures.hpp>
#include <ruin/arrivals/detail/measures/lattice_measure.hpp>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/core/real.hpp>
#include <ruin/detail/numerics/atom.hpp>
#include <ruin/detail/numerics/ties.hpp>
#include <utility>
#include <vector>

namespace ruin::detail {

/// Solves x = first + x * waits for atoms, in the order of time.
template <on_demand = void>
class atom_recursion {
 public:
  atom_recursion(std::vector<atom<double>> first, const std::vector<atom<double>>& waits) : first_(std::move(first)) {
    wide total = 0;
    for (const atom<double>& wait : waits) {
      total += wait.mass;
      if (wait.position > 0) steps_.push_back({wait.position, wait.mass, 0});
      if (wait.position <= 0) moving_ -= wait.mass;
    }
    only_atoms_ = total > 1 - 1e-13L && !steps_.empty();
    if (!only_atoms_) return;
    // Masses that add up to 1 only roughly would grow or fade over many renewals.
    wide positive = 0;
    for (const step& s : steps_) positive += s.mass;
    for (step& s : steps_) s.mass *= moving_ / positive;
  }

  /// Empty if the atoms are too many and lie on no lattice.
  std::optional<measure_parts<double>> run(double end) {
    const std::size_t most_rounds = std::min(5 * most_listed_times, 50'000'000 / (steps_.size() + 1));
    for (std::size_t round = 0; round < most_rounds; ++round) {
      const wide time = next_time();
      if (time > with_rounding(end)) return parts(end);
      visit(time);
      if (!settled()) continue;
      measure_parts<double> result = parts(end);
      const atom<wide>& last = found_.back();
      const wide gap = (last.position - found_[run_].position) / static_cast<wide>(found_.size() - 1 - run_);
      const wide span = steps_.back().length / std::round(steps_.back().length / gap);
      add_lattice(result, static_cast<double>(last.position), static_cast<double>(span), static_cast<double>(last.mass),
                  end);
      return result;
    }
    return std::nullopt;
  }

 private:
  /// Keeps long sums of waits exact to a double's last place.
  using wide = long double;

  struct step {
    wide length;
    wide mass;
    std::size_t source;  ///< The first atom that this step has not been taken from.
  };

  [[nodiscard]] wide landing(const step& s) const {
    return s.source < found_.size() ? found_[s.source].position + s.length : infinity<wide>();
  }

  [[nodiscard]] wide next_time() const {
    wide time = started_ < first_.size() ? first_[started_].position : infinity<wide>();
    for (const step& s : steps_) time = std::min(time, landing(s));
    return time;
  }

  void visit(wide time) {
    const wide reach = time * (1 + same_amount);
    wide mass = 0;
    for (; started_ < first_.size() && first_[started_].position <= reach; ++started_) mass += first_[started_].mass;
    entered_ += mass;
    for (step& s : steps_) {
      for (; landing(s) <= reach; ++s.source) mass += s.mass * found_[s.source].mass;
    }
    if (mass < 1e-17L * entered_) return;
    found_.push_back({time, mass / moving_});
    if (found_.size() < run_ + 2) return;
    const wide gap = time - found_[found_.size() - 2].position;
    const bool even = std::abs(gap - (found_[run_ + 1].position - found_[run_].position)) <= same_amount * time;
    const bool level = std::abs(found_.back().mass / found_[run_].mass - 1) <= 1e-12L;
    if (!even || !level || started_ < first_.size()) run_ = found_.size() - 1;
  }

  /// Equal atoms at equal gaps, for longer than the longest wait, go on for ever.
  [[nodiscard]] bool settled() const {
    return only_atoms_ && !found_.empty() &&
           found_.back().position - found_[run_].position > 1.5L * steps_.back().length;
  }

  [[nodiscard]] measure_parts<double> parts(double end) const {
    measure_parts<double> result{.relative_error = 1e-11, .mass_error = 1e-11};
    wide total = 0;
    for (const atom<wide>& a : found_) {
      result.atoms.push_back({std::min(static_cast<double>(a.position), end), static_cast<double>(a.mass)});
      total += a.mass;
    }
    result.mass = static_cast<double>(total);
    return result;
  }

  std::vector<atom<double>> first_;
  std::vector<step> steps_;
  std::vector<atom<wide>> found_;
  wide moving_ = 1;  ///< The chance of a positive wait.
  wide entered_ = 0;
  std::size_t started_ = 0;
  std::size_t run_ = 0;  ///< Where the latest stretch of equal atoms at equal gaps begins.
  bool only_atoms_ = false;
};

}  // namespace ruin::detail
