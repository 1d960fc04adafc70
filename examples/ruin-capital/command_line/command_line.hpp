#pragma once

#include <optional>

#include "command_line/settings.hpp"

namespace ruin_capital {

/// Empty once --help or --version has been answered. Throws std::invalid_argument on bad usage.
std::optional<settings> parse_command_line(int argc, const char* const* argv);

}  // namespace ruin_capital
