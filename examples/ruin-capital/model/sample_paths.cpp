#include <algorithm>
#include <cmath>
#include <random>

#include "model/study.hpp"

namespace ruin_capital {
namespace {

/// Waits and claims, drawn in batches.
class claim_source {
 public:
  explicit claim_source(const study& work) : work_(work), bits_(work.asked.seed) {}

  double wait() { return exponential() / work_.model.rate; }

  double claim() {
    if (claims_.empty()) {
      claims_.resize(512);
      std::ranges::generate(claims_, [this] { return exponential(); });
      work_.company.draw_claims(claims_);
    }
    const double next = claims_.back();
    claims_.pop_back();
    return next;
  }

 private:
  // The standard fixes the generator's bits, but not what its distributions make of them.
  double exponential() { return -std::log((static_cast<double>(bits_() >> 12) + 0.5) * 0x1p-52); }

  const study& work_;
  std::mt19937_64 bits_;
  std::vector<double> claims_;
};

double grown(double surplus, double time, const business_terms& terms) {
  const double annuity = terms.interest != 0 ? std::expm1(terms.interest * time) / terms.interest : time;
  return surplus + (terms.premium + terms.interest * surplus) * annuity;
}

/// Up to the horizon or to ruin. Of the claims in each step of time, only the largest is drawn as a jump.
series draw_path(const study& work, const requirement& answer, claim_source& source) {
  constexpr int steps = 120;
  point now{0, answer.capital()};
  series path{now};
  double arrival = source.wait();
  for (int step = 1; step <= steps; ++step) {
    const double end = answer.horizon * step / steps;
    point after_largest = now;
    double largest = 0;
    for (; arrival <= end && now.y >= 0; arrival += source.wait()) {
      const double claim = source.claim();
      now = {arrival, grown(now.y, arrival - now.x, work.terms) - claim};
      if (claim > largest) largest = claim, after_largest = now;
    }
    if (largest > 0) path.insert(path.end(), {{after_largest.x, after_largest.y + largest}, after_largest});
    if (now.y >= 0) now = {end, grown(now.y, end - now.x, work.terms)};
    path.push_back(now);
    if (now.y < 0) break;
  }
  return path;
}

}  // namespace

void add_sample_paths(const study& work, const requirement& answer, plot_data& data) {
  constexpr std::size_t shown = 20;
  const double most = std::clamp(1e7 / (work.model.rate * answer.horizon), 3.0, 5000.0);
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
