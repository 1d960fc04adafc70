// Whether each row is a claim of its own.
#include "model/checks/checks.hpp"
#include "support/wording.hpp"

namespace ruin_capital {

check check_repeats(const scenario& subject) {
  const repeats_seen& seen = subject.record->repeats;
  if (seen.rows + seen.reversals == 0) {
    return passed(seen.column.empty() ? "no payment is reversed; no column of claim numbers was found (--id-column)"
                                      : "no claim number repeats, and no payment is reversed");
  }
  if (seen.merged) return passed("the rows of each claim are merged by --repeats " + seen.rule);
  std::string message;
  if (seen.rows > 0) {
    message = "the number of an earlier claim stands in " + counted(seen.rows, "row") + ", first on line " +
              std::to_string(seen.first_row) + "; ";
  }
  if (seen.reversals > 0) {
    message += "a negative amount reverses a loss in " + counted(seen.reversals, "row") + ", first on line " +
               std::to_string(seen.first_reversal) + "; ";
  }
  std::vector<std::string> flags{"--repeats", seen.rule};
  if (seen.rows > 0) flags.insert(flags.begin(), {"--id-column", seen.column});
  return failed(message + "but the model takes each positive amount for a claim", flags);
}

}  // namespace ruin_capital
