// Every model by every method, each from two threads at once, for scripts/portability. The output must be the same on
// every toolchain, so it has fewer digits than rounding leaves alone.
#include <cstdio>
#include <cstdlib>
#include <future>
#include <ruin/ruin.hpp>
#include <vector>

namespace {

template <class Method, class Model, class Horizon>
void ask(const char* name, const Model& model, const Horizon& until, const Method& how) {
  if constexpr (ruin::applicable<Method, Model, Horizon>) {
    const auto answer = [&] { return ruin::curve(model, {0.5, 40.0}, until, how)[1].value; };
    auto elsewhere = std::async(std::launch::async, answer);
    const double value = answer();
    if (value != elsewhere.get()) std::abort();
    std::printf("%s %.5e %.3e\n", name, value, ruin::required_capital(model, 0.01, until, how).value);
  }
}

void tour(const char* name, const auto& model, const auto&... horizons) {
  (ask(name, model, horizons, ruin::asymptotic{}), ...);
  (ask(name, model, horizons, ruin::simulation{.paths = 1500, .seed = 3, .threads = 3}), ...);
  (ask(name, model, horizons, ruin::solver{.tolerance = 1e-7, .threads = 3}), ...);
}

}  // namespace

int main() {
  const auto claims = ruin::lomax({.shape = 2, .scale = 1});
  const auto years = ruin::within(3.0);
  std::vector<double> losses;
  losses.reserve(400);
  for (int i = 0; i < 400; ++i) losses.push_back(claims.quantile((i + 0.5) / 400));
  const auto fitted = ruin::net_of_layer(ruin::fit_spliced(losses, {.threshold = 1}), {.retention = 5, .limit = 5});
  const auto poisson = ruin::poisson_process({.rate = 2});
  const auto erlang = ruin::renewal_process(ruin::erlang({.stages = 2, .rate = 4}));
  const auto chain = ruin::markov_modulated_process(
      {.generator = Eigen::MatrixXd{{-0.5, 0.5}, {1, -1}}, .intensities = Eigen::VectorXd{{0, 4}}});

  tour("classical", ruin::renewal_model(claims, poisson, {.premium = 3}), ruin::ever);
  tour("fitted", ruin::renewal_model(fitted, erlang, {.premium = 3, .interest = 0.2}), ruin::ever);
  tour("pairs",
       ruin::renewal_model(claims, ruin::renewal_process(ruin::weibull({.shape = 0.7, .scale = 1})),
                           {.premium = 1, .interest = 0.1}, ruin::negatively_dependent(ruin::gaussian(-0.5))),
       years, ruin::first_claims(5));
  tour("cox", ruin::cox_model(claims, chain, {.premiums = Eigen::VectorXd{{1, 3}}, .interest = 0.2}), years,
       ruin::first_claims(5));
  tour("lines",
       ruin::multi_risk_model(ruin::uniform({.lower = 0.9, .upper = 1.02}),
                              ruin::line(claims, {.premium = 1.2}, ruin::fgm(0.5)),
                              ruin::line(ruin::student_t({.df = 3}), {.premium = 0})),
       ruin::periods(20));
  tour("delayed",
       ruin::delayed_claim_model(
           ruin::main_claims(claims, ruin::frank(2)),
           ruin::delayed_claims(ruin::lognormal({.meanlog = 0, .sdlog = 1}), ruin::poisson_count({.mean = 1}),
                                ruin::exponential({.rate = 1}), ruin::fgm(-0.5)),
           poisson, {.premium = 6, .interest = 0.03}),
       years);
}
