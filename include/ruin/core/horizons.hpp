#pragma once

#include <concepts>
#include <cstdint>
#include <limits>
#include <ruin/core/detail/checks.hpp>
#include <ruin/core/real.hpp>
#include <utility>

namespace ruin {
namespace detail {

template <real Real>
class horizon_time {
 public:
  [[nodiscard]] const Real& time() const { return time_; }

 protected:
  horizon_time(const char* who, const Real& time) : time_(time) { check_non_negative(who, "time", time); }

 private:
  Real time_;
};

}  // namespace detail

/// Ruin at or before a time.
template <real Real = double>
class within : public detail::horizon_time<Real> {
 public:
  explicit within(const Real& time) : detail::horizon_time<Real>("within", short_of_ever(time)) {}

 private:
  static const Real& short_of_ever(const Real& time) {
    detail::check(time != detail::infinity<Real>(), "within", "time", time, "be finite: use ruin::ever");
    return time;
  }
};

template <detail::number T>
requires(!real<T>) within(T)
->within<double>;

/// The surplus is below 0 at a time, whatever it has been before. With no premium that is the tail of the total loss.
template <real Real = double>
class at : public detail::horizon_time<Real> {
 public:
  explicit at(const Real& time) : detail::horizon_time<Real>("at", time) {}
};

template <detail::number T>
requires(!real<T>) at(T)
->at<double>;

/// Ruin at any time.
struct ever_t {};
inline constexpr ever_t ever{};

namespace detail {

class counted_horizon {
 public:
  [[nodiscard]] std::int64_t count() const { return count_; }

 protected:
  template <std::integral Integer>
  counted_horizon(const char* who, Integer count) : count_(static_cast<std::int64_t>(count)) {
    check(std::cmp_greater_equal(count, 0) && std::cmp_less_equal(count, 1'000'000'000'000), who, "count", count,
          "lie between 0 and 1e12");
  }

 private:
  std::int64_t count_;
};

template <class T>
inline constexpr bool is_within = false;
template <real Real>
inline constexpr bool is_within<within<Real>> = true;

template <class T>
inline constexpr bool is_at = false;

template <real Real>
inline constexpr bool is_at<at<Real>> = true;

}  // namespace detail

/// Ruin at or before a given claim.
struct first_claims : detail::counted_horizon {
  template <std::integral Integer>
  explicit first_claims(Integer n) : counted_horizon("first_claims", n) {}
};

/// Ruin in the first periods of a discrete-time model.
struct periods : detail::counted_horizon {
  template <std::integral Integer>
  explicit periods(Integer n) : counted_horizon("periods", n) {}
};

namespace detail {

template <class T>
concept at_horizon = is_at<T>;

template <class T>
concept timed_horizon = is_within<T> || is_at<T>;
template <class T>
concept ever_horizon = std::same_as<T, ever_t>;
template <class T>
concept first_claims_horizon = std::same_as<T, first_claims>;
template <class T>
concept periods_horizon = std::same_as<T, periods>;
template <class T>
concept continuous_horizon = timed_horizon<T> || ever_horizon<T> || first_claims_horizon<T>;

template <class T>
concept discrete_horizon = periods_horizon<T> || ever_horizon<T>;

template <real Real, continuous_horizon Horizon>
Real end_time(const Horizon& until) {
  if constexpr (timed_horizon<Horizon>) {
    return static_cast<Real>(until.time());
  } else {
    return infinity<Real>();
  }
}

template <continuous_horizon Horizon>
std::int64_t most_claims(const Horizon& until) {
  if constexpr (first_claims_horizon<Horizon>) {
    return until.count();
  } else {
    return std::numeric_limits<std::int64_t>::max();
  }
}

}  // namespace detail

template <class T>
concept horizon = detail::continuous_horizon<T> || detail::periods_horizon<T>;

}  // namespace ruin
