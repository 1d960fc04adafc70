// The kernels against the standard library in long double, on each instruction set that the machine has.
#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>
#include <limits>
#include <random>
#include <ruin/dependence/detail/arithmetic.hpp>
#include <ruin/detail/vector/random.hpp>
#include <ruin/detail/vector/vector_math.hpp>
#include <span>
#include <vector>

#include "support/catch.hpp"

namespace {

namespace detail = ruin::detail;
using limits = std::numeric_limits<double>;
constexpr double inf = limits::infinity();

/// The ends, then every binade, then the stretches where the kernels change case. A multiple of the lanes in all.
std::vector<double> arguments(double low, double high) {
  std::vector<double> x{0, limits::denorm_min(), limits::min(), 1, 709.78, 709.79, 745.1, 745.2, limits::max(), inf};
  std::mt19937_64 random(1);
  for (int i = 0; i < 20'000; ++i) {
    const double unit = static_cast<double>(random() >> 11) * 0x1p-53;
    x.push_back(std::bit_cast<double>(random() % std::bit_cast<std::uint64_t>(inf)));
    x.insert(x.end(), {3 * unit, 750 * unit, 1 + std::ldexp(unit - 0.5, -(i % 53)), std::ldexp(unit, -1022 - i % 52)});
  }
  for (std::size_t i = x.size(); i-- > 0;) x.push_back(-x[i]);
  std::erase_if(x, [&](double value) { return value < low || value > high; });
  x.resize(x.size() / detail::lanes * detail::lanes + detail::lanes, 1);
  return x;
}

double ulps(double actual, long double expected) {
  const auto rounded = static_cast<double>(expected);
  if (actual == rounded && std::isinf(actual)) return 0;
  if (!std::isfinite(actual) || std::isinf(rounded)) return inf;
  const double size = std::abs(rounded);
  const double ulp = size < limits::min() ? limits::denorm_min() : std::ldexp(1.0, std::ilogb(size) - 52);
  return static_cast<double>(std::abs(actual - expected) / ulp);
}

std::vector<detail::instruction_set> instruction_sets() {
  std::vector<detail::instruction_set> sets{detail::instruction_set::portable, detail::instruction_set::avx2,
                                            detail::instruction_set::avx512};
  std::erase_if(sets, [](detail::instruction_set each) { return each > detail::widest_instruction_set(); });
  return sets;
}

void check_values(const std::vector<double>& x, const std::vector<double>& y, long double (*exact)(long double),
                  double allowed) {
  double worst = 0, at = 0;
  for (std::size_t i = 0; i < x.size(); ++i) {
    const double error = ulps(y[i], exact(x[i]));
    if (error > worst) at = x[i];
    worst = std::max(worst, error);
  }
  CAPTURE(at);
  CHECK(worst <= allowed);
}

/// As the auto-vectoriser compiles it and, if it takes them, on rows.
template <class Kernel>
void check_kernel(const Kernel& kernel, long double (*exact)(long double), const std::vector<double>& x,
                  double allowed) {
  for (const detail::instruction_set chosen : instruction_sets()) {
    CAPTURE(chosen);
    std::vector<double> y(x.size());
    detail::vectorised(
        [kernel, in = x.data(), out = y.data(), rows = x.size() / detail::lanes] {
          detail::for_rows(rows, [&](std::size_t i, std::size_t /*lane*/) { out[i] = kernel(in[i]); });
        },
        chosen);
    check_values(x, y, exact, allowed);
    if constexpr (std::invocable<Kernel, detail::portable_row>) {
      y = x;
      y.push_back(limits::quiet_NaN());
      detail::row_map(y, kernel, chosen);
      check_values(x, y, exact, allowed);
      CHECK(std::isnan(y.back()));
    }
  }
}

}  // namespace

// Near 0.4, log1p and expm1 round an intermediate whose last place is coarser than the result's, which costs a unit.
TEST_CASE("the kernels are within two or three units in the last place") {
  SECTION("log") {
    check_kernel([](const auto& x) RUIN_DETAIL_INLINED { return detail::kernel::log(x); },
                 [](long double x) { return std::log(x); }, arguments(0, inf), 2);
  }
  SECTION("log1p") {
    check_kernel([](const auto& x) RUIN_DETAIL_INLINED { return detail::kernel::log1p_positive(x); },
                 [](long double x) { return std::log1p(std::max(x, 0.0L)); }, arguments(-inf, inf), 3);
  }
  SECTION("exp") {
    check_kernel([](const auto& x) RUIN_DETAIL_INLINED { return detail::kernel::exp(x); },
                 [](long double x) { return std::exp(x); }, arguments(-inf, inf), 2);
  }
  SECTION("expm1") {
    check_kernel([](const auto& x) RUIN_DETAIL_INLINED { return detail::kernel::expm1(x); },
                 [](long double x) { return std::expm1(x); }, arguments(-inf, inf), 3);
  }
  SECTION("square root") {
    check_kernel([](double x) { return detail::vector_arithmetic::root(x); },
                 [](long double x) { return std::sqrt(x); }, arguments(0, 1e200), 2);
  }
}

TEST_CASE("exact values stay exact, and NaN stays NaN") {
  const auto apply = [](void (*f)(std::span<double>, detail::affine, detail::affine), double x) {
    f(std::span(&x, 1), {}, {});
    return x;
  };
  CHECK(apply(detail::vector_log, 1) == 0);
  CHECK(apply(detail::vector_log1p_positive, 0) == 0);
  CHECK(apply(detail::vector_exp, 0) == 1);
  CHECK(apply(detail::vector_exp, -inf) == 0);
  CHECK(apply(detail::vector_expm1, 0) == 0);
  CHECK(apply(detail::vector_expm1, -inf) == -1);
  CHECK(std::isnan(apply(detail::vector_log, -1)));
  for (const auto f :
       {detail::vector_log<>, detail::vector_log1p_positive<>, detail::vector_exp<>, detail::vector_expm1<>}) {
    CHECK(std::isnan(apply(f, limits::quiet_NaN())));
  }
}

TEST_CASE("spans of any length and offset get the same bits, and their neighbours are left alone") {
  std::vector<double> whole(40, 0.3);
  detail::vector_exp(whole, {.scale = 2, .shift = 1}, {.scale = 3, .shift = -1});
  CHECK(close(whole[0], 3 * std::exp(1.6) - 1, 1e-15));
  for (std::size_t length = 0; length < 35; ++length) {
    std::vector<double> values(40, 0.3);
    std::vector<double> expected = values;
    std::fill_n(expected.begin() + 3, length, whole[0]);
    detail::vector_exp(std::span(values).subspan(3, length), {.scale = 2, .shift = 1}, {.scale = 3, .shift = -1});
    CHECK(values == expected);
  }
}

TEST_CASE("the generators give their known answers") {
  // The first outputs of SplitMix64 from 0, and of xoshiro256++ from the state 1, 2, 3, 4.
  CHECK(detail::split_mix(detail::golden_gamma) == 0xe220a8397b1dcdaf);
  detail::xoshiro<std::uint64_t> one{1, 2, 3, 4};
  for (const std::uint64_t expected : {41943041ULL, 58720359ULL, 3588806011781223ULL, 3591011842654386ULL})
    CHECK(one.next() == expected);
  // Paths 48 and 63 of seed 7, from the two algorithms in Python's integers.
  for (const detail::instruction_set chosen : instruction_sets()) {
    detail::random_lanes<> random;
    random.start(7, 3);
    std::vector<double> draws(100 * detail::lanes);
    random.uniforms(draws, chosen);
    CHECK(draws.front() == 0x1.a6eb465ea3399p-1);
    CHECK(draws.back() == 0x1.3beba4fa59477p-1);
    CHECK(random.uniform(15) == 0x1.0b8680f1d38b3p-1);
  }
}
