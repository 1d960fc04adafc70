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

template <tail_class_tag Class>
ruin::any_law<Class> tail_of(const loss_model& model) {
  if (!model.limits.empty()) return limited_tail<Class>(model);
  return ruin::generalized_pareto({.shape = model.shape, .scale = model.scale, .location = model.threshold});
}

template <tail_class_tag Class>
ruin::any_law<Class> gross_claims(const loss_model& model) {
  if (model.body.empty()) return tail_of<Class>(model);
  return ruin::spliced(ruin::empirical<>(model.body), tail_of<Class>(model),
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
  return kept_of(gross_claims<ruin::tail::unclassified>(model), terms);
}

std::optional<heavy_law> heavy_claims(const loss_model& model, const business_terms& terms) {
  const bool all_limited = !model.limits.empty() && model.limits.back().above == 0;
  if (terms.max_loss || (terms.retention && !terms.limit) || all_limited || model.shape < least_heavy_shape)
    return std::nullopt;
  const heavy_law gross = gross_claims<ruin::tail::regularly_varying>(model);
  if (!terms.retention || !terms.limit) return gross;
  return heavy_law(ruin::net_of_layer(gross, {.retention = *terms.retention, .limit = *terms.limit}));
}

ruin::any_law<> smooth_claims(const loss_model& model, const business_terms& terms) {
  if (model.body.empty()) return net_claims(model, terms);
  const ruin::any_law<> tail = kept_of(tail_of<ruin::tail::unclassified>(model), terms);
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
  if (!body) return net_claims(model, terms);
  const auto part = [&](double mean) { return whole_gamma{body->shape, body->shape / (mean * unit)}; };
  const double upper = (1 - kept_tail) * body->upper_weight;
  return ruin::mixture({1 - kept_tail - upper, upper, kept_tail}, part(body->means[0]), part(body->means[1]), tail);
}

}  // namespace ruin_capital
