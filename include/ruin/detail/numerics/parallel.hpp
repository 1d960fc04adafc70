#pragma once

#include <algorithm>
#include <atomic>
#include <concepts>
#include <cstddef>
#include <exception>
#include <functional>
#include <ruin/core/detail/checks.hpp>
#include <system_error>
#include <thread>
#include <vector>

namespace ruin::detail {

/// The number of threads for an option in which 0 means all cores.
inline std::size_t thread_count(std::string_view who, int threads) {
  check(threads >= 0 && threads <= 4096, who, "threads", threads, "lie between 0 (all cores) and 4096");
  return threads > 0 ? static_cast<std::size_t>(threads) : std::max(1U, std::thread::hardware_concurrency());
}

/// Calls task(worker, item) once for each item, until one returns false. Worker 0 is the calling thread. An exception
/// stops the others and reaches the caller.
inline void share_out(std::size_t items, std::size_t workers,
                      const std::function<bool(std::size_t, std::size_t)>& task) {
  workers = std::max<std::size_t>(1, std::min(workers, items));
  std::atomic<std::size_t> next{1};
  std::atomic<bool> stopped{items == 0};
  std::vector<std::exception_ptr> failures(workers);
  const auto work = [&](std::size_t worker) {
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
  std::vector<std::thread> threads;
  threads.reserve(workers);
  try {
    for (std::size_t worker = 1; worker < workers; ++worker) threads.emplace_back(work, worker);
  } catch (const std::system_error&) {
    // The threads that did start do all the work, with the same result.
  }
  work(0);
  for (std::thread& thread : threads) thread.join();
  for (const std::exception_ptr& failure : failures) {
    if (failure) std::rethrow_exception(failure);
  }
}

}  // namespace ruin::detail
