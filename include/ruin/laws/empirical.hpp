#pragma once

#include <algorithm>
#include <cmath>
#include <concepts>
#include <cstddef>
#include <memory>
#include <ruin/detail/vector/vector_math.hpp>
#include <ruin/laws/checked_law.hpp>
#include <span>
#include <utility>
#include <vector>

namespace ruin {
namespace detail {

/// The sorted values, and tables indexed by a count k of the smallest ones.
template <real Real>
struct empirical_table {
  explicit empirical_table(std::vector<Real> sample) : values(std::move(sample)) {
    using std::log1p;
    const std::size_t n = values.size();
    check(n > 0, "empirical", "the number of values", n, "be at least 1");
    for (const Real& value : values) check_finite("empirical", "a value", value);
    std::sort(values.begin(), values.end());
    hazard.assign(n + 1, infinity<Real>());
    partial_mean.assign(n + 1, Real(0));
    stop_loss.assign(n, Real(0));
    for (std::size_t k = 0; k < n; ++k) {
      hazard[k] = log1p(Real(k) / Real(n - k));
      partial_mean[k + 1] = partial_mean[k] + values[k] / Real(n);
    }
    for (std::size_t k = n - 1; k > 0; --k) {
      stop_loss[k - 1] = stop_loss[k] + (values[k] - values[k - 1]) * (Real(n - k) / Real(n));
    }
  }

  std::vector<Real> values;
  std::vector<Real> hazard;        ///< Once k values are passed.
  std::vector<Real> partial_mean;  ///< Their part of the mean.
  std::vector<Real> stop_loss;     ///< At the next value.
};

template <real Real>
class empirical_formulas {
 public:
  using tail_class = tail::unclassified;

  explicit empirical_formulas(std::vector<Real> sample)
      : table_(std::make_shared<const empirical_table<Real>>(std::move(sample))) {}

  [[nodiscard]] const std::vector<Real>& values() const { return table_->values; }
  [[nodiscard]] const std::vector<Real>& breakpoints() const { return values(); }
  [[nodiscard]] bounds<Real> support() const { return {values().front(), values().back()}; }
  [[nodiscard]] Real survival(const Real& x) const { return share(size() - passed(x)); }
  [[nodiscard]] Real log_survival(const Real& x) const { return -table_->hazard[passed(x)]; }
  [[nodiscard]] Real cdf(const Real& x) const { return share(passed(x)); }
  [[nodiscard]] Real pdf(const Real& /*x*/) const { return 0; }
  [[nodiscard]] Real mean() const { return table_->partial_mean.back(); }

  [[nodiscard]] Real quantile(const Real& p) const {
    return first_value([&](std::size_t k) { return share(k) >= p; });
  }

  [[nodiscard]] Real inverse_survival(const Real& q) const {
    return first_value([&](std::size_t k) { return share(size() - k) <= q; });
  }

  [[nodiscard]] Real inverse_hazard(const Real& hazard) const {
    return first_value([&](std::size_t k) { return table_->hazard[k] >= hazard; });
  }

  [[nodiscard]] Real limited_mean(const Real& x) const {
    const std::size_t k = passed(x);
    return table_->partial_mean[k] + x * share(size() - k);
  }

  [[nodiscard]] Real stop_loss(const Real& x) const {
    const std::size_t k = passed(x);
    return table_->stop_loss[k] + (values()[k] - x) * share(size() - k);
  }

  void hazards(std::span<double> points) const requires std::same_as<Real, double> {
    const double largest = values().back();
    for (double& x : points) x = x >= largest ? infinity() : table_->hazard[passed(x)];
  }

  void inverse_hazards(std::span<double> hazard) const requires std::same_as<Real, double> {
    vector_expm1(hazard, {.scale = -1}, {.scale = -1});
    quantiles(hazard);
  }

  /// Replaces each probability in [0, 1] by its value.
  void quantiles(std::span<double> probabilities) const requires std::same_as<Real, double> {
    const double* sorted = values().data();
    const auto count = static_cast<double>(size());
    const auto last = static_cast<std::ptrdiff_t>(size()) - 1;
    for (double& p : probabilities) p = sorted[std::min(static_cast<std::ptrdiff_t>(p * count), last)];
  }

 private:
  std::size_t size() const { return values().size(); }
  Real share(std::size_t count) const { return Real(count) / Real(size()); }

  /// The least k in [0, size] for which `holds(k)`, which is false and then true. It has no branch to mispredict.
  template <std::predicate<std::size_t> Predicate>
  std::size_t first_index(const Predicate& holds) const {
    std::size_t first = 0;
    for (std::size_t length = size(); length > 1; length -= length / 2) {
      first += holds(first + length / 2 - 1) ? 0 : length / 2;
    }
    return holds(first) ? first : first + 1;
  }

  /// How many values are at most x.
  std::size_t passed(const Real& x) const {
    return first_index([&](std::size_t k) { return values()[k] > x; });
  }

  /// The least value such that `holds(k)` for the count k up to and including it.
  template <std::predicate<std::size_t> Predicate>
  Real first_value(const Predicate& holds) const {
    return values()[first_index([&](std::size_t k) { return holds(k + 1); })];
  }

  std::shared_ptr<const empirical_table<Real>> table_;
};

}  // namespace detail

/// Equal mass on each value of a sample. Copies share the data.
template <real Real = double>
struct empirical : detail::checked_law<detail::empirical_formulas<Real>> {
  explicit empirical(std::vector<Real> sample)
      : empirical::checked_law(detail::empirical_formulas<Real>(std::move(sample))) {}

  /// The sample in increasing order.
  [[nodiscard]] const std::vector<Real>& values() const { return formulas_of(*this).values(); }
};

}  // namespace ruin
