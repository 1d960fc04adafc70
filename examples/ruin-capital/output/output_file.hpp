// Writing the page to its file without harming another.
#pragma once

#include <string>

namespace ruin_capital {

/// Throws if a report could not or must not go to `path`, so that no work is wasted. `input` may be "-" or empty.
void check_report_path(const std::string& path, const std::string& input);

/// Writes beside `path` and renames, so that `path` holds either its old text or all of the new.
void replace_file(const std::string& path, const std::string& text);

}  // namespace ruin_capital
