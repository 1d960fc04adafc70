#include "command_line/command_line.hpp"

#include <CLI/CLI.hpp>
#include <algorithm>
#include <stdexcept>

#include "command_line/number.hpp"
#include "support/version.hpp"
#include "support/wording.hpp"

namespace ruin_capital {
namespace {

struct rule {
  const char* wording;
  bool (*holds)(double);
};

constexpr rule positive{"a positive number", [](double x) { return x > 0; }};
constexpr rule any_number{"a number", [](double /*x*/) { return true; }};
constexpr rule fraction{"a number between 0 and 1, both excluded", [](double x) { return x > 0 && x < 1; }};
constexpr rule below_half{"a number between 0 and 0.5, both excluded", [](double x) { return x > 0 && x < 0.5; }};
constexpr rule minus_one_or_more{"a number, -1 or more", [](double x) { return x >= -1; }};
constexpr rule whole_number{"a whole number, 0 or more", [](double x) { return x >= 0; }};
constexpr rule path_count{"a whole number, 128 or more", [](double x) { return x >= fewest_paths; }};
constexpr rule not_negative{"a number, 0 or more", [](double x) { return x >= 0; }};
constexpr rule yearly_change{"a number above -1 and at most 10, such as 0.03",
                             [](double x) { return x > -1 && x <= 10; }};
constexpr rule fit_or_number{"fit, or a number from 0 to 10", [](double x) { return x >= 0 && x <= 10; }};
constexpr rule thread_count{"a whole number from 0 to 1024", [](double x) { return x >= 0 && x <= 1024; }};
constexpr rule resample_count{"0, or a whole number from 39 to 100000",
                              [](double x) { return x == 0 || (x >= 39 && x <= 100'000); }};
constexpr std::size_t most_values = 10;

// CLI11's own conversion lets NaN through its range checks and reads 010 as octal.
template <class Number>
Number checked(const std::string& name, const std::string& text, rule allowed) {
  const auto parsed = parse_number<Number>(text);
  if (!parsed || !allowed.holds(static_cast<double>(*parsed))) {
    throw std::invalid_argument(name + " is " + text + ", but must be " + allowed.wording);
  }
  return *parsed;
}

template <class Number>
CLI::Option* add_number(CLI::App& app, const std::string& name, Number& value, rule allowed, const std::string& help) {
  const auto store = [name, &value, allowed](const std::string& text) { value = checked<Number>(name, text, allowed); };
  return app.add_option_function<std::string>(name, store, help)
      ->type_name("NUMBER")
      ->default_str(plain(static_cast<double>(value)));
}

template <class Number>
CLI::Option* add_number(CLI::App& app, const std::string& name, std::optional<Number>& value, rule allowed,
                        const std::string& help) {
  const auto store = [name, &value, allowed](const std::string& text) { value = checked<Number>(name, text, allowed); };
  return app.add_option_function<std::string>(name, store, help)->type_name("NUMBER");
}

void add_list(CLI::App& app, const std::string& name, std::vector<double>& values, rule allowed,
              const std::string& help) {
  const auto store = [name, &values, allowed](const CLI::results_t& texts) {
    values.clear();
    for (const std::string& text : texts) {
      const auto value = checked<double>(name, text, allowed);
      if (std::ranges::find(values, value) == values.end()) values.push_back(value);
    }
    if (values.size() > most_values) {
      throw std::invalid_argument(name + " has " + std::to_string(values.size()) + " values, but must have at most " +
                                  std::to_string(most_values));
    }
    return true;
  };
  app.add_option(name, CLI::callback_t(store), help)
      ->type_name("LIST")
      ->delimiter(',')
      ->take_all()
      ->default_str(plain(values.front()));
}

void add_file_options(CLI::App& app, settings& s) {
  auto* file = app.add_option_function<std::string>(
      "file", [&s](const std::string& path) { s.file = path; },
      "File with one loss a row, or - for standard input; without it, a built-in example book");
  app.option_defaults()->group("Reading the file (found from the file unless given)");
  const auto add = [&](const char* name, std::string& value, const char* help) {
    app.add_option(name, value, help)->needs(file);
  };
  add("--column", s.reading.column, "Heading of the losses, or their position from 1");
  add("--sheet", s.reading.sheet, "Name or position of a workbook's sheet");
  add("--date-column", s.reading.date_column, "Heading or position of the dates");
  add("--delimiter", s.reading.delimiter, "comma, semicolon, tab, space, none or one character");
  add("--decimal", s.reading.decimal, "point or comma");
  add("--date-order", s.reading.date_order, "dmy, mdy or ymd");
  add("--encoding", s.reading.encoding, "utf-8, utf-16le, utf-16be or windows-1252");
  add("--header-line", s.reading.header_line, "The line that holds the headings, or 0 if none does");
  add("--id-column", s.reading.id_column, "Heading or position of the claim numbers; each number is one claim");
  add("--repeats", s.reading.repeats, "sum or last: the amount of a claim with several rows");
  add("--policy-limit-column", s.reading.limit_column,
      "Heading or position of the limits, which cap past and future losses");
  add_number(app, "--years", s.years, positive, "Years that the losses cover");
}

void add_book_options(CLI::App& app, settings& s) {
  app.option_defaults()->group("Your book (as in the record unless given)");
  add_number(app, "--premium", s.premium, not_negative,
             "The premium for a year, before reinsurance; replaces --loading");
  add_number(app, "--capital", s.capital, not_negative, "The capital held, whose chance of ruin is then given too");
  add_number(app, "--rate", s.rate, positive, "The claims expected in the coming year");
  const auto store = [&s](const std::string& text) {
    s.fit_rate_variation = text == "fit";
    s.rate_variation = s.fit_rate_variation ? 0 : checked<double>("--rate-variation", text, fit_or_number);
  };
  app.add_option_function<std::string>("--rate-variation", store,
                                       "Coefficient of variation of a gamma-distributed rate, or fit")
      ->type_name("CV|fit");
  add_number(app, "--inflation", s.inflation, yearly_change,
             "Each loss is multiplied by (1 + this)^(last year - its year)");
  add_number(app, "--max-loss", s.max_loss, positive, "A cap on every loss");
}

void add_model_options(CLI::App& app, settings& s) {
  app.option_defaults()->group("The model");
  add_number(app, "--threshold", s.threshold, positive,
             "Losses above this are fitted as the tail; chosen if not given");
  add_number(app, "--significance", s.significance, below_half,
             "Refuse the losses unless their tail is heavy at this level");
  add_number(app, "--loading", s.loading, minus_one_or_more, "The premium is (1 + loading) times the expected claims");
  add_number(app, "--interest", s.interest, any_number,
             "Interest a year net of claims inflation, continuously compounded; may be negative");
  add_list(app, "--horizon", s.horizons, positive, "Years within which ruin counts; several as 1,5,10");
  add_list(app, "--target", s.targets, fraction, "Probability of ruin to hold capital for; several as 0.01,0.005");

  app.option_defaults()->group("Reinsurance");
  auto* retention = add_number(app, "--retention", s.retention, positive, "The reinsurer pays each loss above this");
  add_number(app, "--limit", s.limit, positive, "The most that it pays of one loss; unlimited if not given")
      ->needs(retention);
  add_number(app, "--reinsurance-loading", s.reinsurance_loading, minus_one_or_more,
             "It charges (1 + this) times what it expects to pay; --loading if not given")
      ->needs(retention);
}

void add_run_options(CLI::App& app, settings& s) {
  app.option_defaults()->group("The calculation");
  add_number(app, "--resamples", s.resamples, resample_count,
             "Resamples for the capital's interval; 199 or fewer if not given, 0 for none");
  add_number(app, "--precision", s.precision, fraction, "Relative standard error sought for the simulated capital");
  add_number(app, "--max-paths", s.max_paths, path_count, "Most paths to simulate; 2000000, or fewer if they are long");
  add_number(app, "--seed", s.seed, whole_number, "Seed of the simulation and the resamples");
  add_number(app, "--threads", s.threads, thread_count, "0 uses every available core; the results do not depend on it");

  app.option_defaults()->group("Output");
  app.add_option("--format", s.format, "Form of standard output")
      ->check(CLI::IsMember({"text", "json", "csv"}))
      ->capture_default_str();
  app.add_option_function<std::string>(
         "--report", [&s](const std::string& path) { s.report = path; }, "Also write a page with plots")
      ->type_name("FILE.html");
}

// The library's limit, in the program's words.
void check_discounts(const settings& s) {
  constexpr double least = -200;
  const double product = s.interest * std::ranges::max(s.horizons);
  if (product < least) {
    throw std::invalid_argument("--interest times --horizon is " + plain(product) + ", but must be at least " +
                                plain(least));
  }
}

}  // namespace

std::optional<settings> parse_command_line(const std::vector<std::string>& arguments) {
  settings s;
  CLI::App app("The capital that keeps the chance of ruin at a target, from a record of losses.", "ruin-capital");
  app.allow_windows_style_options(false);  // Or on Windows /data/losses.csv would be an option.
  app.set_version_flag("--version", program_version());
  // So that the flags which a check names can be added to any command.
  app.option_defaults()->take_last();
  s.arguments = arguments;
  add_file_options(app, s);
  add_book_options(app, s);
  add_model_options(app, s);
  add_run_options(app, s);

  try {
    app.parse(std::vector(arguments.rbegin(), arguments.rend()));  // CLI11 takes them from the back.
  } catch (const CLI::Success& answered) {
    app.exit(answered);
    return std::nullopt;
  } catch (const CLI::ParseError& error) {
    throw std::invalid_argument(std::string(error.what()) + " (see --help)");
  }
  check_discounts(s);
  return s;
}

settings with_flags(const settings& asked, const std::vector<std::string>& flags) {
  std::vector<std::string> arguments = asked.arguments;
  arguments.insert(std::ranges::find(arguments, "--"), flags.begin(), flags.end());
  return parse_command_line(arguments).value();
}

}  // namespace ruin_capital
