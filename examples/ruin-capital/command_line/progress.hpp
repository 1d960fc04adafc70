#pragma once

#include <chrono>
#include <cstdint>
#include <mutex>
#include <string>

namespace ruin_capital {

/// One line on standard error that is rewritten as the work goes on, and erased at the end. Silent off a terminal.
class progress_line {
 public:
  progress_line();
  progress_line(const progress_line&) = delete;
  progress_line& operator=(const progress_line&) = delete;
  ~progress_line();

  void begin(std::string stage);
  /// May be called from any thread.
  void advance(std::int64_t done, std::int64_t planned);

 private:
  void show(const std::string& text);

  bool terminal_;
  std::mutex mutex_;
  std::string stage_;
  std::size_t shown_ = 0;
  std::chrono::steady_clock::time_point last_;
};

}  // namespace ruin_capital
