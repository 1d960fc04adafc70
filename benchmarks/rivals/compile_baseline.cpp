// The yardstick for compile time: one Boost.Math quadrature and one Eigen solve.
#include <Eigen/Dense>
#include <boost/math/quadrature/gauss_kronrod.hpp>
#include <cmath>
#include <cstdio>

int main() {
  const double area =
      boost::math::quadrature::gauss_kronrod<double, 21>::integrate([](double t) { return std::exp(-t); }, 0, 1);
  const Eigen::VectorXd x = Eigen::MatrixXd{{2, 1}, {1, 3}}.partialPivLu().solve(Eigen::VectorXd{{area, 1}});
  std::printf("%g\n", x[0]);
}
