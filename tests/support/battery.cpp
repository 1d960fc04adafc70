#include "support/battery.hpp"

#include <algorithm>
#include <boost/math/quadrature/gauss_kronrod.hpp>
#include <cmath>
#include <functional>
#include <limits>
#include <ruin/detail/vector/random.hpp>
#include <ruin/laws/detail/batch.hpp>
#include <ruin/simulation/detail/schedules/tabulated_law.hpp>
#include <stdexcept>
#include <vector>

#include "support/catch.hpp"

namespace law_tests {
namespace {

constexpr double inf = std::numeric_limits<double>::infinity();
constexpr double eps = std::numeric_limits<double>::epsilon();

/// From 1e-6 to 25, by a ratio that meets no atom's level.
std::vector<double> hazard_grid() {
  std::vector<double> grid{1e-6};
  while (grid.back() < 24) grid.push_back(grid.back() * 1.17);
  return grid;
}

/// Points across the law, close enough for one Gauss rule between neighbours.
std::vector<double> point_grid(const law_under_test& x) {
  std::vector<double> grid;
  for (const double hazard : hazard_grid()) grid.push_back(x->inverse_hazard(hazard));
  for (const double point : x.breakpoints) {
    if (point > grid.front()) grid.push_back(point);
  }
  ruin::bounds<double> range{inf, 0};  // Of the positive points.
  for (const double point : grid) {
    if (point > 0) range = {std::min(range.lower, point), std::max(range.upper, point)};
  }
  for (int power = -300; power < 300; power += 2) {
    const double point = std::ldexp(1.0, power);
    if (point > range.lower && point < range.upper) grid.push_back(point);
  }
  std::sort(grid.begin(), grid.end());
  grid.erase(std::unique(grid.begin(), grid.end()), grid.end());
  return grid;
}

void check_ends(const law_under_test& x) {
  for (const double below : {-inf, x.support.lower - 1 - std::abs(x.support.lower)}) {
    CHECK(x->survival(below) == 1);
    CHECK(x->log_survival(below) == 0);
    CHECK(x->cdf(below) == 0);
    CHECK(x->pdf(below) == 0);
    CHECK(x->limited_mean(below) == below);
    CHECK(close(x->stop_loss(below), x.mean - below, 1e-10));
  }
  for (const double above : {x.support.upper, inf}) {
    CHECK(x->survival(above) == 0);
    CHECK(x->log_survival(above) == -inf);
    CHECK(x->cdf(above) == 1);
    CHECK(x->pdf(above) == 0);
    CHECK(x->limited_mean(above) == x.mean);
    CHECK(x->stop_loss(above) == 0);
  }
  CHECK(x->quantile(0) == x.support.lower);
  CHECK(x->quantile(1) == x.support.upper);
  CHECK(x->inverse_survival(1) == x.support.lower);
  CHECK(x->inverse_survival(0) == x.support.upper);
  CHECK(x->inverse_hazard(0) == x.support.lower);
  CHECK(x->inverse_hazard(inf) == x.support.upper);
}

void check_extremes(const law_under_test& x) {
  for (const double at : {0.0, 5e-324, 1e-300, 1e-30, 1e30, 1e300, std::numeric_limits<double>::max()}) {
    CAPTURE(at);
    CHECK(close(x->survival(at) + x->cdf(at), 1, 4 * eps));
    CHECK(x->log_survival(at) <= 0);
    const double bound = std::min(at, x.mean);
    CHECK(x->limited_mean(at) <= bound + 1e-10 * std::abs(bound));
  }
}

void check_bad_arguments(const law_under_test& x) {
  using law = ruin::detail::held_law;
  for (const auto f : {&law::survival, &law::log_survival, &law::cdf, &law::pdf, &law::quantile, &law::inverse_survival,
                       &law::inverse_hazard, &law::limited_mean, &law::stop_loss}) {
    CHECK_THROWS_AS((*x.own.*f)(std::nan("")), std::domain_error);
  }
  CHECK_THROWS_WITH(x->quantile(1.5), contains("probability is 1.5, but must lie in [0, 1]"));
  CHECK_THROWS_WITH(x->inverse_survival(-0.5), contains("probability is -0.5"));
  CHECK_THROWS_WITH(x->inverse_hazard(-1), contains("hazard is -1"));
}

void check_identities(const law_under_test& x) {
  for (const double at : point_grid(x)) {
    CAPTURE(at);
    CHECK(close(x->survival(at) + x->cdf(at), 1, 4 * eps));
    CHECK(close(std::exp(x->log_survival(at)), x->survival(at), 1e-13));
    CHECK(close(-std::expm1(x->log_survival(at)), x->cdf(at), 1e-13));
    CHECK(close(x->limited_mean(at) + x->stop_loss(at), x.mean, 1e-10));
  }
}

/// Each inverse gives the least point at which the level is reached.
void check_inverses(const law_under_test& x) {
  const auto brackets = [](const std::function<double(double)>& rising, double at, double level) {
    const double step = 1e-12 * std::abs(at) + 5e-324;
    const double slack = 1e-9 * std::abs(level);
    return rising(at - step) <= level + slack && rising(at + step) >= level - slack;
  };
  for (const double hazard : hazard_grid()) {
    CAPTURE(hazard);
    const double q = std::exp(-hazard);
    CHECK(brackets([&](double at) { return -x->log_survival(at); }, x->inverse_hazard(hazard), hazard));
    CHECK(brackets([&](double at) { return -x->survival(at); }, x->inverse_survival(q), -q));
    CHECK(brackets([&](double at) { return x->cdf(at); }, x->quantile(1 - q), 1 - q));
  }
  for (const auto& atom : x.atoms) {
    // The distribution function cannot tell apart atoms that are lighter than its last place.
    if (atom.mass > 4 * eps * x->cdf(atom.position)) CHECK(x->quantile(x->cdf(atom.position)) == atom.position);
    CHECK(x->inverse_survival(x->survival(atom.position)) == atom.position);
    CHECK(x->inverse_hazard(-x->log_survival(atom.position)) == atom.position);
  }
}

/// By Boost's adaptive rule, whose error estimate is right on [-1, 1] only.
double integrate(const std::function<double(double)>& f, double from, double to) {
  const double half = (to - from) / 2;
  const auto mapped = [&](double t) { return f(from + half * (1 + t)); };
  return half * boost::math::quadrature::gauss_kronrod<double, 31>::integrate(mapped, -1, 1, 8, 1e-11);
}

/// Against quadrature: the density integrates to the tail, and the tail to both kinds of mean.
void check_integrals(const law_under_test& x, double density_tolerance) {
  const std::vector<double> grid = point_grid(x);
  for (std::size_t i = 1; i < grid.size(); ++i) {
    const double from = grid[i - 1];
    const double to = grid[i];
    CAPTURE(from, to);
    const double tolerance = 1e-10 + 4 * eps * std::abs(to) / (to - from);
    const double area = integrate([&](double at) { return x->survival(at); }, from, to);
    CHECK(std::abs(x->limited_mean(from) + area - x->limited_mean(to)) <=
          1e-11 * (std::abs(x->limited_mean(to)) + area));
    if (x.mean < inf) CHECK(close(x->stop_loss(to) + area, x->stop_loss(from), tolerance));
    double mass = integrate([&](double at) { return x->pdf(at); }, from, to);
    for (const auto& atom : x.atoms) mass += atom.position == to ? atom.mass : 0;
    CHECK(close(x->survival(to) + mass, x->survival(from), density_tolerance + tolerance));
    CHECK(close(x->cdf(from) + mass, x->cdf(to), density_tolerance + tolerance));
  }
}

void check_vector_members(const law_under_test& x) {
  std::vector<double> points{0, 5e-324, 1e300, inf};
  for (int copy = 0; copy < 7; ++copy) {
    for (const double at : point_grid(x)) points.push_back(std::abs(at) * (1 + 0.01 * copy));
  }
  std::vector<double> tails = points;
  ruin::detail::survivals(x.any, tails);
  for (std::size_t i = 0; i < points.size(); ++i) {
    CAPTURE(points[i]);
    const double expected = x->survival(points[i]);
    // A batch multiplies by 1 / scale where the member divides, so a steep tail sees the argument's last place.
    const double last_place = expected - x->survival(points[i] * (1 + 2 * eps));
    const bool on_slope = std::abs(last_place) < 1e-9 * expected;
    CHECK(close(tails[i] + 1e-300, expected + 1e-300, 1e-12 + (on_slope ? std::abs(last_place) / expected : 0)));
  }
  if (!ruin::detail::members_of(x.any).vector_sampler) return;
  std::vector<double> hazards = hazard_grid();
  for (int i = 0; i < 1000; ++i) hazards.push_back(i * 0.00731);
  std::vector<double> draws = hazards;
  x->inverse_hazards(draws);
  for (std::size_t i = 0; i < hazards.size(); ++i) {
    CAPTURE(hazards[i]);
    const double expected = x->inverse_hazard(hazards[i]);
    const bool on_atom = std::any_of(x.atoms.begin(), x.atoms.end(), [&](auto a) { return a.position == expected; });
    CHECK(close(draws[i], expected, on_atom ? 0 : 1e-11));
  }
}

/// The simulation's tails, which are tabulated unless the law has vector members.
void check_simulated_tails(const law_under_test& x, const ruin::any_law<>& drawn) {
  std::vector<double> points{0, inf};
  for (const double at : point_grid(x)) points.push_back(std::abs(at) * 1.003);
  for (const double q : {1e-30, 1e-100, 1e-250}) points.push_back(std::abs(x->inverse_survival(q)));
  std::vector<double> tails = points;
  ruin::detail::survivals(drawn, tails);
  for (std::size_t i = 0; i < points.size(); ++i) {
    CAPTURE(points[i], tails[i]);
    CHECK(tails[i] >= x->survival(points[i] * (1 + 4 * eps)) * (1 - 2e-9) - 1e-300);
    CHECK(tails[i] <= x->survival(points[i] * (1 - 4 * eps)) * (1 + 2e-9) + 1e-300);
  }
}

/// The simulation's draws: each lies where the tail has its hazard, and together they have the law.
void check_sampler(const law_under_test& x, const ruin::any_law<>& drawn) {
  const double middle = x.support.lower < 0 ? std::abs(x->inverse_hazard(0.1)) + std::abs(x->inverse_hazard(3)) : 0;
  const auto margin = [&](double at) { return 1e-9 * (std::abs(at) + middle) + 1e-300; };
  const std::vector<double> hazards = hazard_grid();
  std::vector<double> draws = hazards;
  formulas_of(drawn).inverse_hazards(draws);
  for (std::size_t i = 0; i < draws.size(); ++i) {
    CAPTURE(hazards[i], draws[i]);
    CHECK(-x->log_survival(draws[i] - margin(draws[i])) <= hazards[i] * (1 + 1e-9));
    CHECK(-x->log_survival(draws[i] + margin(draws[i])) >= hazards[i] * (1 - 1e-9));
  }

  draws.resize(8192);
  ruin::detail::random_lanes<> random;
  random.start(1, 0);
  random.exponentials(draws);
  formulas_of(drawn).inverse_hazards(draws);
  const auto size = static_cast<double>(draws.size());
  for (const double q : {0.99, 0.9, 0.7, 0.5, 0.3, 0.1, 0.01}) {
    const double level = x->inverse_survival(q);
    const double at = level + margin(level);
    const double tail = x->survival(at);
    const auto above = std::count_if(draws.begin(), draws.end(), [at](double draw) { return draw > at; });
    CAPTURE(at, tail, above);
    CHECK(std::abs(static_cast<double>(above) - size * tail) <= 4 * std::sqrt(size * tail * (1 - tail)) + 1);
  }
}

/// The slope of -log S against log x, as far out as the tail can be evaluated.
void check_indices(const law_under_test& x) {
  if (!x.indices && !x.lighter_than_powers) return;
  const double far = std::log(x->log_survival(1e300) > -inf ? 1e300 : x->inverse_survival(1e-290));
  const double start = std::log(x->inverse_survival(x->survival(0) / 2));
  const double span = far - start;
  const auto slope = [&](double from, double to) {
    const double fall = x->log_survival(std::exp(start + from * span)) - x->log_survival(std::exp(start + to * span));
    return fall / ((to - from) * span);
  };
  if (x.lighter_than_powers) {
    CHECK(slope(0.5, 1) > 1.5 * slope(0.25, 0.5));
  } else if (x.regularly_varying) {
    // A power of log x adds a series in 1 / log x to the slope; this combination removes two terms of it.
    CHECK(close((8 * slope(0.5, 1) - 6 * slope(0.25, 0.5) + slope(0.125, 0.25)) / 3, x.indices->lower, 2e-4));
    CHECK(x.indices->upper == x.indices->lower);
  } else {
    CHECK(slope(0.1, 1) >= 0.99 * x.indices->lower);
    CHECK(slope(0.1, 1) <= 1.01 * x.indices->upper);
  }
}

}  // namespace

void check_tail(const law_under_test& x, const std::vector<tail_point>& reference) {
  for (const tail_point& point : reference) {
    CAPTURE(point.x);
    CHECK(close(x->survival(point.x), point.survival, 1e-12));
    CHECK(close(x->cdf(point.x), point.cdf, 1e-12));
    const bool upper = point.survival < 0.5;
    CHECK(close(x->log_survival(point.x), upper ? std::log(point.survival) : std::log1p(-point.cdf), 1e-12));
    CHECK(close(upper ? x->inverse_survival(x->survival(point.x)) : x->quantile(x->cdf(point.x)), point.x, 1e-11));
  }
}

void run_battery(const law_under_test& x, double density_tolerance) {
  check_ends(x);
  check_extremes(x);
  check_bad_arguments(x);
  check_identities(x);
  check_inverses(x);
  check_integrals(x, density_tolerance);
  check_vector_members(x);
  const ruin::any_law<> drawn = ruin::detail::tabulated(x.any);
  check_simulated_tails(x, drawn);
  check_sampler(x, drawn);
  check_indices(x);
}

}  // namespace law_tests
