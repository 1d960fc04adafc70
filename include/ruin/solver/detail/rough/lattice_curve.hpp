// Claims on a lattice, no interest and one premium rate: exact but for rounding.
//
// Only the number of whole steps in the surplus matters. It rises by one at known times, and between them it moves by
// the generator of rough_book.hpp with no drift, whose exponential is a Poisson mixture of positive terms.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <map>
#include <memory>
#include <mutex>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/detail/numerics/fast_convolution.hpp>
#include <ruin/detail/numerics/matrix.hpp>
#include <ruin/detail/numerics/ties.hpp>
#include <ruin/solver/detail/problem/posed_problem.hpp>
#include <ruin/solver/detail/rough/poisson_weights.hpp>
#include <ruin/solver/detail/rough/rough_book.hpp>
#include <span>
#include <utility>
#include <vector>

namespace ruin::detail {

template <on_demand = void>
class lattice_curve final : public solved_curve {
 public:
  /// `neglected` is the chance of the paths that may be left out.
  lattice_curve(std::shared_ptr<const rough_book> book, double step, double range, double neglected)
      : solved_curve(range), book_(std::move(book)), step_(step), neglected_(neglected) {}

  /// Null unless the claims that the surplus can pay lie on a lattice, and one solve takes under `most_work`
  /// multiplications.
  static shared_solved_curve make(const std::shared_ptr<const rough_book>& book, const curve_request& request,
                                  double most_work) {
    const double range = request.range, neglected = request.negligible();
    const claim_tail& tail = book->tail;
    const double reach = book->reach(range) * (1 + same_amount),
                 step = lattice_step(tail.atoms, reach, reach / most_points);
    if (step == 0 || !all_atoms(tail, reach)) return nullptr;
    const auto atoms = static_cast<std::size_t>(
        std::ranges::upper_bound(tail.atoms, reach, {}, &atom<double>::position) - tail.atoms.begin());
    const double events = largest_of(book->leaving) * book->time, m = static_cast<double>(book->states());
    const double stretches = book->premiums[0] * book->time / step + events / most_poisson_mean + 2;
    const auto terms = static_cast<double>(poisson_weights(events / stretches, neglected / stretches).size());
    const double work =
        stretches * terms * (reach + range) / (2 * step) * m * (fast_convolution<>::cost(atoms) + 2 * m);
    return work <= most_work ? std::make_shared<lattice_curve>(book, step, range, neglected) : nullptr;
  }

 private:
  static constexpr double most_points = 4e6;

  using by_state = std::vector<std::vector<double>>;

  [[nodiscard]] estimate<double> inside(double x, std::span<const double> weights) const override {
    const double steps = x / step_, whole = std::floor(steps * (1 + same_amount));
    // With no premium the part of a step is of no use.
    const double part = book_->premiums[0] > 0 ? std::max(steps - whole, 0.0) : 0;
    const auto place = static_cast<std::size_t>(whole);
    const std::lock_guard lock(guard_);
    if (solved_.size() > 64) solved_.clear();
    std::vector<std::vector<estimate<double>>>& known = solved_[part];
    if (known.empty() || known[0].size() <= place) known = solve(part, part > 0 ? place : last_place());
    estimate<double> sum;
    for (std::size_t i = 0; i < weights.size(); ++i) {
      sum.value += weights[i] * known[i][place].value;
      sum.error += weights[i] * known[i][place].error;
    }
    return sum;
  }

  [[nodiscard]] std::size_t last_place() const { return static_cast<std::size_t>(range() / step_ * (1 + same_amount)); }

  /// For each state, psi at `part` of a step past each point of the lattice up to `last`.
  [[nodiscard]] std::vector<std::vector<estimate<double>>> solve(double part, std::size_t last) const {
    const rough_book& book = *book_;
    const double speed = book.premiums[0] / step_, busiest = largest_of(book.leaving);
    const auto rises = static_cast<std::size_t>(part + speed * book.time);
    stepper steps(book, step_, last + rises + 1);
    double lost = 0, terms = 0, noise = 0;
    // Backwards in time, from the horizon to the rise before it, and so on.
    for (std::size_t rise = rises + 1; rise-- > 0;) {
      const double from = rise == 0 ? 0 : (static_cast<double>(rise) - part) / speed;
      const double to = rise == rises ? book.time : (static_cast<double>(rise + 1) - part) / speed;
      const double events = busiest * std::max(to - from, 0.0), pieces = std::ceil(events / most_poisson_mean);
      for (std::size_t piece = 0; static_cast<double>(piece) < pieces; ++piece) {
        const double cut = neglected_ * (to - from) / book.time / pieces;
        const std::vector<double> weights = poisson_weights(events / pieces, cut);
        steps.mix(weights);
        lost += cut;
        terms += static_cast<double>(weights.size());
      }
      if (rise > 0) steps.shift();
    }
    std::vector<std::vector<estimate<double>>> found(book.states());
    for (const std::vector<double>& psi : steps.psi) noise = std::max(noise, steps.convolution.noise(psi, 0));
    for (std::size_t i = 0; i < book.states(); ++i) {
      for (std::size_t k = 0; k <= last; ++k) {
        const double rounding = 4 * epsilon() * (terms + 16) * std::abs(steps.psi[i][k]) +
                                (busiest * book.time + 1) * noise * std::exp(-steps.tilt * static_cast<double>(k));
        found[i].push_back({steps.psi[i][k], lost + rounding});
      }
    }
    return found;
  }

  /// psi on the lattice, for the time that is left.
  struct stepper {
    const rough_book& book;
    std::vector<double> masses, tails;
    double tilt;
    fast_convolution<> convolution;
    by_state psi, power, next;
    std::vector<double> claimed;

    stepper(const rough_book& given, double step, std::size_t size)
        : book(given),
          masses(masses_on(given.tail, step, size)),
          tails(size),
          tilt(levelling_tilt(masses, largest_of(given.leaving) * given.time)),
          convolution(masses, size, tilt),
          psi(given.states(), std::vector<double>(size)),
          claimed(size) {
      tails.back() = given.tail.survival((static_cast<double>(size) - 1) * step * (1 + 4 * same_amount));
      for (std::size_t k = size - 1; k-- > 0;) tails[k] = tails[k + 1] + masses[k + 1];
    }

    static std::vector<double> masses_on(const claim_tail& tail, double step, std::size_t size) {
      std::vector<double> masses(size);
      for (const atom<double>& each : tail.atoms) {
        if (each.position > (static_cast<double>(size) - 1) * step * (1 + 4 * same_amount)) break;
        masses[static_cast<std::size_t>(std::round(each.position / step))] += each.mass;
      }
      return masses;
    }

    /// Takes the mean, by the weights, of psi before 0, 1, 2, ... events of the busiest state's clock.
    void mix(const std::vector<double>& weights) {
      const double busiest = largest_of(book.leaving);
      next = power = psi;
      for (std::vector<double>& each : psi) std::ranges::fill(each, 0);
      for (std::size_t n = 0;; ++n) {
        for (std::size_t i = 0; i < psi.size(); ++i) add_multiple<double>(psi[i], weights[n], power[i]);
        if (n + 1 == weights.size()) return;
        for (std::vector<double>& each : next) std::ranges::fill(each, 0);
        for (std::size_t j = 0; j < psi.size(); ++j) {
          bool taken = false;
          for (std::size_t i = 0; i < psi.size(); ++i) {
            add_multiple<double>(next[i], i == j ? 1 - book.leaving[i] / busiest : book.quiet(i, j) / busiest,
                                 power[j]);
            if (book.claiming(i, j) > 0 && !std::exchange(taken, true)) {
              convolution.apply(power[j], claimed);
              add_multiple<double>(std::span(claimed).first(power[j].size()), 1, tails);
            }
            add_multiple<double>(next[i], book.claiming(i, j) / busiest, claimed);
          }
        }
        power.swap(next);
      }
    }

    void shift() {
      for (std::vector<double>& each : psi) each.erase(each.begin());
    }
  };

  std::shared_ptr<const rough_book> book_;
  double step_;
  double neglected_;
  mutable std::mutex guard_;
  mutable std::map<double, std::vector<std::vector<estimate<double>>>> solved_;  ///< By the part of a step.
};

}  // namespace ruin::detail
