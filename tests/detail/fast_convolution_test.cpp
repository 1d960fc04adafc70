#include <cmath>
#include <complex>
#include <cstddef>
#include <numbers>
#include <ruin/detail/numerics/fast_convolution.hpp>
#include <ruin/detail/numerics/fourier.hpp>
#include <vector>

#include "support/catch.hpp"

TEST_CASE("A convolution of two geometric sequences keeps its digits as it falls") {
  constexpr double decay = 0.02;
  for (const std::size_t terms : {std::size_t{3}, std::size_t{65}, std::size_t{1000}}) {
    for (const std::size_t size : {std::size_t{1}, std::size_t{100}, std::size_t{1024}, std::size_t{1500}}) {
      std::vector<double> kernel(terms), in(size), out(size);
      for (std::size_t j = 0; j < terms; ++j) kernel[j] = std::exp(-decay * static_cast<double>(j));
      for (std::size_t j = 0; j < size; ++j) in[j] = std::exp(-decay * static_cast<double>(j));
      ruin::detail::fast_convolution<> convolution(kernel, size, decay);
      convolution.apply(in, out);
      double worst = 0;
      for (std::size_t j = 0; j < size; ++j) {
        const double expected = static_cast<double>(j < terms ? j + 1 : terms) * in[j];
        worst = std::fmax(worst, std::abs(out[j] - expected) / (convolution.noise(in, j) + 1e-14 * expected));
        REQUIRE(std::abs(out[j] / expected - 1) < 1e-11);
      }
      CAPTURE(terms, size);
      CHECK(worst <= 1);
    }
  }
}

TEST_CASE("The Fourier transform of a geometric sequence is its closed sum") {
  constexpr double ratio = 0.9;
  ruin::detail::fourier<> fft;
  for (const std::size_t size : {64U, 1U, 2U, 4U, 8U, 16U, 1024U}) {
    ruin::detail::complex_grid grid(size);
    for (std::size_t j = 0; j < size; ++j) grid.add(j, std::pow(ratio, j));
    fft.transform(grid);
    for (std::size_t n = 0; n < size; ++n) {
      const auto step = std::polar(ratio, 2 * std::numbers::pi * static_cast<double>(n) / static_cast<double>(size));
      CAPTURE(size, n);
      REQUIRE(std::abs(grid[fft.place(n, size)] - (1 - std::pow(ratio, size)) / (1.0 - step)) < 1e-12);
    }
  }
}
