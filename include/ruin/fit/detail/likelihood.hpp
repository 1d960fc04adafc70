// The likelihood of truncated and censored observations under any family, and its maximum by Newton's method.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <concepts>
#include <cstddef>
#include <optional>
#include <ruin/core/real.hpp>
#include <ruin/detail/numerics/jet.hpp>
#include <vector>

namespace ruin::detail {

/// A loss that enters late, at d, has its likelihood divided by S(d). That is a point censored at d with a weight of
/// -1, so every sum over the points allows for it.
template <real Real>
struct observation {
  Real value;
  Real weight;
  bool censored;

  [[nodiscard]] bool is_entry() const { return weight < 0; }
};

/// Losses and their late entries, on a scale that is free of the unit of money.
template <real Real>
struct observations {
  std::vector<observation<Real>> points;
  /// Nothing below this could be seen.
  std::optional<Real> truncation;
};

/// A few thousand weighted points with nearly the likelihood of the increasing ones given, for searches that take many
/// steps. Neighbours are merged, the fewer the nearer they are to the start and the fewer losses are at risk: so no
/// group spans the gap below a high threshold. Under 1000 points stay as they are.
template <real Real>
observations<Real> condensed(const observations<Real>& all) {
  const std::size_t n = all.points.size();
  observations<Real> few{.points = {}, .truncation = all.truncation};
  std::size_t at_risk =
      n - 2 * static_cast<std::size_t>(std::ranges::count_if(all.points, &observation<Real>::is_entry));
  for (std::size_t begin = 0, end = 0; begin < n; begin = end) {
    end = begin + 1 + std::min({n / 1000, begin / 32, (std::max<std::size_t>(at_risk, 1) - 1) / 32});
    std::array<observation<Real>, 3> groups{{{0, 0, false}, {0, 0, true}, {0, 0, true}}};
    for (std::size_t i = begin; i < end; ++i) {
      const observation<Real>& point = all.points[i];
      observation<Real>& group = point.is_entry() ? groups.back() : groups[point.censored];
      group.value += point.weight * point.value;
      group.weight += point.weight;
      at_risk = point.is_entry() ? at_risk + 1 : at_risk - 1;
    }
    for (const observation<Real>& group : groups) {
      if (group.weight != 0) few.points.push_back({group.value / group.weight, group.weight, group.censored});
    }
  }
  return few;
}

/// What a family derives from. Its coordinates are of order 1 and, as far as can be, unconstrained.
template <real Real, std::size_t N>
struct family_types {
  static constexpr std::size_t size = N;
  using value_type = Real;
  using number = jet<Real, N>;
  using coordinates = std::array<Real, N>;
  using matrix = std::array<coordinates, N>;
};

template <class Family>
concept likelihood_family = requires(const Family& law, const typename Family::value_type& x) {
  Family(Family::number::variables({}));
  { law.log_density(x) } -> std::same_as<typename Family::number>;
  { law.log_survival(x) } -> std::same_as<typename Family::number>;
};

template <likelihood_family Family>
typename Family::number log_likelihood(const observations<typename Family::value_type>& data,
                                       const typename Family::coordinates& at) {
  const Family law(Family::number::variables(at));
  typename Family::number entry;
  if (data.truncation) entry = -law.log_survival(*data.truncation);
  typename Family::number sum;
  for (const auto& point : data.points) {
    sum =
        sum + ((point.censored ? law.log_survival(point.value) : law.log_density(point.value)) + entry) * point.weight;
  }
  return sum;
}

/// The inverse of minus the Hessian with `damping` added to its diagonal; empty unless that is positive definite.
template <real Real, std::size_t N>
std::optional<std::array<std::array<Real, N>, N>> inverse_information(const jet<Real, N>& height, const Real& damping) {
  std::array<std::array<Real, N>, N> a{};
  height.for_pairs(
      [&](auto i, auto j, auto k) { a[i][j] = a[j][i] = (i == j ? damping : Real(0)) - height.second[k]; });
  for (std::size_t k = 0; k < N; ++k) {
    const Real pivot = a[k][k];
    if (!(pivot > 0 && is_finite(pivot))) return std::nullopt;
    a[k][k] = 1;
    for (Real& entry : a[k]) entry /= pivot;
    for (std::size_t i = 0; i < N; ++i) {
      if (i == k) continue;
      const Real factor = a[i][k];
      a[i][k] = 0;
      for (std::size_t j = 0; j < N; ++j) a[i][j] -= factor * a[k][j];
    }
  }
  return a;
}

template <likelihood_family Family>
struct summit {
  typename Family::coordinates at;
  typename Family::value_type height;
  /// Of the coordinates. Empty if the climb found no maximum, but a ridge that leads out of the family.
  std::optional<typename Family::matrix> covariance;
};

template <real Real, std::size_t N>
struct newton_step {
  std::array<Real, N> change{};
  Real length = 0;
  bool damped = false;
};

/// Newton's step, turned towards the gradient where the likelihood is not concave.
template <real Real, std::size_t N>
std::optional<newton_step<Real, N>> uphill_step(const jet<Real, N>& height) {
  using std::abs;
  for (Real damping = 0; damping<1e30; damping = damping> 0 ? Real(4 * damping) : Real(1e-6)) {
    const auto inverse = inverse_information(height, damping);
    if (!inverse) continue;
    newton_step<Real, N> step{.damped = damping > 0};
    for (std::size_t i = 0; i < N; ++i) {
      for (std::size_t j = 0; j < N; ++j) step.change[i] += (*inverse)[i][j] * height.first[j];
      step.length += abs(step.change[i]);
    }
    return is_finite(step.length) ? std::optional(step) : std::nullopt;
  }
  return std::nullopt;
}

/// Takes as much of the step as gains height; false if no part of it does.
template <likelihood_family Family, real Real>
bool advance(const observations<Real>& data, const newton_step<Real, Family::size>& step,
             typename Family::coordinates& at, typename Family::number& height) {
  // So near the top, the gain can be lost in the rounding of the sum.
  const bool trusted = !step.damped && step.length < 1e-4;
  Real share = step.length > 2 ? Real(2 / step.length) : Real(1);
  for (int halvings = 0; halvings < 20; ++halvings, share /= 2) {
    auto next = at;
    for (std::size_t i = 0; i < Family::size; ++i) next[i] += share * step.change[i];
    const auto found = log_likelihood<Family>(data, next);
    if (is_finite(found.value) && (trusted || found.value > height.value)) {
      at = next;
      height = found;
      return true;
    }
  }
  return false;
}

/// Empty where the top is so flat that rounding alone may have made it one.
template <real Real, std::size_t N>
auto covariance_at(const jet<Real, N>& top) {
  auto covariance = inverse_information(top, Real(0));
  for (std::size_t i = 0; covariance && i < N; ++i) {
    if (!((*covariance)[i][i] < 1e6)) covariance.reset();
  }
  return covariance;
}

template <likelihood_family Family, real Real>
summit<Family> climb(const observations<Real>& data, typename Family::coordinates at, int most_steps) {
  using std::sqrt;
  auto height = log_likelihood<Family>(data, at);
  for (int steps = 0; steps < most_steps; ++steps) {
    const auto step = uphill_step(height);
    if (!step || !advance<Family>(data, *step, at, height)) break;
    if (!step->damped && step->length < sqrt(epsilon<Real>())) return {at, height.value, covariance_at(height)};
  }
  return {at, height.value, std::nullopt};
}

/// The highest summit reached from the starts: sought on the condensed points, and finished on all.
template <likelihood_family Family, real Real>
summit<Family> maximise(const observations<Real>& data, const std::vector<typename Family::coordinates>& starts) {
  const observations<Real> few = condensed(data);
  summit<Family> best{.at = {}, .height = -infinity<Real>(), .covariance = {}};
  for (const auto& start : starts) {
    const summit<Family> found = climb<Family>(few, start, 200);
    // A climb that stalls on the summit of another must not displace it.
    const Real margin = found.covariance ? -1e-7 : 1e-7;
    if (found.height > best.height + margin) best = found;
  }
  return best.covariance ? climb<Family>(data, best.at, 20) : best;
}

/// The standard error of a function of the coordinates, by the delta method.
template <real Real, std::size_t N>
Real standard_error_of(const jet<Real, N>& f, const std::array<std::array<Real, N>, N>& covariance) {
  using std::sqrt;
  Real variance = 0;
  for (std::size_t i = 0; i < N; ++i) {
    for (std::size_t j = 0; j < N; ++j) variance += f.first[i] * covariance[i][j] * f.first[j];
  }
  return sqrt(variance);
}

}  // namespace ruin::detail
