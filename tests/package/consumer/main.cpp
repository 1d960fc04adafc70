// Quick to compile: shows that the target brings the headers, C++20 and each dependency.
#include <Eigen/Core>
#include <boost/version.hpp>
#include <cmath>
#include <cstdlib>
#include <ruin/laws/lomax.hpp>
#include <thread>

static_assert(BOOST_VERSION >= 107400 && EIGEN_WORLD_VERSION >= 3);

int main() {
  double tail = 0;
  std::thread([&tail] { tail = ruin::lomax({.shape = 3, .scale = 2}).survival(4); }).join();
  return std::abs(27 * tail - 1) < 1e-14 ? EXIT_SUCCESS : EXIT_FAILURE;
}
