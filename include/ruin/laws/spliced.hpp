#pragma once

#include <algorithm>
#include <cmath>
#include <concepts>
#include <ruin/detail/vector/vector_math.hpp>
#include <ruin/laws/checked_law.hpp>
#include <ruin/laws/detail/batch.hpp>
#include <ruin/laws/detail/decay.hpp>
#include <ruin/laws/detail/far_tail.hpp>
#include <ruin/laws/detail/layer_mean.hpp>
#include <span>
#include <utility>
#include <vector>

namespace ruin {

template <real Real = double>
struct spliced_parameters {
  Real threshold = detail::missing<Real>();
  Real tail_probability = detail::missing<Real>();
};

namespace detail {

template <complete_law Body, complete_law Tail>
class spliced_formulas {
  using Real = real_of<Tail>;

 public:
  using tail_class = typename Tail::tail_class;
  static constexpr bool smooth_tail = smooth_tailed<Tail>;

  spliced_formulas(Body body_law, Tail tail_law, const spliced_parameters<Real>& p)
      : parameters(p), body(std::move(body_law)), tail(std::move(tail_law)) {
    using std::log;
    check_finite("spliced", "threshold", p.threshold);
    check_open_probability("spliced", "tail_probability", p.tail_probability);
    body_.kept = body.cdf(p.threshold);
    body_.dropped = body.survival(p.threshold);
    const Real tail_kept = tail.survival(p.threshold);
    check(body_.kept > smallest_probability, "spliced", "threshold", p.threshold,
          "have some of the body's mass at or below it");
    check(tail_kept > smallest_probability, "spliced", "threshold", p.threshold,
          "have some of the tail's mass above it");
    body_.weight = (1 - p.tail_probability) / body_.kept;
    body_.top = std::min<Real>(body_.kept < 0.5 ? body.quantile(body_.kept) : body.inverse_survival(body_.dropped),
                               p.threshold);
    tail_weight_ = p.tail_probability / tail_kept;
    tail_hazard_ = -tail.log_survival(p.threshold);
    joint_hazard_ = -log(p.tail_probability);
  }

  [[nodiscard]] bounds<Real> support() const { return {body.support().lower, tail.support().upper}; }
  [[nodiscard]] Real tail_index() const requires regularly_varying<Tail> { return tail.tail_index(); }

  [[nodiscard]] bounds<Real> matuszewska_indices() const requires requires(const Tail& x) { x.matuszewska_indices(); }
  { return tail.matuszewska_indices(); }

  [[nodiscard]] std::vector<Real> breakpoints() const {
    std::vector<Real> points = body.breakpoints();
    std::erase_if(points, [&](const Real& x) { return !in_body(x); });
    points.push_back(parameters.threshold);
    for (const Real& x : tail.breakpoints()) {
      if (x > parameters.threshold) points.push_back(x);
    }
    return points;
  }

  [[nodiscard]] Real survival(const Real& x) const {
    using std::exp;
    if (!in_body(x)) return parameters.tail_probability * exp(-excess_hazard(x));
    if (const Real below = cdf(x); below < 0.5) return 1 - below;
    const Real between = body_.kept < 0.5 ? body_.kept - body.cdf(x) : body.survival(x) - body_.dropped;
    return parameters.tail_probability + body_.weight * std::max<Real>(between, 0);
  }

  [[nodiscard]] Real cdf(const Real& x) const {
    using std::expm1;
    const Real& p = parameters.tail_probability;
    return in_body(x) ? Real((1 - p) * (body.cdf(x) / body_.kept)) : Real((1 - p) - p * expm1(-excess_hazard(x)));
  }

  [[nodiscard]] Real log_survival(const Real& x) const {
    using std::log;
    using std::log1p;
    if (!in_body(x)) return -(joint_hazard_ + excess_hazard(x));
    const Real below = cdf(x);
    return below < 0.5 ? Real(log1p(-below)) : Real(log(survival(x)));
  }

  [[nodiscard]] Real pdf(const Real& x) const {
    return in_body(x) ? body_.weight * body.pdf(x) : tail_weight_ * tail.pdf(x);
  }

  [[nodiscard]] Real quantile(const Real& p) const {
    return least(p, 1 - p, p, [&](const Real& x) { return cdf(x) >= p; });
  }

  [[nodiscard]] Real inverse_survival(const Real& q) const {
    return least(1 - q, q, q, [&](const Real& x) { return survival(x) <= q; });
  }

  [[nodiscard]] Real inverse_hazard(const Real& hazard) const {
    using std::exp;
    using std::expm1;
    if (hazard > joint_hazard_ + 40) return tail_point(hazard - joint_hazard_);
    const Real above = exp(-hazard);
    return least(-expm1(-hazard), above, hazard * above, [&](const Real& x) { return -log_survival(x) >= hazard; });
  }

  [[nodiscard]] Real mean() const { return body_limited_mean(parameters.threshold) + stop_loss(parameters.threshold); }

  [[nodiscard]] Real limited_mean(const Real& x) const {
    const Real& threshold = parameters.threshold;
    if (x <= threshold) return body_limited_mean(x);
    const Real start = body_limited_mean(threshold);
    const Real whole = tail_weight_ * tail.limited_mean(x);
    const Real value = start + (whole - tail_weight_ * tail.limited_mean(threshold));
    if (keeps_digits(value, whole)) return value;
    return start + tail_weight_ * integrate_survival(tail, "limited_mean", threshold, x);
  }

  [[nodiscard]] Real stop_loss(const Real& x) const {
    const Real& threshold = parameters.threshold;
    if (!in_body(x)) return tail_weight_ * tail.stop_loss(x);
    const Real beyond = tail_weight_ * tail.stop_loss(threshold);
    const Real whole = body_limited_mean(threshold);
    const Real value = beyond + (whole - body_limited_mean(x));
    if (!is_finite(value) || keeps_digits(value, whole)) return value;
    return beyond + integrate_survival(*this, "stop_loss", x, threshold);
  }

  [[nodiscard]] given_members members() const requires known_at_run_time<Body> || known_at_run_time<Tail> {
    return members_of_combination(body, tail);
  }

  [[nodiscard]] far_tail<Real> far_out() const { return far_tail_of(tail); }

  void hazards(std::span<double> points) const requires has_vector_tail<Body> && has_vector_tail<Tail> {
    map_in_two_parts(
        points, [threshold = parameters.threshold](double x) { return x < threshold; },
        [this](std::span<double> x) { tail_hazards(x); }, [this](std::span<double> x) { body_hazards(x); });
  }

  void inverse_hazards(std::span<double> values) const requires has_vector_sampler<Body> && has_vector_sampler<Tail> {
    map_in_two_parts(
        values, [joint = joint_hazard_](double hazard) { return hazard > joint; },
        [this](std::span<double> hazard) { body_points(hazard); },
        [this](std::span<double> hazard) { tail_points(hazard); });
  }

  spliced_parameters<Real> parameters;
  Body body;
  Tail tail;

 private:
  struct truncation {
    Real kept = 0;     ///< The body's own mass up to the threshold,
    Real dropped = 0;  ///< and above it.
    Real weight = 0;   ///< Turns that mass into the spliced law's.
    Real top = 0;      ///< The greatest value kept.
  };

  bool in_body(const Real& x) const { return x < parameters.threshold; }
  Real excess_hazard(const Real& x) const { return std::max<Real>(-tail.log_survival(x) - tail_hazard_, 0); }

  Real body_limited_mean(const Real& x) const {
    if (!keeps_digits<Real>(body_.kept, 1)) return x - body_.weight * integrate_cdf(body, "limited_mean", x);
    return parameters.tail_probability * x + body_.weight * (body.limited_mean(x) - x * body_.dropped);
  }

  Real tail_point(const Real& excess) const {
    return std::max<Real>(tail.inverse_hazard(tail_hazard_ + excess), parameters.threshold);
  }

  /// The point with the given masses below and above it. The smaller of the two is the accurate one.
  Real point(const Real& below, const Real& above) const {
    using std::log;
    const Real& p = parameters.tail_probability;
    const Real spare = below < above ? Real((1 - p) - below) : Real(above - p);
    if (spare < 0) return tail_point(log(p) - log(above));
    const Real level = below / body_.weight;
    const Real x = level < 0.5 ? body.quantile(level) : body.inverse_survival(body_.dropped + spare / body_.weight);
    return std::min<Real>(x, body_.top);
  }

  /// Rounding can carry the level of an atom just past it, so a slightly lower level gets the first try.
  /// `size` is the probability that the level's rounding error is relative to.
  template <std::predicate<const Real&> Predicate>
  Real least(const Real& below, const Real& above, const Real& size, const Predicate& reached) const {
    const Real slack = std::min<Real>(8 * epsilon<Real>() * size, below);
    const Real early = point(below - slack, above + slack);
    return reached(early) ? early : point(below, above);
  }

  void tail_hazards(std::span<double> x) const {
    formulas_of(tail).hazards(x);
    vector_map(x, [own = tail_hazard_, joint = joint_hazard_](double h) { return joint + greater(h - own, 0); });
  }

  void body_hazards(std::span<double> x) const {
    formulas_of(body).hazards(x);
    vector_map(x, [cut = body_, p = parameters.tail_probability](double hazard) {
      const double below = -kernel::expm1(-hazard);
      const double between = select(cut.kept < 0.5, cut.kept - below, kernel::exp(-hazard) - cut.dropped);
      return kernel::log1p_positive(cut.weight * below / (p + cut.weight * greater(between, 0)));
    });
  }

  void tail_points(std::span<double> values) const {
    vector_map(values, [own = tail_hazard_, joint = joint_hazard_](double hazard) { return own + (hazard - joint); });
    formulas_of(tail).inverse_hazards(values);
    vector_map(values, [threshold = parameters.threshold](double x) { return greater(x, threshold); });
  }

  void body_points(std::span<double> values) const {
    row_map(values, [scale = -1 / body_.weight](const auto& hazard)
                        RUIN_DETAIL_INLINED { return lesser(scale * kernel::expm1(-hazard), 1 - 0x1p-53); });
    if constexpr (requires { formulas_of(body).quantiles(values); }) {
      formulas_of(body).quantiles(values);
    } else {
      vector_map(values, [](double level) { return kernel::log1p_positive(level / (1 - level)); });
      formulas_of(body).inverse_hazards(values);
    }
    vector_map(values, [top = body_.top](double x) { return lesser(x, top); });
  }

  truncation body_;
  Real tail_weight_ = 0;
  Real tail_hazard_ = 0;   ///< Of the tail's own law at the threshold.
  Real joint_hazard_ = 0;  ///< Of the spliced law there.
};

template <complete_law Body, complete_law Tail>
inline constexpr decay formulas_decay<spliced_formulas<Body, Tail>> = decay_of<Tail>;

template <class Body, class Tail>
concept spliceable = law<Body> && law<Tail> && std::same_as<real_of<Body>, real_of<Tail>>;

}  // namespace detail

/// With chance `tail_probability`, the tail given that it exceeds the threshold; otherwise the body given that it does
/// not. It has the tail's class and indices.
template <law Body, law Tail>
requires detail::spliceable<Body, Tail>
struct spliced : detail::checked_law<detail::spliced_formulas<detail::completed_t<Body>, detail::completed_t<Tail>>> {
  spliced(Body body_law, Tail tail_law, const spliced_parameters<detail::real_of<Tail>>& p)
      : spliced::checked_law(
            detail::spliced_formulas(completed(std::move(body_law)), completed(std::move(tail_law)), p)) {}

  [[nodiscard]] const detail::completed_t<Body>& body() const { return formulas_of(*this).body; }
  [[nodiscard]] const detail::completed_t<Tail>& tail() const { return formulas_of(*this).tail; }
};

}  // namespace ruin
