#include <cmath>
#include <cstddef>
#include <ruin/detail/numerics/fast_convolution.hpp>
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
