// A simulation over the ranks of an MPI communicator. Optional: ruin.hpp does not include it, and you link MPI
// yourself. Every rank makes the same call, and gets the single run's result, bit for bit where the machines are alike.
#pragma once

#include <mpi.h>
#include <thread>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <exception>
#include <initializer_list>
#include <optional>
#include <ruin/analysis/simulate_paths.hpp>
#include <stdexcept>
#include <string>
#include <vector>

namespace ruin {
namespace detail {

inline void check_mpi(int status) {
  if (status != MPI_SUCCESS) throw std::runtime_error("ruin::mpi: an MPI call failed with code " + text(status));
}

inline std::string broadcast_text(std::string line, int root, MPI_Comm ranks) {
  std::uint64_t size = line.size();
  check_mpi(MPI_Bcast(&size, 1, MPI_UINT64_T, root, ranks));
  check(size < (1U << 31), "ruin::mpi", "the size of a tally", size, "be below 2 GB: ask for fewer capitals");
  line.resize(size);
  check_mpi(MPI_Bcast(line.data(), static_cast<int>(size), MPI_CHAR, root, ranks));
  return line;
}

/// The threads that this rank may start, of those asked for. Collective.
inline int threads_of_rank(MPI_Comm ranks, int asked) {
  int level = MPI_THREAD_SINGLE, neighbours = 1;
  check_mpi(MPI_Query_thread(&level));
  MPI_Comm machine = MPI_COMM_NULL;
  check_mpi(MPI_Comm_split_type(ranks, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine));
  check_mpi(MPI_Comm_size(machine, &neighbours));
  check_mpi(MPI_Comm_free(&machine));
  // Below this level a process may have one thread only, even if the others never call MPI.
  if (level < MPI_THREAD_FUNNELED) return 1;
  if (asked != 0) return asked;
  // Ranks that are not pinned would each take the whole machine.
  const std::size_t share = std::thread::hardware_concurrency() / static_cast<unsigned>(neighbours);
  return static_cast<int>(std::clamp<std::size_t>(share, 1, core_share::available()));
}

}  // namespace detail

namespace mpi {

/// Each rank runs an equal share of the paths, on `options.threads` threads if MPI was started with at least
/// MPI_THREAD_FUNNELED, and else on one. If one rank throws, all do.
template <surplus_model Model, horizon Horizon, detail::range_of<double> Capitals = std::initializer_list<double>>
[[nodiscard]] std::vector<simulation_result> curve(MPI_Comm ranks, const Model& model, const Capitals& capitals,
                                                   const Horizon& until, const simulation& options) {
  int rank = 0, size = 1;
  detail::check_mpi(MPI_Comm_rank(ranks, &rank));
  detail::check_mpi(MPI_Comm_size(ranks, &size));
  simulation local = options;
  local.threads = detail::threads_of_rank(ranks, options.threads);
  const std::int64_t paths = options.paths.value_or(detail::default_paths);
  const auto start = [&](int r) { return paths / size * r + std::min<std::int64_t>(r, paths % size); };

  // A rank that fails still takes part, or the others would wait for ever.
  std::string own;
  std::exception_ptr failure;
  try {
    detail::check_threads("simulation", options.threads);
    own = simulate_paths(model, capitals, until, local, {start(rank), start(rank + 1)}).to_text();
  } catch (const std::exception& error) {
    failure = std::current_exception();
    own = std::string("!") + error.what();
  } catch (...) {
    failure = std::current_exception();
    own = "!an unknown exception";
  }
  std::vector<std::string> lines;
  for (int root = 0; root < size; ++root) lines.push_back(detail::broadcast_text(own, root, ranks));
  if (failure) std::rethrow_exception(failure);

  std::optional<tally> total;
  for (std::size_t r = 0; r < lines.size(); ++r) {
    if (lines[r].starts_with('!'))
      throw std::runtime_error("ruin::mpi: on rank " + detail::text(r) + ", " + lines[r].substr(1));
    total = total ? total->merged(tally::from_text(lines[r])) : tally::from_text(lines[r]);
  }
  return total->results();
}

template <surplus_model Model, horizon Horizon>
[[nodiscard]] simulation_result probability(MPI_Comm ranks, const Model& model, double capital, const Horizon& until,
                                            const simulation& options) {
  return mpi::curve(ranks, model, {capital}, until, options)[0];
}

}  // namespace mpi
}  // namespace ruin
