// Laws on 0, 1, 2, ...: how many claims a year has, or how many delayed ones an accident. All of these have an
// exponential moment.
#pragma once

#include <boost/math/special_functions/beta.hpp>
#include <cmath>
#include <concepts>
#include <cstdint>
#include <ruin/core/detail/checks.hpp>
#include <ruin/detail/special/gamma_tail.hpp>
#include <ruin/detail/special/math_policy.hpp>

namespace ruin {

/// A law of a count M: `pmf(k)` is P(M = k) and `survival(k)` is P(M > k).
template <class Count>
concept count_law = std::copy_constructible<Count> && requires(const Count& m, std::int64_t k) {
  { m.mean() } -> real;
  { m.pmf(k) } -> real;
  { m.survival(k) } -> real;
};

template <real Real = double>
struct poisson_count_parameters {
  Real mean = detail::missing<Real>();
};

template <real Real = double>
class poisson_count {
 public:
  using value_type = Real;

  explicit poisson_count(const poisson_count_parameters<Real>& p) : mean_(p.mean) {
    detail::check_non_negative("poisson_count", "mean", p.mean);
  }

  [[nodiscard]] Real mean() const { return mean_; }
  [[nodiscard]] Real pmf(std::int64_t k) const { return k < 0 ? Real(0) : detail::gamma_pdf(Real(Real(k) + 1), mean_); }

  [[nodiscard]] Real survival(std::int64_t k) const {
    return k < 0 ? Real(1) : detail::gamma_cdf(Real(Real(k) + 1), mean_);
  }

 private:
  Real mean_;
};

/// Always the same count.
template <real Real = double>
class fixed_count {
 public:
  using value_type = Real;

  template <std::integral Integer>
  explicit fixed_count(Integer count) : count_(static_cast<std::int64_t>(count)) {
    detail::check(count_ >= 0, "fixed_count", "count", count, "lie between 0 and 2^63 - 1");
  }

  [[nodiscard]] Real mean() const { return Real(count_); }
  [[nodiscard]] Real pmf(std::int64_t k) const { return k == count_ ? 1 : 0; }
  [[nodiscard]] Real survival(std::int64_t k) const { return k < count_ ? 1 : 0; }

 private:
  std::int64_t count_;
};

template <real Real = double>
struct geometric_count_parameters {
  Real mean = detail::missing<Real>();
};

/// Starts at 0: P(M > k) = (mean / (1 + mean))^(k + 1).
template <real Real = double>
class geometric_count {
 public:
  using value_type = Real;

  explicit geometric_count(const geometric_count_parameters<Real>& p) : mean_(p.mean) {
    detail::check_non_negative("geometric_count", "mean", p.mean);
  }

  [[nodiscard]] Real mean() const { return mean_; }
  [[nodiscard]] Real pmf(std::int64_t k) const { return k < 0 ? Real(0) : Real(survival(k - 1) / (1 + mean_)); }

  [[nodiscard]] Real survival(std::int64_t k) const {
    using std::exp;
    using std::log1p;
    if (k < 0 || mean_ == 0) return k < 0 ? 1 : 0;
    return exp(-(Real(k) + 1) * log1p(1 / mean_));
  }

 private:
  Real mean_;
};

template <real Real = double>
struct binomial_count_parameters {
  std::int64_t trials = -1;
  Real probability = detail::missing<Real>();
};

template <real Real = double>
class binomial_count {
 public:
  using value_type = Real;

  explicit binomial_count(const binomial_count_parameters<Real>& p) : trials_(p.trials), chance_(p.probability) {
    detail::check(p.trials >= 0, "binomial_count", "trials", p.trials, "be given and non-negative");
    detail::check_probability("binomial_count", "probability", p.probability);
  }

  [[nodiscard]] Real mean() const { return Real(trials_) * chance_; }

  [[nodiscard]] Real pmf(std::int64_t k) const {
    if (k < 0 || k > trials_) return 0;
    if (chance_ == 0 || chance_ == 1) return k == (chance_ == 0 ? 0 : trials_) ? 1 : 0;
    return boost::math::ibeta_derivative(Real(Real(k) + 1), Real(Real(trials_ - k) + 1), chance_,
                                         detail::math_policy()) /
           (Real(trials_) + 1);
  }

  [[nodiscard]] Real survival(std::int64_t k) const {
    if (k < 0 || k >= trials_) return k < 0 ? 1 : 0;
    return boost::math::ibeta(Real(k + 1), Real(trials_ - k), chance_, detail::math_policy());
  }

  friend std::int64_t trials_of(const binomial_count& count) { return count.trials_; }

 private:
  std::int64_t trials_;
  Real chance_;
};

template <real Real = double>
struct negative_binomial_count_parameters {
  Real size = detail::missing<Real>();
  Real mean = detail::missing<Real>();
};

/// Poisson with a gamma mean of shape `size`: the variance is mean + mean^2 / size.
template <real Real = double>
class negative_binomial_count {
 public:
  using value_type = Real;

  explicit negative_binomial_count(const negative_binomial_count_parameters<Real>& p) : size_(p.size), mean_(p.mean) {
    detail::check_positive("negative_binomial_count", "size", p.size);
    detail::check_non_negative("negative_binomial_count", "mean", p.mean);
  }

  [[nodiscard]] Real mean() const { return mean_; }

  // Both members pass Boost the smaller of the two chances, because it forms the other by subtraction.
  [[nodiscard]] Real pmf(std::int64_t k) const {
    if (k < 0 || mean_ == 0) return k == 0 ? 1 : 0;
    const Real next = Real(k) + 1;
    const Real density = mean_ < size_ ? boost::math::ibeta_derivative(next, size_, failure(), detail::math_policy())
                                       : boost::math::ibeta_derivative(size_, next, success(), detail::math_policy());
    return density * success() / (size_ + Real(k));
  }

  [[nodiscard]] Real survival(std::int64_t k) const {
    if (k < 0) return 1;
    const Real next = Real(k) + 1;
    // Below the mean Boost turns to the larger chance itself, and loses as many digits as size / mean has.
    if (Real(k) <= mean_ && mean_ >= 1 && mean_ < 1e9 && size_ > 100 * mean_) return 1 - summed_cdf(k);
    return mean_ < size_ ? boost::math::ibeta(next, size_, failure(), detail::math_policy())
                         : boost::math::ibetac(size_, next, success(), detail::math_policy());
  }

  friend Real size_of(const negative_binomial_count& count) { return count.size_; }

 private:
  Real summed_cdf(std::int64_t k) const {
    Real term = pmf(k);
    Real sum = term;
    for (; k > 0 && term > detail::epsilon<Real>() * 1e-6; --k) {
      term *= Real(k) / ((size_ + Real(k - 1)) * failure());
      sum += term;
    }
    return sum;
  }

  Real success() const { return size_ / (size_ + mean_); }
  Real failure() const { return mean_ / (size_ + mean_); }

  Real size_;
  Real mean_;
};

}  // namespace ruin
