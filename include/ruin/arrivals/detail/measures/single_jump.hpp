// The single-jump integral, which all theorems share: a claim tail against the expected number of claims by growth,
// the logarithm of one over the discount.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <concepts>
#include <cstddef>
#include <ruin/arrivals/detail/measures/basic_measures.hpp>
#include <ruin/arrivals/detail/measures/time_measure.hpp>
#include <ruin/core/detail/checks.hpp>
#include <ruin/core/detail/function_ref.hpp>
#include <ruin/core/horizons.hpp>
#include <ruin/detail/numerics/quadrature.hpp>
#include <ruin/detail/numerics/tail_integral.hpp>
#include <ruin/laws/detail/batch.hpp>
#include <span>
#include <utility>
#include <vector>

namespace ruin::detail {

/// Where a tail stops being evaluated, and goes on as the power that it has been just before.
inline constexpr double last_evaluated_amount = 1e280;

/// The index of that power, with its drift as the error; infinite if the tail has vanished by then. It is the slope of
/// the tail at one amount, where `deep_index` is its mean slope over a range of probabilities: a light tail has no
/// slope at a fixed amount that would say which moments exist.
template <complete_law Law>
estimate<real_of<Law>> far_index(const Law& claims, const real_of<Law>& at) {
  using std::abs;
  using std::log;
  using value = real_of<Law>;
  if (claims.survival(at) == 0) return {infinity<value>(), 0};
  const value middle = claims.log_survival(at / 1024);
  const value index = (middle - claims.log_survival(at)) / log(value(1024));
  return {index, abs(index - (claims.log_survival(at / 1024 / 1024) - middle) / log(value(1024)))};
}

/// The time at which interest has raised a capital by the factor e^headroom, and then so much further that a tail of
/// this index has fallen by the factor e^depth.
template <real Real>
Real fading_time(const Real& interest, const Real& index, const Real& headroom, const Real& depth) {
  check(index > 1e-6, "ruin::ever", "the index of the claims' far tail", index,
        "be positive: the discounted claims add up to infinity");
  return (headroom + depth / index) / interest;
}

/// The horizon as a time, cut where discounting has left nothing at any capital.
template <complete_law Law, continuous_horizon Horizon>
real_of<Law> relevant_time(const Law& claims, const real_of<Law>& interest, const Horizon& until) {
  using std::log;
  using value = real_of<Law>;
  // This growth takes the least capital in double past the last evaluated amount.
  constexpr double headroom = 1500;
  const auto end = end_time<value>(until);
  if (interest <= 0 || interest * end < headroom) return end;
  const value index = far_index(claims, value(last_evaluated_amount)).value;
  return std::min(end, fading_time<value>(interest, index, headroom, 10 - log(epsilon<value>())));
}

/// growth -> S(capital e^growth + shift), on arrays.
template <complete_law Law>
class grown_tail {
 public:
  using value_type = real_of<Law>;

  grown_tail(const Law& claims, value_type capital, value_type shift = 0)
      : claims_(claims), capital_(std::move(capital)), shift_(std::move(shift)) {}

  void operator()(std::span<value_type> growth) const {
    if constexpr (std::same_as<value_type, double>) {
      if (capital_ < 1e100 && shift_ >= 0 && std::ranges::all_of(growth, [](double g) { return g < 400; })) {
        vector_exp(growth, {}, {capital_, shift_});
        return survivals(claims_, growth);
      }
    }
    for (value_type& g : growth) g = at(g);
  }

  [[nodiscard]] value_type at(const value_type& growth) const {
    using std::exp;
    using std::log;
    if (capital_ == 0) return claims_.survival(shift_);
    const value_type last = std::max<value_type>(capital_, last_evaluated_amount);
    const value_type beyond = growth - (log(last) - log(capital_));
    if (beyond > 0) return claims_.survival(last) * exp(-far_index(claims_, last).value * beyond);
    return claims_.survival((growth < 700 ? value_type(capital_ * exp(growth)) : value_type(last * exp(beyond))) +
                            shift_);
  }

  /// The relative error that the power past the last evaluated amount can bring, at growths up to `reach`.
  [[nodiscard]] value_type extrapolation_error(const value_type& reach) const {
    if ((capital_ < 1e100 && reach < 400) || claims_.survival(capital_) == 0) return 0;
    const value_type last = std::max<value_type>(capital_, last_evaluated_amount);
    const estimate<value_type> index = far_index(claims_, last);
    if (index.error == 0) return 0;
    return claims_.survival(last) / claims_.survival(capital_) * index.error / index.value * (1 + 1 / index.value);
  }

  /// The growths above `least` at which the tail is not smooth.
  [[nodiscard]] std::vector<value_type> kinks(const value_type& least_amount) const {
    using std::log;
    std::vector<value_type> found;
    if (capital_ == 0 || !has_kink_above(least_amount)) return found;
    for (const value_type& point : claims_.breakpoints()) {
      if (point - shift_ > least_amount) found.push_back(log((point - shift_) / capital_));
    }
    return found;
  }

 private:
  /// Spares the common laws an allocation.
  [[nodiscard]] bool has_kink_above(const value_type& amount) const {
    if constexpr (requires { formulas_of(claims_).breakpoints(); }) return true;
    return claims_.support().lower - shift_ > amount || is_finite(claims_.support().upper);
  }

  const Law& claims_;
  value_type capital_;
  value_type shift_;
};

/// Claims by time, at constant interest.
template <time_measure Measure>
class discounted_claims {
 public:
  using value_type = typename Measure::value_type;
  /// Replaces each growth by the function's value there.
  using array_function = function_ref<void(std::span<value_type>)>;

  discounted_claims(Measure times, value_type interest) : times_(std::move(times)), interest_(std::move(interest)) {}

  [[nodiscard]] const Measure& by_time() const { return times_; }
  [[nodiscard]] value_type last_growth() const { return interest_ * last_time(); }

  /// The mean sum over claims of f(growth), for a falling f. Under negative interest growths
  /// are negative, and f rises with time.
  [[nodiscard]] estimate<value_type> sum(array_function f, std::vector<value_type> kinks = {}) const;

  /// The mean number of claims that pass the capital by themselves.
  template <complete_law Law>
  estimate<value_type> single_jump(const Law& claims, const value_type& capital) const {
    const grown_tail<Law> tail(claims, capital);
    estimate<value_type> result = sum(tail, tail.kinks(interest_ < 0 ? value_type(0) : capital));
    result.error += result.value * tail.extrapolation_error(last_growth());
    return result;
  }

  /// The mean sum over claims of discount^power.
  [[nodiscard]] estimate<value_type> moment(const value_type& power) const {
    return sum([&](std::span<value_type> growth) {
      using std::exp;
      for (value_type& g : growth) g = exp(-power * g);
    });
  }

 private:
  [[nodiscard]] value_type last_time() const {
    const value_type last = times_.edges().empty() ? value_type(0) : times_.edges().back();
    return times_.atoms().empty() ? last : std::max(last, times_.atoms().back().position);
  }

  /// Pieces double in growth where the tail falls and are even where it rises, so that the first look cannot step over
  /// the part that matters.
  [[nodiscard]] value_type piece_end(const value_type& from) const {
    if (interest_ == 0) return infinity<value_type>();
    if (interest_ > 0) return 2 * from + 2 / interest_;
    return from + std::max<value_type>(-2 / interest_, last_time() / 256);
  }

  /// A measure's relative error is that of its mass up to each time. A rising function can put all of it at the end.
  [[nodiscard]] value_type late_error(array_function f) const {
    std::array<value_type, 1> highest{last_growth()};
    f(std::span<value_type>(highest));
    if constexpr (requires { times_.mass(); }) {
      return highest[0] * 2 * times_.relative_error() * times_.mass();
    } else {
      return highest[0] * times_.faint_mass();
    }
  }

  [[nodiscard]] value_type sum_atoms(array_function f) const {
    value_type total = 0;
    for (std::span<const atom<value_type>> atoms = times_.atoms(); !atoms.empty();) {
      std::array<value_type, 64> tail;
      const std::size_t count = std::min(atoms.size(), tail.size());
      for (std::size_t i = 0; i < count; ++i) tail[i] = interest_ * atoms[i].position;
      f(std::span<value_type>(tail.data(), count));
      value_type part = 0;
      for (std::size_t i = 0; i < count; ++i) part += tail[i] * atoms[i].mass;
      total += part;
      atoms = atoms.subspan(count);
    }
    return total;
  }

  Measure times_;
  value_type interest_;
};

#if defined(RUIN_DETAIL_COMPILED)
extern template class discounted_claims<uniform_measure<double>>;
extern template class discounted_claims<panel_measure<double>>;
#endif

template <time_measure Measure>
auto discounted_claims<Measure>::sum(array_function f, std::vector<value_type> kinks) const -> estimate<value_type> {
  if (interest_ == 0) kinks.clear();
  for (value_type& kink : kinks) kink /= interest_;
  if (interest_ < 0) std::ranges::reverse(kinks);
  const auto integrand = [&](std::span<value_type> time, std::size_t panel) {
    typename kronrod_rule<value_type>::values tail;
    for (std::size_t i = 0; i < tail.size(); ++i) tail[i] = interest_ * time[i];
    f(std::span<value_type>(tail));
    for (std::size_t i = 0; i < tail.size(); ++i) time[i] = tail[i] * times_.density(panel, time[i]);
  };
  panel_sum<value_type, decltype(integrand)> total(integrand);
  const std::span<const value_type> edges = times_.edges();
  for (std::size_t k = 0; k + 1 < edges.size(); ++k) {
    for (value_type from = edges[k]; from < edges[k + 1];) {
      const value_type to = std::min<value_type>(edges[k + 1], piece_end(from));
      add_between_cuts(total, from, to, kinks, k);
      from = to;
    }
  }
  estimate<value_type> result = total.finish();
  result.value += sum_atoms(f);
  if (!converged(result)) fail_to_converge("asymptotic", "the integral over time", result.value, result.error);
  result.error += (times_.relative_error() + 16 * epsilon<value_type>()) * result.value;
  if (interest_ < 0) result.error += late_error(f);
  return result;
}

/// The single-jump integral over all time. What comes after the measure's end joins the error.
template <time_measure Measure, complete_law Law>
estimate<real_of<Law>> ultimate_jump(const discounted_claims<Measure>& times, const Law& claims,
                                     const real_of<Law>& capital) {
  // With no capital, endlessly many claims count.
  if (capital == 0) return {infinity<real_of<Law>>(), 0};
  estimate<real_of<Law>> found = times.single_jump(claims, capital);
  found.error += times.by_time().mass() * grown_tail(claims, capital).at(times.last_growth());
  return found;
}

}  // namespace ruin::detail
