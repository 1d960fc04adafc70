#include "command_line/progress.hpp"

#include <algorithm>
#include <iostream>
#include <utility>

#include "support/platform.hpp"

namespace ruin_capital {

progress_line::progress_line() : terminal_(platform::standard_error_is_terminal()) {}

progress_line::~progress_line() { show(""); }

void progress_line::begin(std::string stage) {
  const std::scoped_lock lock(mutex_);
  stage_ = std::move(stage);
  show(stage_);
}

void progress_line::advance(std::int64_t done, std::int64_t planned) {
  const std::scoped_lock lock(mutex_);
  if (std::chrono::steady_clock::now() - last_ < std::chrono::milliseconds(100)) return;
  show(stage_ + ": " + std::to_string(done) + " of " + std::to_string(planned));
}

// Blanks rather than an escape sequence, which not every terminal knows.
void progress_line::show(const std::string& text) {
  last_ = std::chrono::steady_clock::now();
  if (!terminal_) return;
  std::cerr << '\r' + text + std::string(std::max(shown_, text.size()) - text.size(), ' ') + '\r';
  shown_ = text.size();
}

}  // namespace ruin_capital
