#pragma once

#include <algorithm>
#include <cmath>
#include <concepts>
#include <cstddef>
#include <ruin/detail/special/log_scale.hpp>
#include <ruin/laws/checked_law.hpp>
#include <span>
#include <string>
#include <vector>

namespace ruin {

template <real Real = double>
struct piecewise_pareto_parameters {
  std::vector<Real> thresholds;
  std::vector<Real> shapes;
};

namespace detail {

template <real Real>
class piecewise_pareto_formulas {
 public:
  using tail_class = tail::regularly_varying;
  static constexpr bool smooth_tail = true;

  explicit piecewise_pareto_formulas(const piecewise_pareto_parameters<Real>& p) : parameters(p) {
    check_pieces(p);
    pieces_.push_back({p.thresholds[0], p.shapes[0], 0, 0, p.thresholds[0], 0});
    for (std::size_t k = 1; k < p.shapes.size(); ++k) {
      const piece last = pieces_.back();
      const Real& start = p.thresholds[k];
      pieces_.push_back({start, p.shapes[k], log_ratio(start, p.thresholds[0]), last.hazard_at(start),
                         last.below + last.area(last.start, start), 0});
    }
    for (std::size_t k = pieces_.size() - 1; k > 0; --k) pieces_[k - 1].beyond = area_from(k, pieces_[k].start);
  }

  [[nodiscard]] bounds<Real> support() const { return {pieces_.front().start, infinity<Real>()}; }
  [[nodiscard]] std::vector<Real> breakpoints() const { return parameters.thresholds; }
  [[nodiscard]] Real tail_index() const { return pieces_.back().shape; }
  [[nodiscard]] Real log_survival(const Real& x) const { return -pieces_[find(&piece::start, x)].hazard_at(x); }
  [[nodiscard]] Real pdf(const Real& x) const { return pieces_[find(&piece::start, x)].shape * survival(x) / x; }
  [[nodiscard]] Real stop_loss(const Real& x) const { return area_from(find(&piece::start, x), x); }

  [[nodiscard]] Real survival(const Real& x) const {
    using std::exp;
    return exp(log_survival(x));
  }

  [[nodiscard]] Real inverse_hazard(const Real& hazard) const {
    const piece& p = pieces_[find(&piece::hazard, hazard)];
    return scaled_exp(Real((hazard - p.hazard) / p.shape), p.start);
  }

  [[nodiscard]] Real limited_mean(const Real& x) const {
    const piece& p = pieces_[find(&piece::start, x)];
    return p.below + p.area(p.start, x);
  }

  void hazards(std::span<double> x) const requires std::same_as<Real, double> {
    vector_log_ratio(x, pieces_.front().start, 1);
    for (double& y : x) {
      const piece& p = pieces_[find(&piece::log_start, y)];
      y = p.hazard + p.shape * greater(0, y - p.log_start);
    }
  }

  void inverse_hazards(std::span<double> hazard) const requires std::same_as<Real, double> {
    for (double& h : hazard) {
      const piece& p = pieces_[find(&piece::hazard, h)];
      h = p.log_start + (h - p.hazard) / p.shape;
    }
    vector_exp(hazard, {}, {.scale = pieces_.front().start});
  }

  piecewise_pareto_parameters<Real> parameters;

 private:
  struct piece {
    Real start, shape;
    Real log_start;  ///< Of the ratio to the first threshold.
    Real hazard;     ///< At the start.
    Real below;      ///< The limited mean at the start.
    Real beyond;     ///< The stop loss at the end.

    [[nodiscard]] Real hazard_at(const Real& x) const { return hazard + shape * log_ratio(x, start); }

    /// The integral of this piece's power, where `to` may be infinite.
    [[nodiscard]] Real area(const Real& from, const Real& to) const {
      using std::abs;
      using std::expm1;
      if (!is_finite(to) && shape <= 1) return to;
      const Real length = is_finite(to) ? log_ratio(to, from) : to, rate = abs(shape - 1);
      // Taken from the end at which x S(x) is greater, so that no factor overflows.
      const Real& end = shape < 1 ? to : from;
      return scaled_exp(Real(-hazard_at(end)), end) * (shape == 1 ? length : Real(-expm1(-rate * length) / rate));
    }
  };

  static void check_pieces(const piecewise_pareto_parameters<Real>& p) {
    const char* who = "piecewise_pareto";
    check(!p.thresholds.empty(), who, "the number of thresholds", 0, "be positive");
    check(p.shapes.size() == p.thresholds.size(), who, "the number of shapes", p.shapes.size(),
          "equal the number of thresholds, " + text(p.thresholds.size()));
    for (std::size_t k = 0; k < p.shapes.size(); ++k) {
      const std::string place = "[" + text(k) + "]";
      check_positive(who, "thresholds" + place, p.thresholds[k]);
      check(k == 0 || p.thresholds[k] > p.thresholds[k - 1], who, "thresholds" + place, p.thresholds[k],
            "be above the one before");
      check_positive(who, "shapes" + place, p.shapes[k]);
    }
  }

  /// The last piece whose key is at most the value, or else the first.
  std::size_t find(Real piece::*key, const Real& value) const {
    const auto next =
        std::partition_point(pieces_.begin() + 1, pieces_.end(), [&](const piece& p) { return p.*key <= value; });
    return static_cast<std::size_t>(next - pieces_.begin()) - 1;
  }

  Real area_from(std::size_t k, const Real& x) const {
    return pieces_[k].area(x, k + 1 < pieces_.size() ? pieces_[k + 1].start : infinity<Real>()) + pieces_[k].beyond;
  }

  std::vector<piece> pieces_;
};

}  // namespace detail

/// A continuous tail that is 1 at the first threshold, and falls as x^-shapes[k] from thresholds[k] to the next.
template <real Real = double>
struct piecewise_pareto : detail::checked_law<detail::piecewise_pareto_formulas<Real>> {
  explicit piecewise_pareto(const piecewise_pareto_parameters<Real>& p)
      : piecewise_pareto::checked_law(detail::piecewise_pareto_formulas<Real>(p)) {}
};

}  // namespace ruin
