#include <cstdlib>
#include <exception>
#include <iostream>
#include <stdexcept>

#include "assessment.hpp"
#include "command_line.hpp"
#include "csv.hpp"
#include "example_book.hpp"
#include "report.hpp"

namespace ruin_capital {
namespace {

void run(const settings& asked) {
  const assessment found = assess(asked.file ? read_csv(*asked.file, asked.column) : example_book(), asked);

  (asked.format == "json" ? write_json : write_text)(std::cout, asked, found);
  if (!std::cout.flush()) throw std::runtime_error("cannot write the report");

  if (!found.capital.precision_reached) {
    std::cerr << "ruin-capital: warning: the precision " << asked.precision << " was not reached in "
              << found.capital.paths << " paths; raise --max-paths or --precision\n";
  }
  for (const solver_estimate* solved : {&found.solver_capital, &found.probabilities.front().solver}) {
    if (!solved->value) std::cerr << "ruin-capital: warning: " << solved->failure << '\n';
  }
}

}  // namespace
}  // namespace ruin_capital

int main(int argc, char** argv) {
  try {
    if (const auto asked = ruin_capital::parse_command_line(argc, argv)) ruin_capital::run(*asked);
    return EXIT_SUCCESS;
  } catch (const std::exception& error) {
    std::cerr << "ruin-capital: " << error.what() << '\n';
    return EXIT_FAILURE;
  }
}
