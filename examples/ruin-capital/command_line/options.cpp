#include "command_line/options.hpp"

#include <algorithm>
#include <cstddef>
#include <optional>
#include <stdexcept>

#include "command_line/number.hpp"
#include "support/wording.hpp"

namespace ruin_capital {
namespace {

using texts = std::vector<std::string>;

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
option number(const char* name, Number& value, rule allowed, const char* help) {
  const auto store = [name, &value, allowed](const texts& given) { value = checked<Number>(name, given[0], allowed); };
  return {name, help, store, "NUMBER", plain(static_cast<double>(value))};
}

template <class Number>
option number(const char* name, std::optional<Number>& value, rule allowed, const char* help) {
  const auto store = [name, &value, allowed](const texts& given) { value = checked<Number>(name, given[0], allowed); };
  return {name, help, store, "NUMBER"};
}

option list(const std::string& name, std::vector<double>& values, rule allowed, const char* help) {
  const auto store = [name, &values, allowed](const texts& given) {
    values.clear();
    for (const std::string& text : given) {
      const auto value = checked<double>(name, text, allowed);
      if (std::ranges::find(values, value) == values.end()) values.push_back(value);
    }
    if (values.size() > most_values) {
      throw std::invalid_argument(name + " has " + std::to_string(values.size()) + " values, but must have at most " +
                                  std::to_string(most_values));
    }
  };
  return {.name = name,
          .help = help,
          .store = store,
          .type = "LIST",
          .shown_default = plain(values.front()),
          .is_list = true};
}

option needing(const char* other, option made) {
  made.needs = other;
  return made;
}

option about_file(const char* name, std::string& value, const char* help) {
  return needing("file", {name, help, [&value](const texts& given) { value = given[0]; }});
}

option path(const char* name, std::optional<std::string>& value, const char* type, const char* help) {
  return {name, help, [&value](const texts& given) { value = given[0]; }, type};
}

option rate_variation(settings& s) {
  const auto store = [&s](const texts& given) {
    s.fit_rate_variation = given[0] == "fit";
    s.rate_variation = s.fit_rate_variation ? 0 : checked<double>("--rate-variation", given[0], fit_or_number);
  };
  return {"--rate-variation", "Coefficient of variation of a gamma-distributed rate, or fit", store, "CV|fit"};
}

option output_format(std::string& value) {
  return {.name = "--format",
          .help = "Form of standard output",
          .store = [&value](const texts& given) { value = given[0]; },
          .shown_default = value,
          .choices = {"text", "json", "csv"}};
}

}  // namespace

std::vector<option_group> options_of(settings& s) {
  return {
      {"Options",
       {path("file", s.file, "TEXT",
             "File with one loss a row, or - for standard input; without it, a built-in example book")}},
      {"Reading the file (found from the file unless given)",
       {about_file("--column", s.reading.column, "Heading of the losses, or their position from 1"),
        about_file("--sheet", s.reading.sheet, "Name or position of a workbook's sheet"),
        about_file("--date-column", s.reading.date_column, "Heading or position of the dates"),
        about_file("--delimiter", s.reading.delimiter, "comma, semicolon, tab, space, none or one character"),
        about_file("--decimal", s.reading.decimal, "point or comma"),
        about_file("--date-order", s.reading.date_order, "dmy, mdy or ymd"),
        about_file("--encoding", s.reading.encoding, "utf-8, utf-16le, utf-16be or windows-1252"),
        about_file("--header-line", s.reading.header_line, "The line that holds the headings, or 0 if none does"),
        about_file("--id-column", s.reading.id_column,
                   "Heading or position of the claim numbers; each number is one claim"),
        about_file("--repeats", s.reading.repeats, "sum or last: the amount of a claim with several rows"),
        about_file("--policy-limit-column", s.reading.limit_column,
                   "Heading or position of the limits, which cap past and future losses"),
        number("--years", s.years, positive, "Years that the losses cover")}},
      {"Your book (as in the record unless given)",
       {number("--premium", s.premium, not_negative, "The premium for a year, before reinsurance; replaces --loading"),
        number("--capital", s.capital, not_negative, "The capital held, whose chance of ruin is then given too"),
        number("--rate", s.rate, positive, "The claims expected in the coming year"), rate_variation(s),
        number("--inflation", s.inflation, yearly_change,
               "Each loss is multiplied by (1 + this)^(last year - its year)"),
        number("--max-loss", s.max_loss, positive, "A cap on every loss")}},
      {"The model",
       {number("--threshold", s.threshold, positive, "Losses above this are fitted as the tail; chosen if not given"),
        number("--significance", s.significance, below_half,
               "Refuse the losses unless their tail is heavy at this level"),
        number("--loading", s.loading, minus_one_or_more, "The premium is (1 + loading) times the expected claims"),
        number("--interest", s.interest, any_number,
               "Interest a year net of claims inflation, continuously compounded; may be negative"),
        list("--horizon", s.horizons, positive, "Years within which ruin counts; several as 1,5,10"),
        list("--target", s.targets, fraction, "Probability of ruin to hold capital for; several as 0.01,0.005")}},
      {"Reinsurance",
       {number("--retention", s.retention, positive, "The reinsurer pays each loss above this"),
        needing("--retention",
                number("--limit", s.limit, positive, "The most that it pays of one loss; unlimited if not given")),
        needing("--retention", number("--reinsurance-loading", s.reinsurance_loading, minus_one_or_more,
                                      "It charges (1 + this) times what it expects to pay; --loading if not given"))}},
      {"The calculation",
       {number("--resamples", s.resamples, resample_count,
               "Resamples for the capital's interval; 199 or fewer if not given, 0 for none"),
        number("--precision", s.precision, fraction, "Relative standard error sought for the simulated capital"),
        number("--max-paths", s.max_paths, path_count, "Most paths to simulate; 2000000, or fewer if they are long"),
        number("--seed", s.seed, whole_number, "Seed of the simulation and the resamples"),
        number("--threads", s.threads, thread_count, "0 uses every available core; the results do not depend on it")}},
      {"Output", {output_format(s.format), path("--report", s.report, "FILE.html", "Also write a page with plots")}}};
}

}  // namespace ruin_capital
