// The formulas beside Boost's adaptive quadrature, which is given each model's claim rate in closed form.
// `check` is the sum of the logarithms of the answers, for comparing the sides.
#include <benchmark/benchmark.h>

#include <boost/math/quadrature/gauss_kronrod.hpp>
#include <cmath>
#include <numbers>
#include <string>

#include "books.hpp"

namespace {

const std::vector<double> capitals = books::log_spaced(10, 1e6, 10'000);

double integrate(const auto& f, double from, double to) {
  return boost::math::quadrature::gauss_kronrod<double, 21>::integrate(f, from, to, 15, 1e-10);
}

auto lomax_tail(double shape, double scale) {
  return [=](double x) { return std::pow(1 + x / scale, -shape); };
}

double lognormal_tail(double x) { return std::erfc((std::log(x) + 1.62) / (1.8 * std::numbers::sqrt2)) / 2; }

auto by_hand_poisson(auto tail) {
  return [=](double u) { return 10 * integrate([&](double t) { return tail(u * std::exp(0.05 * t)); }, 0, 10); };
}

auto by_hand_cox(auto tail) {
  return [=](double u) {
    return integrate([&](double t) { return tail(u * std::exp(0.05 * t)) * (2 + 2 * std::exp(-1.5 * t)); }, 0, 3);
  };
}

auto by_hand_delayed(auto main, auto later) {
  return [=](double u) {
    const auto rate = [](double theta, double cdf, double pdf) {
      return pdf * (1 + theta * (2 * cdf - 1)) + 2 * cdf * (1 + theta * (cdf - 1));
    };
    const auto integrand = [&](double t) {
      const double e = std::exp(-t), x = u * std::exp(0.03 * t);
      return main(x) * rate(0.8, 1 - e * e, 2 * e * e) +
             1.5 * later(x) * rate(-0.5, (1 - e) * (1 - e), 2 * e * (1 - e));
    };
    return integrate(integrand, 0, 5);
  };
}

/// The log growth over k periods has a tilted Irwin-Hall density, which is smooth on k pieces.
double by_hand_two_lines(double u) {
  const auto tails = [](double x) { return 16 / ((x + 9) * (x + 9)) + 81 / ((x + 19) * (x + 19)); };
  const double width = -std::log(0.9);
  double total = tails(u);
  for (int piece = 0; piece < 4; ++piece) {
    const auto integrand = [&](double y) {
      double density = 0, scale = 10;
      for (int k = 1; k <= 4; scale *= 10.0 / k, ++k) {
        double binomial = 1;
        for (int j = 0; j <= piece && k > piece; binomial *= -(k - j) / (j + 1.0), ++j) {
          double term = scale * binomial;
          for (int power = 1; power < k; ++power) term *= y - j * width;
          density += term;
        }
      }
      const double growth = std::exp(y);
      return tails(u * growth) * density / growth;
    };
    total += integrate(integrand, piece * width, (piece + 1) * width);
  }
  return total;
}

void compare(const std::string& name, const auto& make_model, const auto& until, const auto& by_hand) {
  benchmark::RegisterBenchmark(("curve/" + name + "/ruin").c_str(), [=](benchmark::State& state) {
    for ([[maybe_unused]] auto round : state)
      benchmark::DoNotOptimize(ruin::curve(make_model(), capitals, until, ruin::asymptotic{}));
    for (const auto& result : ruin::curve(make_model(), capitals, until, ruin::asymptotic{}))
      state.counters["check"] += std::log(result.value);
  });
  benchmark::RegisterBenchmark(("curve/" + name + "/boost").c_str(), [=](benchmark::State& state) {
    std::vector<double> values(capitals.size());
    for ([[maybe_unused]] auto round : state) {
      std::ranges::transform(capitals, values.begin(), by_hand);
      benchmark::ClobberMemory();
    }
    for (const double value : values) state.counters["check"] += std::log(value);
  });
}

/// Both formulas are prepared beforehand, since the shift is found once for any number of capitals.
template <class Method>
void prepared_curve(const std::string& name, const auto& model, const auto& until, double least) {
  benchmark::RegisterBenchmark(name.c_str(), [=](benchmark::State& state) {
    const auto formula = ruin::detail::theorem<Method>::prepare(model, until);
    const std::vector<double> points = books::log_spaced(least, 1e6, 10'000);
    for ([[maybe_unused]] auto round : state)
      benchmark::DoNotOptimize(ruin::detail::formula_curve(formula, std::span(points)));
  });
}

void compare_orders(const std::string& name, const auto& model, const auto& until, double least = 10) {
  prepared_curve<ruin::asymptotic>("order/" + name + "/first", model, until, least);
  prepared_curve<ruin::second_order>("order/" + name + "/second", model, until, least);
  benchmark::RegisterBenchmark(("order/" + name + "/shift").c_str(), [=](benchmark::State& state) {
    for ([[maybe_unused]] auto round : state)
      benchmark::DoNotOptimize(ruin::probability(model, 300, until, ruin::second_order{}));
  });
}

void one_call(benchmark::State& state, double (*answer)(double)) {
  double capital = 300, value = 0;
  for ([[maybe_unused]] auto round : state) {
    benchmark::DoNotOptimize(&capital);
    benchmark::ClobberMemory();
    value = answer(capital);
  }
  state.counters["check"] = std::log(value);
}

const bool registered = [] {
  const auto tail = lomax_tail(1.5, 0.5);
  const auto lognormal = [](double x) { return lognormal_tail(x); };
  compare(
      "renewal_lomax", [] { return books::poisson(books::lomax); }, ruin::within(10), by_hand_poisson(tail));
  compare(
      "renewal_lognormal", [] { return books::poisson(books::lognormal); }, ruin::within(10),
      by_hand_poisson(lognormal));
  compare(
      "cox_lomax", [] { return books::cox(books::lomax); }, ruin::within(3), by_hand_cox(tail));
  compare(
      "cox_lognormal", [] { return books::cox(books::lognormal); }, ruin::within(3), by_hand_cox(lognormal));
  compare("multi_risk_lomax", books::two_lines, ruin::periods(5), by_hand_two_lines);
  compare("delayed_lomax", books::delayed_lomax, ruin::within(5),
          by_hand_delayed(lomax_tail(2, 1), lomax_tail(2, 0.6)));
  compare(
      "delayed_lognormal", [] { return books::delayed(books::lognormal, books::lognormal); }, ruin::within(5),
      by_hand_delayed(lognormal, lognormal));
  compare_orders("renewal_lomax_at", books::poisson(books::lomax), ruin::at(10));
  compare_orders("renewal_lomax_one_year", books::poisson(books::lomax), ruin::within(1));
  // Over ten years the shift passes a capital of 10, and the formula has kinks up to there.
  compare_orders("renewal_lomax_ten_years", books::poisson(books::lomax), ruin::within(10));
  compare_orders("renewal_lomax_ten_years_from_100", books::poisson(books::lomax), ruin::within(10), 100);
  compare_orders("renewal_lognormal_ten_years_from_100", books::poisson(books::lognormal), ruin::within(10), 100);
  compare_orders("renewal_lomax_ever_from_100", books::poisson(books::lomax), ruin::ever, 100);
  compare_orders("cox_lomax_within", books::cox(books::lomax), ruin::within(3));
  compare_orders("multi_risk_lomax", books::two_lines(), ruin::periods(5));
  benchmark::RegisterBenchmark("call/ruin", one_call, [](double u) {
    const auto book = books::poisson(ruin::lomax({.shape = 1.5, .scale = 0.5}));
    return ruin::probability(book, u, ruin::within(10), ruin::asymptotic{}).value;
  });
  benchmark::RegisterBenchmark("call/boost", one_call,
                               [](double u) { return by_hand_poisson(lomax_tail(1.5, 0.5))(u); });
  return true;
}();

}  // namespace
