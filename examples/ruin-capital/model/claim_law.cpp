#include "model/claim_law.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <ruin/laws/capped.hpp>
#include <ruin/laws/empirical.hpp>
#include <ruin/laws/mixture.hpp>
#include <ruin/laws/net_of_layer.hpp>
#include <ruin/laws/spliced.hpp>

#include "model/limited_tail.hpp"

namespace ruin_capital {
namespace {

/// Before any cap or layer.
bool has_heavy_tail(const loss_model& model) {
  const bool all_limited = !model.limits.empty() && model.limits.back().above == 0;
  return !all_limited && model.shape >= least_heavy_shape;
}

/// The same law, with no claim to a heavy tail.
template <ruin::law Law>
struct without_class : Law {
  using tail_class = ruin::tail::unclassified;
};

/// The solver reads the class of the law that an any_law holds, and seeks a relative error far down a heavy tail. On a
/// tail that is in truth exponential or bounded, that search is slow and finds nothing.
template <ruin::law Law>
ruin::any_law<> classified(const Law& tail, const loss_model& model) {
  if (has_heavy_tail(model)) return tail;
  return without_class<Law>{tail};
}

ruin::any_law<> tail_of(const loss_model& model) {
  if (!model.limits.empty()) return classified(ruin::completed(limited_tail(model)), model);
  return classified(ruin::generalized_pareto({.shape = model.shape, .scale = model.scale, .location = model.threshold}),
                    model);
}

ruin::any_law<> gross_claims(const loss_model& model) {
  if (model.body.empty()) return tail_of(model);
  return ruin::spliced(ruin::empirical<>(model.body), tail_of(model),
                       {.threshold = model.threshold, .tail_probability = model.tail_probability});
}

ruin::any_law<> kept_of(ruin::any_law<> claims, const business_terms& terms) {
  if (terms.max_loss) claims = ruin::capped(claims, *terms.max_loss);
  if (!terms.retention) return claims;
  if (!terms.limit) return ruin::capped(claims, *terms.retention);
  return ruin::net_of_layer(claims, {.retention = *terms.retention, .limit = *terms.limit});
}

/// The library's gamma law takes any shape, and so is ten times slower than this sum of Poisson terms.
struct whole_gamma {
  using tail_class = ruin::tail::unclassified;

  int shape;
  double rate;

  [[nodiscard]] double mean() const { return shape / rate; }
  [[nodiscard]] double survival(double x) const { return std::min(1.0, weighted_terms(x, 1, 0)); }
  [[nodiscard]] double stop_loss(double x) const { return weighted_terms(x, shape, -1) / rate; }
  [[nodiscard]] double limited_mean(double x) const { return std::min(x, mean() - stop_loss(x)); }

 private:
  /// The sum over j < shape of (first + j step) P(N = j), for a Poisson N of mean rate x.
  [[nodiscard]] double weighted_terms(double x, double first, double step) const {
    const double y = rate * x;
    if (y > 700) return 0;
    double sum = 0, term = std::exp(-y);
    for (int j = 0; j < shape; ++j, term *= y / j) sum += (first + j * step) * term;
    return sum;
  }
};

struct gamma_pair {
  int shape;
  std::array<double, 2> means;
  double upper_weight;
};

// X = Y G, with G gamma of mean 1 and shape k, so E Y^j = E X^j / E G^j. Two points match three moments of Y: they are
// the roots of y^2 - s y + p, with s = (y3 - y1 y2) / (y2 - y1^2) and p = s y1 - y2. The least k that keeps both
// positive is the smoothest (Johnson and Taaffe, 1989).
std::optional<gamma_pair> gammas_with(const std::array<double, 3>& moments) {
  for (int order = 2; order <= 256; order *= 2) {
    const double k = order, y1 = moments[0], y2 = moments[1] / (1 + 1 / k),
                 y3 = moments[2] / ((1 + 1 / k) * (1 + 2 / k));
    const double variance = y2 - y1 * y1, s = (y3 - y1 * y2) / variance, p = s * y1 - y2;
    if (!(variance > 1e-3 * y2 && p > 0.02 * y2)) continue;
    const double upper = s / 2 + std::sqrt(s * s / 4 - p), lower = p / upper;
    return gamma_pair{order, {lower, upper}, (y1 - lower) / (upper - lower)};
  }
  return std::nullopt;
}

}  // namespace

ruin::any_law<> net_claims(const loss_model& model, const business_terms& terms) {
  return kept_of(gross_claims(model), terms);
}

std::optional<double> net_tail_index(const loss_model& model, const business_terms& terms) {
  const bool capped = terms.max_loss || (terms.retention && !terms.limit);
  return has_heavy_tail(model) && !capped ? std::optional(1 / model.shape) : std::nullopt;
}

std::optional<ruin::any_law<>> smooth_claims(const loss_model& model, const business_terms& terms) {
  if (model.body.empty()) return std::nullopt;
  const ruin::any_law<> tail = kept_of(tail_of(model), terms);
  // A cap inside the body makes the whole tail one more atom of it.
  const double unit = terms.net(model.threshold), kept_tail = tail.support().upper > unit ? model.tail_probability : 0;
  const double each = (1 - model.tail_probability) / (1 - kept_tail) / static_cast<double>(model.body.size());
  std::array<double, 3> moments{};
  moments.fill(model.tail_probability - kept_tail);
  for (const double amount : model.body) {
    const double x = terms.net(amount) / unit;
    moments[0] += each * x, moments[1] += each * x * x, moments[2] += each * x * x * x;
  }
  const std::optional<gamma_pair> body = gammas_with(moments);
  if (!body) return std::nullopt;
  const auto part = [&](double mean) { return whole_gamma{body->shape, body->shape / (mean * unit)}; };
  const double upper = (1 - kept_tail) * body->upper_weight;
  return ruin::any_law<>(
      ruin::mixture({1 - kept_tail - upper, upper, kept_tail}, part(body->means[0]), part(body->means[1]), tail));
}

}  // namespace ruin_capital
