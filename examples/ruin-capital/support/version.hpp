#pragma once

#include <ruin/core/version.hpp>
#include <string>

namespace ruin_capital {

inline std::string program_version() {
  return "ruin-capital " + std::to_string(RUIN_VERSION_MAJOR) + "." + std::to_string(RUIN_VERSION_MINOR) + "." +
         std::to_string(RUIN_VERSION_PATCH);
}

}  // namespace ruin_capital
