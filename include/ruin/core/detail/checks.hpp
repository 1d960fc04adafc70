// One wording for every bad argument. Each check is written so that NaN fails it.
#pragma once

#include <array>
#include <charconv>
#include <concepts>
#include <ruin/core/errors.hpp>
#include <ruin/core/real.hpp>
#include <stdexcept>
#include <string>
#include <string_view>

namespace ruin::detail {

template <class T>
concept number = real<T> || std::integral<T> || std::floating_point<T>;

/// The shortest text that reads back as the value, whatever the locale.
template <number T>
std::string text(const T& value) {
  if constexpr (std::integral<T>) {
    return std::to_string(value);
  } else {
    const auto x = static_cast<double>(value);
    if (is_nan(x)) return "NaN";
    std::array<char, 32> buffer{};
    return {buffer.data(), std::to_chars(buffer.data(), buffer.data() + buffer.size(), x).ptr};
  }
}

/// Throws "who: name is value, but must rule".
template <number T>
[[noreturn]] void reject(std::string_view who, std::string_view name, const T& value, std::string_view rule) {
  std::string message(who);
  message.append(": ").append(name).append(" is ").append(text(value)).append(", but must ").append(rule);
  throw std::domain_error(message);
}

template <number T>
void check(bool holds, std::string_view who, std::string_view name, const T& value, std::string_view rule) {
  if (!holds) reject(who, name, value, rule);
}

template <real Real>
void check_finite(std::string_view who, std::string_view name, const Real& value) {
  check(is_finite(value), who, name, value, "be finite");
}

template <real Real>
void check_positive(std::string_view who, std::string_view name, const Real& value) {
  check(value > 0 && is_finite(value), who, name, value, "be positive and finite");
}

template <real Real>
void check_non_negative(std::string_view who, std::string_view name, const Real& value) {
  check(value >= 0 && is_finite(value), who, name, value, "be non-negative and finite");
}

template <real Real>
void check_probability(std::string_view who, std::string_view name, const Real& value) {
  check(value >= 0 && value <= 1, who, name, value, "lie in [0, 1]");
}

template <real Real>
void check_open_probability(std::string_view who, std::string_view name, const Real& value) {
  check(value > 0 && value < 1, who, name, value, "lie strictly between 0 and 1");
}

/// Throws convergence_error, worded "who: what did not converge: ...".
template <real Real>
[[noreturn]] void fail_to_converge(std::string_view who, std::string_view what, const Real& estimate,
                                   const Real& error) {
  std::string message(who);
  message.append(": ").append(what).append(" did not converge: the best estimate is ").append(text(estimate));
  message.append(", with an error of about ").append(text(error));
  throw convergence_error(message, static_cast<double>(estimate), static_cast<double>(error));
}

}  // namespace ruin::detail
