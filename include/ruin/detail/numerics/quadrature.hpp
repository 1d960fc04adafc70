// Globally adaptive Gauss-Kronrod quadrature on Boost's nodes. The integrand gets a panel's points at once, so it can
// run on the vector path. Two more points, just inside the ends, show a drop or a jump that the nodes would miss.
#pragma once

#include <algorithm>
#include <array>
#include <boost/math/quadrature/gauss_kronrod.hpp>
#include <cmath>
#include <concepts>
#include <cstddef>
#include <ruin/core/detail/function_ref.hpp>
#include <ruin/core/real.hpp>
#include <ruin/detail/numerics/estimate.hpp>
#include <ruin/detail/panels/interpolation.hpp>
#include <span>
#include <utility>
#include <vector>

namespace ruin::detail {

/// About 1e-11 in double. It bounds the embedded Gauss rule; the Kronrod value is far better.
template <real Real>
const Real& quadrature_tolerance() {
  using std::pow;
  static const Real tolerance = pow(epsilon<Real>(), Real(0.7));
  return tolerance;
}

template <real Real>
struct kronrod_rule {
  static constexpr unsigned order = std::numeric_limits<Real>::digits > 64 ? 61 : 21;
  /// The nodes, the two probes, and a repeat that makes the count a multiple of the vector width.
  static constexpr std::size_t size = order + 3;
  using values = std::array<Real, size>;

  values points{};    ///< On [0, 1].
  values weights{};   ///< Of the Kronrod rule.
  values excess{};    ///< Kronrod less Gauss.
  values low_miss{};  ///< A probe less the interpolant there, times the gap that no node covers.
  values high_miss{};

  static const kronrod_rule& get() {
    static const kronrod_rule rule = make();
    return rule;
  }

 private:
  static kronrod_rule make() {
    using kronrod = boost::math::quadrature::gauss_kronrod<Real, order>;
    using gauss = boost::math::quadrature::gauss<Real, order / 2>;
    kronrod_rule rule;
    for (std::size_t i = 0; i < order; ++i) {
      const std::size_t k = i < order / 2 ? order / 2 - i : i - order / 2;
      rule.points[i] = (1 + (i < order / 2 ? -1 : 1) * Real(kronrod::abscissa()[k])) / 2;
      rule.weights[i] = Real(kronrod::weights()[k]) / 2;
      rule.excess[i] = rule.weights[i] - (k % 2 == 1 ? Real(gauss::weights()[k / 2]) / 2 : Real(0));
    }
    rule.points[order] = rule.points[order + 2] = Real(1e-11);
    rule.points[order + 1] = 1 - rule.points[order];
    rule.low_miss[order] = rule.high_miss[order + 1] = rule.points[0];
    std::array<Real, order> nodes;
    std::copy_n(rule.points.begin(), order, nodes.begin());
    const std::array<Real, order> at_probe = lagrange_basis<Real, order>(nodes)(rule.points[order]);
    for (std::size_t i = 0; i < order; ++i)
      rule.low_miss[i] = rule.high_miss[order - 1 - i] = -at_probe[i] * rule.points[0];
    return rule;
  }
};

/// Replaces the points of one panel by the integrand's values. The second argument is the panel's tag.
template <class F, class Real>
concept batch_integrand = std::invocable<const F&, std::span<Real>, std::size_t>;

/// A sum of integrals over panels, refined where the error is largest. It allocates only if it has to refine.
template <real Real>
class adaptive_sum {
 public:
  using integrand = function_ref<void(std::span<Real>, std::size_t)>;

  explicit adaptive_sum(Real tolerance) : tolerance_(std::move(tolerance)) {}

  void add(integrand f, const Real& from, const Real& to, std::size_t tag);
  estimate<Real> finish(integrand f);
  [[nodiscard]] const Real& running() const { return running_; }

 private:
  struct panel {
    Real from;
    Real to;
    std::size_t tag;
    estimate<Real> sum;
    bool operator<(const panel& other) const { return sum.error < other.sum.error; }
  };

  static panel evaluate(integrand f, const Real& from, const Real& to, std::size_t tag) {
    using std::abs;
    using rule_type = kronrod_rule<Real>;
    const rule_type& rule = rule_type::get();
    const Real width = to - from;
    typename rule_type::values y;
    for (std::size_t i = 0; i < y.size(); ++i) y[i] = from + width * rule.points[i];
    f(std::span<Real>(y), tag);
    Real value = 0, excess = 0, low = 0, high = 0;
    for (std::size_t i = 0; i + 1 < y.size(); ++i) {
      value += rule.weights[i] * y[i];
      excess += rule.excess[i] * y[i];
      low += rule.low_miss[i] * y[i];
      high += rule.high_miss[i] * y[i];
    }
    return {from, to, tag, {value * width, (abs(excess) + abs(low) + abs(high)) * width}};
  }

  void settle(const panel& p) {
    settled_.value += p.sum.value;
    settled_.error += p.sum.error;
  }

  void split_worst(integrand f) {
    std::pop_heap(open_.begin(), open_.end());
    const panel worst = open_.back();
    open_.pop_back();
    open_error_ -= worst.sum.error;
    const Real middle = worst.from + (worst.to - worst.from) / 2;
    if (!(middle > worst.from && middle < worst.to)) return settle(worst);
    running_ -= worst.sum.value;
    add(f, worst.from, middle, worst.tag);
    add(f, middle, worst.to, worst.tag);
  }

  void recount() {
    running_ = settled_.value;
    open_error_ = 0;
    for (const panel& p : open_) {
      running_ += p.sum.value;
      open_error_ += p.sum.error;
    }
  }

  Real tolerance_;
  estimate<Real> settled_;
  Real running_ = 0;
  Real open_error_ = 0;
  std::vector<panel> open_;
};

#if defined(RUIN_DETAIL_COMPILED)
extern template class adaptive_sum<double>;
#endif

template <real Real>
void adaptive_sum<Real>::add(integrand f, const Real& from, const Real& to, std::size_t tag) {
  using std::abs;
  if (!(to > from)) return;
  const panel p = evaluate(f, from, to, tag);
  running_ += p.sum.value;
  if (p.sum.error > tolerance_ / 2 * abs(p.sum.value)) {
    open_error_ += p.sum.error;
    open_.push_back(p);
    std::push_heap(open_.begin(), open_.end());
  } else {
    settle(p);
  }
}

template <real Real>
estimate<Real> adaptive_sum<Real>::finish(integrand f) {
  using std::abs;
  const std::size_t budget = 20'000 + 4 * open_.size();
  for (std::size_t splits = 0; splits < budget && !open_.empty(); ++splits) {
    // The running error has lost digits to cancellation, so it is only trusted once summed afresh.
    if (open_error_ <= tolerance_ / 2 * abs(running_) || splits % 256 == 255) {
      recount();
      if (open_error_ <= tolerance_ / 2 * abs(running_)) break;
    }
    split_worst(f);
  }
  recount();
  return {running_, settled_.error + open_error_};
}

/// An adaptive sum that keeps its integrand.
template <real Real, batch_integrand<Real> Integrand>
class panel_sum {
 public:
  explicit panel_sum(Integrand f, Real tolerance = quadrature_tolerance<Real>())
      : f_(std::move(f)), sum_(std::move(tolerance)) {}

  void add(const Real& from, const Real& to, std::size_t tag = 0) { sum_.add(f_, from, to, tag); }

  /// The sum so far, before refinement.
  [[nodiscard]] const Real& running() const { return sum_.running(); }

  /// Refines, and returns the sum. The caller decides what to do about an error above the tolerance.
  estimate<Real> finish() { return sum_.finish(f_); }

 private:
  Integrand f_;
  adaptive_sum<Real> sum_;
};

/// An empty sum for a function of one number.
template <real Real, std::invocable<const Real&> Function>
auto scalar_panel_sum(Function f, const Real& tolerance = quadrature_tolerance<Real>()) {
  auto batch = [f = std::move(f)](std::span<Real> points, std::size_t /*tag*/) {
    for (Real& x : points) x = f(x);
  };
  return panel_sum<Real, decltype(batch)>(std::move(batch), tolerance);
}

/// Adds [from, to] to the sum, cut at those of the sorted `cuts` that lie inside.
template <real Real, batch_integrand<Real> Integrand>
void add_between_cuts(panel_sum<Real, Integrand>& sum, Real from, const Real& to, const std::vector<Real>& cuts,
                      std::size_t tag = 0) {
  for (auto cut = std::upper_bound(cuts.begin(), cuts.end(), from); cut != cuts.end() && *cut < to; ++cut) {
    sum.add(from, *cut, tag);
    from = *cut;
  }
  sum.add(from, to, tag);
}

/// Whether an integral is fit to return: refinement can stall a little above its tolerance on rounding noise.
template <real Real>
bool converged(const estimate<Real>& result) {
  using std::abs;
  return result.error <= 100 * quadrature_tolerance<Real>() * abs(result.value) ||
         result.error <= std::numeric_limits<Real>::min();
}

}  // namespace ruin::detail
