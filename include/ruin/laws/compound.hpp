// The sum of a random number of independent claims. Its tail is tabulated once, on construction.
//
// It works for any count and for smooth, capped or lattice claims. It may throw for a few claims that have many atoms
// off any coarse lattice: that tail has more steps than a table can hold.
#pragma once

#include <algorithm>
#include <cmath>
#include <concepts>
#include <ruin/laws/detail/claim_number.hpp>
#include <ruin/laws/detail/compound/tabulated_total.hpp>
#include <span>
#include <utility>
#include <vector>

#if !defined(RUIN_DETAIL_COMPILED)
#include <ruin/laws/detail/compound/total_routes.hpp>
#endif

namespace ruin {

struct compound_options {
  /// Relative, down to a tail of 1e-12.
  double tolerance = 1e-8;
};

namespace detail {

template <complete_in_double Law>
class compound_formulas {
 public:
  /// Any count that can be tabulated has an exponential moment.
  using tail_class = typename Law::tail_class;
  static constexpr bool smooth_tail = smooth_tailed<Law>;

  template <count_law Count>
  compound_formulas(const Count& count, Law claims, const compound_options& options)
      : claims_(std::move(claims)), count_(static_cast<double>(count.mean())) {
    check_non_negative_law("compound", "the least claim", claims_);
    check(options.tolerance >= 1e-9 && options.tolerance <= 1e-2, "compound", "tolerance", options.tolerance,
          "lie in [1e-9, 1e-2]");
    total_ = tabulate_total(erase_count(count), claims_, options.tolerance);
  }

  [[nodiscard]] bounds<double> support() const { return total_->support; }
  [[nodiscard]] const std::vector<double>& breakpoints() const { return total_->breakpoints; }
  [[nodiscard]] double survival(double x) const { return std::exp(-total_->hazard(x)); }
  [[nodiscard]] double log_survival(double x) const { return 0 - total_->hazard(x); }
  [[nodiscard]] double pdf(double x) const { return total_->pdf(x); }
  [[nodiscard]] double mean() const { return count_ > 0 ? count_ * claims_.mean() : 0; }
  [[nodiscard]] double stop_loss(double x) const { return total_->stop_loss(x); }

  [[nodiscard]] double limited_mean(double x) const {
    return std::min({total_->limited_mean(x), x, total_->has_mean() ? mean() : infinity()});
  }

  [[nodiscard]] double quantile(double p) const {
    return total_->least(-std::log1p(-p), [p](double hazard) { return -std::expm1(-hazard) >= p; });
  }

  [[nodiscard]] double inverse_survival(double q) const {
    return total_->least(-std::log(q), [q](double hazard) { return std::exp(-hazard) <= q; });
  }

  [[nodiscard]] double inverse_hazard(double level) const {
    return total_->least(level, [level](double hazard) { return hazard >= level; });
  }

  [[nodiscard]] double tail_index() const requires regularly_varying<Law> { return claims_.tail_index(); }
  [[nodiscard]] bounds<double> matuszewska_indices() const requires has_indices<Law> {
    return claims_.matuszewska_indices();
  }
  [[nodiscard]] far_tail<double> far_out() const { return far_tail_of(claims_); }
  [[nodiscard]] given_members members() const requires known_at_run_time<Law> { return {}; }

  void hazards(std::span<double> points) const {
    const bounds<double> ends = support();
    for (double& x : points) x = x < ends.lower ? 0 : x < ends.upper ? total_->hazard(x) : infinity();
  }

 private:
  Law claims_;
  double count_;
  shared_total total_;
};

template <complete_in_double Law>
inline constexpr decay formulas_decay<compound_formulas<Law>> = decay_of<Law>;

template <class Law>
concept law_in_double = law<Law> && std::same_as < real_of<Law>,
double > ;

}  // namespace detail

/// The total of `count` claims, such as a year's. It has their tail class and indices. Copies share its table.
template <detail::law_in_double Law>
struct compound : detail::checked_law<detail::compound_formulas<detail::completed_t<Law>>> {
  template <count_law Count>
  compound(const Count& count, Law claims, const compound_options& options = {})
      : compound::checked_law({count, completed(std::move(claims)), options}) {}
};

}  // namespace ruin
