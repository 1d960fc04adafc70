// The general numerics that the library writes itself, beside Boost.Math's and Eigen's. Their headers quote the ratios.
#include <benchmark/benchmark.h>

#include <Eigen/LU>
#include <algorithm>
#include <array>
#include <boost/math/differentiation/autodiff.hpp>
#include <boost/math/tools/toms748_solve.hpp>
#include <cmath>
#include <complex>
#include <cstddef>
#include <cstdint>
#include <ruin/detail/numerics/dense_lu.hpp>
#include <ruin/detail/numerics/fourier.hpp>
#include <ruin/detail/numerics/jet.hpp>
#include <ruin/detail/numerics/roots.hpp>
#include <unsupported/Eigen/FFT>
#include <vector>

namespace {

namespace detail = ruin::detail;
using complex = std::complex<double>;

// One panel of a finite horizon: 16 complex unknowns for each state.

Eigen::MatrixXcd panel_matrix(Eigen::Index size) {
  return Eigen::MatrixXcd::NullaryExpr(size, size, [](Eigen::Index i, Eigen::Index j) {
    return std::polar(1.0, static_cast<double>(i * i + 3 * i * j)) + (i == j ? 9.0 : 0.0);
  });
}

void lu_ruin(benchmark::State& state) {
  const auto size = static_cast<std::size_t>(state.range(0));
  const Eigen::MatrixXcd a = panel_matrix(state.range(0));
  detail::dense_system<complex> system(size, 1);
  for ([[maybe_unused]] auto round : state) {
    system.clear();
    for (std::size_t i = 0; i < size; ++i) {
      for (std::size_t j = 0; j < size; ++j) system.add(i, j, a.data()[i + size * j]);
      system.add(i, size, 1);
    }
    system.solve();
  }
  state.counters["check"] = system(0, size).real();
}

void lu_rival(benchmark::State& state) {
  const Eigen::MatrixXcd a = panel_matrix(state.range(0));
  Eigen::PartialPivLU<Eigen::MatrixXcd> lu(a.rows());
  Eigen::VectorXcd x(a.rows());
  for ([[maybe_unused]] auto round : state) x = lu.compute(a).solve(Eigen::VectorXcd::Ones(a.rows()));
  state.counters["check"] = x(0).real();
}

// One line of a total's transform. Both keep their roots between calls, and both leave the values in order.

std::vector<complex> line_terms(std::size_t size) {
  std::vector<complex> terms;
  for (std::size_t j = 0; j < size; ++j) terms.push_back(std::polar(1.0, static_cast<double>(j * j)));
  return terms;
}

void fft_ruin(benchmark::State& state) {
  const auto size = static_cast<std::size_t>(state.range(0));
  const std::vector<complex> terms = line_terms(size);
  std::vector<complex> values(size);
  std::vector<std::size_t> places(size);
  detail::fourier<> fft;
  for (std::size_t n = 0; n < size; ++n) places[n] = fft.place(n, size);
  for ([[maybe_unused]] auto round : state) {
    detail::complex_grid grid(size);
    for (std::size_t j = 0; j < size; ++j) grid.add(j, terms[j]);
    fft.transform(grid);
    for (std::size_t n = 0; n < size; ++n) values[n] = grid[places[n]];
  }
  state.counters["check"] = values[3].real();
}

void fft_rival(benchmark::State& state) {
  const std::vector<complex> terms = line_terms(static_cast<std::size_t>(state.range(0)));
  std::vector<complex> values;
  Eigen::FFT<double> fft;
  fft.SetFlag(Eigen::FFT<double>::Unscaled);
  for ([[maybe_unused]] auto round : state) fft.inv(values, terms);
  state.counters["check"] = values[3].real();
}

// Quantiles from a tail alone, searched from 1: in units from 1e-12 to 1e12, of a smooth law and of one with atoms.

double rival_crossing(detail::real_function<double> f) {
  std::uintmax_t most = 10'000;
  return boost::math::tools::bracket_and_solve_root(f, 1.0, 2.0, true, boost::math::tools::eps_tolerance<double>(),
                                                    most)
      .second;
}

double our_crossing(detail::real_function<double> f) { return detail::positive_crossing(f, 1.0); }

void roots(benchmark::State& state, double (*crossing)(detail::real_function<double>), bool atoms) {
  double sum = 0, calls = 0;
  for ([[maybe_unused]] auto round : state) {
    sum = calls = 0;
    for (const double unit : {1e-12, 1e-6, 1e-3, 1.0, 1e3, 1e6, 1e12}) {
      for (const double hazard : {0.1, 1.0, 5.0, 20.0}) {
        const auto excess = [&](double x) {
          ++calls;
          return 1.5 * std::log1p(atoms ? std::floor(x / unit) : x / unit) - hazard;
        };
        sum += std::log(crossing(excess) / unit);
      }
    }
  }
  state.counters["check"] = sum;
  state.counters["calls"] = calls;
}

// The gradient and Hessian of a Burr log-likelihood of 1,000 losses.

template <class Number>
Number burr_likelihood(const Number& log_outer, const Number& log_inner, const Number& offset) {
  const Number outer = exp(log_outer), inner = exp(log_inner);
  Number sum = offset * 0.0;
  for (int i = 0; i < 1000; ++i) {
    const Number u = inner * (i / 200.0 - 2) - offset, hazard = log(exp(u) + 1.0);
    sum = sum + u - hazard + log_outer + log_inner - outer * hazard;
  }
  return sum;
}

void jets_ruin(benchmark::State& state) {
  std::array<double, 3> at{0.1, 0.2, 0.3};
  double mixed = 0;
  for ([[maybe_unused]] auto round : state) {
    benchmark::DoNotOptimize(at);
    const auto [a, b, c] = detail::jet<double, 3>::variables(at);
    const auto all = burr_likelihood(a, b, c);
    benchmark::DoNotOptimize(all);
    mixed = all.second[4];
  }
  state.counters["check"] = mixed;
}

void jets_rival(benchmark::State& state) {
  using number = boost::math::differentiation::autodiff_fvar<double, 2, 2, 2>;
  std::array<double, 3> at{0.1, 0.2, 0.3};
  double mixed = 0;
  for ([[maybe_unused]] auto round : state) {
    benchmark::DoNotOptimize(at);
    const auto [a, b, c] = boost::math::differentiation::make_ftuple<double, 2, 2, 2>(at[0], at[1], at[2]);
    const auto all = burr_likelihood(number(a), number(b), number(c));
    benchmark::DoNotOptimize(all);
    mixed = all.derivative(0, 1, 1);
  }
  state.counters["check"] = mixed;
}

}  // namespace

BENCHMARK(lu_ruin)->Name("lu/ruin")->Arg(16)->Arg(64);
BENCHMARK(lu_rival)->Name("lu/rival")->Arg(16)->Arg(64);
BENCHMARK(fft_ruin)->Name("fft/ruin")->Arg(4096);
BENCHMARK(fft_rival)->Name("fft/rival")->Arg(4096);
BENCHMARK_CAPTURE(roots, ruin_smooth, our_crossing, false);
BENCHMARK_CAPTURE(roots, rival_smooth, rival_crossing, false);
BENCHMARK_CAPTURE(roots, ruin_atoms, our_crossing, true);
BENCHMARK_CAPTURE(roots, rival_atoms, rival_crossing, true);
BENCHMARK(jets_ruin)->Name("jets/ruin/burr");
BENCHMARK(jets_rival)->Name("jets/rival/burr");
