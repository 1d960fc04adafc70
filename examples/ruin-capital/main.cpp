#include <cstdlib>
#include <exception>
#include <iostream>
#include <memory>
#include <sstream>
#include <stdexcept>

#include "command_line/command_line.hpp"
#include "model/assess.hpp"
#include "model/attempt.hpp"
#include "output/output_file.hpp"
#include "output/report.hpp"
#include "output/tables.hpp"
#include "support/platform.hpp"

namespace ruin_capital {
namespace {

void tell_failures(const check_report& checked) {
  for (const check& each : checked.checks) {
    if (each.failed())
      std::cerr << "ruin-capital: failed check " << each.name << ": " << each.message << ". "
                << remedy_in_words(each.answer) << '\n';
  }
}

void tell(const std::vector<std::string>& notices, std::size_t first = 0) {
  for (std::size_t i = first; i < notices.size(); ++i) std::cerr << "ruin-capital: notice: " << notices[i] << '\n';
}

void print(const settings& asked, const assessment& found) {
  if (asked.format == "csv") {
    write_csv(std::cout, found);
  } else {
    (asked.format == "json" ? write_json : write_text)(std::cout, asked, found);
  }
  if (!std::cout.flush()) throw std::runtime_error("cannot write to standard output");
}

void run(const settings& asked) {
  if (asked.report) check_report_path(*asked.report, asked.file.value_or(""));
  const book_source source(asked);
  const auto record = std::make_shared<const book>(source.load(asked));
  // At once, since rows that were left out may be why the fit then fails.
  tell(record->notices);
  assessment found;
  if (const auto failure = failure_of([&] { found = assess(scenario(source, asked, record)); })) {
    throw std::runtime_error(*failure + (failure->find("--") == std::string::npos ? "; try another --threshold" : ""));
  }
  tell(found.notices, record->notices.size());
  // The table has no place for them.
  if (asked.format == "csv") tell_failures(found.checked);
  print(asked, found);
  if (asked.report) {
    std::ostringstream page;
    write_html(page, asked, found);
    replace_file(*asked.report, page.str());
  }
}

}  // namespace
}  // namespace ruin_capital

int main(int argc, char** argv) {
  try {
    ruin_capital::platform::prepare_output();
    const auto arguments = ruin_capital::platform::arguments(argc, argv);
    if (const auto asked = ruin_capital::parse_command_line(arguments)) ruin_capital::run(*asked);
    return EXIT_SUCCESS;
  } catch (const std::exception& error) {
    std::cerr << "ruin-capital: " << error.what() << '\n';
    return EXIT_FAILURE;
  }
}
