// A costly monotone function of a positive number, as polynomials on panels that the argument's bits select. A panel
// is fitted when first used and checked against the function; where it fails it is split, and at last left to the
// function itself. A value therefore never depends on which others were asked for before it.
//
// Not adaptive_fit.hpp, which fits a whole known range at once and leaves edges that must be searched. Here the range
// is every double, and a look-up is in the simulation's innermost loop.
#pragma once

#include <array>
#include <bit>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <numbers>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/core/real.hpp>
#include <ruin/detail/panels/interpolation.hpp>
#include <span>
#include <utility>
#include <vector>

namespace ruin::detail {

template <on_demand = void>
class function_table {
 public:
  explicit function_table(std::function<double(double)> exact) : exact_(std::move(exact)) {}

  void apply(std::span<double> values) {
    if (slots_.empty()) {
      slots_.assign(std::size_t{1} << (64 - top_shift), unknown);
      at_infinity_ = missing();
    }
    const std::int32_t* slots = slots_.data();
    const polynomial* panels = panels_.data();
    for (double& x : values) {
      const auto bits = std::bit_cast<std::uint64_t>(x);
      if (const std::int32_t slot = slots[bits >> top_shift]; slot > 0) [[likely]] {
        x = evaluate(panels[slot - 1], bits, top_shift);
      } else {
        x = look_further(x);
        slots = slots_.data();
        panels = panels_.data();
      }
    }
  }

 private:
  static constexpr std::size_t terms = 8;
  static constexpr unsigned top_shift = 49;  // Eight panels an octave.
  static constexpr unsigned split_bits = 4;
  static constexpr unsigned last_shift = top_shift - 2 * split_bits;
  // Other slots: a positive one is 1 + the index of a panel, a negative one is minus the place of its parts' slots.
  static constexpr std::int32_t unknown = 0;
  static constexpr std::int32_t untabulated = -1;

  struct alignas(64) polynomial {
    std::array<double, terms> c;
  };

  /// The polynomial's variable runs over [-1/2, 1/2) as the bits below `shift` count up.
  static double evaluate(const polynomial& p, std::uint64_t bits, unsigned shift) {
    const double t = std::bit_cast<double>((bits << (64 - shift) >> 12) | std::bit_cast<std::uint64_t>(1.0)) - 1.5;
    const double t2 = t * t;
    const double even = p.c[0] + t2 * (p.c[2] + t2 * (p.c[4] + t2 * p.c[6]));
    const double odd = p.c[1] + t2 * (p.c[3] + t2 * (p.c[5] + t2 * p.c[7]));
    return even + t * odd;
  }

  double look_further(double x) {
    if (x == infinity()) return is_nan(at_infinity_) ? at_infinity_ = exact_(x) : at_infinity_;
    if (!(x > 1e-300 && x < 1e300)) return exact_(x);
    const auto bits = std::bit_cast<std::uint64_t>(x);
    std::size_t place = bits >> top_shift;
    for (unsigned shift = top_shift;; shift -= split_bits) {
      if (slots_[place] == unknown) {
        const std::int32_t fitted = fit(bits >> shift << shift, shift);
        slots_[place] = fitted;
      }
      const std::int32_t slot = slots_[place];
      if (slot > 0) return evaluate(panels_[static_cast<std::size_t>(slot) - 1], bits, shift);
      if (slot == untabulated) return exact_(x);
      place = static_cast<std::size_t>(-slot) + ((bits >> (shift - split_bits)) & ((1U << split_bits) - 1));
    }
  }

  std::int32_t fit(std::uint64_t first, unsigned shift) {
    const double from = std::bit_cast<double>(first);
    const double to = std::bit_cast<double>(first + (std::uint64_t{1} << shift) - 1);
    const double at_from = exact_(from);
    const double at_to = exact_(to);
    if (!is_finite(at_from) && !is_finite(at_to)) return untabulated;
    const polynomial p = at_from == at_to ? polynomial{{at_from}} : interpolate(from, to);
    const auto agrees = [&](double x, double value) {
      const double error = evaluate(p, std::bit_cast<std::uint64_t>(x), shift) - value;
      return is_finite(value) && std::abs(error) <= 1e-12 * (5 + std::abs(value));
    };
    const double middle = from + (to - from) / 2;
    if (agrees(from, at_from) && agrees(to, at_to) && agrees(middle, exact_(middle))) {
      panels_.push_back(p);
      return static_cast<std::int32_t>(panels_.size());
    }
    if (shift == last_shift) return untabulated;
    const auto parts = static_cast<std::int32_t>(slots_.size());
    slots_.resize(slots_.size() + (1U << split_bits), unknown);
    return -parts;
  }

  /// Through Chebyshev points that leave out the ends, so that those can check the fit.
  [[nodiscard]] polynomial interpolate(double from, double to) const {
    std::array<double, terms> t{};
    polynomial p{};
    for (std::size_t i = 0; i < terms; ++i) {
      t[i] = std::cos(std::numbers::pi * (static_cast<double>(i) + 0.5) / terms) / 2;
      p.c[i] = exact_(from + (to - from) * (t[i] + 0.5));
    }
    return {powers_through(t, p.c)};
  }

  std::function<double(double)> exact_;
  std::vector<std::int32_t> slots_;
  std::vector<polynomial> panels_;
  double at_infinity_ = 0;
};

}  // namespace ruin::detail
