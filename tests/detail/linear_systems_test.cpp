#include <complex>
#include <cstddef>
#include <ruin/detail/numerics/dense_lu.hpp>
#include <vector>

#include "support/catch.hpp"

namespace {

/// The rows of a matrix with a heavy diagonal, reversed so that it needs pivoting, and scaled over 40 powers of ten.
/// The solution for side s is x_j = (1 + j + s) times `unit`.
template <ruin::detail::solver_scalar Scalar>
void check_solutions(std::size_t size, std::size_t sides, std::size_t band, Scalar unit) {
  CAPTURE(size, sides, band);
  const auto solution = [unit](std::size_t j, std::size_t s) { return static_cast<double>(1 + j + s) * unit; };
  ruin::detail::dense_system<Scalar> system(size, sides);
  std::vector<Scalar> first_side(size);
  for (std::size_t i = 0; i < size; ++i) {
    const std::size_t row = size - 1 - i;
    for (std::size_t j = i > band ? i - band : 0; j < size && j <= i + band; ++j) {
      const auto phase = static_cast<double>(i * i + 3 * i * j);
      const Scalar wave = std::cos(phase) + unit * std::sin(2 * phase);
      const Scalar entry = (wave + (i == j ? 30.0 : 0.0)) * (i % 2 == 0 ? 1e20 : 1e-20);
      system.add(row, j, entry);
      for (std::size_t s = 0; s < sides; ++s) system.add(row, size + s, entry * solution(j, s));
      first_side[row] += entry * solution(j, 0);
    }
  }
  system.solve();
  const auto error = [&](const auto& found, std::size_t s) {
    double sum = 0;
    for (std::size_t j = 0; j < size; ++j) sum += std::abs(found(j) / solution(j, s) - 1.0);
    return sum;
  };
  for (std::size_t s = 0; s < sides; ++s) CHECK(error([&](std::size_t j) { return system(j, size + s); }, s) < 1e-12);
  if constexpr (std::same_as<Scalar, double>) {
    system.solve_again(first_side);
    CHECK(error([&](std::size_t j) { return first_side[j]; }, 0) < 1e-12);
  }
}

}  // namespace

TEST_CASE("real and complex systems give back the solutions that made them, dense or banded") {
  for (const std::size_t size : {1U, 7U, 12U, 16U, 17U, 75U}) {
    for (const std::size_t band : {1U, 100U}) {
      check_solutions(size, 1 + size / 4, band, 0.5);
      check_solutions(size, 1 + size / 4, band, std::complex<double>(0.6, -0.8));
    }
  }
}
