// Checks of the model against the record that it was fitted to.
#pragma once

#include <string>
#include <utility>
#include <vector>

#include "model/scenario.hpp"

namespace ruin_capital {

/// All of them, each failure with its flags and the capital that they give. `capital` is that of the scenario.
check_report check_model(const scenario& subject, double capital);

// Each of these leaves the name and the capital to `check_model`.

check check_repeats(const scenario& subject);
check check_limits(const scenario& subject);
check check_size_trend(const scenario& subject);
check check_count_trend(const scenario& subject);
check check_count_variation(const scenario& subject);
check check_threshold(const scenario& subject);
check check_mean(const scenario& subject);
/// Its own flags only cover the worst year, and are the last resort.
check check_backtest(const scenario& subject, double capital);

/// At the threshold in use, those that `check_threshold` compares, and some higher ones. The rate is taken as fixed.
series capital_by_threshold(const scenario& subject);

inline check passed(std::string seen) { return {.result = verdict::passed, .message = std::move(seen)}; }
inline check untested(const std::string& why) { return {.result = verdict::untested, .message = "not tested: " + why}; }
inline check failed(std::string seen, std::vector<std::string> flags) {
  return {.result = verdict::failed, .message = std::move(seen), .answer = {std::move(flags)}};
}

}  // namespace ruin_capital
