#ifndef _WIN32

#include <unistd.h>

#include <iostream>
#include <system_error>

#include "support/platform.hpp"

namespace ruin_capital::platform {

void prepare_output() {}

std::vector<std::string> arguments(int argc, const char* const* argv) {
  return {argc > 0 ? argv + 1 : argv, argv + argc};
}

std::istream& standard_input() { return std::cin; }

bool standard_error_is_terminal() { return isatty(STDERR_FILENO) != 0; }

std::filesystem::path path_of(const std::string& name) { return name; }

bool is_standard_input(const std::filesystem::path& file) {
  std::error_code absent;
  return std::filesystem::equivalent(file, "/dev/stdin", absent);
}

std::FILE* create_file(const std::filesystem::path& file) { return std::fopen(file.c_str(), "wbx"); }

}  // namespace ruin_capital::platform

#endif
