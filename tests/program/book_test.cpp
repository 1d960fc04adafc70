// The flags that state a book, and records that were hard to fit. Expected values are closed forms, scipy's or counted.
#include <algorithm>
#include <boost/math/distributions/negative_binomial.hpp>
#include <cmath>
#include <optional>
#include <random>
#include <ruin/laws/detail/far_tail.hpp>
#include <string>
#include <vector>

#include "model/claim_law.hpp"
#include "program/reports.hpp"
#include "program/steps.hpp"

namespace {

using nlohmann::json;

/// Without premium and interest, ruin is the tail of a total, which is far quicker to solve.
const std::string unpaid = briefly + " --premium 0 --interest 0";

struct ruin_counts {
  double within = 0;
  double at_end = 0;
};

// The shares of plain paths that are ruined, each from its own capital, for the claims of a report with a cap of 2.
// The example book's body is the Lomax law of shape 2.2 and scale 4.
ruin_counts count_ruins(const json& found, double variation, int paths) {
  std::mt19937_64 bits(3);  // NOLINT(cert-msc*)
  const auto uniform = [&] { return (static_cast<double>(bits() >> 12) + 0.5) * 0x1p-52; };
  std::vector<double> claims(2000);
  for (std::size_t i = 0; i < claims.size(); ++i)
    claims[i] = std::min(2.0, 4 * (std::pow((static_cast<double>(i) + 0.5) / 2000, -1 / 2.2) - 1));
  const double premium = at(found, "/premium"), capital = at(found, "/capital/value"),
               at_risk = at(found, "/year_end/value_at_risk");
  const double shape = 1 / (variation * variation), mean_rate = at(found, "/rate");
  ruin_counts shares;
  for (int path = 0; path < paths; ++path) {
    // Stratified, since the rate makes most of the variance.
    const double rate = mean_rate / shape * boost::math::gamma_p_inv(shape, (path + 0.5) / paths);
    double paid = 0, worst = 0;
    for (double time = -std::log(uniform()) / rate; time < 1;) {
      paid += claims[bits() % claims.size()];
      worst = std::max(worst, paid - premium * time);
      time -= std::log(uniform()) / rate;
    }
    shares.within += worst > capital ? 1.0 / paths : 0;
    shares.at_end += paid - premium > at_risk ? 1.0 / paths : 0;
  }
  return shares;
}

}  // namespace

TEST_CASE("a stated premium, rate and capital replace those of the record") {
  const workspace here;
  const json plain = example_report(unpaid);
  const json stated = report(here, briefly + " --rate 300 --premium 1500 --capital 400");
  CHECK(at(stated, "/rate") == 300);
  CHECK(at(stated, "/premium") == 1500);
  CHECK(close(at(stated, "/loading"), 1500 / (300 * at(plain, "/mean_claim")) - 1, 1e-12));
  CHECK(plain.at("given_capital").is_null());
  const std::string chance = stated.at("given_capital").at("probability").dump();
  const json inverse = report_of(step::capital, here, "--rate 300 --premium 1500 --target " + chance);
  CHECK(close(at(inverse, "/capital/value"), 400, 1e-4));
  CHECK(count(here.run(unpaid + " --capital 400 --format csv").out, "\n") == 7);
}

TEST_CASE("a given capital shares the table's solve and paths, unless it lies outside the table") {
  const json table = example_report(unpaid).at("probabilities");
  const json inside = example_report(unpaid + " --capital " + table[2].at("capital").dump());
  REQUIRE(inside.at("probabilities").size() == table.size());
  for (std::size_t i = 0; i < table.size(); ++i) {
    const json& row = inside.at("probabilities")[i];
    CHECK(row.at("capital") == table[i].at("capital"));
    CHECK(close(at(row, "/solver"), at(table[i], "/solver"), 1e-4));
  }
  // Paths or a grid of its own would give other digits.
  for (const char* key : {"capital", "solver", "solver_error", "simulation", "standard_error"})
    CHECK(inside.at("given_capital").at(key) == inside.at("probabilities")[2].at(key));

  const json outside = example_report(unpaid + " --capital 1e9");
  CHECK(outside.at("probabilities") == table);
  CHECK(close(at(outside, "/given_capital/probability"), at(outside, "/given_capital/asymptotic"), 1e-4));
}

TEST_CASE("inflation raises each loss to the last year") {
  const workspace here;
  std::string text = "Date,Loss\n";
  double sum = 0;
  for (int i = 1; i <= 60; ++i) {
    text += std::to_string(2018 + i % 3) + "-0" + std::to_string(1 + i % 7) + "-15," + std::to_string(i * i) + "\n";
    sum += i * i * std::pow(1.1, 2 - i % 3);
  }
  here.write("losses.csv", text);
  CHECK(close(at(report_of(step::fit, here, "losses.csv --inflation 0.1"), "/observed_mean"), sum / 60, 1e-12));
}

TEST_CASE("a gamma rate makes the number of equal claims negative binomial") {
  // Every loss of the example book is above this cap.
  const json found = report_of(step::year_end, workspace(),
                               "--max-loss 0.0005 --premium 0 --interest 0 --rate 5 --rate-variation 0.5");
  const boost::math::negative_binomial counts(4, 4.0 / 9);
  const double at_risk = quantile(complement(counts, 0.005));
  double shortfall = at_risk;
  for (int more = 0; more < 200; ++more) shortfall += cdf(complement(counts, at_risk + more)) / 0.005;
  CHECK(close(at(found, "/capital/value"), 0.0005 * at_risk, 1e-3));
  CHECK(close(at(found, "/year_end/value_at_risk"), 0.0005 * at_risk, 1e-3));
  CHECK(close(at(found, "/year_end/expected_shortfall"), 0.0005 * shortfall, 1e-3));
}

TEST_CASE("a varying rate gives the capital that counted paths do, with a notice if its error is large") {
  constexpr int paths = 40'000;
  for (const double variation : {0.1, 0.5}) {
    const json found =
        report_of(step::year_end, workspace(),
                  "--max-loss 2 --interest 0 --target 0.05 --rate-variation " + std::to_string(variation));
    const ruin_counts shares = count_ruins(found, variation, paths);
    CAPTURE(variation, shares.within, shares.at_end);
    CHECK(std::abs(shares.within - 0.05) < 3.5 * std::sqrt(0.05 / paths));
    CHECK(std::abs(shares.at_end - 0.05) < 3.5 * std::sqrt(0.05 / paths));
    // The busiest rates matter only to the more uneven book.
    const bool doubtful = at(found, "/capital/solver_error") > 1e-3 * at(found, "/capital/value");
    CHECK(doubtful == (variation == 0.5));
    CHECK(count(found.at("notices").dump(), "the solver's capital may be off by") == (doubtful ? 1 : 0));
  }
}

TEST_CASE("a scenario keeps one solver for each target and horizon") {
  const fitted_book fitted(settings_of(workspace(), ""));
  const auto* const first = &fitted.subject.solver(0.005, 1);
  CHECK(&fitted.subject.solver(0.01, 1) != first);
  CHECK(&fitted.subject.solver(0.005, 2) != first);
  CHECK(&fitted.subject.solver(0.005, 1) == first);
}

TEST_CASE("only a tail that is truly heavy is so to the solver") {
  using namespace ruin_capital;
  const auto check_tail = [](const loss_model& model, const business_terms& terms, bool heavy) {
    CHECK(ruin::detail::far_tail_of(net_claims(model, terms)).heavy == heavy);
    CHECK(net_tail_index(model, terms) == (heavy ? std::optional(2.0) : std::nullopt));
  };
  loss_model model{.body = {1, 2}, .threshold = 3, .tail_probability = 0.5, .shape = 0.5, .scale = 1};
  check_tail(model, {}, true);
  check_tail(model, {.retention = 5, .limit = 10}, true);
  check_tail(model, {.retention = 5}, false);
  check_tail(model, {.max_loss = 5}, false);
  model.limits = {{.limit = 10, .above = 0.5}};
  check_tail(model, {}, true);
  model.limits.push_back({.limit = 20, .above = 0});
  check_tail(model, {}, false);
  model.limits.clear();
  model.shape = 1e-8;
  check_tail(model, {}, false);
}

TEST_CASE("under a varying rate a small capital still sees the recorded losses") {
  const workspace here;
  std::string text;
  for (int i = 0; i < 220; ++i) text += std::to_string(i < 100 ? 10 : i < 200 ? 30 : 100 + 40 * (i - 200)) + "\n";
  here.write("losses.csv", text);
  const json found = report(
      here, "losses.csv --years 10 --threshold 50 --premium 0 --interest 0 --rate-variation 1 --capital 15" + briefly);
  // The count is geometric with the mean 22. The book survives no claim, or one claim of 10.
  CHECK(close(at(found, "/given_capital/probability"), 1 - 1.0 / 23 - 22.0 / (23 * 23) * 100 / 220, 1e-4));
}

TEST_CASE("losses at their limit are censored, and future ones get the same limits") {
  const json found =
      report(workspace(), record("limit") + " --policy-limit-column limit --threshold 100000 --max-paths 8000");
  // By Nelder and Mead's search in scipy.
  const double shape = 0.59126763, scale = 83131.511;
  CHECK(close(at(found, "/fit/shape"), shape, 1e-6));
  CHECK(close(at(found, "/fit/scale"), scale, 1e-6));
  // A quarter, a half and a quarter of the policies have these limits. The losses up to the threshold sum to
  // 33,740,114.49.
  const auto paid = [&](double limit) {
    return 1e5 + scale / (1 - shape) * (1 - std::pow(1 + shape * (limit - 1e5) / scale, 1 - 1 / shape));
  };
  CHECK(close(at(found, "/mean_claim"), (33740114.49 + 136 * (paid(5e5) / 4 + paid(1e6) / 2 + paid(1e7) / 4)) / 2000,
              1e-6));
  CHECK(found.at("capital").at("asymptotic").is_null());
  CHECK(std::abs(at(found, "/capital/solver") - at(found, "/capital/simulation")) <=
        4 * at(found, "/capital/standard_error"));
}

TEST_CASE("a cap that the record passes is an unlimited layer at the same loading") {
  const workspace here;
  CHECK(close(at(report_of(step::capital, here, "--max-loss 30"), "/capital/value"),
              at(report_of(step::capital, here, "--retention 30"), "/capital/value"), 1e-6));
}

TEST_CASE("the second order adds the other claims, and no formula is shown above 1") {
  const workspace here;
  // With no premium and no interest the shift is the mean total, and ruin is that at the end.
  const json found = example_report(unpaid);
  CHECK(close(at(found, "/capital/second_order"), at(found, "/capital/asymptotic") + 200 * at(found, "/mean_claim"),
              1e-6));
  CHECK(close(at(found, "/year_end/value_at_risk"), at(found, "/capital/value"), 2e-4));

  const std::string lax = briefly + " --target 0.7 --loading 0.3";
  CHECK(at(report(here, lax), "/probabilities/0/asymptotic") > 1);
  const std::string text = here.run(lax).out;
  CHECK_THAT(text, contains("out of range"));
  CHECK(count(text, "e+0") == 0);
}

TEST_CASE("a tail that is not proved heavy has a capital, unless a significance is given") {
  const workspace here;
  const json found = report(here, record("pareto_small") + " --resamples 39");
  CHECK_THAT(found.at("notices").dump(), contains("do not prove a heavy tail"));
  CHECK(at(found, "/capital/interval/upper") > 1.5 * at(found, "/capital/value"));
  check_refusal(here, record("pareto_small") + " --significance 0.01", "without --significance");

  std::string even;
  for (int i = 1; i <= 200; ++i) even += std::to_string(i) + "\n";
  here.write("losses.csv", even);
  const json light = report(here, "losses.csv --years 4 --threshold 180" + briefly);
  CHECK_THAT(light.at("notices").dump(), contains("the tail is exponential"));
  CHECK(close(at(light, "/fit/scale"), 10.5, 1e-6));
  CHECK(light.at("capital").at("asymptotic").is_null());
}

TEST_CASE("a tail with no mean is priced on the observed claims") {
  const json found = report(workspace(), record("infinite_mean"));
  CHECK(found.at("mean_claim").is_null());
  CHECK(found.at("year_end").at("expected_shortfall").is_null());
  CHECK(close(at(found, "/premium"), 1.1 * 100 * at(found, "/observed_mean"), 1e-12));
  CHECK(close(at(found, "/capital/value"), at(found, "/capital/asymptotic"), 0.02));
}

TEST_CASE("a threshold is found where the rule leaves too little, and may lie below every loss") {
  const workspace here;
  std::string text;
  for (int i = 1; i <= 100; ++i) text += std::to_string(std::min(i, 80) + 100) + "\n";
  here.write("losses.csv", text);
  const json found = report_of(step::fit, here, "losses.csv --years 4");
  CHECK(at(found, "/fit/threshold") == 178);
  CHECK_THAT(found.at("notices").dump(), contains("which the usual rule does not"));
  CHECK(at(report(here, "losses.csv --years 4 --threshold 100" + briefly), "/fit/exceedances") == 100);
}

TEST_CASE("no claimant reaches the reports, and any name of a file may") {
  const workspace here;
  const outcome result = here.run(record("names") + " --format json --report page.html");
  CHECK_THAT(result.err, contains("no date (1 row): line 9"));
  for (const std::string& text : {result.out, result.err, here.read("page.html")})
    CHECK(count(text, "Person") + count(text, "injury") == 0);

  std::string text;
  for (int i = 1; i <= 400; ++i) text += std::to_string(1 / std::sqrt(i)) + "\n";
  here.write("caf\xE9.csv", text);
  CHECK(here.run("caf\xE9.csv --years 2 --report page.html" + unpaid).status == 0);
  CHECK_THAT(here.read("page.html"), contains("caf\uFFFD.csv"));
}
