// ruin::mpi keeps to the threading that MPI provides. The argument, `single` or `funneled`, is the level to ask for.
#include <atomic>
#include <cstdio>
#include <cstdlib>
#include <ruin/mpi.hpp>
#include <ruin/ruin.hpp>
#include <string_view>
#include <thread>

namespace {

struct watched_law {
  using tail_class = ruin::tail::regularly_varying;

  std::thread::id home;
  std::atomic<bool>* called_elsewhere;

  [[nodiscard]] double survival(double x) const {
    if (std::this_thread::get_id() != home) *called_elsewhere = true;
    return 1 / ((1 + x) * (1 + x));
  }
};

}  // namespace

int main(int argc, char** argv) {
  const bool single = argc > 1 && std::string_view(argv[1]) == "single";
  int provided = 0;
  MPI_Init_thread(&argc, &argv, single ? MPI_THREAD_SINGLE : MPI_THREAD_FUNNELED, &provided);

  std::atomic<bool> threaded = false;
  const auto book = ruin::renewal_model(watched_law{std::this_thread::get_id(), &threaded},
                                        ruin::poisson_process({.rate = 50}), {.premium = 60});
  static_cast<void>(
      ruin::mpi::probability(MPI_COMM_WORLD, book, 300, ruin::within(2.0), {.paths = 200'000, .threads = 4}));
  MPI_Finalize();

  std::printf("level %d: %s\n", provided, threaded ? "several threads" : "one thread");
  return threaded == (provided >= MPI_THREAD_FUNNELED) ? EXIT_SUCCESS : EXIT_FAILURE;
}
