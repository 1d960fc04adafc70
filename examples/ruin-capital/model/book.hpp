// The losses to assess, and the years that they cover.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "command_line/settings.hpp"

namespace ruin_capital {

struct loss {
  double amount;
  bool censored = false;  ///< It reached its limit, so it may have been greater.
};

/// In the money of the last year, under --inflation.
struct book {
  std::string source;        ///< Where the losses came from, in words for the report.
  std::vector<loss> losses;  ///< Increasing, so that no result depends on the order of the rows.
  double years;
  std::vector<std::string> notices{};
  std::optional<exposure_period> exposure{};  ///< By the dates, whatever --years says.
  std::string no_exposure{};                  ///< Why that is missing.
  std::vector<double> times{};                ///< With `exposure`, of each loss; NaN if it has no date.
  std::vector<double> limits{};               ///< Of all the policies, increasing. Empty if they are not given.
  std::string unused_limits{};
  repeats_seen repeats{};
  std::optional<double> threshold{};  ///< The example book brings its own.
};

/// The file, standard input or, with neither, made-up losses.
class book_source {
 public:
  explicit book_source(const settings& asked);

  /// The settings may differ from those of the constructor.
  [[nodiscard]] book load(const settings& asked) const;

 private:
  std::string name_;
  std::optional<loss_source> text_;
  read_options options_;
  loss_file file_;  ///< As read under `options_`.
};

bool gives_same_book(const settings& a, const settings& b);

}  // namespace ruin_capital
