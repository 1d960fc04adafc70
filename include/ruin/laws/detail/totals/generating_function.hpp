// The number N of claims in a total, by its generating function G(z) = E z^N. With z = 1 + w, the Poisson, binomial and
// negative binomial laws are one family,
//
//   log G = -log(1 - k mean w) / k,   (1)
//
// for a dispersion k of 0, -1 / trials and 1 / size. Any other count is a list of chances.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/core/real.hpp>
#include <ruin/detail/numerics/complex.hpp>
#include <ruin/laws/detail/claim_number.hpp>
#include <vector>

namespace ruin::detail {

/// Consecutive chances of a count.
struct count_list {
  std::int64_t first = 0;
  std::vector<double> chances{};

  /// Their part of the mean.
  [[nodiscard]] double mean() const {
    double sum = 0;
    for (std::size_t j = 0; j < chances.size(); ++j)
      sum += (static_cast<double>(first) + static_cast<double>(j)) * chances[j];
    return sum;
  }

  /// The logarithm of their part of G(z).
  [[nodiscard]] double log_at(double z) const {
    double sum = 0;
    for (std::size_t j = chances.size(); j-- > 0;) sum = sum * z + chances[j];
    return std::log(sum) + static_cast<double>(first) * std::log(z);
  }
};

/// Where G is wanted, and the exponent of a factor that brings it to a size near 1.
struct generating_point {
  complex_number w;
  complex_number shift;
  complex_number centred;  ///< mean w + shift, which for many claims is far smaller than either.
};

struct generated {
  complex_number value;
  double slope;     ///< The size of its derivative in w.
  double rounding;  ///< Of its own arithmetic, over epsilon.
};

/// The terms of G with more than `fewest` claims.
template <on_demand = void>
class generating_function {
 public:
  generating_function(const claim_number& count, std::int64_t fewest)
      : mass(count.survival(fewest)), count_mean_(count.mean), dispersion_(count.dispersion) {
    constexpr double negligible = 1e-45;
    const auto list = [&](std::int64_t first, std::int64_t last) {
      count_list made{first};
      for (std::int64_t n = first; n <= last; ++n) made.chances.push_back(count.pmf(n));
      while (!made.chances.empty() && made.chances.back() == 0) made.chances.pop_back();
      for (; !made.chances.empty() && made.chances[0] == 0; ++made.first) made.chances.erase(made.chances.begin());
      if (!made.chances.empty()) rise_ = std::max(rise_, -std::log(made.chances[0]));
      return made;
    };
    wanted_ =
        dispersion_ ? list(fewest + 1, fewest + short_count) : list(std::max(count.first, fewest + 1), count.last);
    if (dispersion_ && fewest >= 0 && count.survival(fewest + short_count) <= negligible * mass) dispersion_.reset();
    if (dispersion_) head_ = list(0, fewest);
    log_head_ = head_.log_at(1);
    const double claims = dispersion_ ? count.mean - head_.mean() : wanted_.mean();
    if (mass > 0) mean = std::max(claims / mass, static_cast<double>(fewest + 1));
  }

  /// The logarithm, for a real w. Where the first terms cancel the rest, it is raised to stand for their rounding.
  [[nodiscard]] double log_at(double w) const {
    constexpr double cancelled = 1e-4;
    const double z = std::max(1 + w, epsilon());
    if (is_summed(z)) return wanted_.log_at(z);
    const double k = *dispersion_, y = std::max(-k * count_mean_ * w, k < 0 ? epsilon() - 1 : -1);
    const double whole = k == 0 ? count_mean_ * w : -std::log1p(y) / k;
    return is_finite(whole) ? whole + std::log(std::max(-std::expm1(head_.log_at(z) - whole), cancelled)) : infinity();
  }

  [[nodiscard]] generated at(const generating_point& point) const {
    if (is_summed(std::sqrt(std::norm(1.0 + point.w)))) return listed(wanted_, point);
    const double k = *dispersion_;
    const complex_number y = -k * count_mean_ * point.w;
    const bool near = std::norm(y) < 1.0 / 16;
    const complex_number bend = k == 0 ? 0 : (near ? log_excess(y) : log_one_plus(y)) / -k;
    const complex_number base = near ? point.centred : point.shift, whole = std::exp(base + bend);
    const double size = magnitude(whole);
    generated found{whole, count_mean_ * size / std::max(magnitude(1.0 + y), epsilon()), 0};
    if (size > 0) found.rounding = size * (2 + magnitude(base) + magnitude(bend));
    if (head_.chances.empty() || is_unfelt(point)) return found;
    const generated head = listed(head_, point);
    return {whole - head.value, found.slope + head.slope, found.rounding + head.rounding};
  }

  /// G - 1, with its digits near z = 1. Only for all the terms.
  [[nodiscard]] generated less_one(complex_number w) const {
    if (dispersion_) {
      const double k = *dispersion_;
      const complex_number y = -k * count_mean_ * w, value = exp_less_one(k == 0           ? count_mean_ * w
                                                                          : 1.0 + y == 0.0 ? -infinity()
                                                                                           : log_one_plus(y) / -k);
      return {value, count_mean_ * magnitude(1.0 + value) / std::max(magnitude(1.0 + y), epsilon()),
              2 * magnitude(value)};
    }
    // G - 1 = w * the sum of P(N > n) z^n.
    complex_number sum = 0;
    double later = 0, size = 0;
    for (auto n = wanted_.first + std::ssize(wanted_.chances) - 1; n > 0; --n) {
      later += n >= wanted_.first ? wanted_.chances[static_cast<std::size_t>(n - wanted_.first)] : 0;
      sum = times(sum, 1.0 + w) + later;
      size = std::max(size, magnitude(sum));
    }
    return {times(w, sum), 2 * size, 2 * magnitude(w) * size};
  }

  /// The work of `at`, in terms summed.
  [[nodiscard]] std::size_t terms() const { return wanted_.chances.size() + head_.chances.size(); }

  double mass;
  double mean = 0;  ///< Of N, given that it is so large.

 private:
  static constexpr std::int64_t short_count = 64;

  /// For a small z the first terms would cancel nearly all of (1), and a short list of the next ones is enough.
  [[nodiscard]] bool is_summed(double radius) const {
    constexpr double negligible = 1e-17;
    if (!dispersion_) return true;
    return !head_.chances.empty() && radius < 0.9 && !wanted_.chances.empty() &&
           mass * std::exp(short_count * std::log(radius)) < negligible * wanted_.chances[0];
  }

  /// Whether the first terms are lost beside a value near 1.
  [[nodiscard]] bool is_unfelt(const generating_point& point) const {
    constexpr double lost = -50;
    const auto last = static_cast<double>(head_.first + std::ssize(head_.chances));
    return log_head_ + point.shift.real() + last * std::max(std::norm(1.0 + point.w) - 1, 0.0) / 2 < lost;
  }

  /// log(1 + y) - y, for |y| below 1/4.
  static complex_number log_excess(complex_number y) {
    constexpr int terms = 28;
    complex_number sum = 0;
    for (int j = terms; j >= 2; --j) sum = 1.0 / j - times(y, sum);
    return -times(times(y, y), sum);
  }

  [[nodiscard]] generated listed(const count_list& list, const generating_point& point) const {
    const std::vector<double>& chances = list.chances;
    const double deepest = 45 + rise_;  // A later term is nothing.
    const complex_number z = 1.0 + point.w, log_z = z == 0.0 ? complex_number(-deepest) : log_one_plus(point.w);
    const double needed = log_z.real() < 0 ? 1 - deepest / log_z.real() : infinity(), radius = std::exp(log_z.real());
    complex_number sum = 0, slope = 0;
    double size = 0;
    for (auto j = static_cast<std::size_t>(std::min(needed, static_cast<double>(chances.size()))); j-- > 0;) {
      slope = times(slope, z) + sum;
      sum = times(sum, z) + chances[j];
      size = size * radius + chances[j];
    }
    if (!(size > 0)) return {};
    const auto power = static_cast<double>(list.first);
    const complex_number exponent = point.shift + power * log_z + std::log(size), factor = std::exp(exponent);
    const double share = magnitude(sum) / size;
    return {times(factor, sum / size), magnitude(factor) * (magnitude(slope) / size + power * share / radius),
            magnitude(factor) * (2 + share * (magnitude(point.shift) + power * magnitude(log_z)))};
  }

  double count_mean_;
  std::optional<double> dispersion_;
  double rise_ = 0;  ///< The logarithm of the most that a list can rise by.
  double log_head_ = 0;
  count_list wanted_, head_;  ///< Under (1), the first of the terms, and those before them.
};

}  // namespace ruin::detail
