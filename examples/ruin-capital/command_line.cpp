#include "command_line.hpp"

#include <CLI/CLI.hpp>
#include <cmath>
#include <ruin/core/version.hpp>
#include <sstream>
#include <stdexcept>

#include "number.hpp"

namespace ruin_capital {
namespace {

struct rule {
  const char* wording;
  bool (*holds)(double);
};

constexpr rule positive{"a positive number", [](double x) { return x > 0; }};
constexpr rule non_negative{"a number, 0 or more", [](double x) { return x >= 0; }};
constexpr rule fraction{"a number between 0 and 1, both excluded", [](double x) { return x > 0 && x < 1; }};
constexpr rule minus_one_or_more{"a number, -1 or more", [](double x) { return x >= -1; }};
constexpr rule whole{"a whole number, 0 or more", [](double x) { return x >= 0; }};
constexpr rule path_count{"a whole number, 1000 or more", [](double x) { return x >= 1000; }};
constexpr rule thread_count{"a whole number from 0 to 1024", [](double x) { return x >= 0 && x <= 1024; }};

// CLI11's own conversion lets NaN through its range checks and reads 010 as octal.
template <class Number>
CLI::Option* add_number(CLI::App& app, const std::string& name, Number& value, rule allowed, const std::string& help) {
  const auto store = [name, &value, allowed](const std::string& text) {
    const auto parsed = parse_number<Number>(text);
    if (!parsed || !std::isfinite(static_cast<double>(*parsed)) || !allowed.holds(static_cast<double>(*parsed))) {
      throw std::invalid_argument(name + " is " + text + ", but must be " + allowed.wording);
    }
    value = *parsed;
  };
  return app.add_option_function<std::string>(name, store, help)
      ->type_name("NUMBER")
      ->default_str((std::ostringstream() << value).str());
}

}  // namespace

std::optional<settings> parse_command_line(int argc, const char* const* argv) {
  settings s;
  CLI::App app("The capital that keeps the chance of ruin at a target, from a record of losses.", "ruin-capital");
  app.set_version_flag("--version", "ruin-capital " + std::to_string(RUIN_VERSION_MAJOR) + "." +
                                        std::to_string(RUIN_VERSION_MINOR) + "." + std::to_string(RUIN_VERSION_PATCH));

  auto* file = app.add_option_function<std::string>(
      "file", [&s](const std::string& path) { s.file = path; },
      "CSV file with one loss a row; without it, a built-in example book");
  app.add_option("--column", s.column, "Heading of the losses; by default \"loss\", or else the last column")
      ->needs(file);
  file->needs(add_number(app, "--threshold", s.threshold, positive, "Losses above this are fitted as the tail")
                  ->default_str(""));
  file->needs(add_number(app, "--years", s.years, positive, "Years that the losses cover")->default_str(""));
  add_number(app, "--loading", s.loading, minus_one_or_more, "The premium is (1 + loading) times the expected claims");
  add_number(app, "--interest", s.interest, non_negative, "Interest a year, continuously compounded");
  add_number(app, "--horizon", s.horizon, positive, "Years within which ruin counts");
  add_number(app, "--target", s.target, fraction, "Probability of ruin to hold capital for");
  add_number(app, "--precision", s.precision, fraction, "Relative standard error sought for the simulated capital");
  add_number(app, "--max-paths", s.max_paths, path_count, "Most paths to simulate for it");
  add_number(app, "--seed", s.seed, whole, "Seed of the simulation");
  add_number(app, "--threads", s.threads, thread_count, "0 uses every core; the results do not depend on it");
  app.add_option("--format", s.format, "Form of the report")
      ->check(CLI::IsMember({"text", "json"}))
      ->capture_default_str();

  try {
    app.parse(argc, argv);
  } catch (const CLI::Success& answered) {
    app.exit(answered);
    return std::nullopt;
  } catch (const CLI::ParseError& error) {
    throw std::invalid_argument(std::string(error.what()) + " (see --help)");
  }
  return s;
}

}  // namespace ruin_capital
