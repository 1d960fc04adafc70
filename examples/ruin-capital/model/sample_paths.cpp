#include <algorithm>
#include <cmath>
#include <random>
#include <ruin/laws/gamma.hpp>

#include "model/chance.hpp"
#include "model/study.hpp"

namespace ruin_capital {
namespace {

/// Waits and claims.
class claim_source {
 public:
  explicit claim_source(const study& work) : company_(work.company), bits_(work.asked.seed), rate_(company_.rate) {}

  /// A rate that varies is drawn once for each path.
  void begin_path() {
    if (company_.rate_variation == 0) return;
    const double shape = gamma_shape(company_.rate_variation);
    rate_ = ruin::gamma({.shape = shape, .rate = shape / company_.rate}).inverse_hazard(exponential());
  }

  double wait() { return exponential() / rate_; }
  double claim() { return company_.claims.inverse_hazard(exponential()); }

 private:
  double exponential() { return -std::log(uniform_from(bits_)); }

  const insurer& company_;
  std::mt19937_64 bits_;
  double rate_;
};

double grown(double surplus, double time, const business_terms& terms) {
  return surplus + (terms.premium + terms.interest * surplus) * -terms.annuity(-time);
}

/// Up to the horizon or to ruin. Of the claims in each step of time, only the largest is drawn as a jump.
series draw_path(const study& work, const requirement& answer, claim_source& source) {
  constexpr int steps = 120;
  point now{0, answer.capital};
  series path{now};
  source.begin_path();
  double arrival = source.wait();
  for (int step = 1; step <= steps; ++step) {
    const double end = answer.horizon * step / steps;
    point after_largest = now;
    double largest = 0;
    for (; arrival <= end && now.y >= 0; arrival += source.wait()) {
      const double claim = source.claim();
      now = {arrival, grown(now.y, arrival - now.x, work.subject.terms) - claim};
      if (claim > largest) largest = claim, after_largest = now;
    }
    if (largest > 0) path.insert(path.end(), {{after_largest.x, after_largest.y + largest}, after_largest});
    if (now.y >= 0) now = {end, grown(now.y, end - now.x, work.subject.terms)};
    path.push_back(now);
    if (now.y < 0) break;
  }
  return path;
}

}  // namespace

void add_sample_paths(const study& work, const requirement& answer, plot_data& data) {
  constexpr std::size_t shown = 20;
  const double most = std::clamp(1e7 / (work.company.rate * answer.horizon), 3.0, 5000.0);
  claim_source source(work);
  for (int drawn = 1; drawn <= most && (data.paths.size() < shown || data.ruined_path.empty()); ++drawn) {
    const series path = draw_path(work, answer, source);
    if (data.paths.size() < shown) data.paths.push_back(path);
    if (!data.ruined_path.empty()) continue;
    data.paths_drawn = drawn;
    if (path.back().y < 0) data.ruined_path = path;
  }
}

}  // namespace ruin_capital
