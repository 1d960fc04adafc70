#include "output/output_file.hpp"

#include <cerrno>
#include <cstdio>
#include <filesystem>
#include <random>
#include <stdexcept>
#include <system_error>

#include "support/platform.hpp"

namespace ruin_capital {
namespace {

namespace fs = std::filesystem;

[[noreturn]] void refuse(const std::string& path, const std::string& cause) {
  throw std::runtime_error("cannot write the report to " + path + ": " + cause);
}

std::error_code last_error() { return {errno, std::generic_category()}; }

/// Through any link, which the rename would otherwise replace.
fs::path destination(const std::string& path) {
  std::error_code error;
  fs::path resolved = fs::weakly_canonical(fs::absolute(platform::path_of(path)), error);
  if (error) refuse(path, error.message());
  return resolved;
}

std::error_code write_and_close(std::FILE* file, const std::string& text) {
  std::error_code error;
  if (std::fwrite(text.data(), 1, text.size(), file) != text.size()) error = last_error();
  if (std::fclose(file) != 0 && !error) error = last_error();
  return error;
}

}  // namespace

void check_report_path(const std::string& path, const std::string& input) {
  if (path.empty() || path == "-") throw std::invalid_argument("--report needs the name of a file");
  const fs::path target = destination(path);
  std::error_code absent;
  if (input == "-" ? platform::is_standard_input(target) : fs::equivalent(target, platform::path_of(input), absent)) {
    refuse(path, "it is the file of losses");
  }
  if (fs::exists(target, absent) && !fs::is_regular_file(target, absent)) refuse(path, "it is not a regular file");
  if (!fs::is_directory(target.parent_path(), absent)) refuse(path, "its folder does not exist");
}

void replace_file(const std::string& path, const std::string& text) {
  const fs::path target = destination(path);
  const fs::path draft = target.parent_path() / (".ruin-capital-" + std::to_string(std::random_device()()));
  std::FILE* file = platform::create_file(draft);
  if (file == nullptr) refuse(path, last_error().message());

  std::error_code ignored;
  // A report that was private stays so.
  if (const auto old = fs::status(target, ignored); fs::exists(old)) fs::permissions(draft, old.permissions(), ignored);
  std::error_code error = write_and_close(file, text);
  if (!error) fs::rename(draft, target, error);
  if (error) {
    // Windows removes no file that is read-only.
    fs::permissions(draft, fs::perms::owner_write, fs::perm_options::add, ignored);
    fs::remove(draft, ignored);
    refuse(path, error.message());
  }
}

}  // namespace ruin_capital
