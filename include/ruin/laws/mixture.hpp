#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <concepts>
#include <cstddef>
#include <memory>
#include <ruin/detail/numerics/just_below.hpp>
#include <ruin/detail/numerics/roots.hpp>
#include <ruin/detail/vector/vector_math.hpp>
#include <ruin/laws/checked_law.hpp>
#include <ruin/laws/detail/batch.hpp>
#include <ruin/laws/detail/far_tail.hpp>
#include <ruin/laws/detail/mixture_tail.hpp>
#include <span>
#include <tuple>
#include <utility>
#include <vector>

namespace ruin {
namespace detail {

template <law... Laws>
using first_real_of = real_of<std::tuple_element_t<0, std::tuple<Laws...>>>;

template <class... Laws>
concept mixable = sizeof...(Laws) > 0 && (std::same_as<real_of<Laws>, first_real_of<Laws...>> && ...);

template <complete_law... Laws>
class mixture_formulas {
  using Real = first_real_of<Laws...>;
  using rules = mixture_tail<Laws...>;
  static constexpr std::size_t size = sizeof...(Laws);

 public:
  using tail_class = typename decltype(rules::pick())::type;
  static constexpr bool smooth_tail = rules::smooth;

  explicit mixture_formulas(const std::vector<Real>& weights, Laws... parts) : parts_(std::move(parts)...) {
    set_weights(weights);
    check_class_is_upheld();
    std::vector<Real> points;
    for_parts([&](const Real& /*weight*/, const auto& part) {
      support_.lower = std::min<Real>(support_.lower, part.support().lower);
      support_.upper = std::max<Real>(support_.upper, part.support().upper);
      for (const Real& point : part.breakpoints()) points.push_back(point);
    });
    std::sort(points.begin(), points.end());
    points.erase(std::unique(points.begin(), points.end()), points.end());
    breakpoints_ = std::make_shared<const std::vector<Real>>(std::move(points));
  }

  [[nodiscard]] bounds<Real> support() const { return support_; }
  [[nodiscard]] const std::vector<Real>& breakpoints() const { return *breakpoints_; }

  [[nodiscard]] Real survival(const Real& x) const {
    return std::min<Real>(average([&](const auto& part) { return part.survival(x); }), 1);
  }

  [[nodiscard]] Real cdf(const Real& x) const {
    return std::min<Real>(average([&](const auto& part) { return part.cdf(x); }), 1);
  }

  [[nodiscard]] Real pdf(const Real& x) const {
    return average([&](const auto& part) { return part.pdf(x); });
  }

  [[nodiscard]] Real mean() const {
    return average([](const auto& part) { return part.mean(); });
  }

  [[nodiscard]] Real limited_mean(const Real& x) const {
    return average([&](const auto& part) { return part.limited_mean(x); });
  }

  [[nodiscard]] Real stop_loss(const Real& x) const {
    return average([&](const auto& part) { return part.stop_loss(x); });
  }

  /// Relative to the greatest tail, the mixture keeps some mass and loses the rest. Neither sum cancels or underflows.
  [[nodiscard]] Real log_survival(const Real& x) const {
    using std::exp;
    using std::expm1;
    using std::log1p;
    std::array<std::pair<Real, Real>, size> terms{};
    std::size_t count = 0;
    Real greatest = -infinity<Real>();
    for_parts([&](const Real& weight, const auto& part) {
      terms[count] = {weight, part.log_survival(x)};
      greatest = std::max<Real>(greatest, terms[count++].second);
    });
    if (!is_finite(greatest)) return greatest;
    Real kept = 0;
    Real lost = 0;
    for (const auto& [weight, logarithm] : std::span(terms).first(count)) {
      kept += weight * exp(logarithm - greatest);
      lost += is_finite(logarithm) ? Real(-weight * expm1(logarithm - greatest)) : weight;
    }
    return greatest - log1p(lost / kept);
  }

  [[nodiscard]] Real quantile(const Real& p) const {
    using std::log1p;
    return least(-log1p(-p), [&](const Real& x) { return cdf(x) >= p; });
  }

  [[nodiscard]] Real inverse_survival(const Real& q) const {
    using std::log;
    return least(-log(q), [&](const Real& x) { return survival(x) <= q; });
  }

  [[nodiscard]] Real inverse_hazard(const Real& hazard) const {
    return least(hazard, [&](const Real& x) { return -log_survival(x) >= hazard; });
  }

  [[nodiscard]] Real tail_index() const requires std::derived_from<tail_class, tail::regularly_varying> {
    return matuszewska_indices().lower;
  }

  [[nodiscard]] bounds<Real> matuszewska_indices()
      const requires std::derived_from<tail_class, tail::dominatedly_varying> &&
      ((!rules::template counts<Laws> || has_indices<Laws>)&&...) {
    std::vector<bounds<Real>> all;
    for_parts([&]<complete_law Law>(const Real& /*weight*/, const Law& part) {
      if constexpr (rules::template counts<Law>) all.push_back(part.matuszewska_indices());
    });
    return mixed_indices(all);
  }

  [[nodiscard]] far_tail<Real> far_out() const requires(known_at_run_time<Laws> || ...) {
    std::vector<far_tail<Real>> all;
    for_parts([&](const Real& /*weight*/, const auto& part) { all.push_back(far_tail_of(part)); });
    return mixed_far_tail(std::move(all));
  }

  [[nodiscard]] given_members members() const requires(known_at_run_time<Laws> || ...) {
    return std::apply([](const Laws&... part) { return members_of_combination(part...); }, parts_);
  }

  /// The inverse has no closed form, so there is no vector sampler: the simulation tabulates the scalar one.
  void hazards(std::span<double> points) const requires(has_vector_tail<Laws>&&...) {
    for (std::size_t start = 0; start < points.size(); start += chunk) {
      chunk_hazards(points.subspan(start, std::min(chunk, points.size() - start)));
    }
  }

 private:
  static constexpr std::size_t chunk = 128;

  void set_weights(const std::vector<Real>& weights) {
    using std::abs;
    check(weights.size() == size, "mixture", "the number of weights", weights.size(),
          "be " + text(size) + ", one for each law");
    Real total = 0;
    for (const Real& weight : weights) {
      check_probability("mixture", "a weight", weight);
      total += weight;
    }
    check(abs(total - 1) <= 1e-12, "mixture", "the sum of the weights", total, "be 1");
    for (std::size_t i = 0; i < size; ++i) weights_[i] = weights[i] / total;
  }

  /// The class comes from the types, so weights of 0 could make it false.
  void check_class_is_upheld() const {
    if constexpr (!std::same_as<tail_class, tail::unclassified>) {
      const Real weight =
          average([]<complete_law Law>(const Law& /*part*/) { return rules::template upholds<Law>() ? 1 : 0; });
      check(weight > 0, "mixture", "the weight of the laws that give the tail class", weight,
            "be positive: leave them out");
    }
  }

  /// Calls visit(weight, part) for each part of positive weight.
  template <std::copy_constructible Visitor>
  void for_parts(const Visitor& visit) const {
    std::size_t i = 0;
    const auto one = [&](const auto& part) {
      if (const Real& weight = weights_[i++]; weight > 0) visit(weight, part);
    };
    std::apply([&](const Laws&... part) { (one(part), ...); }, parts_);
  }

  template <std::copy_constructible Member>
  Real average(const Member& member) const {
    Real sum = 0;
    for_parts([&](const Real& weight, const auto& part) { sum += weight * member(part); });
    return sum;
  }

  /// The least x at which a level is reached. Breakpoints are tried first, so a level inside an atom gives that atom.
  template <std::predicate<const Real&> Predicate>
  Real least(const Real& hazard, const Predicate& reached) const {
    const std::vector<Real>& points = breakpoints();
    const auto next = std::partition_point(points.begin(), points.end(), [&](const Real& x) { return !reached(x); });
    if (next != points.end() && !reached(just_below(*next))) return *next;
    return solve_between(hazard, next == points.begin() ? -infinity<Real>() : *(next - 1),
                         next == points.end() ? infinity<Real>() : just_below(*next));
  }

  /// The point with the given hazard, on a stretch where the tail is continuous.
  Real solve_between(const Real& hazard, Real low, Real high) const {
    const auto excess = [&](const Real& x) -> Real { return -log_survival(x) - hazard; };
    if (low < 0 && high > 0) (excess(0) < 0 ? low : high) = 0;
    if (!is_finite(high)) return low + positive_crossing([&](const Real& w) { return excess(low + w); }, Real(1));
    if (!is_finite(low))
      return high - positive_crossing([&](const Real& w) -> Real { return -excess(high - w); }, Real(1));
    const Real at_low = excess(low);
    const Real at_high = excess(high);
    if (at_low >= 0 || at_high < 0) return at_low >= 0 ? low : high;
    return narrow_crossing(excess, low, at_low, high, at_high, epsilon<Real>());
  }

  /// As log_survival, taking in one part at a time.
  void chunk_hazards(std::span<double> points) const requires(has_vector_tail<Laws>&&...) {
    std::array<double, chunk> mixed{};
    std::array<double, chunk> own{};
    const std::size_t rows = (points.size() + lanes - 1) / lanes;
    double so_far = 0;
    for_parts([&](double weight, const auto& part) {
      auto& target = so_far == 0 ? mixed : own;
      std::copy(points.begin(), points.end(), target.begin());
      formulas_of(part).hazards(std::span(target).first(points.size()));
      if (so_far > 0) mix_hazards(mixed.data(), so_far, own.data(), weight, rows);
      so_far += weight;
    });
    std::copy_n(mixed.begin(), points.size(), points.begin());
  }

  static void mix_hazards(double* first, double first_weight, const double* second, double second_weight,
                          std::size_t rows) {
    vectorised([=] {
      for_rows(rows, [&](std::size_t i, std::size_t /*lane*/) {
        const bool first_leads = first[i] < second[i];
        const double lead = lesser(first[i], second[i]);
        const double gap = greater(greater(first[i], second[i]) - lead, 0);
        const double trailing = select(first_leads, second_weight, first_weight);
        const double kept = select(first_leads, first_weight, second_weight) + trailing * kernel::exp(-gap);
        first[i] = lead + kernel::log1p_positive(-trailing * kernel::expm1(-gap) / kept);
      });
    });
  }

  std::tuple<Laws...> parts_;
  std::array<Real, size> weights_{};
  bounds<Real> support_{infinity<Real>(), -infinity<Real>()};
  std::shared_ptr<const std::vector<Real>> breakpoints_;
};

template <complete_law... Laws>
inline constexpr decay formulas_decay<mixture_formulas<Laws...>> = mixture_tail<Laws...>::slowest;

}  // namespace detail

/// Each law with the chance that its weight gives. It has the strongest tail class that follows from the parts' types.
template <law... Laws>
requires detail::mixable<Laws...>
struct mixture : detail::checked_law<detail::mixture_formulas<detail::completed_t<Laws>...>> {
  explicit mixture(const std::vector<detail::first_real_of<Laws...>>& weights, Laws... parts)
      : mixture::checked_law(
            detail::mixture_formulas<detail::completed_t<Laws>...>(weights, completed(std::move(parts))...)) {}
};

}  // namespace ruin
