#include <algorithm>
#include <cstddef>
#include <mutex>
#include <ruin/analysis/capital_interval.hpp>
#include <ruin/analysis/questions.hpp>
#include <ruin/detail/numerics/parallel.hpp>
#include <ruin/models/renewal_model.hpp>
#include <ruin/simulation/simulation.hpp>
#include <ruin/solver/solver.hpp>
#include <set>
#include <thread>
#include <vector>

#include "support/catch.hpp"

#if defined(__linux__)
#include <sched.h>
#endif

namespace {

/// Lomax claims that note which threads ask for their tail.
struct watched_law {
  using tail_class = ruin::tail::regularly_varying;

  struct callers {
    std::mutex mutex;
    std::set<std::thread::id> seen;
  };
  callers* log;

  [[nodiscard]] double survival(double x) const {
    const std::scoped_lock lock(log->mutex);
    log->seen.insert(std::this_thread::get_id());
    return 1 / ((1 + x) * (1 + x));
  }
};

/// The threads that take part in a simulation and a solve.
std::size_t threads_used(int threads) {
  watched_law::callers log;
  const auto book = ruin::renewal_model(watched_law{&log}, ruin::poisson_process({.rate = 10}), {.premium = 12});
  static_cast<void>(
      ruin::probability(book, 30, ruin::within(2.0), ruin::simulation{.paths = 30'000, .threads = threads}));
  static_cast<void>(
      ruin::probability(book, 30, ruin::within(2.0), ruin::solver{.tolerance = 1e-5, .threads = threads}));
  return log.seen.size();
}

}  // namespace

#if defined(__linux__)
TEST_CASE("the default number of threads follows the affinity") {
  int status = -1;
  std::size_t by_default = 0, by_choice = 0;
  // On a thread of its own, so that the other tests keep their cores.
  std::thread([&] {
    cpu_set_t one{};
    CPU_SET(static_cast<std::size_t>(sched_getcpu()), &one);
    status = sched_setaffinity(0, sizeof(one), &one);
    by_default = threads_used(0);
    by_choice = ruin::detail::thread_count("test", 3);
  }).join();
  REQUIRE(status == 0);
  CHECK(by_default == 1);
  CHECK(by_choice == 3);
}
#endif

TEST_CASE("a method inside a bootstrap on all cores starts no thread") {
  const auto cores = static_cast<int>(ruin::detail::allowed_cores());
  const auto interval = ruin::capital_interval(
      std::vector<double>{1, 2, 3}, [](const std::vector<double>&) { return static_cast<double>(threads_used(0)); },
      {.resamples = static_cast<std::size_t>(std::max(cores, 3)), .level = 0.5});
  CHECK(interval.failures == 0);
  CHECK(interval.capitals.back() == 1);
}

TEST_CASE("nested work divides the cores, and gives them back") {
  const ruin::detail::core_share machine(12);
  const auto inner_threads = [](std::size_t workers) {
    std::vector<std::size_t> counts(20);
    ruin::detail::share_out(counts.size(), workers, [&](std::size_t /*worker*/, std::size_t item) {
      counts[item] = ruin::detail::thread_count("test", 0);
      return true;
    });
    return std::set(counts.begin(), counts.end());
  };
  CHECK(inner_threads(1) == std::set<std::size_t>{12});
  CHECK(inner_threads(5) == std::set<std::size_t>{2});
  CHECK(inner_threads(20) == std::set<std::size_t>{1});
  CHECK(ruin::detail::thread_count("test", 0) == 12);
}
