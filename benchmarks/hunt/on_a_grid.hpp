// True values for books that the solver does not cover, by Fourier transforms on a grid. They share nothing with the
// simulation but the laws' tails.
#pragma once

#include <algorithm>
#include <cmath>
#include <complex>
#include <cstddef>
#include <functional>
#include <ruin/ruin.hpp>
#include <unsupported/Eigen/FFT>
#include <vector>

namespace hunt {

using law = ruin::any_law<>;
using wide = long double;  // A probability of 1e-9 is 1 less a sum, of up to 100,000 claims.
using point = std::complex<wide>;
using spectrum = std::vector<point>;

/// The probability at a capital, from a grid with that many cells up to it.
using on_a_grid = std::function<double(double capital, std::size_t cells)>;

inline spectrum transform(std::vector<wide> values, std::size_t size) {
  values.resize(size);
  spectrum out;
  Eigen::FFT<wide> fft;
  fft.SetFlag(Eigen::FFT<wide>::HalfSpectrum);
  fft.fwd(out, values);
  return out;
}

inline std::vector<wide> back(const spectrum& values) {
  std::vector<wide> out;
  Eigen::FFT<wide> fft;
  fft.SetFlag(Eigen::FFT<wide>::HalfSpectrum);
  fft.inv(out, values);
  return out;
}

/// Each amount is split between the two grid points beside it, so that the mean is kept. Larger ones are left out.
inline std::vector<wide> masses(const law& x, double step, std::size_t cells) {
  const std::vector<double> breaks = x.breakpoints();
  std::vector<wide> mass(cells + 1);
  wide before = 1;
  for (std::size_t k = 0; k <= cells; ++k) {
    const double from = step * static_cast<double>(k), to = from + step;
    const auto next = std::ranges::upper_bound(breaks, from);
    const double gap = step / std::sqrt(12.0), middle = from + step / 2;
    const bool smooth = k > 40 && (next == breaks.end() || *next >= to);
    const wide tail = smooth ? (x.survival(middle - gap) + x.survival(middle + gap)) / 2
                      : x.survival(from) < 1e-3 && std::isfinite(x.mean())
                          ? (x.stop_loss(from) - x.stop_loss(to)) / step
                          : (x.limited_mean(to) - x.limited_mean(from)) / step;
    mass[k] = before - tail;
    before = tail;
  }
  return mass;
}

/// The tail of a total, whose generating function `total` gets those of a claim of each law.
inline on_a_grid total_loss(const law& first, const law& second, const std::function<point(point, point)>& total) {
  return [=](double capital, std::size_t cells) {
    const double step = capital / (static_cast<double>(cells) + 0.5);
    const wide damping = 2.0L / static_cast<wide>(cells);  // Totals past the grid would wrap around.
    const auto damped = [&](const law& x) {
      std::vector<wide> mass = masses(x, step, cells);
      for (std::size_t k = 0; k <= cells; ++k) mass[k] *= std::exp(-damping * static_cast<wide>(k));
      return transform(mass, 4 * cells);
    };
    spectrum values = damped(first);
    const spectrum others = damped(second);
    for (std::size_t k = 0; k < values.size(); ++k) values[k] = total(values[k], others[k]);
    const std::vector<wide> mass = back(values);
    wide below = 0;
    for (std::size_t k = 0; k <= cells; ++k) below += mass[k] * std::exp(damping * static_cast<wide>(k));
    return static_cast<double>(1 - below);
  };
}

/// Of the multi-risk model, a period at a time: psi_n(u) = E g(u + premium - claims), with g(v) = 1 below 0 and
/// E psi_{n-1}(v / factor) above.
inline on_a_grid by_periods(const std::vector<law>& lines, double premium, const std::vector<double>& factors,
                            int periods) {
  return [=](double capital, std::size_t cells) {
    double reach = capital + premium;
    for (int n = 1; n < periods; ++n) reach = reach / std::min(1.0, std::ranges::min(factors)) + premium;
    cells *= 2;
    const double step = reach / static_cast<double>(cells - 2);
    std::vector<wide> mass{1};
    const auto convolved = [&](const std::vector<wide>& a, const spectrum& b) {
      spectrum product = transform(a, 2 * cells);
      for (std::size_t k = 0; k < product.size(); ++k) product[k] *= b[k];
      std::vector<wide> sum = back(product);
      sum.resize(cells);
      return sum;
    };
    for (const law& line : lines) mass = convolved(mass, transform(masses(line, step, cells - 1), 2 * cells));
    const spectrum claims = transform(mass, 2 * cells);
    std::vector<wide> ruin(cells);  // By the capital with the period's premium in it.
    const auto at = [&](double u) {
      const double place = std::min((u + premium) / step, static_cast<double>(cells - 1) - 1e-9);
      const auto k = static_cast<std::size_t>(place);
      return ruin[k] + (place - static_cast<double>(k)) * (ruin[k + 1] - ruin[k]);
    };
    for (int n = 0; n < periods; ++n) {
      std::vector<wide> safe(cells, 1);
      for (std::size_t k = 0; k < cells && n > 0; ++k) {
        for (auto same = factors.begin(); same != factors.end();) {
          const auto next = std::upper_bound(same, factors.end(), *same);
          safe[k] -= at(step * static_cast<double>(k) / *same) * (next - same) / factors.size();
          same = next;
        }
      }
      safe[0] /= 2;  // The cell at 0 is half ruined.
      ruin = convolved(safe, claims);
      for (wide& each : ruin) each = 1 - each;
    }
    return static_cast<double>(at(capital));
  };
}

}  // namespace hunt
