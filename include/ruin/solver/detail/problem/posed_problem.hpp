// What the questions need from a book, whichever equation describes it. Amounts are in the problem's unit.
#pragma once

#include <algorithm>
#include <cstddef>
#include <functional>
#include <memory>
#include <optional>
#include <ruin/detail/numerics/estimate.hpp>
#include <ruin/detail/numerics/ties.hpp>
#include <span>
#include <vector>

namespace ruin::detail {

/// Below this probability the tolerance is taken relative to it.
inline constexpr double least_relative_probability = 1e-12;
inline constexpr double largest_solved_capital = 1e280;

struct curve_request {
  double range = 0;  ///< At most largest_solved_capital.
  /// Where the tolerance is pursued, for the start by `weights`. With none: up to the range, for every state.
  std::vector<double> points;
  std::vector<double> weights;
  double tolerance = 0;
  std::size_t threads = 1;
  double least = 0;         ///< A smaller probability needs only the accuracy of this one.
  bool first_look = false;  ///< Only to find where to ask: a route need not try hard.

  bool deep = false;  ///< Whether `least` holds below 1e-12 too, whatever the tail's class.

  [[nodiscard]] double top() const { return points.empty() ? range : std::min(range, std::ranges::max(points)); }
  [[nodiscard]] double floor() const { return std::max(least, least_relative_probability); }
  /// The chance of the paths that a route may leave out: a thousandth of the least error that is asked for.
  [[nodiscard]] double negligible() const { return 1e-3 * tolerance * floor(); }
  /// Heavy tails keep their relative accuracy far out, where the formula takes over.
  [[nodiscard]] double floor_for(bool heavy, double survival_at_range) const {
    return heavy || deep ? std::max(least, std::clamp(1e-3 * survival_at_range, 1e-200, least_relative_probability))
                         : floor();
  }
  [[nodiscard]] bool met_by(const estimate<double>& found) const {
    return found.error <= tolerance * std::max(found.value, floor());
  }
};

/// For the integral of psi from a capital on.
struct area_request {
  double from = 0;
  double tolerance = 0;
  double beside = 0;  ///< The tolerance is relative to the integral plus this.
  std::size_t threads = 1;

  [[nodiscard]] bool met_by(const estimate<double>& found) const {
    return found.error <= tolerance * (found.value + beside);
  }
};

/// psi on [0, range]. It may miss the tolerance, but its error always covers the miss.
class solved_curve {
 public:
  explicit solved_curve(double range) : range_(range) {}
  virtual ~solved_curve() = default;

  [[nodiscard]] double range() const { return range_; }

  /// For a start by the given weights of the states. Past the range, psi is only known to be smaller.
  [[nodiscard]] estimate<double> at(double x, std::span<const double> weights) const {
    const estimate<double> found = inside(std::min(x, range_), weights);
    if (x > range_) return {0, std::max(found.value, 0.0) + found.error};
    return {std::clamp(found.value, 0.0, 1.0), found.error};
  }

  /// Inside the range, for a search: an error can cost far more than a value.
  [[nodiscard]] virtual double value_at(double x, std::span<const double> weights) const {
    return at(x, weights).value;
  }

  /// How far a jump near x may have moved, since amounts that tie count as one. No capital is known better than this.
  [[nodiscard]] virtual double tie_width(double x) const { return 4 * same_amount * x; }

 private:
  [[nodiscard]] virtual estimate<double> inside(double x, std::span<const double> weights) const = 0;

  double range_;
};

using shared_solved_curve = std::shared_ptr<const solved_curve>;

struct posed_problem {
  double unit = 1;                   ///< A typical claim, so that the grids are the same in any currency.
  std::vector<double> initial{1.0};  ///< The weights of the states at the start.
  std::optional<double> known_probability{};
  /// The chance that one claim passes an amount. It sets the range of a kept curve.
  std::function<double(double)> claim_survival{};
  /// What one large claim makes psi proportional to. Far out it is all of psi, if the tail is heavy.
  std::function<double(double)> far_shape{};
  bool heavy = false;
  double origin = 0;  ///< The equation sees a capital added to this, and rounded as that is.
  /// Roughly the capital for a target. Empty if the search must find that out.
  std::function<double(double)> first_guess{};
  /// Holds a copy of all that it needs, and may be called from several threads.
  std::function<shared_solved_curve(const curve_request&)> solve{};
  /// A shorter way to the integral than through a curve, if there is one.
  std::function<std::optional<estimate<double>>(const area_request&)> area{};
};

}  // namespace ruin::detail
