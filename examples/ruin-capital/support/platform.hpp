// All that differs between POSIX and Windows. The rest of the program sees UTF-8 names and unchanged bytes.
#pragma once

#include <cstdio>
#include <filesystem>
#include <iosfwd>
#include <string>
#include <vector>

namespace ruin_capital::platform {

/// Call before any output.
void prepare_output();

/// Without the program's name.
std::vector<std::string> arguments(int argc, const char* const* argv);

std::istream& standard_input();
bool standard_error_is_terminal();

/// The file that an argument names.
std::filesystem::path path_of(const std::string& name);
bool is_standard_input(const std::filesystem::path& file);

/// Open for writing bytes. Null, with the cause in errno, if the file exists already or cannot be made.
std::FILE* create_file(const std::filesystem::path& file);

}  // namespace ruin_capital::platform
