// Resamples of the losses, drawn by the library and shared among the cores.
#pragma once

#include <functional>
#include <ruin/analysis/capital_interval.hpp>
#include <string>
#include <vector>

#include "model/book.hpp"

namespace ruin_capital {

/// Calls `use` with each resample, from several threads. Returns the message of its first failure, or an empty one.
std::string for_each_resample(const std::vector<loss>& losses, const ruin::bootstrap& how,
                              const std::function<void(const std::vector<loss>&)>& use);

}  // namespace ruin_capital
