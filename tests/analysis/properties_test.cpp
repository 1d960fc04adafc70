// What must hold for every model and method, on seeded random books and at the edges.
#include <cmath>
#include <functional>
#include <future>
#include <limits>
#include <random>
#include <ruin/ruin.hpp>
#include <stdexcept>
#include <thread>
#include <utility>
#include <vector>

#include "support/books.hpp"
#include "support/catch.hpp"

namespace {

constexpr double inf = std::numeric_limits<double>::infinity();

enum class model { renewal, cox, delayed, multi_risk };
enum class method { formula, simulation, solver };

/// Five claims in a unit of time, whatever the model. `money` and `clock` change the units.
struct terms {
  double shape = 2.5, scale = 1.5, premium = 6, interest = 0.05, time = 2, money = 1, clock = 1;
};

struct answer {
  double value, error;
};

struct book {
  std::function<answer(double)> probability, capital;
};

template <class Result>
answer answer_of(const Result& result) {
  if constexpr (requires { result.standard_error; }) {
    return {result.value, 4.5 * result.standard_error};
  } else if constexpr (requires { result.error; }) {
    return {result.value, result.error};
  } else {
    return {result.value, result.quadrature_error};
  }
}

template <class Model, class Horizon>
book erase(const Model& subject, const Horizon& until, method how) {
  const auto by = [&](const auto& options) -> book {
    return {[=](double capital) { return answer_of(ruin::probability(subject, capital, until, options)); },
            [=](double target) { return answer_of(ruin::required_capital(subject, target, until, options)); }};
  };
  if constexpr (ruin::applicable<ruin::solver, Model, Horizon>) {
    if (how == method::solver) return by(ruin::solver{.tolerance = 1e-6, .threads = 1});
  }
  return how == method::formula ? by(ruin::asymptotic{}) : by(ruin::simulation{.paths = 4000, .threads = 1});
}

auto renewal_book(const terms& t) {
  return ruin::renewal_model(ruin::lomax({.shape = t.shape, .scale = t.scale * t.money}),
                             ruin::poisson_process({.rate = 5 / t.clock}),
                             {.premium = t.premium * t.money / t.clock, .interest = t.interest / t.clock});
}

book make(model kind, method how, const terms& t) {
  const auto claims = ruin::lomax({.shape = t.shape, .scale = t.scale * t.money});
  const double pace = 1 / t.clock, premium = t.premium * t.money * pace, interest = t.interest * pace;
  const ruin::within until(t.time * t.clock);
  if (kind == model::renewal) return erase(renewal_book(t), until, how);
  if (kind == model::cox) {
    const ruin::markov_modulated_process weather({.generator = Eigen::MatrixXd{{-pace, pace}, {pace, -pace}},
                                                  .intensities = Eigen::VectorXd{{2.5 * pace, 7.5 * pace}}});
    const Eigen::VectorXd premiums{{0.8 * premium, 1.2 * premium}};
    return erase(ruin::cox_model(claims, weather, {.premiums = premiums, .interest = interest}), until, how);
  }
  if (kind == model::delayed) {
    const ruin::delayed_claims later(claims, ruin::poisson_count({.mean = 1}), ruin::exponential({.rate = pace}));
    return erase(
        ruin::delayed_claim_model(ruin::main_claims(claims), later, ruin::poisson_process({.rate = 2.5 * pace}),
                                  {.premium = premium, .interest = interest}),
        until, how);
  }
  const auto discount = ruin::uniform({.lower = 0.9 - t.interest, .upper = 1.05});
  return erase(ruin::multi_risk_model(discount, ruin::line(claims, {.premium = t.premium * t.money / 5})),
               ruin::periods(std::lround(5 * t.time)), how);
}

void for_each_subject(const std::function<void(model, method)>& visit) {
  for (const model kind : {model::renewal, model::cox, model::delayed, model::multi_risk}) {
    for (const method how : {method::formula, method::simulation, method::solver}) {
      CAPTURE(kind, how);
      if (how != method::solver || kind == model::renewal || kind == model::cox) visit(kind, how);
    }
  }
}

bool at_most(const answer& a, const answer& b) { return a.value <= b.value * (1 + 1e-10) + a.error + b.error; }
bool alike(const answer& a, const answer& b) { return at_most(a, b) && at_most(b, a); }

terms random_terms(std::mt19937_64& random) {
  const auto between = [&](double from, double to) {
    return from + (to - from) * std::ldexp(static_cast<double>(random() >> 11), -53);
  };
  return {between(0.8, 4), between(0.5, 3), between(0, 12), between(0, 0.2), between(1, 4)};
}

struct own_law {
  using tail_class = ruin::tail::regularly_varying;
  std::function<double(double)> survival;
};

}  // namespace

TEST_CASE("Ruin is a probability that falls with capital and premium, and rises with the horizon") {
  std::mt19937_64 random(1);
  for (int round = 0; round < 4; ++round) {
    const terms t = random_terms(random);
    terms richer = t, longer = t;
    richer.premium += 5;
    longer.time *= 2;
    for_each_subject([&](model kind, method how) {
      CAPTURE(round);
      const book subject = make(kind, how, t);
      answer before{how == method::formula ? inf : 1, 0};
      for (const double capital : {0.0, 3.0, 30.0, 1e4}) {
        const answer found = subject.probability(capital);
        CHECK((found.value > 0 && found.value <= before.value && found.error >= 0 && found.error < inf));
        before = found;
      }
      const answer middle = subject.probability(10);
      CHECK(at_most(make(kind, how, richer).probability(10), middle));
      CHECK(middle.value < make(kind, how, longer).probability(10).value + middle.error);
    });
  }
}

TEST_CASE("The units of money and time change nothing, and required_capital inverts probability") {
  std::mt19937_64 random(2);
  for (const auto& units : {std::pair{1e-6, 1e9}, std::pair{1e9, 1e-6}}) {
    const terms t = random_terms(random);
    terms changed = t;
    changed.money = units.first;
    changed.clock = units.second;
    for_each_subject([&](model kind, method how) {
      const book subject = make(kind, how, t), other = make(kind, how, changed);
      const answer capital = subject.capital(1e-3), there = subject.probability(capital.value);
      CHECK(close(other.capital(1e-3).value, capital.value * changed.money, 1e-6));
      CHECK(close(other.probability(capital.value * changed.money).value, there.value, 1e-6));
      CHECK(capital.error < 0.2 * capital.value);
      CHECK(alike(there, {1e-3, 1e-3 * t.shape * capital.error / capital.value}));
    });
  }
}

TEST_CASE("Edges of the horizon, the interest and the target") {
  for_each_subject([](model kind, method how) {
    CHECK(make(kind, how, {.time = 0}).probability(0).value == 0);
    CHECK(close(make(kind, how, {.interest = 1e-12}).probability(20).value,
                make(kind, how, {.interest = 0}).probability(20).value, 1e-6));
    CHECK(make(kind, how, {.time = 0.01}).capital(0.5).value == 0);
    if (kind == model::multi_risk) return;
    // After 1000 years the discount is e^-200.
    CHECK(alike(make(kind, how, {.interest = 0.2, .time = 1e6}).probability(100),
                make(kind, how, {.interest = 0.2, .time = 1e3}).probability(100)));
  });
}

TEST_CASE("Simulation and solver agree at extreme tail indices, and with no capital") {
  for (const model kind : {model::renewal, model::cox}) {
    for (const double shape : {0.1, 1.0, 1.001, 50.0}) {
      const terms t{.shape = shape, .scale = shape};
      for (const double capital : {0.0, 10.0}) {
        CAPTURE(kind, shape, capital);
        CHECK(alike(make(kind, method::simulation, t).probability(capital),
                    make(kind, method::solver, t).probability(capital)));
      }
    }
  }
}

TEST_CASE("At a capital of 1e300 every method gives the single jump") {
  const terms t{.shape = 0.1, .scale = 1, .interest = 0};
  for_each_subject([&](model kind, method how) {
    if (kind == model::cox && how == method::solver) return;  // The same code as for renewals, but slower.
    const answer found = make(kind, how, t).probability(1e300);
    // The mean number of claims, times S(1e300).
    if (kind == model::renewal || kind == model::cox) CHECK(close(found.value, 10 * 1e-30, 1e-6));
    CHECK(close(found.value, make(kind, method::formula, t).probability(1e300).value, 1e-2));
    CHECK(found.error < 0.05 * found.value);
    if (how != method::solver) CHECK(make(kind, how, {}).probability(1e300).value == 0);
  });
}

TEST_CASE("Ruin ever with no capital is claims over premiums, for any tail and loading") {
  // At index 1.001 half of the ladder heights overflow.
  const auto wild = renewal_book({.shape = 1.001, .scale = 0.001, .premium = 6, .interest = 0});
  CHECK(agrees(ruin::probability(wild, 0, ruin::ever, ruin::simulation{.paths = 20'000}), 5.0 / 6, 0.02));
  const auto thin = renewal_book({.premium = 5.0005, .interest = 0});
  CHECK(close(ruin::probability(thin, 0, ruin::ever, ruin::solver{}).value, 1 / 1.0001, 1e-8));
  CHECK(agrees(ruin::probability(thin, 0, ruin::ever, ruin::simulation{.paths = 1000}), 1 / 1.0001, 0.1));
}

TEST_CASE("The simulation's error owns up to what its paths cannot show") {
  const ruin::simulation few{.paths = 4000}, counting{.paths = 4000, .estimator = ruin::estimator::counting};
  const auto holds = [](const auto& result, double truth) {
    return result.interval().lower <= truth && truth <= result.interval().upper;
  };
  const auto solved = [](const auto& subject, double capital, const auto& until) {
    return ruin::probability(subject, capital, until, ruin::solver{}).value;
  };
  const ruin::within until(2.0);
  // With nothing to pay from, ruin is the first claim.
  CHECK(holds(ruin::probability(renewal_book({.premium = 0}), 0, until, counting), -std::expm1(-10)));
  const auto light = renewal_book({.shape = 1e4, .scale = 1e4});
  CHECK(holds(ruin::probability(light, 50, until, few), solved(light, 50, until)));
  const auto far = ruin::required_capital(light, 1e-9, until, counting);
  CHECK_FALSE(far.precision_reached);
  CHECK(holds(far, ruin::required_capital(light, 1e-9, until, ruin::solver{}).value));
  const auto usual = renewal_book({});
  CHECK(ruin::required_capital(usual, solved(usual, 0, until) + 0.015, until, few).standard_error > 0);
  CHECK(holds(ruin::probability(usual, 1e120, until, few),
              ruin::probability(usual, 1e120, until, ruin::asymptotic{}).value));
  // Here a sixth of the probability comes from claims past the largest double.
  const auto wild = renewal_book({.shape = 0.1, .interest = 1});
  CHECK(holds(ruin::probability(wild, 1e300, ruin::ever, few), 5 / 0.1 * wild.claims().survival(1e300)));
}

TEST_CASE("The solver follows a book that loses for thousands of claims") {
  const auto losing = renewal_book({.premium = 0, .interest = 0});
  const ruin::within until(2000.0);
  const double capital = ruin::required_capital(losing, 0.05, until, ruin::solver{.tolerance = 1e-4}).value;
  CHECK(agrees(ruin::probability(losing, capital, until, ruin::simulation{.paths = 3000}), 0.05, 0.2));
}

TEST_CASE("NaN and infinity are refused in every argument, and negative numbers in all but the interest") {
  for_each_subject([](model kind, method how) {
    const book subject = make(kind, how, {});
    for (const double bad : {std::nan(""), inf, -1.0}) {
      CAPTURE(bad);
      CHECK_THROWS_WITH(subject.probability(bad), contains("capital is"));
      CHECK_THROWS_WITH(subject.capital(bad), contains("target is"));
      for (const auto field : {&terms::shape, &terms::scale, &terms::premium, &terms::interest, &terms::time}) {
        if (field == &terms::interest && bad == -1) continue;
        terms t;
        t.*field = bad;
        CHECK_THROWS_AS(make(kind, how, t), std::domain_error);
      }
    }
    for (const double bad : {0.0, 1.0}) CHECK_THROWS_WITH(subject.capital(bad), contains("target is"));
  });
}

TEST_CASE("What a user's law or callback throws reaches the caller, and one word cancels a search") {
  const ruin::within until(2.0);
  const auto simulate = [&](const std::function<double(double)>& survival) {
    const auto subject = ruin::renewal_model(own_law{survival}, ruin::poisson_process({.rate = 5}), {.premium = 6});
    return ruin::probability(subject, 20, until, ruin::simulation{.paths = 100'000'000, .threads = 2});
  };
  const auto only_on_workers = [caller = std::this_thread::get_id()](double x) {
    if (std::this_thread::get_id() != caller) throw std::runtime_error("from a worker");
    return std::pow(1 + x, -2);
  };
  CHECK_THROWS_WITH(simulate(only_on_workers), "from a worker");
  CHECK_THROWS_WITH(simulate([](double x) { return x > 50 ? std::nan("") : std::pow(1 + x, -2); }), contains("NaN"));

  const auto subject = renewal_book({});
  const ruin::simulation failing{.threads = 2, .progress = [](const auto&) { throw std::runtime_error("stop"); }};
  CHECK_THROWS_WITH(ruin::probability(subject, 20, until, failing), "stop");
  int calls = 0;
  CHECK(ruin::required_capital(subject, 0.005, until, ruin::simulation{.cancel = [&] { return calls++ == 0; }})
            .cancelled);
}

TEST_CASE("One model serves many threads") {
  for_each_subject([](model kind, method how) {
    const book subject = make(kind, how, {});
    std::vector<std::future<double>> values;
    for (int i = 0; i < 4; ++i) {
      values.push_back(std::async(std::launch::async, [&] { return subject.probability(20).value; }));
    }
    const double alone = make(kind, how, {}).probability(20).value;
    for (auto& value : values) CHECK(value.get() == alone);
  });
}
