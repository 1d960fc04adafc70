#pragma once

#include <optional>
#include <string>
#include <vector>

#include "command_line/settings.hpp"

namespace ruin_capital {

/// Empty once --help or --version has been answered. Throws std::invalid_argument on bad usage.
std::optional<settings> parse_command_line(const std::vector<std::string>& arguments);

/// What the same command would ask for with these arguments added.
settings with_flags(const settings& asked, const std::vector<std::string>& flags);

}  // namespace ruin_capital
