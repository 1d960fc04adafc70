// The checks, on the files in records/ and on clean records. Expected values are how those were made.
#include <algorithm>
#include <cmath>
#include <random>
#include <set>
#include <string>

#include "program/reports.hpp"
#include "program/steps.hpp"

namespace {

using nlohmann::json;
using names = std::set<std::string>;

json checked(const workspace& here, const std::string& arguments) { return report_of(step::checks, here, arguments); }

names failures(const json& found) {
  names failed;
  for (const json& each : found.at("checks")) {
    if (!each.at("passed").get<bool>()) failed.insert(each.at("name").get<std::string>());
  }
  return failed;
}

json check_named(const json& found, const std::string& name) {
  const json& checks = found.at("checks");
  return *std::find_if(checks.begin(), checks.end(), [&](const json& each) { return each.at("name") == name; });
}

std::string typed(const json& remedy) {
  std::string flags;
  for (const json& word : remedy.at("flags")) flags += " '" + word.get<std::string>() + "'";
  return flags;
}

// The flags of all the failures must pass every check, and give the capital that was promised.
json answered(const workspace& here, const std::string& command, const json& found) {
  const json& remedy = found.at("with_all_flags");
  json after = checked(here, command + typed(remedy));
  CHECK(failures(after).empty());
  CHECK(close(at(after, "/capital/value"), at(remedy, "/capital"), 2e-3));
  return after;
}

std::string message(const json& found, const std::string& name) { return check_named(found, name).at("message"); }

double lomax_quantile(double share) { return 1000 * (std::pow(1 - share, -1 / 2.5) - 1); }

}  // namespace

TEST_CASE("growth and inflation are found, and answered") {
  const workspace here;
  const json found = report(here, record("trend"));
  CHECK(failures(found) == names{"backtest", "count_trend", "size_trend"});
  // The file grows by 12 % a year to 391 claims, and by 5 % in size.
  CHECK(typed(check_named(found, "count_trend")) == " '--rate' '438'");
  CHECK(typed(check_named(found, "size_trend")) == " '--inflation' '0.05'");
  CHECK(close(at(check_named(found, "count_trend"), "/capital"),
              at(report_of(step::capital, here, record("trend") + " --rate 438"), "/capital/value"), 1e-3));
  CHECK(at(answered(here, record("trend"), found), "/capital/value") > 1.4 * at(found, "/capital/value"));

  const json today = checked(here, record("trend_today") + " --years 8");
  CHECK(failures(today).empty());
  CHECK(check_named(today, "count_trend").at("tested") == false);
}

TEST_CASE("failures stand beside the capital in every format") {
  const workspace here;
  const std::string text = here.run(record("trend") + " --report page.html").out, page = here.read("page.html");
  CHECK(text.find("With --rate 438 the capital is") < text.find("by solver"));
  CHECK(page.find("FAILS 3 of the 8 checks") < page.find("<svg"));
  for (const char* title : {"Yearly counts against", "Yearly totals against", "capital by threshold"})
    CHECK_THAT(page, contains(title));
  CHECK(count(page, "\n<svg ") == 8);
  CHECK_THAT(here.run(record("trend") + " --format csv").err, contains("failed check count_trend"));
}

TEST_CASE("uneven years fail the backtest, and are no trend") {
  const json found = checked(workspace(), record("overdispersed"));
  CHECK(failures(found) == names{"backtest", "count_variation"});
  CHECK_THAT(message(found, "backtest"), contains("3 of 10 years"));
  CHECK(typed(check_named(found, "backtest")) == " '--rate-variation' 'fit'");
  // The worst year's claims are 529,500, and the premium is about 220,000.
  CHECK(at(found, "/with_all_flags/capital") > 310'000);
}

TEST_CASE("a year that only the backtest sees gets flags that cover it") {
  const workspace here;
  std::string text = "Year,Loss\n";
  for (int i = 0; i < 1000; ++i) {
    // Two middle years hold all the large losses.
    const int year = i >= 930 ? 2004 + i % 2 : 2000 + (i * 7) % 10;
    text += std::to_string(year) + "," + std::to_string(lomax_quantile((i + 0.5) / 1000)) + "\n";
  }
  here.write("losses.csv", text);
  const std::string command = "losses.csv";
  const json found = checked(here, command);
  CHECK(failures(found).contains("backtest"));
  CHECK_THAT(typed(check_named(found, "backtest")), contains("'--target'"));
  answered(here, command, found);
}

TEST_CASE("one loss that the model all but rules out fails the backtest") {
  const workspace here;
  // Among fewer losses the outlier would bend the fit, and its answer would be a variation that is slow to solve.
  std::string text = "Year,Loss\n2003,3e7\n";
  for (int i = 0; i < 20'000; ++i)
    text += std::to_string(2000 + (i * 7) % 10) + "," + std::to_string(lomax_quantile((i + 0.5) / 20'000)) + "\n";
  here.write("losses.csv", text);
  const json found = checked(here, "losses.csv --premium 2000000");
  CHECK(failures(found).contains("backtest"));
  CHECK_THAT(typed(check_named(found, "backtest")), contains("'--rate-variation'"));
  CHECK(at(check_named(found, "backtest"), "/capital") > at(found, "/capital/value"));
}

TEST_CASE("the backtest counts ruined years even if the solver fails") {
  // The solver refuses this number of threads, whatever the book.
  ruin_capital::settings asked = settings_of(workspace(), record("overdispersed"));
  asked.threads = -1;
  const fitted_book fitted(asked);

  const ruin_capital::check often = ruin_capital::check_backtest(fitted.subject, 100'000);
  CHECK(often.failed());
  CHECK_THAT(often.message, contains("of 10 years") && contains("whose chance is unknown"));
  CHECK(often.answer.flags.at(0) == "--rate-variation");

  asked.targets = {0.2};
  const ruin_capital::check seldom = ruin_capital::check_backtest(fitted_book(asked).subject, 100'000);
  CHECK(seldom.result == ruin_capital::verdict::passed);
  CHECK_THAT(seldom.message, contains("which chance explains") && contains("whose chance is unknown"));
}

TEST_CASE("limits are found by their column or by their piles") {
  const workspace here;
  const json found = checked(here, record("limit"));
  CHECK(failures(found) == names{"limits"});
  CHECK_THAT(message(found, "limits"), contains("3 at 1,000,000, 4 at 500,000"));
  CHECK(typed(found.at("with_all_flags")) == " '--policy-limit-column' 'Limit'");
  CHECK(at(answered(here, record("limit"), found), "/fit/censored") == 7);
  CHECK(failures(checked(here, record("limit_uncut"))).empty());

  std::string capped;
  for (int i = 0; i < 1000; ++i) capped += std::to_string(std::min(lomax_quantile((i + 0.5) / 1000), 7500.0)) + "\n";
  here.write("losses.csv", capped);
  const std::string command = "losses.csv --years 5";
  const json piled = checked(here, command);
  CHECK(typed(check_named(piled, "limits")) == " '--max-loss' '7500'");
  // Censored, the fit finds the shape of the law again.
  CHECK(close(at(answered(here, command, piled), "/fit/shape"), 0.4, 0.1));
}

TEST_CASE("a fitted mean far from the observed one is a hidden loading") {
  const workspace here;
  const json found = checked(here, record("mean_gap"));
  CHECK(failures(found) == names{"mean"});
  CHECK(close(at(found, "/observed_mean"), 6954.736796666689, 1e-12));
  CHECK(close(at(answered(here, record("mean_gap"), found), "/premium"), 1.1 * 600 * 6954.7368, 1e-4));
}

TEST_CASE("a tail that is not reached makes the capital move with the threshold") {
  const workspace here;
  std::string text;
  // Pareto with the index 0.8, which is far heavier than its exponential top twentieth.
  for (int i = 0; i < 2000; ++i) {
    const double above = (i + 0.5) / 2000, joint = std::pow(0.05, -1.25);
    text += std::to_string(above > 0.05 ? std::pow(above, -1.25) : joint * (1 + 1.25 * std::log(0.05 / above))) + "\n";
  }
  here.write("losses.csv", text);
  const std::string command = "losses.csv --years 20";
  const json found = checked(here, command);
  CHECK(failures(found) == names{"threshold"});
  answered(here, command, found);
}

TEST_CASE("valuations and reversals are merged into the claims that they are") {
  const workspace here;
  const json claims = checked(here, record("valuations_last"));
  CHECK(failures(claims).empty());
  for (const auto& [name, rule] : {std::pair("valuations", "last"), std::pair("reversal", "sum")}) {
    const json found = checked(here, record(name));
    CHECK(typed(check_named(found, "repeats")) == " '--id-column' 'Claim no' '--repeats' '" + std::string(rule) + "'");
    const json after = answered(here, record(name), found);
    CHECK(at(after, "/claims") == 600);
    CHECK(at(after, "/capital/value") == at(claims, "/capital/value"));
  }
}

// The benchmark `program` has the 200 records of the manual.
TEST_CASE("clean records seldom fail") {
  const workspace here;
  std::mt19937_64 bits(7);  // NOLINT(cert-msc*)
  const auto uniform = [&] { return (static_cast<double>(bits() >> 12) + 0.5) * 0x1p-52; };
  int failed = 0;
  for (int trial = 0; trial < 30; ++trial) {
    std::string text = "Year,Loss\n";
    for (double time = -std::log(uniform()) / 100; time < 10;) {
      text += std::to_string(2000 + static_cast<int>(time)) + "," + std::to_string(lomax_quantile(uniform())) + "\n";
      time -= std::log(uniform()) / 100;
    }
    here.write("losses.csv", text);
    failed += failures(checked(here, "losses.csv")).empty() ? 0 : 1;
  }
  CHECK(failed <= 3);
}
