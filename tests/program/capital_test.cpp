#include <cmath>
#include <nlohmann/json.hpp>
#include <string>

#include "program/run.hpp"
#include "support/catch.hpp"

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

const std::string quick = " --precision 0.02 --max-paths 100000";
const std::string on_file = "losses.csv --threshold 10 --years 3" + quick;

json report(const workspace& here, const std::string& arguments) {
  const outcome result = here.run(arguments + " --format json");
  INFO(result.err);
  REQUIRE(result.status == 0);
  return json::parse(result.out);
}

double at(const json& found, const char* path) { return found.at(json::json_pointer(path)).get<double>(); }

void check_refusal(const workspace& here, const std::string& arguments, const std::string& cause) {
  INFO(arguments);
  const outcome result = here.run(arguments);
  CHECK(result.status == 1);
  CHECK(result.out.empty());
  CHECK_THAT(result.err, contains(cause));
}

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

TEST_CASE("the simulated capital meets the precision and the target") {
  const json found = report(workspace(), "--target 0.01");
  const double capital = at(found, "/capital/simulation");
  CHECK(at(found, "/capital/standard_error") > 0);
  CHECK(at(found, "/capital/standard_error") <= 0.003 * capital);
  CHECK(at(found, "/capital/lower") < capital);
  CHECK(at(found, "/capital/upper") > capital);

  CHECK(at(found, "/probabilities/1/capital") == capital);
  const double probability = at(found, "/probabilities/1/simulation");
  CHECK(std::abs(probability - 0.01) <= 6 * at(found, "/probabilities/1/standard_error"));
  CHECK(close(at(found, "/probabilities/1/ratio"), at(found, "/probabilities/1/asymptotic") / probability, 1e-14));
}

TEST_CASE("the solver agrees with the simulation, in the capital and in the table") {
  const json found = report(workspace(), "");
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
  const outcome result = workspace().run(quick);
  CHECK(result.status == 0);
  CHECK(result.err.empty());
  for (const char* text : {"built-in example book", "shape", "by formula", "by simulation", "by solver", "ratio"}) {
    CHECK_THAT(result.out, contains(text));
  }
}

TEST_CASE("the report depends on the seed and not on the threads") {
  const workspace here;
  const json one = report(here, quick + " --threads 1");
  CHECK(one.dump() == report(here, quick + " --threads 3").dump());
  CHECK(at(one, "/capital/simulation") != at(report(here, quick + " --seed 2"), "/capital/simulation"));
}

TEST_CASE("a precision that is not reached is reported") {
  const outcome result = workspace().run("--precision 1e-6 --max-paths 2000");
  CHECK(result.status == 0);
  CHECK_THAT(result.out, contains("precision not reached"));
  CHECK_THAT(result.err, contains("--max-paths"));
}

TEST_CASE("the losses are found in each layout") {
  const workspace here;
  const auto shape_from = [&here](const std::string& text, const std::string& options = "") {
    here.write("losses.csv", text);
    return at(report(here, on_file + options), "/fit/shape");
  };
  CHECK(close(shape_from(rows("", "\n")), shape, 1e-12));
  CHECK(close(shape_from("\xEF\xBB\xBFLOSS,Year\r\n" + rows("", ",2020\r\n") + "\r\n"), shape, 1e-12));
  CHECK(close(shape_from("Place,Amount\n" + rows("\"Aarhus, north\", ", "\n")), shape, 1e-12));
  CHECK(close(shape_from("Paid,Loss\n" + rows("", ",1\n"), " --column paid"), shape, 1e-12));
}

TEST_CASE("a bad file is refused with the cause") {
  const workspace here;
  check_refusal(here, on_file, "cannot read losses.csv");
  const auto refuses = [&here](const std::string& text, const std::string& cause, const std::string& options = "") {
    here.write("losses.csv", text);
    check_refusal(here, on_file + options, cause);
  };
  refuses("", "holds no losses");
  refuses("Loss\n", "holds no losses");
  refuses("Loss\n1\nabc\n", "line 3: the loss is \"abc\"");
  refuses("Loss\n-1\n", "line 2: the loss is \"-1\"");
  refuses("Loss\nnan\n", "line 2: the loss is \"nan\"");
  refuses("Date,Loss\n2020,1,68\n", "line 2: the number of fields is 3");
  refuses("Date;Loss\n2020;1,68\n", "semicolons");
  refuses("Date,Loss\n2020,1\n", "no column is headed \"paid\"", " --column paid");
  refuses(rows("", "\n", "5"), "is 9, but must be at least 10");
  refuses(rows("", "\n", "20"), "light-tailed");
  refuses(rows("", "\n", "1e9"), "the expected claims are infinite");
}

TEST_CASE("a bad option is refused with the cause") {
  const workspace here;
  check_refusal(here, "--target 1", "--target is 1, but must");
  check_refusal(here, "--interest nan", "--interest is nan, but must");
  check_refusal(here, "--horizon 0", "--horizon is 0, but must");
  check_refusal(here, "--threads=-1", "--threads is -1, but must");
  check_refusal(here, "--format xml", "xml");
  check_refusal(here, "--colour", "--colour");
  check_refusal(here, "losses.csv --years 3", "--threshold");
  check_refusal(here, "losses.csv --threshold 10", "--years");
}

TEST_CASE("a solver that does not converge leaves the rest of the report") {
  // With no premium and 20,000 claims, ruin comes at an almost fixed time, too sharp for the Laplace inversion.
  const std::string sharp = "--max-paths 1000 --loading -1 --interest 0 --horizon 100";
  const outcome result = workspace().run(sharp);
  CHECK(result.status == 0);
  CHECK_THAT(result.out, contains("did not converge"));
  CHECK_THAT(result.err, contains("warning: solver:"));
  const json found = report(workspace(), sharp);
  CHECK(found.at("capital").at("solver").is_null());
  CHECK(at(found, "/capital/simulation") > 0);
}
