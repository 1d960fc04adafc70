// The mean number of the first n claims by time, as a measure on [0, end]: in closed form for exponential, Erlang,
// gamma and deterministic waits, else numerically in double.
#pragma once

#include <algorithm>
#include <cmath>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <ruin/arrivals/detail/measures/basic_measures.hpp>
#include <ruin/arrivals/detail/measures/long_waits.hpp>
#include <ruin/arrivals/detail/measures/numeric_measures.hpp>
#include <ruin/arrivals/detail/measures/renewal_measure.hpp>
#include <ruin/core/detail/checks.hpp>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/detail/numerics/tail_integral.hpp>
#include <ruin/detail/special/gamma_tail.hpp>
#include <ruin/laws/detail/in_double.hpp>
#include <type_traits>
#include <utility>
#include <vector>

#if !defined(RUIN_DETAIL_COMPILED)
#include <ruin/arrivals/detail/measures/convolved_arrivals.hpp>
#endif

namespace ruin::detail {

/// The first n arrivals after gamma waits of rate 1. Arrival k is gamma with k times the shape.
template <real Real>
class gamma_arrivals {
 public:
  /// For `rising` integrands the measure goes on to the end, however little mass is left.
  gamma_arrivals(const Real& shape, const Real& n, const Real& end, bool rising)
      : shape_(shape),
        n_(n),
        all_(shape, end),
        end_(rising ? end : std::min<Real>(end, all_arrived())),
        rising_(rising) {}

  /// Whether the terms of a density and the peaks are few enough.
  [[nodiscard]] bool tractable() const {
    const bool short_sums = shape_ == 1 || is_early(end_) || std::min<Real>(n_, all_.reach(end_) / shape_) < 1000;
    return short_sums && std::min<Real>(end_, all_.settled()) < 50'000 * shape_;
  }

  [[nodiscard]] Real density(const Real& x) const {
    if (is_early(x)) return shape_ == 1 ? Real(1) : all_.density(x);
    if (shape_ == 1) return gamma_survival(n_, x);
    return sum_near(x, [&](const Real& a) -> Real { return gamma_pdf(a, x); });
  }

  /// The arrivals before a small x, at their mean time.
  [[nodiscard]] atom<Real> lump(const Real& x) const {
    const Real mass = sum_near(x, [&](const Real& a) -> Real { return gamma_cdf(a, x); });
    const Real moment = sum_near(x, [&](const Real& a) -> Real { return a * gamma_cdf(Real(a + 1), x); });
    return {mass > 0 ? Real(moment / mass) : x, mass};
  }

  /// Those of the renewal density, and those of the fall where the last arrival comes.
  [[nodiscard]] std::vector<Real> edges(const Real& start) const {
    std::vector<Real> points{start, end_};
    if (shape_ != 1) points = gamma_edges(all_, shape_, start, std::min<Real>(end_, all_.settled()));
    points.push_back(end_);
    for (const double spread : {-1.0, -0.5, 0.0, 0.5, 1.0}) {
      const Real x = n_ * shape_ + spread * all_.reach(n_ * shape_);
      if (x > 2 && x < end_) points.push_back(x);
    }
    for (Real past = all_.reach(n_ * shape_); rising_ && n_ * shape_ + 2 * past < end_; past *= 2) {
      points.push_back(n_ * shape_ + 2 * past);
    }
    std::sort(points.begin(), points.end());
    points.erase(std::unique(points.begin(), points.end()), points.end());
    return points;
  }

 private:
  [[nodiscard]] Real all_arrived() const { return n_ * shape_ + 2 * all_.reach(n_ * shape_); }

  /// Whether no arrival past the last can have come by x.
  [[nodiscard]] bool is_early(const Real& x) const { return x + all_.reach(x) + shape_ < n_ * shape_; }

  template <std::invocable<const Real&> Term>
  Real sum_near(const Real& x, const Term& term) const {
    using std::floor;
    using std::log;
    Real sum = 0;
    const Real last = std::min<Real>(n_, (x + all_.reach(x)) / shape_ + 2);
    // Long after the last arrival's mean, the last few arrivals lead.
    const Real centre = rising_ ? std::min<Real>(x, n_ * shape_) : x;
    for (Real k = std::clamp<Real>(floor((centre - 2 * all_.reach(centre)) / shape_), 1, n_); k <= last; k += 1) {
      const Real a = k * shape_;
      // Chernoff's bound: Boost overflows on the way to a term that underflows.
      if (a > x && a > 100 && a * log(a / x) - (a - x) > 740) break;
      sum += term(a);
    }
    return sum;
  }

  Real shape_;
  Real n_;
  gamma_renewals<Real> all_;
  Real end_;
  bool rising_;
};

template <real Real>
struct arrivals_wanted {
  std::int64_t count;
  Real end;
  Real time_scale;
  bool rising = false;  ///< Whether the integrands do.
};

template <real Real>
std::optional<panel_measure<Real>> first_gamma_arrivals(const Real& shape, const Real& rate,
                                                        const arrivals_wanted<Real>& wanted) {
  using std::floor;
  using std::sqrt;
  if (shape < least_series_shape) return {};
  const auto n = static_cast<Real>(wanted.count);
  gamma_arrivals<Real> arrivals(shape, n, rate * wanted.end, wanted.rising);
  if (!arrivals.tractable()) return {};
  measure_parts<Real> parts{.relative_error = 32 * epsilon<Real>() * (sqrt(shape) + 1 / shape)};
  Real start = 0;
  // A power of t at 0 is lumped into one atom, so early that no integrand can tell.
  if (shape < 8 && shape != floor(shape)) {
    start = std::min<Real>(1, rate * std::min<Real>(wanted.end, wanted.time_scale)) * sqrt(epsilon<Real>()) / 1e4;
    const atom<Real> early = arrivals.lump(start);
    parts.atoms.push_back({early.position / rate, early.mass});
  }
  parts.edges = arrivals.edges(start);
  for (Real& edge : parts.edges) edge = std::min<Real>(edge / rate, wanted.end);
  parts.density = [arrivals = std::move(arrivals), rate](std::size_t /*panel*/, const Real& t) -> Real {
    return rate * arrivals.density(rate * t);
  };
  return panel_measure<Real>(std::move(parts));
}

template <complete_law Wait, real Real>
std::optional<panel_measure<Real>> closed_first_arrivals(const Wait& wait, const arrivals_wanted<Real>& wanted) {
  if constexpr (std::same_as<Wait, exponential<Real>>) {
    return first_gamma_arrivals(Real(1), wait.parameters().rate, wanted);
  } else if constexpr (std::same_as<Wait, erlang<Real>>) {
    return first_gamma_arrivals(static_cast<Real>(wait.parameters().stages), wait.parameters().rate, wanted);
  } else if constexpr (std::same_as<Wait, gamma<Real>>) {
    return first_gamma_arrivals(wait.parameters().shape, wait.parameters().rate, wanted);
  } else if constexpr (std::same_as<Wait, deterministic<Real>>) {
    const Real last = (static_cast<Real>(wanted.count) + 0.5) * wait.parameters().value;
    panel_measure<Real> lattice = renewal_measure(wait, std::min<Real>(wanted.end, last));
    if (lattice.relative_error() > first_arrivals_tolerance) return {};
    return lattice;
  } else {
    return {};
  }
}

/// A panel_measure without its total mass, which no formula asks of the first arrivals.
template <real Real>
struct first_arrivals : private panel_measure<Real> {
  using value_type = Real;
  explicit first_arrivals(panel_measure<Real> measure = {}, double faint = 0)
      : panel_measure<Real>(std::move(measure)), faint_(faint) {}
  using panel_measure<Real>::atoms;
  using panel_measure<Real>::edges;
  using panel_measure<Real>::density;
  using panel_measure<Real>::relative_error;

  /// In a measure for rising integrands: the late mass that is left out, or known only roughly.
  [[nodiscard]] Real faint_mass() const { return faint_; }

 private:
  double faint_;
};

/// The sum of the laws of the first n claim times. The integrands must be negligible past `end`, and change by at most
/// a factor e over `time_scale`, which may be infinite; smooth ones must not bend within less time either.
template <law Wait>
first_arrivals<real_of<Wait>> first_arrivals_measure(const Wait& wait_law, std::int64_t n, const real_of<Wait>& end,
                                                     const real_of<Wait>& time_scale,
                                                     integrands kind = integrands::any) {
  using value = real_of<Wait>;
  const auto wait = completed(wait_law);
  check(n >= 0 && n <= 1'000'000'000'000, "first_claims", "count", n, "lie between 0 and 1e12");
  check(end >= 0, "first_claims", "the end", end, "be non-negative");
  check(time_scale > 0, "first_claims", "the time scale", time_scale, "be positive");
  check_non_negative("first_claims", "the least wait", wait.support().lower);
  check(wait.survival(0) > 0, "first_claims", "the chance of a positive wait", 0, "be positive");
  if (n == 0) return first_arrivals<value>();
  if (!is_finite(end) && !is_finite(time_scale)) {
    return first_arrivals(panel_measure<value>({.atoms = {{value(0), static_cast<value>(n)}}}));
  }
  const value last = std::clamp<value>(end, smallest_probability, largest_amount);
  if (auto closed = closed_first_arrivals(wait, arrivals_wanted<value>{n, last, time_scale})) {
    return first_arrivals(*std::move(closed));
  }
  return first_arrivals(widened(
      convolved_arrivals(in_double(wait), n, static_cast<double>(last), static_cast<double>(time_scale), kind, 0),
      last));
}

/// The same for integrands that rise with time, so that the far tail of the claim times keeps its relative accuracy.
/// The waits must have an exponential moment.
template <complete_law Wait>
first_arrivals<real_of<Wait>> late_arrivals_measure(const Wait& wait, std::int64_t n, const real_of<Wait>& time_scale,
                                                    integrands kind) {
  using value = real_of<Wait>;
  // A closed form can follow the tail nearly to underflow. A convolution pays for each power of ten.
  constexpr double faint_closed = 1e-280, faint = 1e-60;
  if (n == 0) return first_arrivals<value>();
  const any_law<> rounded = in_double(wait);
  const long_waits<> waits(rounded);
  const auto count = static_cast<double>(n);
  const arrivals_wanted<value> wanted{n, waits.latest(count, faint_closed) * (1 + 1e-9), time_scale, true};
  if (auto closed = closed_first_arrivals(wait, wanted)) {
    return first_arrivals(*std::move(closed), count * faint_closed);
  }
  const double end = waits.latest(count, faint) * (1 + 1e-9);
  return first_arrivals(
      widened(convolved_arrivals(rounded, n, end, static_cast<double>(time_scale), kind, faint), value(end)),
      count * faint);
}

RUIN_DETAIL_COMPILED_ELSEWHERE(first_gamma_arrivals<double>);

}  // namespace ruin::detail
