#include <cmath>
#include <nlohmann/json.hpp>
#include <stdexcept>
#include <string>

#include "program/reports.hpp"
#include "program/steps.hpp"
#include "support/wording.hpp"

namespace {

using nlohmann::json;

// Twenty losses up to 10, with sum 110, and ten above it, with excesses 1 to 9 and `largest` - 10.
std::string rows(const std::string& before, const std::string& after, const std::string& largest = "43.0625") {
  std::string text;
  for (int i = 0; i < 29; ++i) text += before + std::to_string(i < 10 ? i + 1 : i - 9) + after;
  return text + before + largest + after;
}

// The root of the score equations for those excesses, by mpmath.
constexpr double shape = 0.10348239743089675;
constexpr double scale = 6.9943334266943271;

const std::string quick = " --precision 0.02 --max-paths 4000 --resamples 0";
// Ten losses are too few to show a heavy tail at the usual significance.
const std::string fixture_options = " --threshold 10 --years 3 --significance 0.49" + quick;
const std::string resampled = "--resamples 39 --threads 1";
const std::string other_seed = "--resamples 0 --seed 2";
const std::string on_file = "losses.csv" + fixture_options;

}  // namespace

TEST_CASE("the program fits the book, sets the premium and solves the formula") {
  const workspace here;
  here.write("losses.csv", "Date,Loss\n" + rows("2020-01-01,", "\n"));
  const json found = report(here, on_file + " --loading 0.25 --interest 0 --horizon 2 --target 0.001");

  CHECK(at(found, "/claims") == 30);
  CHECK(at(found, "/rate") == 10);
  CHECK(at(found, "/fit/exceedances") == 10);
  CHECK(close(at(found, "/fit/shape"), shape, 1e-12));
  CHECK(close(at(found, "/fit/scale"), scale, 1e-12));
  CHECK(close(at(found, "/premium"), 1.25 * (110 + 10 * (10 + scale / (1 - shape))) / 3, 1e-12));
  // Without interest the formula is rate * horizon * S(u), and S is a third of the generalized Pareto tail.
  CHECK(close(at(found, "/capital/asymptotic"), 10 + scale / shape * (std::pow(20 / 3e-3, shape) - 1), 1e-8));
}

TEST_CASE("the program takes negative interest") {
  const workspace here;
  const json found = report(here, "--interest -0.04 --horizon 3" + quick);
  CHECK(at(found, "/interest") == -0.04);
  const double capital = at(found, "/capital/solver");
  CHECK(std::abs(capital - at(found, "/capital/simulation")) <= 4.5 * at(found, "/capital/standard_error"));
  CHECK(capital > at(report_of(step::capital, here, "--interest 0 --horizon 3"), "/capital/solver"));
  check_refusal(here, "--interest -3 --horizon 100", "--interest times --horizon is -300, but must be at least -200");
}

TEST_CASE("the simulated capital meets the precision and the target") {
  const json found = report(workspace(), "--target 0.01 --resamples 0");
  const double capital = at(found, "/capital/simulation");
  CHECK(at(found, "/capital/standard_error") > 0);
  CHECK(at(found, "/capital/standard_error") <= 0.003 * capital);
  CHECK(at(found, "/capital/lower") < capital);
  CHECK(at(found, "/capital/upper") > capital);

  CHECK(at(found, "/probabilities/1/capital") == at(found, "/capital/value"));
  const double probability = at(found, "/probabilities/1/simulation");
  CHECK(std::abs(probability - 0.01) <= 6 * at(found, "/probabilities/1/standard_error"));
  CHECK(close(at(found, "/probabilities/1/ratio"), at(found, "/probabilities/1/asymptotic") / probability, 1e-14));
}

TEST_CASE("the solver agrees with the simulation, in the capital and in the table") {
  const json found = example_report(resampled);
  const double capital = at(found, "/capital/solver");
  CHECK(std::abs(capital - at(found, "/capital/simulation")) <= 4.5 * at(found, "/capital/standard_error"));
  CHECK(at(found, "/capital/solver_error") > 0);
  CHECK(at(found, "/capital/solver_error") <= 1e-4 * capital);
  for (const json& row : found.at("probabilities")) {
    CHECK(std::abs(at(row, "/solver") - at(row, "/simulation")) <= 4.5 * at(row, "/standard_error"));
    CHECK(at(row, "/solver_error") <= 1e-4 * at(row, "/solver"));
  }
}

TEST_CASE("with no file the program says that the book is its own") {
  const outcome& result = example_run(quick);
  CHECK(result.status == 0);
  CHECK(result.err.empty());
  for (const char* text : {"built-in example book", "shape", "by formula", "by simulation", "by solver", "ratio"}) {
    CHECK_THAT(result.out, contains(text));
  }
}

TEST_CASE("the report depends on the seed and not on the threads") {
  const workspace here;
  const json one = example_report(resampled);
  CHECK(one.dump() == report(here, "--resamples 39 --threads 3").dump());
  CHECK(at(one, "/capital/simulation") != at(example_report(other_seed), "/capital/simulation"));
}

TEST_CASE("a precision that is not reached is reported") {
  const outcome result = workspace().run("--precision 1e-6 --max-paths 2000 --resamples 0");
  CHECK(result.status == 0);
  CHECK_THAT(result.out, contains("precision not reached"));
  CHECK_THAT(result.err, contains("--max-paths"));
}

TEST_CASE("the interval comes first and dwarfs the numerical error") {
  const json found = example_report(resampled);
  const double capital = at(found, "/capital/value");
  CHECK(capital == at(found, "/capital/solver"));
  CHECK(at(found, "/capital/interval/resamples") == 39);
  CHECK(at(found, "/capital/interval/failures") == 0);
  // A shape with a standard error of 0.13 moves a quantile eight e-folds out by far more than a third.
  CHECK(at(found, "/capital/interval/lower") < capital / 1.3);
  CHECK(at(found, "/capital/interval/upper") > capital * 1.3);
  CHECK(example_report(other_seed).at("capital").at("interval").is_null());

  const std::string& text = example_run(quick).out;
  CHECK(text.starts_with("Required capital"));
  CHECK(text.find("95 % interval") < text.find("by solver"));
}

TEST_CASE("a layer is paid for out of the premium and lowers the formula's capital by its limit") {
  const workspace here;
  here.write("losses.csv", rows("", "\n"));
  const std::string book = on_file + " --interest 0 --loading 0.25";
  const json gross = report(here, book);
  // The generalized Pareto stop-loss transform, for the third of the claims that are in the tail.
  const auto above = [](double x) {
    return scale / (1 - shape) * std::pow(1 + shape * (x - 10) / scale, 1 - 1 / shape) / 3;
  };

  const json net = report(here, book + " --retention 20 --limit 15 --reinsurance-loading 0.5");
  CHECK(close(at(net, "/premium"), at(gross, "/premium") - 1.5 * 10 * (above(20) - above(35)), 1e-10));
  CHECK(close(at(net, "/capital/asymptotic"), at(gross, "/capital/asymptotic") - 15, 1e-8));

  const json capped = report(here, book + " --retention 20 --report page.html");
  CHECK(close(at(capped, "/reinsurance/premium"), 1.25 * 10 * above(20), 1e-10));
  CHECK(capped.at("capital").at("asymptotic").is_null());
  CHECK(std::abs(at(capped, "/capital/solver") - at(capped, "/capital/simulation")) <=
        4.5 * at(capped, "/capital/standard_error"));
  CHECK_THAT(here.read("page.html"), contains("there is no formula"));
  check_refusal(here, book + " --retention 1 --reinsurance-loading 5", "must not cost more than the premium");
}

TEST_CASE("each horizon and target gets the answer of a run of its own, in JSON and CSV") {
  const workspace here;
  // Without premium and interest the solves are far quicker.
  const std::string brief = quick + " --premium 0 --interest 0";
  const json found = report(here, brief + " --horizon 1,2 --target 0.01 --target 0.002");
  REQUIRE(found.at("requirements").size() == 4);
  CHECK(found.at("capital") == found.at("requirements")[0].at("capital"));
  CHECK(found.at("requirements")[3].at("capital") == report(here, brief + " --horizon 2 --target 0.002").at("capital"));

  const std::string csv = here.run(brief + " --target 0.01,0.002 --format csv").out;
  CHECK(csv.starts_with("horizon,target,required_capital,required_lower,required_upper,capital,"));
  CHECK(count(csv, "\n") == 11);
  CHECK(count(csv, ",") == 11 * 10);
  CHECK(close(std::stod(csv.substr(csv.find("\n1,0.002,") + 9)), at(found, "/requirements/1/capital/value"), 1e-11));
}

TEST_CASE("standard input, the reading flags, the dates and the default threshold reach the result") {
  const workspace here;
  here.write("losses.csv", "Date;Paid;Loss\n" + rows("01/02/2019;", ";1\n") + "30/12/2020;0;1\n");
  const outcome result =
      here.run("- --column paid --date-order dmy --significance 0.49 --format json" + quick + " <losses.csv");
  INFO(result.err);
  const json found = json::parse(result.out);
  CHECK(at(found, "/claims") == 30);
  CHECK(close(at(found, "/years"), 2, 0.05));
  // The rule asks for fewer than the ten losses that a fit needs, and the eleventh largest is 10.
  CHECK(at(found, "/fit/threshold") == 10);
  CHECK(close(at(found, "/fit/shape"), shape, 1e-12));
  CHECK(found.at("notices").size() >= 3);
  for (const json& notice : found.at("notices")) CHECK_THAT(result.err, contains(notice.get<std::string>()));
  CHECK_THAT(result.err, contains("--threshold"));
  CHECK(count(result.err, "\r") == 0);
}

TEST_CASE("a large body is grouped with its mean kept") {
  const workspace here;
  std::string text = rows("", "\n");
  for (int i = 1; i <= 30'000; ++i) text += std::to_string(i) + "e-4\n";
  here.write("losses.csv", text);
  const json found = report_of(step::fit, here, on_file);
  CHECK_THAT(found.at("notices").dump(), contains("grouped"));
  CHECK(close(at(found, "/mean_claim"), (110 + 1.5 * 30'001 + 10 * (10 + scale / (1 - shape))) / 30'030, 1e-11));
}

TEST_CASE("the page has its plots, needs nothing else and keeps the user's text as text") {
  const workspace here;
  here.write("<b>&.csv", "<script>alert(1)</script>\n" + rows("", "\n"));
  const outcome result = here.run("'<b>&.csv' --column 1 --report page.html" + fixture_options);
  INFO(result.err);
  REQUIRE(result.status == 0);
  const std::string page = here.read("page.html");
  CHECK(count(page, "\n<svg ") == 5);
  CHECK(page.find("95 % interval") < page.find("<svg"));
  for (const char* text : {"&#60;b&#62;&#38;.csv", "&#60;script&#62;", "Starting capital", "Tail index", "Surplus"}) {
    CHECK_THAT(page, contains(text));
  }
  for (const char* text : {"<script", "<b>", "href", "src=", "url(", "nan", "inf "}) CHECK(count(page, text) == 0);
}

TEST_CASE("a report never replaces the losses, and a failed run leaves the old one") {
  const workspace here;
  const std::string losses = rows("", "\n", "5");
  here.write("losses.csv", losses);
  here.write("page.html", "old");
  check_refusal(here, on_file + " --report page.html", "must be at least 10");
  check_refusal(here, on_file + " --report ./losses.csv", "it is the file of losses");
  check_refusal(here, "- --report losses.csv <losses.csv", "it is the file of losses");
  check_refusal(here, "--report absent/page.html", "its folder does not exist");
  check_refusal(here, "--report .", "not a regular file");
  CHECK(here.read("page.html") == "old");
  CHECK(here.read("losses.csv") == losses);
  CHECK(here.run(quick + " --report page.html").status == 0);
  CHECK(here.read("page.html").ends_with("</html>\n"));
}

TEST_CASE("a bad file is refused with the cause") {
  const workspace here;
  check_refusal(here, on_file, "cannot read losses.csv");
  const auto refuses = [&here](const std::string& text, const std::string& cause, const std::string& options = "") {
    here.write("losses.csv", text);
    check_refusal(here, on_file + options, cause);
  };
  refuses("", "losses.csv: ");
  refuses("Loss\n1\nabc\n2\n", "line 3");
  refuses("Date,Loss\n2020,1\n", "paid", " --column paid");
  refuses(rows("", "\n", "5"), "is 9, but must be at least 10");
  refuses(rows("", "\n", "20"), "light-tailed");
  CHECK_THAT(here.run(on_file).err, contains("ruin-capital: the losses above") && contains("--significance"));
}

TEST_CASE("a bad option is refused with the cause") {
  const workspace here;
  check_refusal(here, "--target 1", "--target is 1, but must");
  check_refusal(here, "--interest nan", "--interest is nan, but must");
  check_refusal(here, "--interest inf", "--interest is inf, but must");
  check_refusal(here, "--interest 1e-400", "--interest is 1e-400, but must");
  check_refusal(here, "--horizon 0", "--horizon is 0, but must");
  check_refusal(here, "--threads=-1", "--threads is -1, but must");
  check_refusal(here, "--format xml", "xml");
  check_refusal(here, "--colour", "--colour");
  check_refusal(here, "--horizon 1,x", "--horizon is x, but must");
  check_refusal(here, "--horizon 1,2,3,4,5,6,7,8,9,10,11", "at most 10");
  check_refusal(here, "--resamples 5", "--resamples is 5, but must");
  check_refusal(here, "--rate-variation some", "--rate-variation is some, but must be fit, or");
  check_refusal(here, "--inflation -1", "--inflation is -1, but must");
  check_refusal(here, "--inflation 0.03", "--inflation needs the year of each loss");
  check_refusal(here, "--rate-variation fit", "give --rate-variation a number");
  check_refusal(here, "--limit 5", "--retention");
  here.write("losses.csv", rows("", "\n"));
  check_refusal(here, "losses.csv --threshold 10", "--years");
}

TEST_CASE("a cause leaves out the library's names, advice and needless digits") {
  const auto cause = [](const char* message) { return ruin_capital::cause_of(std::domain_error(message)); };
  CHECK(cause("required_capital: solver: the value: 0.12345678e-05, 1.5 or 2.") ==
        "the value: 0.123456e-05, 1.5 or 2.");
  CHECK(cause("it failed. Use ruin::simulation for this book") == "it failed");
  CHECK(cause("a (too long: use ruin::capped) b, use ruin::solver; c") == "a (too long) b; c");
  CHECK(cause("Losses: you may use ruin::capped") == "Losses: you may use ruin::capped");
  CHECK(cause("").empty());
}

TEST_CASE("a solver that does not converge leaves the rest of the report") {
  // The solver holds a light tail only to an absolute error, which is far above this target.
  const outcome result = workspace().run("--max-paths 1000 --retention 5 --target 1e-30 --horizon 0.1 --format json");
  CHECK(result.status == 0);
  CHECK_THAT(result.err, contains("by simulation alone"));
  const json found = json::parse(result.out);
  CHECK(found.at("capital").at("solver").is_null());
  CHECK(found.at("capital").at("interval").is_null());
  CHECK(at(found, "/capital/value") == at(found, "/capital/simulation"));
}
