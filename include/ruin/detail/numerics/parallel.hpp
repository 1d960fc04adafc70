// Shares work out to threads, and decides how many to start.
#pragma once

#include <algorithm>
#include <array>
#include <atomic>
#include <cstddef>
#include <exception>
#include <ruin/core/detail/checks.hpp>
#include <ruin/core/detail/function_ref.hpp>
#include <ruin/core/detail/on_demand.hpp>
#include <string_view>
#include <system_error>
#include <thread>
#include <utility>
#include <vector>

#if defined(__linux__)
#include <sched.h>
#endif

namespace ruin::detail {

/// The cores that this thread may run on, which `taskset`, a container's cpuset or an MPI launcher may have narrowed.
inline std::size_t allowed_cores() {
#if defined(__linux__) && defined(CPU_COUNT_S)
  std::array<cpu_set_t, 8> mask{};  // The kernel refuses a mask that is too short, and knows at most 8192 cores.
  if (sched_getaffinity(0, sizeof(mask), mask.data()) == 0) {
    return static_cast<std::size_t>(std::max(1, CPU_COUNT_S(sizeof(mask), mask.data())));
  }
#endif
  return std::max(1U, std::thread::hardware_concurrency());
}

/// While it lives, this thread is one of several that divide the cores. Parallel work that it starts, such as a solve
/// for one resample of a bootstrap, keeps to its share.
class core_share {
 public:
  explicit core_share(std::size_t cores) : outer_(std::exchange(current(), std::max<std::size_t>(cores, 1))) {}
  ~core_share() { current() = outer_; }
  core_share(const core_share&) = delete;
  core_share& operator=(const core_share&) = delete;

  /// What `threads = 0` means on this thread.
  static std::size_t available() { return current() > 0 ? current() : allowed_cores(); }

 private:
  /// 0 outside any parallel work.
  static std::size_t& current() {
    thread_local std::size_t cores = 0;
    return cores;
  }

  std::size_t outer_;
};

inline void check_threads(std::string_view who, int threads) {
  check(threads >= 0 && threads <= 4096, who, "threads", threads, "lie between 0 (all cores) and 4096");
}

/// The number of threads for an option in which 0 means all that are available.
inline std::size_t thread_count(std::string_view who, int threads) {
  check_threads(who, threads);
  return threads > 0 ? static_cast<std::size_t>(threads) : core_share::available();
}

/// Calls task(worker, item) once for each item, until one returns false. Worker 0 is the calling thread. An exception
/// stops the others and reaches the caller.
template <on_demand = void>
void share_out(std::size_t items, std::size_t workers, function_ref<bool(std::size_t, std::size_t)> task) {
  workers = std::max<std::size_t>(1, std::min(workers, items));
  const std::size_t cores_each = core_share::available() / workers;
  std::atomic<std::size_t> next{1};
  std::atomic<bool> stopped{items == 0};
  std::vector<std::exception_ptr> failures(workers);
  const auto work = [&](std::size_t worker) {
    const core_share share(cores_each);
    try {
      // The caller keeps the first item, so that what only it does is done at least once.
      for (std::size_t item = worker == 0 ? 0 : next++; item < items && !stopped; item = next++) {
        if (!task(worker, item)) stopped = true;
      }
    } catch (...) {
      failures[worker] = std::current_exception();
      stopped = true;
    }
  };
  std::vector<std::thread> threads(workers - 1);
  try {
    for (std::size_t worker = 1; worker < workers; ++worker) threads[worker - 1] = std::thread(work, worker);
  } catch (const std::system_error&) {
    // The threads that did start do all the work, with the same result.
  }
  work(0);
  for (std::thread& thread : threads) {
    if (thread.joinable()) thread.join();
  }
  for (const std::exception_ptr& failure : failures) {
    if (failure) std::rethrow_exception(failure);
  }
}

RUIN_DETAIL_COMPILED_ELSEWHERE(share_out<>);

}  // namespace ruin::detail
