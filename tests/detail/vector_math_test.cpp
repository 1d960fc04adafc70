// The kernels against the standard library in long double, on each instruction set that the machine has.
#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>
#include <limits>
#include <random>
#include <ruin/dependence/arithmetic.hpp>
#include <ruin/detail/vector_math.hpp>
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

template <double (*Kernel)(double)>
void check_kernel(long double (*exact)(long double), const std::vector<double>& x, double allowed) {
  std::vector<double> y(x.size());
  const auto loop = [in = x.data(), out = y.data(), rows = x.size() / detail::lanes] {
    detail::for_rows(rows, [&](std::size_t i, std::size_t /*lane*/) { out[i] = Kernel(in[i]); });
  };
  const auto compare = [&](const char* instruction_set) {
    double worst = 0;
    double at = 0;
    for (std::size_t i = 0; i < x.size(); ++i) {
      const double error = ulps(y[i], exact(x[i]));
      if (error > worst) at = x[i];
      worst = std::max(worst, error);
    }
    CAPTURE(instruction_set, at);
    CHECK(worst <= allowed);
    std::fill(y.begin(), y.end(), limits::quiet_NaN());
  };
  detail::vectorised(loop);
  compare("widest");
#if defined(__GNUC__) && defined(__x86_64__)
  detail::run_portable(loop);
  compare("portable");
  if (detail::widest_instruction_set() == detail::instruction_set::avx512) {
    detail::run_avx2(loop);
    compare("avx2");
  }
#endif
}

}  // namespace

// Near 0.4, log1p and expm1 round an intermediate whose last place is coarser than the result's, which costs a unit.
TEST_CASE("the kernels are within two or three units in the last place") {
  SECTION("log") {
    check_kernel<detail::kernel::log>([](long double x) { return std::log(x); }, arguments(0, inf), 2);
  }
  SECTION("log1p") {
    check_kernel<detail::kernel::log1p_positive>([](long double x) { return std::log1p(std::max(x, 0.0L)); },
                                                 arguments(-inf, inf), 3);
  }
  SECTION("exp") {
    check_kernel<detail::kernel::exp>([](long double x) { return std::exp(x); }, arguments(-inf, inf), 2);
  }
  SECTION("expm1") {
    check_kernel<detail::kernel::expm1>([](long double x) { return std::expm1(x); }, arguments(-inf, inf), 3);
  }
  SECTION("square root") {
    check_kernel<detail::vector_arithmetic::root>([](long double x) { return std::sqrt(x); }, arguments(0, 1e200), 2);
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
  for (const auto f : {detail::vector_log, detail::vector_log1p_positive, detail::vector_exp, detail::vector_expm1}) {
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
