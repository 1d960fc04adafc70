// The law of a total: a table, and a form for what lies on either side of it.
#pragma once

#include <algorithm>
#include <cmath>
#include <memory>
#include <optional>
#include <ruin/core/detail/function_ref.hpp>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/core/errors.hpp>
#include <ruin/detail/numerics/roots.hpp>
#include <ruin/laws/any_law.hpp>
#include <ruin/laws/detail/claim_number.hpp>
#include <ruin/laws/detail/compound/hazard_table.hpp>
#include <ruin/laws/detail/layer_mean.hpp>
#include <utility>
#include <vector>

namespace ruin::detail {

/// Past the table's end X, one large claim comes on top of the usual rest, and what that does not explain fades:
///
///   S(x) = E N S_claim(x - rest) + remainder exp(-rate (x - X)).
template <on_demand = void>
struct far_total {
  any_law<> claims;
  double count = 0, end = 0, rest = 0, remainder = 0, rate = 1;

  /// Through a known point, by the rest alone if `single`.
  far_total(any_law<> law, double mean_count, double pairs, double at, double tail, bool single)
      : claims(std::move(law)), count(tail > 0 ? mean_count : 0), end(at) {
    if (count == 0) return;
    rest = at - claims.inverse_survival(std::min(tail / count, 1.0));
    if (!single) rest = std::min(rest, pairs / count * claims.limited_mean(at));
    const double one_claim = count * claims.survival(at - rest);
    remainder = tail - one_claim > 1e-12 * tail ? tail - one_claim : 0;
    if (remainder == 0) count *= tail / one_claim;
  }

  [[nodiscard]] double faded(double x) const { return remainder * std::exp(-rate * (x - end)); }

  [[nodiscard]] double hazard(double x) const {
    const double first = std::log(count) + claims.log_survival(x - rest),
                 second = std::log(remainder) - rate * (x - end);
    const double most = std::max(first, second);
    return is_finite(most) ? -most - std::log1p(std::exp(std::min(first, second) - most)) : infinity();
  }

  [[nodiscard]] double pdf(double x) const { return count * claims.pdf(x - rest) + rate * faded(x); }
  [[nodiscard]] double area_after(double x) const {
    return (count > 0 ? count * claims.stop_loss(x - rest) : 0) + faded(x) / rate;
  }
  [[nodiscard]] double area_before(double x) const {
    return count * tail_area(claims, end - rest, x - rest) + (remainder - faded(x)) / rate;
  }
};

/// Immutable. Its members see only amounts inside the support.
template <on_demand = void>
class tabulated_total {
 public:
  /// The hazard is `first_hazard` at the lower end, and rises as a power from there to `entry` at the table.
  tabulated_total(hazard_table<> table, far_total<> far, bounds<double> ends, double first_hazard, double entry,
                  std::vector<double> kinks)
      : support(ends),
        breakpoints(std::move(kinks)),
        table_(std::move(table)),
        far_(std::move(far)),
        first_(first_hazard),
        rise_(std::max(entry - first_hazard, 0.0)) {
    table_.sum_areas();
    if (rise_ > 0 && table_.edges().size() > 1)
      power_ = std::clamp(table_.hazard_rate(start()) * (start() - ends.lower) / rise_, 0.01, 1e9);
    // A user's law may have a tail that cannot be integrated. Then only the members that need it throw.
    try {
      far_area_ = far_.area_after(end());
    } catch (const convergence_error&) {
      far_area_.reset();
    }
  }

  [[nodiscard]] double hazard(double x) const {
    if (x < start()) return first_ + near_rise(x);
    return x < end()    ? table_.hazard(x)
           : x == end() ? table_.hazards().back()
                        : std::max(far_.hazard(x), table_.hazards().back());
  }

  [[nodiscard]] double pdf(double x) const {
    if (x >= end()) return far_.pdf(x);
    if (x >= start()) return table_.hazard_rate(x) * std::exp(-hazard(x));
    const double share = (x - support.lower) / (start() - support.lower);
    return rise_ > 0 ? rise_ * power_ * std::pow(share, power_ - 1) / (start() - support.lower) * std::exp(-hazard(x))
                     : 0;
  }

  [[nodiscard]] double least(double level, function_ref<bool(double)> reached) const {
    if (reached(first_)) return support.lower;
    if (reached(table_.hazards().front())) {
      const double share = level < first_ + rise_ ? std::pow(std::max(level - first_, 0.0) / rise_, 1 / power_) : 1;
      return std::lerp(support.lower, start(), share);
    }
    if (reached(table_.hazards().back())) return table_.least(level, reached);
    const double past = positive_crossing<double>([&](double y) { return far_.hazard(end() + y) - level; }, end());
    return std::min(end() + past, support.upper);
  }

  [[nodiscard]] double limited_mean(double x) const {
    if (x <= start()) return support.lower + near_area(x);
    return support.lower + near_area(start()) +
           (x < end() ? table_.area_before(x) : table_.area() + far_.area_before(x));
  }

  [[nodiscard]] double stop_loss(double x) const {
    if (x >= end()) return far_.area_after(x);
    const double inside = x < start() ? near_area(start()) - near_area(x) + table_.area() : table_.area_after(x);
    return inside + (far_area_ ? *far_area_ : far_.area_after(end()));
  }

  [[nodiscard]] bool has_mean() const { return far_area_ && is_finite(*far_area_); }

  const bounds<double> support;
  const std::vector<double> breakpoints;

 private:
  [[nodiscard]] double start() const { return table_.edges().front(); }
  [[nodiscard]] double end() const { return table_.edges().back(); }

  [[nodiscard]] double near_rise(double x) const {
    return rise_ * std::pow((x - support.lower) / (start() - support.lower), power_);
  }

  /// The rise is so small that its square is lost.
  [[nodiscard]] double near_area(double x) const {
    return x > support.lower ? (x - support.lower) * std::exp(-first_) * (1 - near_rise(x) / (power_ + 1)) : 0;
  }

  hazard_table<> table_;
  far_total<> far_;
  double first_, rise_, power_ = 1;
  std::optional<double> far_area_;
};

#if defined(RUIN_DETAIL_COMPILED)
extern template struct far_total<>;
extern template class tabulated_total<>;
#endif

using shared_total = std::shared_ptr<const tabulated_total<>>;

/// `count` is from erase_count. total_routes.hpp defines it.
template <on_demand = void>
shared_total tabulate_total(const claim_number& count, const any_law<>& claims, double tolerance);

}  // namespace ruin::detail
