// Poisson arrivals, no interest and claims on a lattice, by methods that share nothing with the solver.
#pragma once

#include <algorithm>
#include <boost/multiprecision/cpp_bin_float.hpp>
#include <cmath>
#include <cstddef>
#include <ruin/ruin.hpp>
#include <vector>

namespace solver_hunt {

struct lattice_book {
  double step;
  std::vector<std::size_t> claims;  ///< In steps, each as likely as the others.
  double rate;
  double premium;

  /// Carries the law of the total paid so far, among the survivors, from one rise of the barrier to the next.
  [[nodiscard]] ruin::solver_result within(double time, double capital) const {
    const long double start = capital / step, speed = premium / step;
    auto barrier = static_cast<std::size_t>(start * (1 + 1e-13L));
    std::vector<long double> alive{1};
    long double now = 0, stretches = 0;
    for (; now < time; ++barrier, ++stretches) {
      const long double rise = speed > 0 ? (static_cast<long double>(barrier + 1) - start) / speed : time;
      const long double end = std::min<long double>(rise, time);
      const std::vector<long double> paid = panjer(rate * (end - now), barrier);
      alive.resize(barrier + 1);
      for (std::size_t k = barrier + 1; k-- > 0;) {
        long double sum = 0;
        for (std::size_t j = 0; j <= k; ++j) sum += alive[j] * paid[k - j];
        alive[k] = sum;
      }
      now = end;
    }
    long double psi = 1;
    for (const long double each : alive) psi -= each;
    return {static_cast<double>(psi), static_cast<double>(1e-13L * psi + 1e-18L * (stretches + 10 + rate * time))};
  }

  /// Seal's sum for the infinite horizon: the compound law at negative times, whose terms cancel to many digits.
  [[nodiscard]] ruin::solver_result ever(double capital) const {
    using wide =
        boost::multiprecision::number<boost::multiprecision::cpp_bin_float<250>, boost::multiprecision::et_off>;
    const wide pace = wide(rate) * step / premium, start = wide(capital) / step;
    wide sum = 0, mean = 0;
    for (std::size_t k = 0; k <= start; ++k) sum += panjer<wide>(pace * (k - start), k).back();
    for (const std::size_t claim : claims) mean += wide(claim) / claims.size();
    const auto psi = static_cast<double>(1 - (1 - pace * mean) * sum);
    return {psi, 1e-13 * psi};
  }

 private:
  /// The chances of the totals 0 to `last`, for a Poisson number of claims with this mean.
  template <class Real>
  [[nodiscard]] std::vector<Real> panjer(const Real& mean, std::size_t last) const {
    using std::exp;
    std::vector<Real> law{exp(-mean)};
    for (std::size_t k = 1; k <= last; ++k) {
      Real sum = 0;
      for (const std::size_t claim : claims) sum += claim <= k ? static_cast<Real>(claim) * law[k - claim] : Real(0);
      law.push_back(mean * sum / static_cast<Real>(k * claims.size()));
    }
    return law;
  }
};

}  // namespace solver_hunt
